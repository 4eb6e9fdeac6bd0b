-- Unknown exponents under a remainder.

local algebra = require "spec.support.algebra"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local ROUNDS, pick, power, random = algebra.ROUNDS, algebra.pick, algebra.powmod, math.random

describe("discrete logarithms", function()
  before_each(function() math.randomseed(1978) end)

  it("agree with a loop", function()
    local total = 0
    for _ = 1, 150 * ROUNDS do
      local m = pick { 1, 2, 64, 1009, 4096, 729, 10000, 7 * 11 * 13, 65537, random(100000) } * pick { 1, 1, 1, -1, 12 }
      local base, a = pick { 2, 3, 10, 6, -2, 1, random(-999, 999) }, random(-9, 9)
      local step, shift = random(3), random(0, 5)
      local first = pick { 0, 0, 1, random(1 << 50) }
      local last = first + pick { 2000, 6000 }
      local b = random(3) == 1 and random(-20, 20) or -a * power(base, step * random(first, last) + shift, m)
      local exponent, rest = ("%d*n + %d"):format(step, shift), pick { 0, 1, random(0, 30), -3 }
      local value = ("%d*(%d)^(%s) + %d"):format(a, base, exponent, b)
      local equation, holds = table.unpack(pick {
        { ("(%s + %d) %% %d = %d"):format(value, rest, m, rest),
          function(x) return (a * x + b + rest) % m == rest end },
        { ("divides(%d, %s)"):format(m, value), function(x) return (a * x + b) % m == 0 end },
        { ("is_integer((%s)/%d)"):format(value, m), function(x) return (a * x + b) % m == 0 end },
        { ("%d*powmod(%d, %s, %d) + %d = 0"):format(a, base, exponent, m, b), function(x) return a * x + b == 0 end },
      })
      local expected, x, ratio = {}, power(base, step * first + shift, m), power(base, step, m)
      for n = first, last do expected[#expected + 1], x = holds(x) and { n } or nil, x * ratio % m end
      local found = solutions.solve { equation, over = "integers", box = { first, last }, without = { "scan" } }
      solutions.exactly(expected, found, equation .. " from " .. first)
      total = total + #expected
    end
    assert.is_true(total > 1000 * ROUNDS)
  end)

  it("find a planted exponent among 2^63, of either sign", function()
    -- The units modulo each of these have an order with small factors only, and above 2^50.
    for _ = 1, 20 * ROUNDS do
      local m, base = table.unpack(pick { { "2^61 - 1", 37 }, { "2^62", 3 }, { "3^39", 2 }, { "5^26", 2 } })
      local n = random(-(1 << 61), 1 << 61)
      local equation = ("powmod(%d, n, %s) = powmod(%d, %d, %s)"):format(base, m, base, n, m)
      local found = ps.solve { equation, over = "integers", box = { -(1 << 62), 1 << 62 }, max_evaluations = 1000 }
      assert.same({ "complete", true }, { found.status, algebra.has(found, { n }) }, equation)
    end
  end)

  it("take the square root of the time where the order has a large factor", function()
    local m, n = 1000000007, random(1000000000) -- 5 is a primitive root, and (m - 1)/2 is prime
    local found = ps.solve { "5^n % 1000000007 = " .. power(5, n, m), over = "integers", box = { 0, math.huge },
      first = 2, max_evaluations = 1000 }
    assert.same({ { n }, { n + m - 1 } }, solutions.rows(found))
  end)

  it("serve as the inner step, and over the primes", function()
    for _, over in ipairs { "integers", "primes" } do
      local found = algebra.both_ways({ "((a^n - 1)/(a - 1)) % m = 0", over = over,
        box = { a = { 2, 5 }, n = { 1, 3000 }, m = { 950, 1000 } } }, { "logarithms" })
      assert.is_true(algebra.has(found, { 2, 991, 495 }) or over == "primes") -- 2 is a square modulo 991
    end
  end)
end)
