-- The scan in blocks, against the search without it and against plain loops.

local algebra = require "spec.support.algebra"
local ps = require "pspline"
local trials = require "spec.support.trials"

local ROUNDS = tonumber(os.getenv "PSPLINE_ROUNDS") or 1
local SEED = tonumber(os.getenv "PSPLINE_SEED") or 1
local RIVALS = { "conditions" } -- would take the squares and divisors that the scan is to be tried on
local random, pick, solve, assert_same = math.random, trials.pick, trials.solve, trials.assert_same

local function assert_same_without_scan(problem)
  local expected, status = solve(problem, { "scan", "distinct", "cases" })
  local found, own_status = solve(problem, RIVALS)
  assert_same(expected, found, problem)
  if status == "complete" then assert_same(status, own_status, problem) end
end

-- In a template, E is an expression, S one that stays cheap to factor or raise to, and C a condition.
local EXPRESSIONS = {
  "(E + E)", "(E - E)", "(E * E)", "(E * E)", "(E / E)", "(E / 2)", "(E % E)", "(E % 7)", "(E // E)", "(-E)",
  "(E^2)", "(E^3)", "(E^9)", "(E^-1)", "(E^S)", "(2^S)", "abs(E)", "sign(E)", "min(E, E)", "max(E, E)",
  "floor(E / E)", "ceil(E / 3)", "floor(sqrt(E))", "ceil(sqrt(E))", "gcd(E, E)", "lcm(E, E)", "isqrt(E)",
  "factorial(S)", "binomial(S, S)", "powmod(E, E, E)", "powmod(3, E, S)", "valuation(E, 2)", "kronecker(E, E)",
  "digit_sum(E)", "digit_sum(E, 3)", "totient(S)", "sigma(S)", "sigma(S, 2)", "divisor_count(S)", "moebius(S)",
  "omega(S)", "nth_prime(S)", "prime_pi(S / 2)", "next_prime(S)", "prev_prime(S)", "((E^S + E) % E)",
  "((factorial(S) + E) % E)",
}
local CONDITIONS = {
  "E = E", "E < E", "E <= E", "E ~= E", "E % 3 = 1", "E % 4 = E % 4", "E % E = 0", "divides(E, E)", "is_prime(E)",
  "is_prime(E / 2)", "is_square(E)", "is_square(E / 3)", "is_prime_power(S)", "is_integer(E)",
  "is_integer(sqrt(E))", "distinct(E, E, E)", "(C or C)", "(C or C)", "(C and C)", "not (C)",
}
local CONSTANTS = { "0", "1", "2", "3", "5", "(-1)", "12", "97", "(1/2)", "2^31", "(2^63 - 1)", "(-2^63)",
  "10^30", "3^90" }

local function expand(kind, names, depth)
  if kind == "S" then return ("(%s %% %d - 2)"):format(expand("E", names, depth - 1), pick { 9, 40, 150 }) end
  if kind == "E" and (depth <= 0 or random(4) == 1) then
    return random(3) > 1 and pick(names) or "(" .. CONSTANTS[random(random(#CONSTANTS))] .. ")"
  end
  local template = kind == "E" and pick(EXPRESSIONS) or CONDITIONS[random(#CONDITIONS - (depth > 1 and 0 or 4))]
  return (template:gsub("%u", function(inner) return expand(inner, names, depth - 1) end))
end

local CENTRES = { 0, 0, 0, 0, 1000, 1 << 31, 3037000500, 1 << 53, math.maxinteger, math.mininteger }

local function side_around(centre, length, over)
  if over == "primes" then centre, length = math.max(centre, 0), math.max(4 * length, 50) end
  local first = centre == math.maxinteger and centre - length or centre == math.mininteger and centre
    or centre - length // 3
  return { first, first + length }
end

local function random_problem()
  local names = { table.unpack({ "x", "y", "z" }, 1, random(3)) }
  local problem = { over = {}, box = {} }
  for i = 1, random(2) do problem[i] = expand("C", names, random(2, 4)) end
  for _, name in ipairs(names) do
    problem[#problem + 1] = name .. " ~= 4"
    problem.over[name] = random(5) == 1 and "primes" or "integers"
    problem.box[name] = side_around(pick(CENTRES), ({ 300, 18, 6 })[#names], problem.over[name])
  end
  return problem
end

local function polynomial(degree)
  local coefficients, terms = {}, {}
  for i = 0, degree do
    coefficients[i] = i == degree and pick { 1, 1, 1, 2, 3, 6, -1 } or random(-1, 1) * random(pick { 9, 9, 3000 })
    terms[#terms + 1] = ("(%d)*x^%d"):format(coefficients[i], i)
  end
  return "(" .. table.concat(terms, " + ") .. ")", function(x)
    local value = 0
    for i = degree, 0, -1 do value = value * x + coefficients[i] end
    return value
  end
end

local function is_square(n) return n >= 0 and math.floor(math.sqrt(n) + 0.5) ^ 2 == n end

-- Each gives a constraint on x and a test of it in Lua, exact while |x|^degree stays below 2^48.
local FAMILIES = {
  function(degree)
    local text, f = polynomial(degree)
    return "is_prime" .. text, function(x) return ps.is_prime(f(x)) end
  end,
  function(degree)
    local text, f = polynomial(degree)
    local d = pick { 2, 3, 10 }
    return ("is_prime(%s / %d)"):format(text, d), function(x) return f(x) % d == 0 and ps.is_prime(f(x) // d) end
  end,
  function(degree)
    local text, f = polynomial(degree)
    return "is_square" .. text, function(x) return is_square(f(x)) end
  end,
  function(degree)
    local text, f = polynomial(degree)
    local m = pick { 2, 4, 6, 25, 64, 97, 360, 1000, 1009, 10007, -30 }
    local r = f(random(1000)) % m
    return ("%s %% (%d) = %d"):format(text, m, r), function(x) return f(x) % m == r end
  end,
  function(degree)
    local text, f = polynomial(degree)
    local divisor_text, g = polynomial(1)
    return ("divides(%s, %s)"):format(divisor_text, text),
      function(x) return g(x) == 0 and f(x) == 0 or g(x) ~= 0 and f(x) % g(x) == 0 end
  end,
}

local function assert_as_loop(problem, holds)
  local expected, side = {}, problem.box.x
  for x = side[1], side[2] do
    if (problem.over.x == "integers" or ps.is_prime(x)) and holds(x) then expected[#expected + 1] = x end
  end
  local found, status = solve(problem, RIVALS)
  assert_same(table.concat(expected, " "), found, problem)
  assert_same("complete", status, problem)
end

describe("the scan", function()
  before_each(function() math.randomseed(SEED) end)

  it("changes no answer to random constraints of the whole language", function()
    for _ = 1, 400 * ROUNDS do assert_same_without_scan(random_problem()) end
  end)

  it("changes no answer where values pass 64 and 128 bits", function()
    local large = { "x^y", "y^x", "(x + y)^20", "(x*y - 30)^13", "(x^7*y^7*(x - y)^7)", "2^(x*y)", "(-3)^(5*x)",
      "factorial(x + y)", "(3^90 + x)", "(x*2^62*y)", "((x - 9)*2^63)^2", "(x + 7)^(-9)", "binomial(9*x, 4*y)" }
    local templates = { "L = L", "L + L = L + L", "L*y = L*x or x = 3", "L < L", "is_square(L)", "is_square(L + L)",
      "is_square(L*L)", "(L + L) % (x + y) = 1", "L % (y - 7) = L % (7 - x)", "divides(x*y + 1, L - L)",
      "divides(L, L)", "L % L < 9^9", "is_prime(L + x + 1)", "gcd(L + 1, L - 1) > 1", "digit_sum(L) % 4 = 0",
      "(L // L) % 3 = 1", "not is_integer(L / (y - 5))", "powmod(L, y - 3, x + 2^40) % 5 = 2", "isqrt(L) % 3 = 0",
      "(max(L, L) - min(L, 5) + abs(L) + sign(L - L)) % 7 < 3", "digit_sum(L / x) % 2 = 0" }
    for round = 1, 3 * #templates * ROUNDS do
      local text = templates[round % #templates + 1]:gsub("L", function() return pick(large) end)
      assert_same_without_scan { text, "x + y ~= 9", over = { x = "integers", y = "integers" },
        box = { x = { random(-2, 9), 30 }, y = { random(-2, 9), 22 } } }
    end
  end)

  it("sieves polynomials for primes, squares, residues and divisors as a loop does", function()
    for _ = 1, 40 * ROUNDS do
      local degree = pick { 1, 1, 2, 2, 3 }
      local centre = pick { 0, 0, ({ 10 ^ 12, 10 ^ 7, 0 })[degree] } // 1 | 0
      local problem = { over = { x = pick { "integers", "integers", "primes" } }, threads = random(2),
        box = { x = side_around(centre, degree == 3 and 70000 or pick { 5000, 90000 }) } }
      local tests = {}
      for i = 1, random(3) do problem[i], tests[i] = FAMILIES[random(#FAMILIES + 2) % #FAMILIES + 1](random(degree)) end
      assert_as_loop(problem, function(x)
        for _, holds in ipairs(tests) do
          if not holds(x) then return false end
        end
        return true
      end)
    end
  end)

  it("sieves for squares without losing one", function()
    for _ = 1, 10 * ROUNDS do
      local a, b = pick { 1, 2, 3, 7, 12, -1, -5 }, random(0, 500) ^ 2 // 1 | 0
      local problem = { ("is_square(%d*x + %d)"):format(a, b), over = { x = "integers" },
        box = { x = { -2000000, 2000000 } } }
      local expected = {}
      for root = 0, 5000 do
        local x = (root * root - b) // a
        if a * x + b == root * root and math.abs(x) <= 2000000 then expected[#expected + 1] = x end
      end
      table.sort(expected)
      assert_same(table.concat(expected, " "), solve(problem, RIVALS), problem)
    end
  end)

  it("sieves the functions of the factors as they are computed singly", function()
    for _, name in ipairs { "totient", "sigma", "divisor_count", "moebius", "omega", "next_prime", "prev_prime" } do
      for _, first in ipairs { 3, random(1 << 30) } do
        local f = ps[name]
        assert_as_loop({ ("(%s(x) + x) %% 61 = 7"):format(name), over = { x = "integers" },
          box = { x = { first, first + 20000 } } }, function(x) return (f(x) + x) % 61 == 7 end)
      end
    end
    assert_as_loop({ "is_prime_power(x)", over = { x = "integers" }, box = { x = { -9, 40000 } } }, ps.is_prime_power)
  end)

  it("solves congruences in a range of 1e18", function()
    local found = solve { "x % 1000003 = 5", "(3*x + 1) % 999983 = 7", "x % 10^6 = 8",
      over = { x = "integers" }, box = { x = { 0, 1000003 * 999983 * 1000000 - 1 } } }
    local x = math.tointeger(found)
    assert.same({ 5, 7, 8 }, { x % 1000003, (3 * x + 1) % 999983, x % 1000000 })
    assert.equal("0 1 256259918212890625 743740081787109376", (solve { "x^2 % 10^18 = x",
      over = { x = "integers" }, box = { x = { 0, 999999999999999999 } } }))
    local prime, root = (1 << 61) - 1, 1234567890123456789
    assert.equal(("%d %d"):format(prime - root, root), (solve { ("divides(%d, x^2 - %d^2)"):format(prime, root),
      over = { x = "integers" }, box = { x = { 1, prime } } }))
    assert.equal(tostring(root), (solve { ("powmod(x, 7, %d) = %d^7 %% %d"):format(prime - 30, root, prime - 30),
      over = { x = "integers" }, box = { x = { 1, prime - 30 } } }))
  end)

  it("takes roots of any degree under a remainder as a loop does", function()
    math.randomseed(SEED)
    for _ = 1, 40 * ROUNDS do
      local m = pick { 1009, 1201, 4099, 7681 } * pick { 1, 1, -1, 6, 1013 }
      local k, first = pick { 17, 20, 48, 1008, 65537, random(1 << 40) }, random(-10000, 10000)
      local a, b, c = pick { 1, -1, 5, 1009 }, pick { 1, 1, -2, 1201 }, random(-9, 9)
      local function value(x) return (3 - a * algebra.powmod(c - b * x, k, m)) % m end
      local wanted, expected = pick { value(random(first, first + 5000)), 3 % m, random(0, 99) % m }, {}
      for x = first, first + 5000 do expected[#expected + 1] = value(x) == wanted and x or nil end
      local equation = ("(3 - %d*(%d - x*%d)^%d) %% %d = %d"):format(a, c, b, k, m, wanted)
      local found = solve { equation, over = { x = "integers" }, box = { x = { first, first + 5000 } } }
      assert.equal(table.concat(expected, " "), found, equation)
    end
    local n, message = 998244353 * 1000000007, random(1 << 59)
    assert.equal(tostring(message), (solve { ("powmod(x, 65537, %d) = powmod(%d, 65537, %d)"):format(n, message, n),
      over = { x = "integers" }, box = { x = { 0, n - 1 } } }))
  end)

  it("counts the prime tuples that the tables give", function()
    for _, case in ipairs {
      { 58980, 1e7, "is_prime(p + 2)" },
      { 4768, 1e8, "q = p + 2", "r = p + 6", "s = p + 8" },
      { 7746, 1e6, "is_prime(2*p + 1)" },
    } do
      local count, status = ps.count { over = "primes", box = { 2, case[2] }, table.unpack(case, 3) }
      assert.same({ case[1], "complete" }, { count, status })
    end
  end)

  it("sieves at both ends of the integers", function()
    local top, bottom = { math.maxinteger - 30000, math.maxinteger }, { math.mininteger, math.mininteger + 30000 }
    for _, case in ipairs {
      { "primes", top, "is_prime(x - 6)" },
      { "integers", top, "is_prime(2*x + 1)", "x % 5 = 1" },
      { "integers", top, "is_prime(x^2 + 1)", "is_prime(x)" },
      { "integers", top, "is_square(2^63 - 1 - x)" },
      { "integers", top, "divides(2^63 - x, 5040)" },
      { "integers", top, "x^2 % 1001 = 4" },
      { "integers", bottom, "is_prime(-x)", "is_prime(2 - x)" },
      { "integers", bottom, "is_square(x + 2^63)" },
      { "integers", bottom, "x^3 % 1024 = 0" },
    } do
      assert_same_without_scan { over = { x = case[1] }, box = { x = case[2] }, table.unpack(case, 3) }
    end
  end)
end)
