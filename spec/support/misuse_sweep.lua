-- The child process of spec/misuse_spec.lua. Prints each unclear error, and then the count of calls.

if arg[1] then assert(os.setlocale(arg[1])) end
local ps = require "pspline"

local awkward = table.pack(nil, false, true, 0, -1, -2.5, 0.5, 3, 0 / 0, math.huge, -math.huge, 1e308, 5e-324,
  math.maxinteger, math.mininteger, "", "3", "x", {}, { {} }, { 0 / 0 }, { "a", "b" }, { 2, 1 }, { x = 1 },
  { math.huge, -math.huge }, { math.mininteger, math.maxinteger }, ps.array(0), ps.array { 0 / 0, 1e308 },
  function() end, function() return 0 / 0 end, function() return "text" end, io.stdout, coroutine.create(print))

local calls = 0

-- Lua's own complaints, and any that point into the module, mean that a check is missing.
local function try(label, f, ...)
  calls = calls + 1
  local ok, message = pcall(f, ...)
  local clear = ok or type(message) == "string" and message:find "ps%.[%a_]+"
    and not message:find "attempt to" and not message:find "lua/pspline/[%w_/]+%.lua"
  if not clear then print(label, message) end
end

local function with_arguments(name, f, ...)
  for i = 1, awkward.n do
    try(name, f, awkward[i])
    for position = 1, select("#", ...) do
      local arguments = table.pack(...)
      arguments[position] = awkward[i]
      try(name .. " #" .. position, f, table.unpack(arguments, 1, arguments.n))
    end
  end
end

local function with_options(name, f, options, more)
  local keys = more or {}
  for key in pairs(options) do keys[#keys + 1] = key end
  f(options)
  for _, key in ipairs(keys) do
    local sound = options[key]
    for i = 1, awkward.n do
      options[key] = awkward[i]
      try(name .. " " .. key, f, options)
    end
    options[key] = sound
  end
end

local sound_arguments = {
  linspace = { 0, 1, 5 }, primes = { 2, 50 }, log = { { 1, 2 }, 2, ps.array(2) }, variance_A = { 9, 8 },
  range = { 1, 5, 2 }, prime_array = { 2, 50 }, histogram = { { 1, 2 }, 2 }, autocorrelation = { { 1, 2 }, 1 },
  gcd = { 4, 6 }, lcm = { 4, 6 }, min = { 4, 6 }, max = { 4, 6 }, binomial = { 5, 2 }, powmod = { 2, 5, 7 },
  valuation = { 8, 2 }, kronecker = { 2, 7 }, digit_sum = { 99, 10 }, sigma = { 6, 2 }, divides = { 2, 6 },
  distinct = { 1, 2 }, factor = { 12 }, divisors = { 12 },
  array = { 2, 1 }, variance_B = { 9, 8 }, riemann_pi = { 30, 3 }, write_csv = { "table.csv", { x = { 1 } } },
  pinv_newton = { { 7, 8 }, {}, ps.array(2) }, fft = { { 1, 2 }, { 3, 4 } }, ifft = { { 1, 2 }, { 3, 4 } },
  peaks = { ps.harmonic.spectrum { f = "sin_p", from = 1, to = 5 }, 2 },
}
for _, names in ipairs { ps, ps.harmonic } do
  for name, f in pairs(names) do
    if type(f) == "function" then
      with_arguments(name, f, table.unpack(sound_arguments[name] or { { 1, 2 }, ps.array(2) }))
    end
  end
end
ps.set_threads(2)
ps.set_cache_size(1 << 28)

for _, spline in ipairs { ps.spline { count = 9 }, ps.spline { kind = "cubic" } } do
  for name in ("p dp pinv dpinv pinv_newton sin_p cos_p tan_p exp_neg_p log_p coefficients"):gmatch "%S+" do
    with_arguments("s:" .. name, spline[name], spline, 3)
  end
end

for name in ("sum mean std dot min max cumsum diff sorted slice map select lt le gt ge eq ne"):gmatch "%S+" do
  local sound = ({ slice = { 1, 2, 1 }, map = { tonumber } })[name] or { { 1, 0 } }
  with_arguments("a:" .. name, ps.array(0)[name], ps.array { 1, 2 }, table.unpack(sound))
end

local h, line = ps.harmonic, function(x) return x - 1 end
local search_options = { "vars", "over", "max_solutions", "timeout", "seed", "threads", "x0", "extractors",
  "on_solution", "shard", "jacobian", "constants", "where", "first" }
for _, method in ipairs { "extractor", "complete", "auto" } do
  for _, over in ipairs { "reals", "primes" } do
    with_options("solve", ps.solve, { "x^2 = 4", box = { 0, 3 }, method = method, over = over, max_evaluations = 300 },
      { table.unpack(search_options) })
  end
  with_options("solve", ps.solve, { f = line, box = { 0, 3 }, method = method, max_evaluations = 300 })
end
with_options("count", ps.count, { "x^2 = 4", over = "integers", box = { 0, 3 } }, { table.unpack(search_options) })
with_options("solve", ps.solve, { "x^2 = 4", over = "integers", box = { 0, 3 }, checkpoint = "saved" })
with_options("merge", ps.merge, { "saved" }, { 2 })
with_options("constants", function(values) return ps.solve { "x = c", constants = values } end, { c = 1 })
with_options("newton", ps.newton, { f = line, x0 = { 2 } }, { "box", "vars", "jacobian", "eps0", "max_iterations",
  "constants" })
with_options("spline", ps.spline, {}, { "kind", "count", "limit", "file" })
with_options("pinv_newton", function(options) return ps.pinv_newton(50, options) end, {}, { "start", "eps0" })
with_options("series", h.series, { f = line, from = 1, to = 4, terms = 2 })
with_options("fit", h.fit, { x = { 1, 2 }, y = { 2, 1 }, frequencies = { 1 } }, { "cutoff" })
with_options("transform", h.transform, { f = "sin_p", from = 1, to = 4, frequencies = { 1 } }, { "tolerance" })
with_options("spectrum", h.spectrum, { f = "sin_p", from = 1, to = 4 }, { "window", "samples", "detrend", "pad",
  "segments" })
with_options("periodogram", h.periodogram, { x = { 1, 2 }, y = { 2, 1 }, frequencies = { 1 } }, { "phase" })
with_options("read_csv", function(options) return ps.read_csv("table.csv", options) end, {},
  { "delimiter", "decimal", "header" })
with_options("spectrogram", h.spectrogram, { f = "sin_p", from = 1, to = 4 }, { "window" })
with_options("prime_sum", h.prime_sum, { limit = 50, frequencies = { 1 } }, { "scale", "weight" })
with_options("plot", ps.plot, { { line }, from = 1, to = 4 }, { "title", "xlabel", "ymin", "yscale", "width", "file",
  "hlines", "vlines" })
with_options("a plot's series", function(series) return ps.plot { series } end, { { 1, 2 }, { 3, 4 } },
  { "label", "style", "color", "errors" })

print(calls .. " calls")
