-- Linear systems, against brute force, the search without the technique, and planted solutions.

local algebra = require "spec.support.algebra"
local solutions = require "spec.support.solutions"

local ROUNDS, pick = algebra.ROUNDS, algebra.pick

local function system(count, box, rows, point)
  local description = { over = "integers", vars = algebra.names(count), box = box }
  for i, row in ipairs(rows) do description[i] = algebra.form(row, point) .. " = 0" end
  return description
end

local function matrix(rows, columns, size)
  local result = {}
  for i = 1, rows do result[i] = algebra.vector(columns, size) end
  return result
end

describe("the lattice technique", function()
  before_each(function() math.randomseed(12) end)

  it("agrees with brute force on equations, inequalities, fractions and primes", function()
    for _ = 1, 150 * ROUNDS do
      local count = math.random(3, 4)
      local point = algebra.vector(count, 12)
      local description = { vars = algebra.names(count), over = {}, without = { "substitution", "join" } }
      description.box = algebra.box_around(point, count == 3 and 24 or 10)
      for i = 1, count do description.over[i] = point[i] > 2 and pick { "integers", "primes" } or "integers" end
      local checks = {}
      for i = 1, math.random(3) do
        local row, factor = algebra.vector(count, pick { 1, 4, 50 }), pick { 1, 1, 6 }
        for j = 1, count do row[j] = row[j] * factor end
        local lo = algebra.dot(row, point) - pick { 0, 0, 0, 1, 5 }
        local hi = lo + pick { 0, 0, 2, 20 }
        description[i] = lo == hi and ("(%s)/7 = %d/7"):format(algebra.form(row), lo)
          or ("%d <= %s < %d"):format(lo, algebra.form(row), hi + 1)
        checks[i] = { row, lo, hi }
      end
      local expected = solutions.brute_force(description.over, description.box, function(...)
        local x = { ... }
        for _, check in ipairs(checks) do
          local value = algebra.dot(check[1], x)
          if value < check[2] or value > check[3] then return false end
        end
        return true
      end)
      solutions.exactly(expected, solutions.solve(description), algebra.label(description))
    end
  end)

  it("agrees with the search without it, also on dependent rows and beside other constraints", function()
    for _ = 1, 60 * ROUNDS do
      local count = math.random(4, 7)
      local point, rows = algebra.vector(count, 1000), matrix(math.random(2, count - 2), count, pick { 3, 20 })
      local sum = {}
      for j = 1, count do sum[j] = 2 * rows[1][j] - 3 * rows[2][j] end
      rows[#rows + 1] = pick { sum, false } or nil
      local description = system(count, algebra.box_around(point, count > 5 and 7 or 25), rows, point)
      description[#description + 1] = pick { "x1*x2 ~= x3", "x1^2 + x4 >= x2*x3", "x1 + x2 <= x3 + x4", false } or nil
      algebra.both_ways(description, { "lattice" })
    end
  end)

  it("finds a planted solution in huge boxes, and near 2^63", function()
    for _ = 1, 40 * ROUNDS do
      local count = math.random(3, 12)
      local free, bits = math.random(0, math.min(3, count - 2)), pick { 10, 30, 62 }
      -- So wide that the box holds a few of the lattice's points.
      local width = free == 0 and 1 << 61 or 1 << math.min(61, (bits - 2) * (count - free) // count)
      local point = algebra.vector(count, math.maxinteger - width)
      point[1] = pick { math.maxinteger - width, math.mininteger + width }
      local description = system(count, algebra.box_around(point, width), matrix(count - free, count, 1 << bits), point)
      description.max_evaluations = 1e5
      local found = solutions.solve(description)
      assert.equal("complete", found.status, algebra.label(description))
      assert.is_true(algebra.has(found, point), algebra.label(description))
    end
  end)

  it("solves large dense systems, whose determinants pass 128 bits", function()
    for _, shape in ipairs { { 40, 40 }, { 25, 30 } } do
      local point = algebra.vector(shape[2], 100)
      local description = system(shape[2], { -100, 100 }, matrix(shape[1], shape[2], 99), point)
      solutions.exactly({ point }, solutions.solve(description))
    end
  end)

  it("solves knapsacks and market splits that are too large to join", function()
    for _, shape in ipairs { { 1, 44, 1 << 56 }, { 4, 30, 100 } } do
      local point = {}
      for i = 1, shape[2] do point[i] = math.random(0, 1) end
      local found = solutions.solve(system(shape[2], { 0, 1 }, matrix(shape[1], shape[2], shape[3]), point))
      assert.equal("complete", found.status)
      assert.is_true(algebra.has(found, point))
    end
  end)

  it("finds the Frobenius number of an arithmetic progression", function()
    -- For a, a + d, ..., a + k d it is ((a - 2) // k + 1) a + (d - 1) (a - 1) - 1.
    for _, case in ipairs { { 10007, 13, 3 }, { 1000003, 1001, 2 }, { 50021, 7, 4 } } do
      local a, d, k = table.unpack(case)
      local row, largest = {}, ((a - 2) // k + 1) * a + (d - 1) * (a - 1) - 1
      for i = 0, k do row[i + 1] = a + i * d end
      for above = 0, 1 do
        local found = solutions.solve { algebra.form(row) .. " = " .. largest + above, over = "integers",
          box = { 0, largest }, max_solutions = 1, max_evaluations = 1e4 }
        assert.equal(above, #found)
        assert.equal(above == 0 and "complete" or "max_solutions", found.status)
      end
    end
  end)

  it("takes over once other unknowns are fixed", function()
    local found = solutions.solve {
      "k^2*(x - 5) + 1000003*(y - 7) + 2^k*(z + 11) = 0", "999983*(x - 5) - k*(y - 7) + 1234567*(z + 11) = 0",
      over = "integers", box = { k = { 1, 15 }, x = { -1e6, 1e6 }, y = { -1e6, 1e6 }, z = { -1e6, 1e6 } },
      max_evaluations = 1e4 }
    assert.equal("complete", found.status)
    for k = 1, 15 do assert.is_true(algebra.has(found, { k, 5, 7, -11 })) end
  end)

  it("walks along bounded differences", function()
    local found = solutions.solve { "1 <= 1000001*a - 1000000*b <= 2", "0 <= 999999*b - 1000000*c <= 1",
      over = "integers", box = { 0, 1e13 }, max_evaluations = 1e4 }
    assert.equal("complete", found.status)
    -- With differences r and s, b = r + 1000001 k and k = 10^6 j - r - s. The box admits j = 1 to 9.
    assert.equal(2 * 2 * 9, #found)
  end)
end)

describe("linear questions and definitions", function()
  -- The number of solutions and the sum of their coordinates are PARI/GP's.
  for name, case in pairs(require "spec.support.linear_questions") do
    it("answers " .. name .. (case.count > 1e6 and " #slow" or ""), function()
      local found, sum = solutions.solve(solutions.describe(case)), 0
      for _, x in ipairs(found) do
        for i = 1, #x do sum = sum + x[i] end
      end
      assert.same({ "complete", case.count, case.sum }, { found.status, #found, sum })
    end)
  end
end)
