-- The splines, the primes and arrays. See docs/spline.md.

local check = require "pspline.check"
local core = require "pspline.core"
local data = require "pspline.data"

---@param options any
---@return string|number|nil start
---@return number? eps0
local function newton_options(options)
  check.options("pinv_newton", options, { "start", "eps0" })
  local start, eps0 = options.start, options.eps0
  if type(start) == "number" then
    check.finite("pinv_newton", "start", start)
  elseif start ~= nil then
    check.choice("pinv_newton", "start", start, { "li", "R", "x/log" })
  end
  if eps0 ~= nil then
    check.that(check.finite("pinv_newton", "eps0", eps0) > 0, "pinv_newton", "eps0", "positive", eps0)
  end
  return start, eps0
end

local ps = core.spline_functions(newton_options)
for name, f in pairs(core.functions) do ps[name] = f end

for name in ([[array linspace nth_prime prime_pi is_prime factor divisors primes cubic_violations
  build_info cache_info set_cache_size set_threads]]):gmatch("%S+") do
  ps[name] = core[name]
end

---How far f strays from its trend at x, compared with x0.
---@param where string
---@param name string
---@param f function
---@param trend function
---@param x any
---@param x0 any
---@return any
local function variance(where, name, f, trend, x, x0)
  check.type(where, name .. "0", x0, "number")
  if core.is_real(x) or data.is_array(x) then
    return (f(x) - f(x0)) - (trend(x) - trend(x0))
  end
  check.that(type(x) == "table", where, name, "a number, a sequence or an array", x)
  return variance(where, name, f, trend, core.array(data.numbers(where, name, x)), x0):totable()
end

---@param x pspline.Reals
---@param x0 number
---@return pspline.Reals
function ps.variance_A(x, x0) return variance("variance_A", "x", ps.p, ps.asymptote, x, x0) end

---@param y pspline.Reals
---@param y0 number
---@return pspline.Reals
function ps.variance_B(y, y0) return variance("variance_B", "y", ps.pinv, ps.R, y, y0) end

---The slope has a zero when the gaps satisfy G^2 - 14 g G + g^2 + 12 >= 0.
---@param gap integer
---@return integer
function ps.cubic_threshold(gap)
  gap = check.integer("cubic_threshold", "gap", gap, 2, 1000000)
  check.that(gap % 2 == 0, "cubic_threshold", "gap", "even", gap)
  return 2 * math.ceil((7 * gap + math.sqrt(48 * gap * gap - 12)) / 2)
end

---@param i integer
---@return pspline.Coefficients
function ps.coefficients(i) return require("pspline.spline.coefficients").of("quadratic", nil, i) end

local Spline = { __name = "pspline.spline", __index = {} }

---@return string
function Spline:__tostring()
  return ("%s spline, %s"):format(self.kind, self.count and self.count .. " primes" or "exact")
end

---@param i integer
---@return table
function Spline.__index:coefficients(i)
  if getmetatable(self) ~= Spline then
    check.fail("coefficients", "a spline's method takes a colon, as in s:coefficients(i)")
  end
  return require("pspline.spline.coefficients").of(self.kind, self.count, i)
end

---The size of the fixed table that the options ask for, if any.
---@param options table
---@return integer? count
---@return string? message about the file
local function table_size(options)
  local count, limit, file = options.count, options.limit, options.file
  if (count ~= nil and 1 or 0) + (limit ~= nil and 1 or 0) + (file ~= nil and 1 or 0) > 1 then
    check.fail("spline", "give only one of 'count', 'limit' and 'file'")
  end
  if count ~= nil then return check.integer("spline", "count", count, 3, core.index_limit) end
  if limit ~= nil then
    local allowed = check.finite("spline", "limit", limit) >= 5 and limit <= 1 << 53
    check.that(allowed, "spline", "limit", "from 5 (three primes) to 2^53", limit)
    return ps.prime_pi(limit)
  end
  if file == nil then return nil end
  data.path("spline", "file", file)
  local listed, message = require("pspline.lists.primes").read(file)
  if listed and listed < 3 then return nil, file .. ": a table needs at least three primes" end
  return listed, message
end

---@param options? pspline.SplineOptions
---@return pspline.Spline?
---@return string? message
function ps.spline(options)
  options = check.options("spline", options == nil and {} or options, { "kind", "count", "limit", "file" })
  local kind = options.kind == nil and "quadratic" or options.kind
  check.choice("spline", "kind", kind, { "quadratic", "cubic" })
  local count, message = table_size(options)
  if message then return nil, message end
  local last_prime = count and ps.nth_prime(count)
  local spline = core.spline_functions(newton_options, true, kind == "cubic", count, last_prime)
  spline.kind, spline.count = kind, count
  return setmetatable(spline, Spline)
end

return ps
