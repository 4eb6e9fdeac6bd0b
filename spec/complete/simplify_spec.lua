-- Substitution, bands and contradictory orderings.

local algebra = require "spec.support.algebra"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local ROUNDS, pick = algebra.ROUNDS, algebra.pick

-- Definitions in a and b: the text, and the value or nil where it is undefined or no integer.
local DEFINITIONS = {
  { "a + b", function(a, b) return a + b end },
  { "a*b - 3", function(a, b) return a * b - 3 end },
  { "a^2 - 2*b^2", function(a, b) return a * a - 2 * b * b end },
  { "a*(b + 1)/2", function(a, b) return a * (b + 1) % 2 == 0 and a * (b + 1) // 2 or nil end },
  { "(a + b)^2 - a^2", function(a, b) return 2 * a * b + b * b end },
  { "abs(a - b) + 0*b", function(a, b) return math.abs(a - b) end },
  { "b + a % b", function(a, b) return b ~= 0 and b + a % b or nil end },
  { "a + a//b - a//b", function(a, b) return b ~= 0 and a or nil end },
  { "2^b + a", function(a, b) return b >= 0 and (1 << b) + a or nil end },
  { "7", function() return 7 end },
}

local CONDITIONS = {
  { "c < d", function(_, _, c, d) return c < d end },
  { "c*a ~= d", function(a, _, c, d) return c * a ~= d end },
  { "c^2 - d = a*b", function(a, b, c, d) return c * c - d == a * b end },
  { "d % 3 = 1 or c > b", function(_, b, c, d) return d % 3 == 1 or c > b end },
  { "a - a = 0", function() return true end },
}

local function is_member(value, domain, side)
  return value and side[1] <= value and value <= side[2] and #solutions.members(domain, value, value) == 1
end

describe("substitution", function()
  before_each(function() math.randomseed(7) end)

  it("keeps ranges, domains and where things are undefined", function()
    for _ = 1, 250 * ROUNDS do
      local first, second, condition = pick(DEFINITIONS), pick(DEFINITIONS), pick(CONDITIONS)
      local over, box = {}, {}
      for i = 1, 4 do
        over[i] = math.random(4) == 1 and "primes" or "integers"
        box[i] = { -math.random(0, i > 2 and 150 or 9), math.random(2, i > 2 and 150 or 13) }
      end
      local expected = {}
      for _, x in ipairs(solutions.brute_force(over, { box[1], box[2] }, function() return true end)) do
        local c = first[2](x[1], x[2])
        local d = is_member(c, over[3], box[3]) and second[2](c, x[2])
        if is_member(d, over[4], box[4]) and condition[2](x[1], x[2], c, d) then
          expected[#expected + 1] = { x[1], x[2], c, d }
        end
      end
      local description = { "c = " .. first[1], second[1]:gsub("%f[%w]a%f[%W]", "c") .. " - d = 0", condition[1],
        vars = { "a", "b", "c", "d" }, over = over, box = box }
      solutions.exactly(expected, algebra.both_ways(description, { "substitution" }), algebra.label(description))
    end
  end)

  it("computes definitions that pass 2^63 on the way", function()
    local found = solutions.solve { "y = (x + 1)^3 - x^3 - 3*x^2", over = "integers",
      box = { x = { 3000000000000000000, 3000000000000000001 }, y = { math.mininteger, math.maxinteger } } }
    solutions.exactly({ { 3000000000000000000, 9000000000000000001 }, { 3000000000000000001, 9000000000000000004 } },
      found)
  end)

  local function sums_of_squares(options)
    return solutions.describe({ equations = { "n = a^2 + b^2" }, over = { "integers", "integers", "primes" },
      box = { { 1, 60 }, { 1, 60 }, { 2, 5000 } } }, options)
  end
  local all = solutions.brute_force("integers", { { 1, 60 }, { 1, 60 } }, function(a, b)
    return is_member(a * a + b * b, "primes", { 2, 5000 })
  end)
  for _, x in ipairs(all) do x[3] = x[1] * x[1] + x[2] * x[2] end

  it("shows on_solution and where the whole point", function()
    local seen = {}
    local found = ps.solve(sums_of_squares {
      where = function(x) return x.n == x.a * x.a + x.b * x.b end,
      on_solution = function(x) seen[#seen + 1] = { x.a, x.b, x.n } end,
    })
    solutions.exactly(all, found)
    assert.same(all, solutions.sort(seen))
  end)

  it("leaves boxes of all the unknowns when it is cut short", function()
    local found = ps.solve(sums_of_squares { max_solutions = 20 })
    assert.equal(20, #found)
    for _, x in ipairs(all) do assert.is_true(algebra.has(found, x) or solutions.covered(x, found.undecided)) end
  end)

  it("lets a count take whole boxes under one linear equation", function()
    local count, status = ps.count { "x + y + z = 5000", over = "integers", box = { 0, 5000 }, max_evaluations = 1e6 }
    assert.same({ 5002 * 5001 // 2, "complete" }, { count, status })
  end)

  it("gives each solution to one shard, whichever unknown is cut", function()
    for _, vars in ipairs { { "a", "b", "n" }, { "n", "a", "b" } } do
      local total = 0
      for i = 1, 3 do
        total = total + ps.count { "n = a*b", vars = vars, over = "integers", box = { 1, 300 }, shard = { i, 3 } }
      end
      local expected = 0
      for a = 1, 300 do expected = expected + 300 // a end
      assert.equal(expected, total)
    end
  end)
end)

describe("the band technique", function()
  before_each(function() math.randomseed(3) end)

  it("agrees with brute force", function()
    for _ = 1, 100 * ROUNDS do
      local c, powers = algebra.vector(5, pick { 1, 9 }), { math.random(5), math.random(4) }
      local function value(x, y)
        return c[1] * math.tointeger(x ^ powers[1]) + c[2] * math.tointeger(y ^ powers[2]) + c[3] * x * y
          + c[4] * x * x * y + c[5] * y
      end
      local box = algebra.box_around(algebra.vector(2, 20), 90)
      local lo = value(math.random(box[1][1], box[1][2]), math.random(box[2][1], box[2][2]))
      local hi, over = lo + pick { 1, 30, 5000 }, { "integers", pick { "integers", "primes" } }
      local description = { ("%d/3 <= (%d*x^%d + %d*y^%d + %d*x*y + %d*x^2*y + %d*y)/3 < %d/3"):format(lo, c[1],
        powers[1], c[2], powers[2], c[3], c[4], c[5], hi), over = over, box = box }
      local expected = solutions.brute_force(over, box, function(x, y)
        return lo <= value(x, y) and value(x, y) < hi
      end)
      solutions.exactly(expected, algebra.both_ways(description, { "band" }), algebra.label(description))
    end
  end)

  it("follows a thin band far out", function()
    -- Hall's near misses: 5234^3 - 378661^2 = -17, and 8158^3 - 736844^2 = -24.
    local found = solutions.solve { "0 < y^2 - x^3 < 25", over = "integers", box = { { 5000, 1e5 }, { 0, 1e18 } } }
    solutions.exactly({ { 5234, 378661 }, { 8158, 736844 } }, found)
    assert.is_true(found.stats.evaluations < 2000)
  end)
end)

describe("orderings", function()
  local function solve(over, ...)
    return solutions.solve { over = over, box = { -1e18, 1e18 }, max_evaluations = 1000, max_solutions = 1, ... }
  end

  it("refute a cycle at once", function()
    for _, over in ipairs { "integers", "primes", "reals" } do
      solutions.exactly({}, solve(over, "x < y", "y < x"))
      solutions.exactly({}, solve(over, "x <= y <= z", "2*z + 1 <= 2*w", "w = x"))
      solutions.exactly({}, solve(over, "x^2 < y*z", "y*z <= x^2"))
    end
    solutions.exactly({}, solve("integers", "x < y < x + 1"))
  end)

  it("leave a cycle that can be met", function()
    assert.equal(1, #solve("integers", "x <= y <= z", "z <= x"))
    assert.equal(1, #solve("integers", "x < y < x + 2"))
    assert.equal(1, #solve("reals", "x < y < x + 1", "x = 0", "y = 1/2"))
  end)
end)
