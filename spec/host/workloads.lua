-- Small jobs that between them reach every part of the module. Each returns its answers as text.
-- HOST_SCALE=large makes some long enough to start threads and count primes.

local ps = require "pspline"

local large = os.getenv "HOST_SCALE" == "large"
local scratch = assert(os.getenv "HOST_SCRATCH")

-- Parts that load on first use are loaded now, so that the trials are not spent on Lua's parser.
for _, name in ipairs { "solve.search", "solve.newton", "plot.figure", "csv.read", "csv.write", "lists.primes",
  "lists.zeros", "spline.coefficients", "harmonic.expansions", "harmonic.transforms", "harmonic.spectra",
  "harmonic.statistics", "solve.checkpoint" } do
  require("pspline." .. name)
end

local function join(...) return table.concat({ ... }, " ") end

local function solving(description)
  return function()
    local found = ps.solve(description)
    return join(found.status, #found, #found.undecided, tostring(found[1]), found.info[1].nullity)
  end
end

local function file(content)
  local path = ("%s/%p"):format(scratch, content)
  local handle <close> = assert(io.open(path, "w"))
  handle:write(content)
  return path
end

local primes_file, zeros_file = file "n,p\n1,2\n2,3\n3,5\n4,7\n", file "14.134725142\n21.022039639\n"
local output_file = file(("an earlier file "):rep(9))
local EXAMPLE, h = "x^2 + y^2 = z^2 + 1", ps.harmonic

return {
  { "opening the core", function()
    package.loaded["pspline.core"] = nil
    return join((require "pspline.core").nth_prime(9))
  end },
  { "the spline", function()
    local xs, cubic = ps.linspace(1, 9000, large and 400000 or 9), ps.spline { kind = "cubic", count = 50 }
    return join(ps.p(2.5), ps.pinv(ps.p(xs))[5], ps.sin_p({ 1, 2 })[2], (ps.pinv_newton(1000)), cubic:pinv(500),
      ps.coefficients(9).left[2], #ps.cubic_violations(500), #ps.primes(1, 99), ps.variance_B(50, 40))
  end },
  { "far primes", function()
    local far = large and 1e10 or 2e7
    return join(ps.p(far), ps.p(ps.linspace(far, far + 1e5, large and 400000 or 3))[3], ps.prime_pi(3e8))
  end },
  { "Riemann", function() return join(ps.li(9), ps.R(9), ps.zeta_zeros(3)[3], ps.riemann_pi(30, 5)) end },
  { "lists", function()
    return join(assert(ps.spline { file = primes_file }).count, #assert(ps.read_zeros(zeros_file)))
  end },
  { "a plot and a table", function()
    assert(ps.write_csv(output_file, { x = { 1, 2.5 } }))
    return join(#assert(ps.plot { { { 1, 2 }, { 3, 5 }, label = "a" }, file = output_file }))
  end },
  { "arrays", function()
    local gaps = ps.prime_array(1, 600):diff()
    local _, counts = ps.histogram(gaps:sorted():select(gaps:gt(2)):map(math.sqrt), 3)
    return join(counts[1], gaps:cumsum():slice(1, -1, 2):std(), ps.range(1, 5):dot { 1, 2, 3, 4, 5 })
  end },
  { "reading a table", function() return join(assert(ps.read_csv(primes_file)).p:sum()) end },
  { "the extractor over primes", solving { EXAMPLE, over = "primes", box = { 2, 14 }, method = "extractor" } },
  { "a called-back function", solving { f = function(x) return math.cos(x) - x end, box = { 0, 1 }, max_starts = 4 } },
  { "Newton", function()
    local root = ps.newton { f = function(x, y) return x * x - 2, ps.p(y) - x end, x0 = { 1, 1 } }
    return ("%.12f %.12f"):format(root[1], root[2])
  end },
  { "sieved rows", solving { "x^2 - 7*y^2 = 1", over = "integers", box = { 1, 1e5 } } },
  { "prime rows", solving { large and EXAMPLE or "p + q = 90", over = "primes", box = { 2, 2e4 }, threads = 3 } },
  { "a join", solving { "a^3 + b^3 = c^3 + d^3", "a < c <= d < b", over = "integers", box = { 1, 14 } } },
  { "long numbers", solving { "3^n / 1e99 = 9^150 / 1e99", over = "integers", box = { 298, 302 } } },
  { "real roots", solving { "sin(p(x)) = y", "y^2 = 0.3", box = { x = { 1, large and 900 or 3 }, y = { 0, 1 } },
    threads = 3 } },
  { "a double root", solving { "x^2 - 2*x + 1 = 0", box = { 0, 3 } } },
  { "a search cut short", solving { EXAMPLE, over = "primes", box = { 2, 500 }, max_solutions = 2,
    on_solution = ps.build_info, progress = ps.build_info } },
  { "functions of integers", function()
    return join(#ps.divisors(720), ps.factor(1000000007 * 998244353)[1][1], ps.totient(ps.range(1, 300)):sum(),
      ps.binomial(60, 30), ps.next_prime({ 5, 90 })[2], ps.mangoldt(ps.range(1, 9))[8])
  end },
  { "a scan", solving { "sigma(n) = 2*n or powmod(2, n, n) = 3", over = "integers", box = { 1, 600 } } },
  { "probable primes", solving { "is_prime(2^n - 1)", over = "integers", box = { 88, 90 } } },
  { "long factors", solving { "omega(2^70 + n) = 3", over = "integers", box = { 1, 3 } } },
  { "prime tuples", solving { "q = p + 2", "r = p + 6", over = "primes", box = { 2, large and 3e7 or 300 } } },
  { "a conic", solving { "x^2 - 61*y^2 = 1", over = "integers", box = { 1, 1e12 } } },
  { "divisors", solving { "1/x + 1/y = 1/1009", over = "integers", box = { 1, 1e15 } } },
  { "a Thue equation", solving { "x^3 - 2*y^3 = 1", over = "integers", box = { -1e12, 1e12 } } },
  { "a lattice", solving { "1001*a + 2003*b + 3011*c + 4999*d = 11014", "7*a - 9*b + 11*c - 13*d = -4",
    over = "integers", box = { -999, 999 } } },
  { "no box", solving { "p^2 - 2*q^2 = 1", over = "primes" } },
  { "powers with no box", solving { "3^n + 55 = m^2", over = "integers" } },
  { "a discrete logarithm", solving { "5^n % 1000003 = 7", over = "integers", box = { 0, 5e6 } } },
  { "no box over the reals", solving { "x^2 = 2" } },
  { "a drowned root", solving { "x + 1e16 = 1e16 + 3", box = { -10, 10 } } },
  { "shaving and relaxation", solving { "a + b + c = 3.1", "a*b*c = 1", "a^2 + b^3 - c = 1.2", box = { -9, 9 } } },
  { "close curves", solving { "x^2 - y^2 = 1", "x - y = 1e-6", box = { 0, 1e8 } } },
  { "a called-back box", solving { f = function(n) return n == 7 and 0 or 1 end, over = "primes", box = { 2, 30 } } },
  { "alternatives", solving { "x*y = 720 or x^2 + y^2 = 4225", "distinct(x, y, 16)", over = "integers",
    box = { 1, 3000 } } },
  { "sieved functions", solving { "totient(n) = totient(n + 1)", over = "integers", box = { 1, 2e4 } } },
  { "planes", solving { "x^3 + y^3 + z^3 - 3*x*y*z = 7000021", over = "integers", box = { 1, 1e18 } } },
  { "a band", solving { "0 < y^2 - x^3 < 25", over = "integers", box = { 1, 3000 } } },
  { "elimination", solving { "y = x^2", "x*y = 8" } },
  { "the first solutions", solving { "a^2 + b^2 = c^2", over = "integers", box = { 1, math.huge }, first = 2 } },
  { "blocks", solving { "x*(1 + x) + y = 3", "x*y + sin(y) = 1", "z^2 = x + 4", box = { -5, 5 } } },
  { "a saddle, and a sparse system called back", function()
    local ring = ps.newton { x0 = ps.array(34), f = function(...)
      local x, residuals = { ... }, {}
      for i = 1, 34 do residuals[i] = 3 * x[i] + math.sin(x[i % 34 + 1]) - 1 end
      return residuals
    end }
    return ("%.9f %.9f"):format(ring[1], math.abs(ps.newton { "x^2 = 2", "x = 0", x0 = 0 }.x))
  end },
  { "a count", function()
    return join(ps.count { "x + y = 9", over = "integers", box = { 1, 9 }, where = function(s) return s.x > 2 end })
  end },
  { "a fit to arrays", function()
    local t = ps.range(0, 9)
    local fit, report = ps.newton { x0 = { 1, 1 }, f = function(a, k) return a * ps.exp(-k * t) - 1 / (1 + t) end }
    return ("%.6f %.6f"):format(fit.k, report.standard_errors.k)
  end },
  { "checkpoints", function()
    local path = os.tmpname()
    local _ <close> = setmetatable({}, { __close = function() os.remove(path) end })
    local problem = { "x^2 + y^2 = 25", over = "integers", box = { 0, 5 }, checkpoint = path, max_solutions = 1 }
    assert(ps.solve(problem))
    problem.max_solutions = nil
    return join(#assert(ps.solve(problem)), #assert(ps.merge { path }))
  end },
  { "series and fits", function()
    local series = h.series { f = math.abs, from = -1, to = 4, terms = 3 }
    return join(series(2), h.fit { x = { 1, 2, 3, 4 }, y = { 1, 0, 2, 1 }, frequencies = { 1 } }(2))
  end },
  { "transforms and sums", function()
    local closed = h.transform { f = "sin_p", from = 1, to = 5, frequencies = { 2 } }
    local numerical = h.transform { f = math.cos, from = 1, to = 5, frequencies = { 2 } }
    local sums = h.prime_sum { limit = 3000, frequencies = ps.linspace(0, 3, 300), weight = math.log }
    return join(closed[1], numerical[1], sums[7], h.fft({ 1, 2, 3, 4, 5, 6, 7 })[2])
  end },
  { "even frequencies and uneven samples", function()
    local x = ps.sqrt(ps.range(1, 40))
    local thinned = h.prime_sum { limit = 99, frequencies = ps.linspace(0, 1, 5000) }
    local wrapped = h.prime_sum { limit = 1e5, frequencies = ps.linspace(100, 106, 5000) }
    return join(thinned[9], wrapped[9], h.periodogram { x = x, y = x, frequencies = { 2 } }.power[1],
      h.autocorrelation(x)[2], h.peaks(h.spectrum { f = ps.sin(9 * x), segments = 2 }, 1)[1].power)
  end },
  { "spectra", function()
    local peak = h.peaks(h.spectrum { f = "sin_p", from = 1, to = 9 }, 1)[1]
    return join(peak.frequency, #h.spectrogram { f = "cos_p", from = 1, to = 4 }.frequency)
  end },
}
