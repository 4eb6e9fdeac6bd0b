local expect = require "spec.support.expect"
local naive = require "spec.support.naive"
local ps = require "pspline"
local script = require "spec.support.script"

local p = naive.primes(2, 500000)

describe("the cubic spline", function()
  local cubic = ps.spline { kind = "cubic" }
  before_each(function() math.randomseed(5) end)

  it("follows the paper's formula", function()
    for _ = 1, 10000 do
      local x = 1.5 * (#p / 1.6) ^ math.random()
      local value, slope = naive.cubic(p, x)
      expect.relative(value, cubic:p(x), 1e-14)
      expect.near(slope, cubic:dp(x), 1e-9)
      expect.near(math.sin(value), cubic:sin_p(x), 1e-9)
    end
    assert.same({ -2, 2.25, 1 }, { cubic:p(-3), cubic:p(1.25), cubic:dp(1.25) })
  end)

  it("is exact at the knots, both ways", function()
    for n = 1, #p do assert(cubic:p(n) == p[n] and cubic:pinv(p[n]) == n, n) end
    assert.equal(1e10, cubic:pinv(252097800623))
  end)

  it("is inverted by the solution nearest the knot, in the piece that brackets y", function()
    for _, i in ipairs { 2, 3, 100, table.unpack(ps.cubic_violations(40000)) } do
      local y = naive.uniform(p[i - 1] + p[i], p[i] + p[i + 1]) / 2
      for _, target in ipairs { y, p[i] + naive.uniform(-0.5, 0.5) } do
        local x = cubic:pinv(target)
        expect.relative(target, naive.cubic(p, x), 1e-14)
        expect.near(i, x, 0.5)
        expect.relative(1 / cubic:dp(x), cubic:dpinv(target), 1e-6)
        for k = 0, 19 do assert((naive.cubic(p, i + (x - i) * k / 20) - target) * (x - i) < 0) end
      end
    end
  end)

  it("falls where the paper's condition on triplets fails", function()
    assert.same({ 429, 430, 463, 891, 985 }, ps.cubic_violations(1000))
    assert.same({ 429 }, ps.cubic_violations(429))
    assert.same({}, ps.cubic_violations(0))
    local failing = {}
    for i = 2, #p - 1 do
      local reach = math.sqrt(3 * ((p[i + 1] - p[i - 1]) ^ 2 - 4)) / 4
      if math.abs(p[i] - (p[i - 1] + p[i + 1]) / 2) >= reach then failing[#failing + 1] = i end
    end
    assert.same(failing, ps.cubic_violations(#p - 1))
    expect.error("from 0 to 1000000000", ps.cubic_violations, math.maxinteger)
  end)

  it("has a threshold for each gap", function()
    for gap, threshold in pairs { [2] = 28, [4] = 56, [6] = 84, [8] = 112, [10] = 140 } do
      assert.equal(threshold, ps.cubic_threshold(gap))
    end
    local function falls(g, h) return 4 * (h - g) ^ 2 >= 3 * ((g + h) ^ 2 - 4) end
    for gap = 2, 2000, 2 do
      assert(falls(gap, ps.cubic_threshold(gap)) and not falls(gap, ps.cubic_threshold(gap) - 2), gap)
    end
    expect.error("must be even", ps.cubic_threshold, 3)
  end)
end)

describe("a fixed table", function()
  for _, kind in ipairs { "quadratic", "cubic" } do
    for _, count in ipairs { 3, 4, 5, 30, 6000, 12000000 } do
      it(("of %d primes is sewn smoothly to the asymptote (%s)"):format(count, kind), function()
        local s, exact = ps.spline { kind = kind, count = count }, ps.spline { kind = kind }
        assert.equal(count, s.count)
        assert.equal(exact:p(count - 0.75), s:p(count - 0.75))
        assert.same({ ps.p(count), count }, { s:p(count), s:pinv(ps.p(count)) })
        for _, joint in ipairs { count - 0.5, count, count + 0.5 } do
          expect.near(s:p(joint - 1e-8), s:p(joint + 1e-8), 1e-5)
          expect.near(s:dp(joint - 1e-8), s:dp(joint + 1e-8), 1e-4)
        end
        local shift = s:p(count + 0.5) - naive.asymptote(count + 0.5)
        for _, x in ipairs { count + 0.75, count + 100, 1e9, 1e300 } do
          expect.relative(naive.asymptote(x) + shift, s:p(x), 1e-14)
        end
        local xs = ps.linspace(count - 1.01, count + 3, 41)
        local ys = s:p(xs)
        for i, x in ipairs(s:pinv(ys)) do
          assert.equal(s:p(xs[i]), ys[i])
          expect.relative(xs[i], x, 1e-14)
          expect.near((s:p(x + 1e-4) - s:p(x - 1e-4)) / 2e-4, s:dp(x), 1e-2)
          expect.relative(1 / s:dp(x), s:dpinv(ys[i]), 1e-5)
        end
      end)
    end
  end

  it("comes from a limit or a file too", function()
    assert.equal(25, ps.spline { limit = 97 }.count)
    assert.equal(24, ps.spline { limit = 96.5 }.count)
    assert.is_nil(ps.spline().count)
    local path = script.folder() .. "/primes.txt"
    local s = ps.spline { file = script.write(path, table.concat(p, "\n", 1, 100) .. "\n") }
    assert.equal("quadratic spline, 100 primes", tostring(s))
    assert.equal(ps.spline { count = 100 }:p(150), s:p(150))
    for _, content in ipairs { "2\n3\n", "2\n3\n5\n7\n9\n" } do
      local spline, message = ps.spline { file = script.write(path, content) }
      assert.is_nil(spline)
      assert.matches("primes.txt", message)
    end
  end)

  it("refuses bad options and calls", function()
    expect.error("did you mean 'count'?", ps.spline, { cuont = 5 })
    expect.error("did you mean 'cubic'?", ps.spline, { kind = "cubik" })
    expect.error("only one of", ps.spline, { count = 5, limit = 100 })
    expect.error("'count' must be an integer from 3", ps.spline, { count = 2 })
    for _, limit in ipairs { 4.9, 1e16 } do
      expect.error("'limit' must be from 5", ps.spline, { limit = limit })
    end
    expect.error("'file' must be a file name", ps.spline, { file = 5 })
    local s = ps.spline { count = 10 }
    for _, name in ipairs { "p", "pinv_newton", "coefficients" } do expect.error("colon", s[name], 5) end
    expect.error("colon", s.p, ps.array(3), ps.array(3))
  end)
end)
