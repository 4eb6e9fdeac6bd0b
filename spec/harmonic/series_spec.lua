local expect = require "spec.support.expect"
local far = require "spec.support.far_gaps"
local ps = require "pspline"
local quadrature = require "spec.support.quadrature"

local series = ps.harmonic.series

local function angle(from, to)
  local origin, span = ps.p(from), ps.p(to) - ps.p(from)
  return function(x) return 2 * math.pi * (ps.p(x) - origin) / span end
end

local function weighted_mean(f, from, to)
  return quadrature.integral(function(x) return f(x) * ps.dp(x) end, from, to, 16) / (ps.p(to) - ps.p(from))
end

local function power(s)
  local sum = s.a0 ^ 2
  for k = 1, #s.a do sum = sum + (s.a[k] ^ 2 + s.b[k] ^ 2) / 2 end
  return sum
end

describe("harmonic.series", function()
  it("finds its basis orthogonal", function()
    local theta = angle(0.3, 31.7)
    for m = 1, 6 do
      for wave, own in pairs { [math.cos] = "a", [math.sin] = "b" } do
        local s = series { f = function(x) return wave(m * theta(x)) end, from = 0.3, to = 31.7, terms = 6 }
        expect.near(0, s.a0, 1e-13)
        for k = 1, 6 do
          expect.near(k == m and own == "a" and 1 or 0, s.a[k], 1e-13)
          expect.near(k == m and own == "b" and 1 or 0, s.b[k], 1e-13)
        end
      end
    end
  end)

  it("recovers known coefficients among many terms, and sums them again", function()
    local theta = angle(2, 200)
    local function f(x) return 0.5 - 2 * math.cos(3 * theta(x)) + 0.25 * math.sin(700 * theta(x)) end
    local s = series { f = f, from = 2, to = 200, terms = 2000 }
    expect.near(0.5, s.a0, 1e-12)
    for k = 1, 2000 do
      expect.near(k == 3 and -2 or 0, s.a[k], s.coefficient_error)
      expect.near(k == 700 and 0.25 or 0, s.b[k], s.coefficient_error)
    end
    assert.is_true(s.coefficient_error < 1e-10 and s.error < 1e-11 and s.max_error < 1e-10)
    for x = -3, 250, 7.7 do expect.near(f(x), s(x), 1e-10) end
  end)

  it("satisfies Parseval's identity, with the error as the remainder", function()
    local function f(x) return math.exp(-x / 10) * math.cos(x) end
    local mean_square = weighted_mean(function(x) return f(x) ^ 2 end, 1, 20)
    for _, terms in ipairs { 0, 5, 300 } do
      local s = series { f = f, from = 1, to = 20, terms = terms }
      expect.near(mean_square, power(s) + s.error ^ 2, 1e-13)
    end
  end)

  it("measures an error far below the square root of rounding", function()
    local theta = angle(1, 30)
    local s = series { f = function(x) return math.cos(theta(x)) + 1e-10 * math.sin(9 * theta(x)) end,
      from = 1, to = 30, terms = 8 }
    expect.relative(1e-10 / math.sqrt(2), s.error, 1e-3)
    expect.relative(1e-10, s.max_error, 1e-2)
  end)

  it("expands a step", function()
    local edge = 7.123
    local cut = angle(1, 25)(edge)
    local s = series { f = function(x) return x < edge and 1 or 0 end, from = 1, to = 25, terms = 100 }
    expect.near(cut / (2 * math.pi), s.a0, 1e-13)
    for k = 1, 100 do
      expect.near(math.sin(k * cut) / (k * math.pi), s.a[k], 1e-13)
      expect.near((1 - math.cos(k * cut)) / (k * math.pi), s.b[k], 1e-13)
    end
    expect.near(math.sqrt(s.a0 - power(s)), s.error, 1e-11)
    assert.is_true(s.max_error > 0.45)
  end)

  it("is the ordinary Fourier series below 2, at any scale", function()
    for _, size in ipairs { 1, 1e-90 } do
      local s = series { f = function(x) return x end, from = -size, to = size, terms = 4 }
      for k = 1, 4 do expect.relative(-2 * size / (k * math.pi), s.b[k], 1e-12) end
      local left_out = 1 / 3 - 2 / math.pi ^ 2 * (1 + 1 / 4 + 1 / 9 + 1 / 16)
      expect.relative(size * math.sqrt(left_out), s.error, 1e-10)
    end
  end)

  it("stays exact far out", function()
    local function f(x) return math.sin(2 * math.pi * 3 * (far.rise(x - far.index) + 12) / 18) end
    local s = series { f = f, from = far.index - 1, to = far.index + 1, terms = 4 }
    for k = 1, 4 do
      expect.near(0, s.a[k], 1e-12)
      expect.near(k == 3 and 1 or 0, s.b[k], 1e-12)
    end
    expect.near(f(far.index + 0.3), s(far.index + 0.3), 1e-12)
  end)

  it("reports the noise of a function that rounds p(x) far out", function()
    local from, to = far.index - 1, far.index + 1
    local theta = angle(from, to)
    local s = series { f = function(x) return math.cos(2 * theta(x)) end, from = from, to = to, terms = 3 }
    expect.near(1, s.a[2], s.coefficient_error)
    assert.is_true(1e-6 < s.error and s.error < 1e-4) -- p is rounded to 3e-5, and theta is p / 3
  end)

  it("gives zeros for zero", function()
    local s = series { f = function() return 0 end, from = 1, to = 5, terms = 2 }
    assert.same({ 0, 0, 0 }, { power(s), s.error, s(3) })
  end)

  it("answers a number, a sequence or an array in kind, and follows changed coefficients", function()
    local s = series { f = "sin_p", from = 1, to = 10, terms = 3 }
    assert.same({ s(2), s(3.5) }, s { 2, 3.5 })
    assert.same({ s(2), s(3.5) }, s(ps.array { 2, 3.5 }):totable())
    assert.is_true(s(0 / 0) ~= s(0 / 0))
    s.a0, s.a, s.b = 1, { 2 }, { 0 }
    expect.near(3, s(1), 1e-15)
    expect.error("within the limit of 2.5e+14", s, math.huge)
    expect.error("'x' must be a number", s, "2")
    s.b = {}
    expect.error("same length", s, 2)
  end)
end)
