-- The extractor search on large sparse systems, and on equations that are not smooth.

local expect = require "spec.support.expect"
local ps = require "pspline"

describe("the extractor search", function()
  it("finds a root that differs from another in a few coordinates", function()
    for _, n in ipairs { 30, 45 } do
      local problem = { method = "extractor", box = { -100, 100 }, max_solutions = 2 }
      for i = 1, n do
        problem[i] = ("(3 - 2*x%d)*x%d + 1 = %s + 2*%s"):format(i, i, i > 1 and "x" .. i - 1 or 0,
          i < n and "x" .. i + 1 or 0)
      end
      local found = ps.solve(problem)
      assert.equal(2, #found)
      -- Broyden's tridiagonal system: both roots follow -1/sqrt(2) in the middle, and begin apart.
      for i = 1, 2 do expect.near(-0.5 ^ 0.5, found[i][n // 2], 1e-5) end
      assert.is_true(found[1].x1 < 0 and found[2].x1 > 0)
    end
  end)

  it("gets past the folds of many cubics", function()
    local n, names = 30, {}
    local problem = { method = "extractor", box = { -1e8, 1e8 }, max_solutions = 5 }
    for i = 1, n do
      names[i], problem[i] = "x" .. i, ("2.5*X^3 - 10.5*X^2 + 11.8*X + v = " .. i):gsub("X", "x" .. i)
    end
    problem[n + 1] = table.concat(names, " + ") .. " = v"
    local found = ps.solve(problem)
    assert.equal(5, #found)
    for _, root in ipairs(found) do
      local sum = 0
      for i, name in ipairs(names) do
        local x = root[name]
        sum = sum + x
        expect.near(i, ((2.5 * x - 10.5) * x + 11.8) * x + root.v, 1e-11)
      end
      expect.near(sum, root.v, 1e-11)
    end
  end)

  local function gcd(a, b) return b == 0 and a or gcd(b, a % b) end
  for _, case in ipairs {
    { "x + y = 60", "gcd(x, y) = 5", holds = function(x, y) return x + y == 60 and gcd(x, y) == 5 end },
    { "x^2 % 11 = y % 7 + 3", "y = 2*x", holds = function(x, y) return x * x % 11 == y % 7 + 3 and y == 2 * x end },
    { "floor(x / 7) + y = 9", holds = function(x, y) return x // 7 + y == 9 end },
    { "gcd(x, 12) + y = x", holds = function(x, y) return gcd(x, 12) + y == x end },
    { "x // 9 = 3", "y % 25 = 4", holds = function(x, y) return x // 9 == 3 and y % 25 == 4 end },
    { "x * y = 360", "is_square(x) or divides(x, y)",
      holds = function(x, y) return x * y == 360 and (math.sqrt(x) % 1 == 0 or y % x == 0) end },
    { "max(x, y) = 3 * min(x, y) + 1", holds = function(x, y) return math.max(x, y) == 3 * math.min(x, y) + 1 end },
  } do
    it("finds what a loop does: " .. table.concat(case, ", "), function()
      local expected, points = {}, {}
      for x = 1, 60 do
        for y = 1, 60 do expected[#expected + 1] = case.holds(x, y) and { x, y } or nil end
      end
      local found = ps.solve { method = "extractor", over = "integers", box = { 1, 60 }, table.unpack(case) }
      for i, point in ipairs(found) do points[i] = { point.x, point.y } end
      assert.same(expected, points)
    end)
  end

  it("finds real roots between steps, and takes no step for one", function()
    local found = ps.solve { "x + floor(x) = 4.5 or x < 0", "x % 1 = 0.5", method = "extractor", box = { -2, 9 } }
    assert.same({ -1.5, -0.5, 2.5 }, { found[1].x, found[2].x, found[3].x, found[4] })
    assert.equal(0, #ps.solve { "x + floor(x) = 3.5", method = "extractor", box = { -9, 9 } })
  end)
end)
