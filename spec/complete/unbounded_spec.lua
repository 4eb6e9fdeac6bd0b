-- Problems with no box, or with infinite ends.

local algebra = require "spec.support.algebra"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local ROUNDS, pick, huge = algebra.ROUNDS, algebra.pick, math.huge
local I, P, POSITIVE = "integers", "primes", { 1, huge }

-- The number of solutions, and the problem. Counts of divisors, Descartes' rule and the like give them.
local FINITE = {
  contraction = {
    { 2, "x^2 = 2" }, { 2, "x^2 + y^2 = 4", "y = exp(x)" }, { 0, "x^2 + 1 = 0" }, { 0, "sin(x) = 2" },
    { 7, "sin(x) = x/10" }, { 1, "x = 0" }, { 1, "x = 1e200" }, { 2, "x^2 = 1e-80" }, { 1, "li(x) = 100" },
    { 20, "x^2 + y^2 = 625", over = I }, { 7, "3*x + 5*y = 100", over = I, box = { 0, huge } },
    { 100, "k = n^2 + 1", over = I, box = { n = { 1, 100 } } }, { 1, "2^n = 1024", over = I },
    { 12, "p + q = 100", over = P }, { 1, "p(n) = 541", over = I }, { 81, "x^2 + y^2 <= 25", over = I },
    { 2, "x = 1 or x = 2", over = I }, { 4, "x + y = n", "x*y = 6", over = { n = I }, box = { n = { 1, 6 } } },
  },
  ["dominant terms"] = {
    { 3, "x^5 - 3*x + 1 = 0" }, { 2, "exp(x) = 3*x" }, { 3, "2^x = x^2" }, { 2, "log(x) = x/10" }, { 0, "1/x = 0" },
    { 3, "x^2*exp(-x) = 0.1" }, { 1, "3^(x + 2) - 3^x = 72" }, { 1, "log(x + 1) - log(x) = 1" },
    { 0, "exp(-x) = 0" }, { 1, "2^x + 3^x = 5^x" }, { 1, "sqrt(x) = x - 2" }, { 1, "(x + 1)^2 - x^2 = 7" },
    { 1, "factorial(n) = n^3 - n", over = I }, { 6, "digit_sum(n^3) = n", over = I, box = POSITIVE },
    { 5, "valuation(factorial(n), 10) = 100", over = I }, { 0, "valuation(factorial(n), 10) = 153", over = I },
    { 6, "totient(n) = 12", over = I }, { 10, "a*b*c = 2*(a*b + b*c + c*a)", "a <= b <= c", over = I, box = POSITIVE },
  },
  ["definite forms and elimination"] = {
    { 18, "x^2 + x*y + y^2 = 49", over = I }, { 0, "x^2 + y^2 + z^2 + 1 = x*y + y*z + z*x", over = I },
    { 1, "x + y = 3", "x - y = 1" }, { 0, "x + y = 1", "x + y = 2" }, { 1, "sqrt(2)*x + pi*y = 1", "x - y = exp(1)" },
    { 1, "y = x^2", "x*y = 8" }, { 4, "x^2 + y^2 = 25", "x*y = 12" }, { 4, "x^2 - y = 1", "y^2 - x = 1" },
    { 6, "x + y + z = 6", "x*y + y*z + z*x = 11", "x*y*z = 6" },
    { 4, "x + y + z = 3", "x^3 + y^3 + z^3 = 3", over = I },
  },
  ["divisors and squares"] = {
    { 12, "x*y = 12", over = I }, { 12, "x^2 - y^2 = 45", over = I }, { 17, "1/x + 1/y = 1/6", over = I },
    { 108, "x*y*z = 30", over = I }, { 4, "x^3 + y^3 = 1729", over = I }, { 2, "x^3 - y^3 = x*y + 61", over = I },
    { 6, "y^2 = x^4 + x^3 + x^2 + x + 1", over = I }, { 4, "divides(n + 1, n^2 + 1)", over = I },
    { 19, "(n^3 + 100) % (n + 10) = 0", over = I, box = POSITIVE }, { 2, "is_prime(n^4 + 4)", over = I },
    { 1, "7*p + 1 = n^3", over = { p = P, n = I } }, { 1, "is_square(17*p + 1)", over = P },
    { 4, "a^2 + b^2 = c^2", "a*b/2 = a + b + c", over = I, box = POSITIVE },
  },
  orderings = {
    { 0, "x < y", "y < x" }, { 3, "1/x + 1/y + 1/z = 1", "x <= y <= z", over = I, box = POSITIVE },
    { 147, "1/a + 1/b + 1/c + 1/d + 1/e = 1", "a <= b <= c <= d <= e", over = I, box = POSITIVE },
    { 6, "x + y + z = x*y*z", over = I, box = POSITIVE }, { 1, "p*q*r = 19*(p + q + r)", "p < q < r", over = P },
  },
  residues = {
    { 0, "x^2 + y^2 = 4*z + 3", over = I }, { 0, "6*x + 10*y = 7", over = I }, { 0, "x^3 + y^3 + z^3 = 4", over = I },
    { 1, "p^2 - 2*q^2 = 1", over = P }, { 1, "q = p + 2", "r = p + 4", over = P }, { 0, "p^2 + q^2 = r^2", over = P },
    { 1, "x^2 + y^2 = 3*z^2", over = I }, { 0, "x = 1009*a + 1", "x = 1009*b + 2", over = I },
    { 1, "2^x - 2^y = 96", over = I, box = { 0, huge } },
    { 1, "is_prime(p^2 + 2)", over = P }, { 2, "is_prime(p^q + q^p)", over = P },
    { 2, "factorial(n) + 2 = m^2", over = I }, { 2, "2^n - 1 = x^2", over = I, box = { 0, huge } },
  },
}

-- Terms in x and y that are defined and rational at all positive integers, and others for the reals.
local TERMS = { "x", "y", "x*y", "x^2", "y^2", "x^3", "x^2*y", "x*y^2", "y^3", "x^4", "(x - y)^2", "(x - 2*y)^3" }
local INTEGER_TERMS = { "x/y", "1/x", "abs(x - y)", "x % y", "x // y", "min(x, y)", "max(x, 3*y)", "isqrt(x^2 + y^2)",
  "digit_sum(x^2)", "floor(x/3)", "gcd(x, y)" }
local REAL_TERMS = { "sqrt(abs(x))", "log(x^2)", "exp(-x^2)", "x*log(abs(y))", "sin(y)", "abs(y)^(1/3)", "1/y",
  "exp(x/10^7)", "2^(-y/10^8)", "abs(x)^(-3/2)", "cosh(y/10^7)", "sinh(x/10^8)", "abs(x)^(1 + 1/y^2)", "atan(x)",
  "3^(x/10^8 + 2)", "log(x^2 + 5) - log(y^2)", "x^2*exp(-abs(x)/10^7)" }

-- A random equation that the point, given as two texts, solves.
local function planted(point, more_terms, usual_terms)
  local terms = {}
  for i = 1, math.random(2, 4) do
    local list = math.random(3) == 1 and more_terms or usual_terms or TERMS
    terms[i] = ("(%d)*(%s)"):format(pick { -9, -2, -1, -1, 1, 1, 2, 3, 1000 }, pick(list))
  end
  local left = table.concat(terms, " + ")
  return left .. " = " .. left:gsub("%f[%w][xy]%f[%W]", { x = "(" .. point[1] .. ")", y = "(" .. point[2] .. ")" })
end

local function is_near(found, point)
  for _, x in ipairs(found) do
    if math.abs(x[1] / point[1] - 1) + math.abs(x[2] / point[2] - 1) < 1e-6 then return true end
  end
  return false
end

describe("with no box", function()
  before_each(function() math.randomseed(991) end)

  for method, cases in pairs(FINITE) do
    it("proves a bound by " .. method, function()
      for _, case in ipairs(cases) do
        local found = ps.solve { over = case.over, box = case.box, table.unpack(case, 2) }
        assert.same({ "complete", case[1], {} }, { found.status, #found, found.undecided }, case[2])
      end
    end)
  end

  it("does not put a root on the edge of a bound that it proved", function()
    local found = ps.solve { "x^2 = 2" }
    solutions.match({ -math.sqrt(2), math.sqrt(2) }, found)
    assert.same({ true, false }, { found.info[2].proved, found.info[2].on_edge })
    assert.is_true(ps.solve { "x^2 = 4", box = { 2, huge } }.info[1].on_edge)
  end)

  it("solves square linear systems of any size", function()
    for _, over in ipairs { "reals", I } do
      local point, description = algebra.vector(30, 1000000), { over = over, vars = algebra.names(30) }
      for i = 1, 30 do description[i] = algebra.form(algebra.vector(30, 50), point) .. " = 0" end
      local found = ps.solve(description)
      assert.equal("complete", found.status)
      solutions.match({ point }, found, 1e-6)
    end
  end)

  it("leaves what is past the 64-bit integers undecided, and says so", function()
    local found = ps.solve { "x^2 - 991*y^2 = 1", over = I, box = POSITIVE } -- the least x has 30 digits
    assert.same({ 0, "undecided" }, { #found, found.status })
    assert.is_true(solutions.covered({ 3.795e29, 1.2055e28 }, found.undecided))
    assert.matches("covered all 64-bit integers", found.notes[1], 1, true)
    assert.same({ { math.maxinteger, huge } }, solutions.rows(ps.solve { "x = 2^70", over = I }.undecided[1]))
    assert.same({ { math.maxinteger } }, solutions.rows(ps.solve { "x = 2^63 - 1", over = I }))
    assert.equal("undecided", ps.solve { "log(x) = 1000" }.status)
  end)

  it("works outward until a limit", function()
    local found = ps.solve { "sin(x) = 0", max_solutions = 41 }
    assert.equal("max_solutions", found.status)
    for k = -300, 300 do
      local root = { k * math.pi }
      local is_found = false
      for _, x in ipairs(found) do is_found = is_found or math.abs(x[1] - root[1]) < 1e-9 end
      assert.is_true(is_found or solutions.covered(root, found.undecided))
      assert.is_true(is_found or k ~= 0)
    end
  end)

  it("gives up by itself at a shell's edge, whatever the threads #slow", function()
    local found = ps.solve { "x + y = 5", over = I, threads = 1 }
    local reach = tonumber(found.notes[1]:match "all values up to (%d+)")
    assert.same({ "undecided", 2 * reach - 4 }, { found.status, #found })
    assert.is_true(solutions.covered({ reach + 1, 4 - reach }, found.undecided))
    assert.equal(#found, #ps.solve { "x + y = 5", over = I, threads = 3 })
  end)

  it("never loses a planted integer solution, however far", function()
    local closed = 0
    for _ = 1, 100 * ROUNDS do
      local texts, point, description = {}, {}, { over = I, vars = { "x", "y" }, max_evaluations = 300 }
      for i = 1, 2 do
        point[i] = pick { 1, -1 } * math.random(1, pick { 3, 70, 100000, 1 << 40, math.maxinteger })
        texts[i] = tostring(point[i])
        if math.random(8) == 1 then texts[i], point[i] = texts[i] .. "*10^25", point[i] * 1e25 end
      end
      if point[1] > 0 and point[2] > 0 then description.box = POSITIVE end
      for i = 1, math.random(2) do description[i] = planted(texts, INTEGER_TERMS) end
      local found = ps.solve(description)
      assert.is_true(algebra.has(found, point) or solutions.covered(point, found.undecided), algebra.label(description))
      closed = closed + (found.status == "complete" and 1 or 0)
    end
    assert.is_true(closed > 12 * ROUNDS)
  end)

  it("never loses a planted prime solution", function()
    local primes = solutions.members(P, 2, 200)
    for _ = 1, 100 * ROUNDS do
      local point = { pick { 2, 3, 5, pick(primes), 1000003 }, pick { 2, 3, 7, pick(primes), 998244353 } }
      local description = { planted(point, { "2^(x % 50)", "x % 12", "x*y" }), over = P, vars = { "x", "y" },
        max_evaluations = 300 }
      local found = ps.solve(description)
      assert.is_true(algebra.has(found, point) or solutions.covered(point, found.undecided), description[1])
    end
  end)

  it("never loses a planted solution to powers, factorials or descent", function()
    for _ = 1, 100 * ROUNDS do
      local point = { math.random(0, pick { 4, 90 }), math.random(0, pick { 4, 90 }) }
      local equation = pick {
        planted(point, { "2^x", "3^y", "6^(x + 1)", "2^(y - 3)", "(-2)^y", "factorial(x)", "x^y" },
          { "2^x", "2^y", "x" }),
        ("(%d*x - %d*y)*(x^2 + 3*y^2) = 0"):format(point[2], point[1]),
      }
      local found = ps.solve { equation, over = I, box = { 0, huge }, vars = { "x", "y" }, max_evaluations = 300 }
      assert.is_true(algebra.has(found, point) or solutions.covered(point, found.undecided), equation)
    end
  end)

  it("agrees with a loop on the valuations of factorials", function()
    for _ = 1, 20 * ROUNDS do
      local powers = pick { { [2] = 1 }, { [7] = 1 }, { [3] = 2 }, { [2] = 2, [3] = 1 }, { [2] = 4, [5] = 1, [7] = 1 } }
      local base, wanted, expected = 1, math.random(0, 200), {}
      for p, e in pairs(powers) do base = base * math.tointeger(p ^ e) end
      for n = 0, 1500 do
        local least = huge
        for p, e in pairs(powers) do
          local count = 0
          for k = 1, 11 do count = count + n // p ^ k end
          least = math.min(least, count // e)
        end
        expected[#expected + 1] = least == wanted and { n } or nil
      end
      local found = ps.solve { ("valuation(factorial(n), %d) = %d"):format(base, wanted), over = I }
      assert.same({ "complete", expected }, { found.status, solutions.rows(found) })
    end
  end)

  it("never loses a planted real solution", function()
    for _ = 1, 60 * ROUNDS do
      local point = {}
      for i = 1, 2 do point[i] = pick { 1, -1 } * math.random(1, pick { 9, 1000, 1000000000 }) end
      local description = { planted(point, REAL_TERMS), planted(point, REAL_TERMS), vars = { "x", "y" },
        max_evaluations = 300 }
      local found = ps.solve(description)
      assert.is_true(is_near(found, point) or solutions.covered(point, found.undecided), algebra.label(description))
    end
  end)

  it("agrees with a large box on the curves that it calls complete", function()
    local closed = 0
    for _ = 1, 100 * ROUNDS do
      local a, b, c = algebra.vector(3, 4), algebra.vector(3, 4), algebra.vector(4, 30)
      local first = ("(%d*x + %d*y + %d)"):format(table.unpack(a))
      local second = ("(%d*x + %d*y + %d)"):format(table.unpack(b))
      local equation = pick {
        ("%s*%s = %d"):format(first, second, c[1]),
        ("%s*(%s^2 + x*y) = %d*%s^2 + %d"):format(first, second, a[3], first, c[1]),
        ("%s^2 = x^4 + %d*x^3 + %d*x^2 + %d*x + %d"):format(first, b[1], c[1], c[2], c[3]),
        ("%s^2 + 3*%s^2 = %d"):format(first, second, c[1] * c[1]),
        ("divides(%d*x^2 + %d*x + %d, x^3 + %d) and y = 0"):format(a[1], a[2], c[1], c[2]),
        ("(x^2 + %d) %% (%d*x + %d) = %d and y = 0"):format(c[1], a[1], c[2], b[1]),
        ("is_prime((%d*x + %d)*(x^2 + %d)/%d) and y = 0"):format(a[1], a[2], c[1], pick { 1, 1, 2, 6 }),
      }
      local found = ps.solve { equation, over = I, vars = { "x", "y" }, max_evaluations = 3000 }
      if found.status == "complete" then
        closed = closed + 1
        for _, x in ipairs(solutions.solve { equation, over = I, vars = { "x", "y" }, box = { -5000, 5000 } }) do
          assert.is_true(algebra.has(found, x), equation)
        end
      end
    end
    assert.is_true(closed > 50 * ROUNDS)
  end)
end)
