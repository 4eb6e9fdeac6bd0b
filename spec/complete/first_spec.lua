-- The option `first`: the least solutions in lexicographic order.

local algebra = require "spec.support.algebra"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local ROUNDS, pick, huge = algebra.ROUNDS, algebra.pick, math.huge

local function first(k, box, ...) return ps.solve { first = k, over = "integers", box = box, ... } end

local function expect(status, rows, found) assert.same({ status, rows }, { found.status, solutions.rows(found) }) end

local CONDITIONS = {
  { "a + 2*b = 3*c", function(a, b, c) return a + 2 * b == 3 * c end },
  { "a^2 + b^2 = c^2", function(a, b, c) return a * a + b * b == c * c end },
  { "a = b*c - 1", function(a, b, c) return a == b * c - 1 end },
  { "(a*b + c) % 7 = 3", function(a, b, c) return (a * b + c) % 7 == 3 end },
  { "a*b > 5*c", function(a, b, c) return a * b > 5 * c end },
}

describe("first", function()
  before_each(function() math.randomseed(11) end)

  it("agrees with brute force, also under a filter", function()
    for _ = 1, 100 * ROUNDS do
      local condition, box, over = pick(CONDITIONS), algebra.box_around(algebra.vector(3, 9), 18), {}
      for i = 1, 3 do over[i] = math.random(5) == 1 and "primes" or "integers" end
      local modulus, k, seen = pick { 1, 1, 3 }, pick { 1, 2, 5, 40 }, {}
      local all = solutions.brute_force(over, box, function(a, b, c)
        return condition[2](a, b, c) and (a + c) % modulus == 0
      end)
      local description = { condition[1], over = over, box = box, first = k, vars = { "a", "b", "c" },
        where = modulus > 1 and function(x) return (x.a + x.c) % modulus == 0 end or nil,
        on_solution = math.random(2) == 1 and function(x) seen[#seen + 1] = { x.a, x.b, x.c } end or nil }
      local found, least = ps.solve(description), table.move(all, 1, math.min(k, #all), 1, {})
      expect(#all > k and "first" or "complete", least, found)
      assert.same(description.on_solution and least or {}, seen)
      for i = k + 1, #all do assert.is_true(solutions.covered(all[i], found.undecided)) end
    end
  end)

  it("is cheap in a huge box", function()
    local found = first(3, { 1, 1e18 }, "a < b < c")
    expect("first", { { 1, 2, 3 }, { 1, 2, 4 }, { 1, 2, 5 } }, found)
    assert.is_true(found.stats.evaluations < 1e6)
    expect("first", { { 3, 4, 5 }, { 4, 3, 5 }, { 5, 12, 13 } }, first(3, { 1, 1e18 }, "a^2 + b^2 = c^2"))
  end)

  it("needs no upper bound", function()
    expect("first", { { 1 }, { 2 }, { 4 }, { 6 }, { 10 } }, first(5, { 1, huge }, "is_prime(n^2 + 1)"))
    expect("first", { { 1766319049, 226153980 } }, first(1, { 1, huge }, "x^2 - 61*y^2 = 1"))
    expect("first", { { 3, 5 }, { 5, 7 }, { 11, 13 } }, ps.solve { "q = p + 2", over = "primes", first = 3 })
    expect("complete", { { 3, 5, 7 } }, ps.solve { "q = p + 2", "r = p + 4", over = "primes", first = 3 })
    expect("first", { { -12, -1 }, { -6, -2 } }, first(2, nil, "x*y = 12"))
  end)

  it("bounds a later unknown for each slab, or goes along it", function()
    expect("first", { { 1, 0 }, { 3, -2 }, { 3, 2 } }, first(3, { x = { 0, huge } }, "x^2 - 2*y^2 = 1"))
    expect("first", { { 3, 4, 5 }, { 4, 3, 5 }, { 5, 12, 13 } }, first(3, { 1, huge }, "a^2 + b^2 = c^2"))
    expect("first", { { 1, 2 }, { 1, 3 }, { 1, 4 } }, first(3, { 1, huge }, "x < y"))
  end)

  it("does not call solutions the least while something before them is open", function()
    local no_least = first(2, nil, "x + y = 5")
    assert.same({ "undecided", 2 }, { no_least.status, #no_least })
    assert.matches("not known to be the least", table.concat(no_least.notes), 1, true)
    -- With d = 991 the least solution has 30 digits, and it comes before (992, 63, 2).
    local found = first(1, { d = { 991, 992 }, x = { 1, huge }, y = { 1, huge } }, "x^2 - d*y^2 = 1")
    expect("undecided", { { 992, 63, 2 } }, found)
    assert.is_true(solutions.covered({ 991, 3.795e29, 1.2055e28 }, found.undecided))
  end)
end)
