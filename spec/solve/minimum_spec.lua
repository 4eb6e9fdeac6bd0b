-- "minimum" must mean that the sum of squares cannot fall nearby.

local expect = require "spec.support.expect"
local fitting = require "spec.support.fitting"
local ps = require "pspline"

local list, called_back = fitting.list, fitting.called_back

local ROUNDS = tonumber(os.getenv "PSPLINE_ROUNDS") or 1

local function uniform(lo, hi) return lo + (hi - lo) * math.random() end

local function sum_of_squares(f, x)
  local sum = 0
  for _, residual in ipairs(f(table.unpack(x))) do sum = sum + residual * residual end
  return sum
end

---The least sum that a random search finds within 0.003 units of each unknown.
local function least_nearby(f, x, unit, box)
  local best, least = x, sum_of_squares(f, x)
  for trial = 1, 300 do
    local length = 10 ^ uniform(-6, -3)
    local y = list(#x, function(j)
      local reach = 3 * unit[j]
      local moved = best[j] + ((trial % 2 == 0 or math.random(2) == 1) and length * reach * uniform(-1, 1) or 0)
      moved = math.max(x[j] - 1e-3 * reach, math.min(moved, x[j] + 1e-3 * reach))
      return box and math.max(box[j][1], math.min(moved, box[j][2])) or moved
    end)
    local sum = sum_of_squares(f, y)
    if sum < least then best, least = y, sum end
  end
  return least
end

local SMOOTH = {
  function(u) return u end,
  function(u) return u * u end,
  function(u, v) return u * v end,
  function(u, v, w) return u * v * w end,
  function(u) return u * u * u end,
  function(u, v) return ps.cos(u - v) end,
  function(u) return ps.exp(-u * u) end,
}
local KINKED = { SMOOTH[1], SMOOTH[3], ps.abs, function(u, v) return ps.abs(u - v + 0.5) end }

---Residuals that are sums of random terms, in unknowns of the given units.
local function random_residuals(terms, unit)
  local n = #unit
  local rows = list(math.random(1, n + 3), function()
    local row = list(math.random(1, 3), function()
      return { terms[math.random(#terms)], uniform(-2, 2), math.random(n), math.random(n), math.random(n) }
    end)
    row.constant = uniform(-2, 2)
    return row
  end)
  return function(...)
    local x = { ... }
    for j = 1, n do x[j] = x[j] / unit[j] end
    return list(#rows, function(i)
      local residual = rows[i].constant
      for _, term in ipairs(rows[i]) do residual = residual + term[2] * term[1](x[term[3]], x[term[4]], x[term[5]]) end
      return residual
    end)
  end
end

---@param case { terms: function[], decades: number, boxed?: boolean }
local function check_random_problems(case)
  local minima, count = 0, 24 * ROUNDS
  for seed = 1, count do
    math.randomseed(seed)
    local unit = list(math.random(1, 4), function() return 10 ^ uniform(-case.decades, case.decades / 3) end)
    local f = random_residuals(case.terms, unit)
    -- Zero, and points with equal coordinates, are often saddles or maxima.
    local common = seed % 3 == 0 and 0 or seed % 3 == 1 and uniform(-2, 2)
    local x0 = list(#unit, function(j) return unit[j] * (common or uniform(-2, 2)) end)
    local box = case.boxed and list(#unit, function(j) return { -unit[j] * math.random(0, 1), unit[j] } end) or nil
    for way, given in ipairs { f, called_back(f) } do
      local x, report = ps.newton { f = given, x0 = x0, box = box }
      local sum, name = sum_of_squares(f, x), ("seed %d, way %d: %s"):format(seed, way, x)
      if report.status == "root" then assert.is_true(sum < 1e-14, name) end
      if report.status == "minimum" then
        minima = minima + 1
        assert.is_true(least_nearby(f, x, unit, box) >= sum * (1 - 1e-8) - 1e-14, name)
      end
    end
  end
  assert.is_true(minima > count / 2)
end

describe("ps.newton's minimum", function()
  it("cannot be lowered by a random search", function() check_random_problems { terms = SMOOTH, decades = 0 } end)
  it("nor within a box", function() check_random_problems { terms = SMOOTH, decades = 0, boxed = true } end)
  it("nor with unknowns down to 1e-30", function() check_random_problems { terms = SMOOTH, decades = 30 } end)
  it("nor at a kink", function() check_random_problems { terms = KINKED, decades = 0 } end)

  it("is no maximum, saddle or flat point", function()
    for _, text in ipairs { "x^2 = 2", "x^3 = 1", "x^4 = 16", "x*y = -1", "x*y*z = 1", "x^2 = 1e40", "x^2 = 1e-60",
      "cos(x) = 0.5", "abs(x) = 1", "sqrt(x) = 2" } do
      assert.equal("root", select(2, ps.newton { text, x0 = 0 }).status, text)
    end
    assert.equal("root", select(2, ps.newton { "x^2 = 2", x0 = 0, box = { -5, 0 } }).status)
    -- The Jacobian has full rank at 0, and x^2 + (x^2 - 2)^2 is least at x^2 = 3/2.
    local point, report = ps.newton { "x = 0", "x^2 = 2", x0 = 0 }
    assert.equal("minimum", report.status)
    expect.near(1.5, point.x ^ 2, 1e-10)
  end)

  it("parts two terms that start alike", function()
    local function f(a, k, b, l)
      return list(20, function(i)
        local t = i / 4
        return a * ps.exp(-k * t) + b * ps.exp(-l * t) - 2 * math.exp(-t / 2) - math.exp(-3 * t)
      end)
    end
    for _, given in ipairs { f, called_back(f) } do
      local x = ps.newton { f = given, x0 = { 1, 1, 1, 1 } }
      expect.near(0.5, math.min(x[2], x[4]), 1e-9)
      expect.near(3, math.max(x[2], x[4]), 1e-9)
    end
  end)

  it("is not on a plateau where the start lies", function()
    local function f(a, k) return list(8, function(t) return a * ps.exp(-k * t) - 3 * math.exp(-t / 4) end) end
    for _, given in ipairs { f, called_back(f) } do
      expect.near(0.25, ps.newton { f = given, x0 = { 1, 5000 } }[2], 1e-9)
    end
  end)
end)

-- The values are closed forms, or SciPy's.
describe("ps.newton on awkward data", function()
  local function fit(xs, ys, x0, model)
    return ps.newton { x0 = x0, f = function(...)
      local residuals = {}
      for i = 1, #xs do residuals[i] = model(xs[i], ...) - ys[i] end
      return residuals
    end }
  end

  it("takes a tiny slope for no root at 0", function()
    local x, report = fit({ 5e14, 6e14, 7e14 }, { 3.3e-19, 4.0e-19, 4.6e-19 }, { 6e-34 },
      function(nu, h) return math.max(h, -1) * nu end)
    assert.equal("minimum", report.status)
    expect.near(727e-34 / 110, x[1], 1e-43)
  end)

  it("follows the narrow valley of growth by calendar year", function()
    for _, exp in ipairs { ps.exp, math.exp } do
      for _, rate in ipairs { 0.02, 0.03 } do
        local x, report = fit({ 2000, 2005, 2010, 2015, 2020 }, { 6.1, 6.5, 7.0, 7.4, 7.8 }, { 1, rate },
          function(t, a, k) return a * exp(k * t) end)
        assert.equal("minimum", report.status)
        expect.near(0.0123252963, x[2], 1e-9)
      end
    end
  end)

  it("scales differences with an unknown near 1e-12", function()
    local x = fit({ 0, 1e-12, 2e-12, 3e-12, 4e-12 }, { 3.0, 1.1, 0.41, 0.15, 0.05 }, { 2, 1.5e-12 },
      function(t, a, tau) return a * math.exp(-t / tau) end)
    expect.near(0.99937383e-12, x[2], 1e-19)
  end)

  it("scales them with a peak's width, far from 0", function()
    local times = list(21, function(i) return 1.7e9 + i - 11 end)
    local heights = list(21, function(i) return math.exp(-((i - 11.25) / 3) ^ 2) end)
    local x = fit(times, heights, { 1.7e9 + 1, 2 }, function(t, at, width) return math.exp(-((t - at) / width) ^ 2) end)
    expect.near(1.7e9 + 0.25, x[1], 1e-6)
    expect.near(3, x[2], 1e-6)
  end)

  it("takes a vanishing tail for no root", function()
    local _, report = ps.newton { x0 = { 0.2 }, f = function(x) return 1 - math.exp(x) / (1 + math.exp(x)) end }
    assert.not_equal("root", report.status)
  end)

  it("does not end on the plateau of a logistic curve", function()
    local steps = list(27, function(i) return i - 1 end)
    local sizes = list(27, function(i) return 1.1 / (1 + math.exp(2 * (16.7 - i))) + 0.1 * math.sin(i * i) end)
    for _, exp in ipairs { ps.exp, math.exp } do
      local _, report = fit(steps, sizes, { 1, 1, 1 }, function(t, b, c, d) return b / (1 + exp(-c - d * t)) end)
      expect.near(0.121309, report.residual ^ 2, 1e-6)
    end
  end)
end)
