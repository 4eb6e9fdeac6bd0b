-- Prints, to the last bit, results that must be the same on every platform; and checks others that
-- may differ in their last places.

local ps = require "pspline"

local function show(name, values)
  local digest = 0
  for i = 1, #values do digest = digest * 31 + string.unpack("i8", string.pack("d", values[i])) end
  print(name, #values, ("%016x"):format(digest))
end

local xs, far, cubic = ps.linspace(-3, 9000.5, 5000), ps.linspace(3e7, 3e7 + 99, 500), ps.spline { kind = "cubic" }
for _, name in ipairs { "p", "dp", "pinv", "dpinv" } do
  show(name, ps[name](xs))
  show("far " .. name, ps[name](far))
  show("cubic " .. name, cubic[name](cubic, xs))
end
show("arithmetic", (xs * xs - 1) / (xs % 7 + 1))
show("sums", { xs:sum(), xs:std(), xs:dot(ps.p(xs)), ps.p(xs):cumsum()[4999], select(2, ps.histogram(xs, 7))[3] })
show("fft", (ps.harmonic.fft(ps.p(xs))))
show("fft of a prime length", (ps.harmonic.ifft(ps.linspace(0, 1, 101))))

for _, problem in ipairs {
  { "x^2 + y^2 = z^2 + 1", over = "primes", box = { 2, 300 }, threads = 2 },
  { "x^2 - 61*y^2 = 1", over = "integers", box = { 1, 1e4 } },
  { "3^n / 1e99 = 9^150 / 1e99", over = "integers", box = { 290, 310 } },
} do
  print(ps.solve(problem))
end

local function near(value, truth) assert(math.abs(value - truth) <= 1e-12 * math.abs(truth), value) end
local roots = ps.solve { "x^2 + y^2 = 4", "sin(x) = sin(y)", "0 < x", "x <= y + 0.1", box = { 0, 2 } }
assert(#roots == 1 and roots.status == "complete" and roots.info[1].proved)
near(roots[1].x, math.sqrt(2))
near(ps.newton { "exp(x) = 2", x0 = { 0 } }.x, math.log(2))
near(ps.zeta_zeros(1)[1], 14.134725141734694)
near(ps.li(2), 1.0451637801174928)
near(ps.harmonic.prime_sum { limit = 1e4, frequencies = ps.linspace(0, 1, 999) }[1], 1229)
