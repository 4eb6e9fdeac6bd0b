local ps = require "pspline"
local solutions = require "spec.support.solutions"

local function extract(description)
  description.method = "extractor"
  return ps.solve(description)
end

local function finds(expected, description)
  local found = extract(description)
  assert.same(expected, solutions.rows(found))
  assert.equal("stalled", found.status)
  return found
end

local CUBE = { { 2, 100 }, { 2, 100 }, { 2, 100 } }
local EQUATION = "x^2 + y^2 = z^2 + 1"
local TRIPLES = solutions.brute_force("primes", CUBE, function(x, y, z) return x * x + y * y == z * z + 1 end)
local TWINS = { { 5, 5, 7 }, { 11, 7, 13 }, { 29, 11, 31 }, { 41, 13, 43 }, { 71, 17, 73 } }

describe("the extractor search over integers and primes", function()
  it("solves the paper's examples from any seed", function()
    assert.equal(34, #TRIPLES)
    for seed = 1, 10 do
      finds(TRIPLES, { EQUATION, over = "primes", box = CUBE, seed = seed })
      finds(TWINS, { EQUATION, "z - x = 2", over = "primes", box = CUBE, seed = seed })
    end
  end)

  it("reaches all 34 for less than the paper spent on 20", function()
    local costs = {}
    for seed = 1, 100 do
      local found = extract { EQUATION, over = "primes", box = CUBE, seed = seed, max_solutions = 34 }
      assert.equal(34, #found)
      costs[seed] = found.stats.evaluations
    end
    table.sort(costs)
    assert.is_true(costs[51] <= 9093)
  end)

  it("solves the paper's systems as the paper writes them #slow", function()
    local function first(x, y, z) return x ^ 2 + y ^ 2 - z ^ 2 - 1, ps.prime_condition(x, y, z) end
    solutions.match(TRIPLES, extract { f = first, box = CUBE }, 1e-9)
    solutions.match(TWINS, extract { "z - x = 2", f = first, box = CUBE }, 1e-9)
    solutions.match({ { 3, 4 }, { 4, 3 } },
      extract { "x^2 + y^2 = 25", "integer_condition(x, y) = 0", box = { 1, 6 } }, 1e-9)
  end)

  it("agrees with brute force over mixed domains, with inequalities", function()
    local over, box = { "integers", "primes", "integers" }, { { -20, 20 }, { 0, 40 }, { -9, 9 } }
    finds(solutions.brute_force(over, box, function(a, b, c) return a * c + b == 3 * c * c and a ~= c end),
      { "a*c + b = 3*c^2", "a != c", over = over, box = box })
  end)

  it("lists the points that meet only inequalities", function()
    local box = { { -5, 5 }, { -5, 5 } }
    finds(solutions.brute_force("integers", box, function(x, y) return x * x + y * y < 9 and x <= y end),
      { "x^2 + y^2 < 9", "x <= y", over = "integers", box = box })
  end)

  it("copes with redundant equations and with sums of squares", function()
    finds({ { 1, 3 }, { 2, 2 }, { 3, 1 } },
      { "x + y = 4", "2*x + 2*y = 8", over = "integers", box = { 1, 99 } })
    finds({ { 3, -4 } }, { "(x - 3)^2 + (y + 4)^2 = 0", over = "integers", box = { -1000, 1000 } })
  end)

  it("finds the twin primes just past 1e12", function()
    local twins, primes = {}, ps.primes(1e12, 1e12 + 5000)
    for i = 2, #primes do
      if primes[i] - primes[i - 1] == 2 then twins[#twins + 1] = { primes[i - 1], primes[i] } end
    end
    assert.is_true(#twins > 0)
    finds(twins, { "q - p = 2", over = "primes", box = { 1e12, 1e12 + 5000 } })
    local far = extract { "q - p = 2", over = "primes", box = { 1e12, 2e12 }, max_solutions = 1 }[1]
    assert.is_true(ps.is_prime(far.p) and ps.is_prime(far.q) and far.q - far.p == 2)
  end)

  it("checks answers exactly", function()
    local found = finds({ { 94906267 } }, { "x^2 = 9007199515875289", over = "integers", box = { 1, 1e9 } })
    assert.is_true(found.info[1].proved)
    finds({}, { "x^2 = 9007199515875288", over = "integers", box = { 1, 1e9 } })
    finds({ { 5 } }, { "x^3 = 125", over = "integers", box = { math.mininteger, math.maxinteger } })
    finds({ { 3, 1 }, { 4, 3 }, { 5, 5 }, { 7, 11 }, { 15, 181 } },
      { "2^n - 7 = x^2", over = "integers", box = { n = { 1, 100 }, x = { 1, 1e15 } } })
  end)

  it("mixes real unknowns with discrete ones", function()
    local roots = {}
    for _, n in ipairs { 2, 3, 5, 7, 11 } do roots[#roots + 1] = { n, math.sqrt(n) } end
    local found = extract { "x^2 = n", "x > 0", over = { n = "primes" }, box = { -12, 12 } }
    solutions.match(roots, found)
    assert.same({ "integer", "float" }, { math.type(found[1].n), math.type(found[1].x) })
  end)

  it("settles 600 discrete unknowns", function()
    local box = {}
    for i = 1, 600 do box[i] = { 2, 100 } end
    local function excess(...)
      local sum = -20000
      for _, p in ipairs { ... } do sum = sum + p end
      return sum
    end
    local primes = extract { f = excess, over = "primes", box = box, max_solutions = 1 }[1]
    assert.equal(0, excess(table.unpack(primes)))
    for _, p in ipairs(primes) do assert.is_true(ps.is_prime(p)) end
  end)
end)

describe("a called-back function over integers and primes", function()
  local function called_back(f, over, box)
    local function branching(...) return (...) >= math.mininteger and f(...) end
    local found = extract { f = branching, over = over, box = box, max_evaluations = 50000 }
    assert.is_false(found.stats.traced)
    return solutions.rows(found), found
  end

  it("gives all of Example 1", function()
    local function residual(x, y, z)
      assert(ps.is_prime(x) and ps.is_prime(y) and ps.is_prime(z))
      return x ^ 2 + y ^ 2 - z ^ 2 - 1
    end
    assert.same(TRIPLES, (called_back(residual, "primes", CUBE)))
  end)

  it("may use remainders and tests", function()
    assert.same({ { 3 }, { 10 }, { 17 } },
      (called_back(function(x) return x % 7 - 3 end, "integers", { { 1, 20 } })))
    assert.same({ { 3 }, { 5 }, { 11 }, { 17 }, { 29 } },
      (called_back(function(p) return ps.is_prime(p + 2) and 0 or 1 end, "primes", { { 1, 40 } })))
  end)

  it("takes no wrapped integer for zero", function()
    assert.same({}, (called_back(function(x) return x * x * x * x end, "integers", { { 65536, 65540 } })))
    assert.same({ { 94906267 } },
      (called_back(function(x) return x * x - 9007199515875289 end, "integers", { { 1, 1e9 } })))
  end)

  it("leaves a rounded zero undecided", function()
    local function near_miss(x) return x ^ 2 - 9007199515875288 end
    local rows, found = called_back(near_miss, "integers", { { 1, 1e9 } })
    assert.same({}, rows)
    assert.is_true(solutions.covered({ 94906267 }, found.undecided))
    local far = { 1e8, 1e8 + 20 }
    assert.same({},
      (called_back(function(x, y) return math.sqrt(x * x + 1) - y end, "integers", { far, far })))
    assert.same({}, (called_back(function(x) return math.exp(-x) end, "integers", { { 1, 1000 } })))
  end)

  it("loses no solution to rounding", function()
    local box = { { 1, 50 }, { 1, 50 } }
    local rows, found = called_back(function(x, y) return 1 / x + 1 / y - 1 / 6 end, "integers", box)
    for _, point in ipairs(found.undecided) do rows[#rows + 1] = { point.x1[1], point.x2[1] } end
    assert.same(solutions.brute_force("integers", box, function(x, y) return 6 * (x + y) == x * y end),
      solutions.sort(rows))
  end)
end)
