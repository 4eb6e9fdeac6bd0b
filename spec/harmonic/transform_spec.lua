local expect = require "spec.support.expect"
local far = require "spec.support.far_gaps"
local ps = require "pspline"
local quadrature = require "spec.support.quadrature"

local transform = ps.harmonic.transform

---Compares with exact(w), and holds the error estimate to account.
local function check(options, exact, tolerance)
  local re, im, estimate = transform(options)
  for k, w in ipairs(options.frequencies) do
    local exact_re, exact_im = exact(w)
    local allowed = math.min(tolerance, estimate + 1e-13)
    expect.near(exact_re, re[k], allowed, "re at " .. w)
    expect.near(exact_im, im[k], allowed, "im at " .. w)
  end
  return estimate
end

local function constant(value)
  return function() return value, 0 end
end

---The transform of 1 on [from, to].
local function box(from, to)
  return function(w)
    if w == 0 then return to - from, 0 end
    return (math.sin(w * to) - math.sin(w * from)) / w, (math.cos(w * to) - math.cos(w * from)) / w
  end
end

describe("harmonic.transform of a wave", function()
  local frequencies = { 0, 1, -1, 1 + 1e-9, 0.3, 3, 7.0001, -11, 26.5, 60 }

  for _, name in ipairs { "sin_p", "cos_p" } do
    for _, range in ipairs { { -2.3, 1.7 }, { 0, 6 }, { 28.8, 31.3 }, { 9.1, 9.4 }, { 9.5, 9.75 } } do
      it(("agrees with quadrature for %s on [%g, %g]"):format(name, range[1], range[2]), function()
        check({ f = name, from = range[1], to = range[2], frequencies = frequencies }, function(w)
          return quadrature.fourier(ps[name], w, range[1], range[2], 32)
        end, 1e-12)
      end)
    end
  end

  it("agrees with the method for functions, over many gaps and at high frequencies", function()
    local options = { f = "sin_p", from = 0.3, to = 500.7, frequencies = { 0, 2, 13.7, -67, 1e3, 1e6, 1e12 } }
    local re, im = transform(options)
    options.f = function(x) return ps.sin_p(x) end
    local other_re, other_im = transform(options)
    for k = 1, #re do
      expect.near(other_re[k], re[k], 1e-12)
      expect.near(other_im[k], im[k], 1e-12)
    end
  end)

  it("adds up over neighbouring intervals", function()
    local function part(from, to)
      return transform { f = "cos_p", from = from, to = to, frequencies = { 9.3 } }[1]
    end
    expect.near(part(1, 12345.6) + part(12345.6, 40000), part(1, 40000), 1e-11)
    assert.equal(0, part(7.2, 7.2))
  end)

  it("stays exact far out, by name and as a function", function()
    local function exact(w)
      local re, im = quadrature.fourier(far.sine, w, -1, 0.75, 32)
      local c, s = math.cos(w * far.index), math.sin(w * far.index)
      return re * c + im * s, im * c - re * s
    end
    for _, f in ipairs { "sin_p", function(x) return ps.sin_p(x) end } do
      check({ f = f, from = far.index - 1, to = far.index + 0.75, frequencies = { 0, 2.5, -17 } }, exact,
        1e-11)
    end
  end)
end)

describe("harmonic.transform of a function", function()
  local frequencies = { 0, 1e-9, 0.5, -3, 40, 1024.5, 2 ^ 30 }

  it("turns a Gaussian into a Gaussian", function()
    local options = { f = function(x) return math.exp(-x * x / 2) end, from = -40, to = 37,
      frequencies = frequencies }
    local function exact(w) return math.sqrt(2 * math.pi) * math.exp(-w * w / 2), 0 end
    assert.is_true(1e-12 > check(options, exact, 1e-13))
  end)

  it("finds jumps wherever they are, beside an end or a round number too", function()
    math.randomseed(3)
    local edges = { 1e-7, 0.5, 0.5 + 1e-9, 1 - 1e-11, 1 / 3 }
    for _ = 1, 20 do edges[#edges + 1] = math.random() end
    for _, edge in ipairs(edges) do
      local options = { f = function(x) return x < edge and 1 or 0 end, from = 0, to = 1,
        frequencies = { 0, 0.5, -40 } }
      assert.is_true(1e-12 > check(options, box(0, edge), 1e-13))
    end
  end)

  it("keeps its estimate honest for jumps, kinks and cusps, near and far", function()
    math.randomseed(7)
    for trial = 1, 300 do
      local from, power = 10 ^ math.random(0, 12) * math.random(), (trial % 4) / 2
      local to, height = from + 10 ^ math.random(-1, 2), 10 ^ -math.random(0, 8)
      local edge = from + (to - from) * math.random()
      local function f(x) return math.cos(x - from) + (x > edge and height * (x - edge) ^ power or 0) end
      local exact = math.sin(to - from) + height * (to - edge) ^ (power + 1) / (power + 1)
      local re, _, estimate = transform { f = f, from = from, to = to, frequencies = { 0 }, tolerance = 1 }
      expect.near(exact, re[1], estimate + 1e-15)
    end
  end)

  it("takes a kink", function()
    local options = { f = function(x) return math.max(0, 0.7 - math.abs(x)) end, from = -1, to = 3,
      frequencies = { 0.5, -3, 40 } }
    check(options, function(w) return (2 * math.sin(0.35 * w) / w) ^ 2, 0 end, 1e-13)
  end)

  it("takes a fast oscillation, even a faint one", function()
    local options = { f = function(x) return 1 + 1e-7 * math.cos(4096 * x) end, from = 0, to = 8,
      frequencies = { 4096 } }
    check(options, function(w)
      local re, im = box(0, 8)(w)
      local double_re, double_im = box(0, 8)(2 * w)
      return re + 0.5e-7 * (8 + double_re), im + 0.5e-7 * double_im
    end, 1e-13)
  end)

  it("takes integrable singularities", function()
    for _, case in ipairs {
      { math.log, 0, 1, -1, 1e-12 },
      { function(x) return math.log(math.abs(x - 0.3)) end, 0, 1.3, 0.3 * math.log(0.3) - 1.3, 1e-12 },
      { function(x) return 1 / math.sqrt(x) end, 0, 4, 4, 1e-12 },
      { function(x) return math.sin(x) / x end, -math.pi, math.pi, 2 * 1.851937051982466, 1e-13 },
      { function(x) return 1 / math.sqrt(1 - x * x) end, -1, 1, math.pi, 1e-7 },
    } do
      local f, from, to, integral, tolerance = table.unpack(case)
      check({ f = f, from = from, to = to, frequencies = { 0 } }, constant(integral), tolerance)
    end
  end)

  it("owns up to a jump that the doubles cannot place", function()
    local options = { f = function(x) return x - 1e12 < 0.3 and 1 or 0 end, from = 1e12, to = 1e12 + 1,
      frequencies = { 0 } }
    expect.error("give a larger 'tolerance'", transform, options)
    options.tolerance = 0.01
    check(options, constant(0.3), 1e-3)
  end)

  it("stops at the noise in f, and reports it", function()
    local calls = 0
    local function noisy(x)
      calls = calls + 1
      return (x + 1e7) - 1e7
    end
    local estimate = check({ f = noisy, from = 0, to = 1, frequencies = { 0 } }, constant(0.5), 1e-9)
    assert.is_true(estimate > 1e-10 and calls < 100000)
  end)

  it("refuses an integral that does not exist", function()
    expect.error("singular", transform, { f = function(x) return 1 / x end, from = 0, to = 1,
      frequencies = { 0 } })
    expect.error("singular", transform, { f = math.tan, from = 0, to = 2, frequencies = { 0 } })
  end)
end)
