local expect = require "spec.support.expect"
local naive = require "spec.support.naive"
local ps = require "pspline"
local script = require "spec.support.script"

local FUNCTIONS = { "p", "dp", "pinv", "dpinv", "pinv_newton",
  "sin_p", "cos_p", "tan_p", "exp_neg_p", "log_p" }

describe("the parabolic spline", function()
  local p = naive.primes(2, 200000)
  before_each(function() math.randomseed(2) end)

  it("passes through the primes and their midpoints exactly", function()
    for n = 1, #p - 1 do
      assert(ps.p(n) == p[n] and ps.pinv(p[n]) == n and ps.dp(n) == 1 and ps.dpinv(p[n]) == 1, n)
      local middle = (p[n] + p[n + 1]) / 2
      assert(ps.p(n + 0.5) == middle and ps.pinv(middle) == n + 0.5, n)
    end
  end)

  it("follows the paper's formulas", function()
    for _ = 1, 20000 do
      local x = 1.5 * (#p / 1.6) ^ math.random()
      local rise, slope, i = naive.parabolic(p, x)
      local y = p[i] + rise
      expect.relative(y, ps.p(x), 1e-15)
      expect.relative(slope, ps.dp(x), 1e-15)
      expect.relative(x, ps.pinv(y), 1e-14)
      expect.relative(1 / slope, ps.dpinv(y), 1e-8)
      expect.near(math.sin(p[i]) * math.cos(rise) + math.cos(p[i]) * math.sin(rise), ps.sin_p(x), 1e-13)
      expect.near(math.cos(p[i]) * math.cos(rise) - math.sin(p[i]) * math.sin(rise), ps.cos_p(x), 1e-13)
      expect.relative(ps.sin_p(x) / ps.cos_p(x), ps.tan_p(x), 1e-15)
      expect.relative(math.log(y), ps.log_p(x), 1e-15)
      expect.near(math.exp(-y), ps.exp_neg_p(x), 1e-12 * math.exp(-y) + 1e-320)
    end
  end)

  it("has sines of full relative accuracy at the primes", function()
    for n = 1, #p do
      expect.relative(math.sin(p[n]), ps.sin_p(n), 1e-15)
      expect.relative(math.cos(p[n]), ps.cos_p(n), 1e-15)
    end
  end)

  it("is x + 1 below 2", function()
    for _, x in ipairs { 1.75, 1, 0.25, 0, -1, -3000.5, -2 ^ 50 } do
      assert.same({ x + 1, 1, x, 1 }, { ps.p(x), ps.dp(x), ps.pinv(x + 1), ps.dpinv(x + 1) })
      expect.near(math.sin(x + 1), ps.sin_p(x), 1e-15)
      expect.near(math.cos(x + 1), ps.cos_p(x), 1e-15)
    end
    assert.equal(-math.huge, ps.log_p(-1))
  end)

  it("takes NaN to NaN, and infinities to the limits", function()
    for _, name in ipairs(FUNCTIONS) do
      local value, item = ps[name](0 / 0), ps[name]({ 0 / 0 })[1]
      assert(value ~= value and item ~= item, name)
    end
    local inf = math.huge
    assert.same({ inf, inf, inf, 0, 0 },
      { ps.p(inf), ps.dp(inf), ps.pinv(inf), ps.dpinv(inf), ps.exp_neg_p(inf) })
    assert.same({ -inf, 1, -inf, 1 }, { ps.p(-inf), ps.dp(-inf), ps.pinv(-inf), ps.dpinv(-inf) })
    assert(ps.sin_p(inf) ~= ps.sin_p(inf))
  end)

  it("has an example that tabulates its sine and cosine", function()
    local rows = 0
    for line in script.run("examples/sin_cos_table.lua"):gmatch("\n([^\n]+)") do
      local x, value, sine, cosine = line:match("(%S+)%s+(%S+)%s+(%S+)%s+(%S+)")
      local rise, _, i = naive.parabolic(p, tonumber(x))
      expect.near(p[i] + rise, tonumber(value), 1e-3)
      expect.near(math.sin(p[i] + rise), tonumber(sine), 1e-6)
      expect.near(math.cos(p[i] + rise), tonumber(cosine), 1e-6)
      rows = rows + 1
    end
    assert.equal(17, rows)
  end)
end)

describe("the asymptote", function()
  it("is Cipolla's, with its true derivative", function()
    for _, x in ipairs { 1.5, 2, 10, 6000, 1e15, 1e300 } do
      expect.relative(naive.asymptote(x), ps.asymptote(x), 1e-14)
      local h = x * 1e-6
      expect.relative((naive.asymptote(x + h) - naive.asymptote(x - h)) / (2 * h), ps.dasymptote(x), 1e-8)
    end
    expect.near(10.9951, ps.dasymptote(6000), 1e-4)
    assert(ps.asymptote(1) ~= ps.asymptote(1))
  end)

  it("gives A its 14 peaks on [154.78, 168.2]", function()
    local values, peaks = ps.variance_A(ps.linspace(154.78, 168.2, 3000), 154.78), 0
    for i = 2, #values - 1 do
      if values[i] > math.max(values[i - 1], values[i + 1]) then peaks = peaks + 1 end
    end
    assert.equal(0, values[1])
    assert.equal(14, peaks)
  end)

  it("and the variances can be traced", function()
    local found = ps.solve { f = function(x) return ps.variance_A(x, 25.25) end, box = { 25.2, 25.3 } }
    assert.is_true(found.stats.traced)
    expect.near(25.25, found[1][1], 1e-12)
  end)

  it("and R are what the variances subtract", function()
    expect.near(97 - 29 - naive.asymptote(25) + naive.asymptote(10), ps.variance_A(25, 10), 1e-12)
    expect.near(25 - 10 - ps.R(97) + ps.R(29), ps.variance_B(97, 29), 1e-12)
    assert.same({ 0, ps.variance_B(97, 29) }, ps.variance_B({ 29, 97 }, 29))
    expect.error("ps.variance_A: 'x0' must be a number, not nil", ps.variance_A, 5)
    expect.error("ps.variance_B: 'y' must be", ps.variance_B, "5", 5)
    expect.error("ps.variance_B: 'y[2]' must be a number", ps.variance_B, { 5, false }, 5)
    expect.error("ps.variance_A: 'x' must be", ps.variance_A, io.stdout, 5)
  end)
end)
