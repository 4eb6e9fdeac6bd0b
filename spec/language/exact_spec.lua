-- Values that pass the limit on bits, or that doubles cannot settle.

local oracle = require "oracles.language"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local function listed(text, lo, hi, over)
  local found, values = ps.solve { text, over = over or "integers", box = { lo, hi }, threads = 1 }, {}
  for i, solution in ipairs(found) do values[i] = solution[1] end
  return table.concat(values, " ") .. (found.status == "complete" and "" or " ?")
end

local function holds(text) assert.equal("0", listed("n = 0 and " .. text, 0, 0), text) end

describe("a value past the limit on bits", function()
  it("is reduced as it goes", function()
    assert.equal("5", listed("(2^(2^n) + 1) % 641 = 0", 0, 300)) -- Euler's factor of a Fermat number
    assert.equal("1093 3511", listed("(2^(n - 1) - 1) / n % n = 0", 2, 100000, "primes")) -- Wieferich's primes
    assert.equal("1 3", listed("is_integer((2^n + 1) / n^2)", 1, 20000))
    assert.equal("1000000007 1000000009", listed("divides(n, factorial(n - 1) + 1)", 1e9, 1e9 + 20))
    holds "3^3^3^3^3^3^3^3^3^3^3^3 % 10^10 = 2464195387" -- the last digits of Graham's number
    holds "(-2)^(3^50001) % 7 = 6 and (-1)^(2^100000 + 1) = -1"
    holds "powmod(7, 10^(10^6), 13) = 9"
    holds "gcd(2^(10^9) - 1, 2^15 - 1) = 31"
    holds "valuation(factorial(10^6), 10) = 249998 and valuation(3^(2^100) - 1, 2) = 102"
    holds "not is_square(factorial(30000) + 1) and not is_prime(2^(10^9) + 2)"
  end)

  it("has the remainder that GMP finds", function()
    math.randomseed(1)
    for _ = 1, 12 do
      local a, n, d = math.random(-7, 7), math.random(17000, 19000), math.random(1, 50)
      local m = oracle.exact("/", oracle.exact("+", oracle.exact("^", 7, math.random(1, 60)), n), math.random(-2, -1))
      local value = oracle.exact("-", oracle.exact("^", 2 * a + 1, 4 * n), oracle.exact("factorial", n))
      for sign, name in pairs { ["/"] = "/", ["//"] = "floor_divide" } do
        local rest = oracle.exact("mod", oracle.exact(name, value, d), m)
        holds(("((%d)^(4*%d) - factorial(%d)) %s %d %% (%s) = %s"):format(2 * a + 1, n, n, sign, d, m, rest))
      end
    end
  end)

  it("is otherwise undecided, as is one that cannot be factored or counted", function()
    assert.equal(" ?", listed("digit_sum(3^n) % 9 = 0", 50000, 50000))
    assert.equal(" ?", listed("prime_pi(n) % 2 = 0", 1 << 60, 1 << 60))
    assert.equal(" ?", listed("factorial(n) % (2^61 - 1) = 1", 1 << 40, 1 << 40))
  end)
end)

describe("an irrational value", function()
  it("is exact where it has a plain form", function()
    assert.equal("100 200 300 400 500 600 700 800 900", listed("n % 100 = 0 and floor(log(n) / log(10)) = 2", 1, 2000))
    assert.equal("8 512", listed("log(n) / log(4) % 3 = 1.5", 1, 2000))
    assert.equal("2 4 8 16", listed("mangoldt(n) = log(2)", 1, 30))
    assert.equal("1", listed("sqrt(10^40 + n) > 10^20", -1, 1))
    holds "floor(10^30 * sqrt(2)) = 1414213562373095048801688724209 and ceil(-sqrt(10^40 + 1)) = -10^20"
    holds "asin(1/2) = pi/6 and acos(-sqrt(2)/2) = 3*pi/4 and atan(sqrt(3)) = pi/3 and (7*pi/2) % pi = pi/2"
  end)
end)

describe("primality past 2^64", function()
  it("is the BPSW test, and a solution that rests on it says so", function()
    local found = ps.solve { "is_prime(2^p - 1)", over = "primes", box = { 60, 110 } }
    solutions.exactly({ { 61 }, { 89 }, { 107 } }, found)
    assert.same({ true, false, false }, { found.info[1].proved, found.info[2].proved, found.info[3].proved })
    assert.matches("BPSW", table.concat(found.notes))
    found = ps.solve { "p = 89 or is_prime(2^p - 1)", over = "primes", box = { 80, 90 } }
    assert.is_true(found.info[1].proved)
  end)
end)

describe("or, between real equations", function()
  it("gives the roots of both", function()
    local found = ps.solve { "x^2 = 2 or sqrt(x) = 1.5", box = { 0, 5 } }
    solutions.match({ math.sqrt(2), 2.25 }, found)
    assert.equal("complete", found.status)
    found = ps.solve { "x^2 + y^2 = 1", "not (x ~= y and x ~= 2*y)", box = { 0, 1 } }
    solutions.match({ { math.sqrt(0.5), math.sqrt(0.5) }, { math.sqrt(0.8), math.sqrt(0.2) } }, found)
  end)

  it("keeps a root of one where the other is undefined", function()
    assert.equal(-1, ps.solve { "sqrt(x) = 2 or x = -1", box = { -5, 5 } }[1].x)
  end)
end)
