-- Proofs by residues that a problem with no box has no further solution.

local algebra = require "spec.support.algebra"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local ROUNDS, pick, huge = algebra.ROUNDS, algebra.pick, math.huge
local BASES = { 2, 2, 3, 3, 5, 6, 7, 10, 16, -2, -3, 1, 0 }

local function solve(equation, options)
  local description = { equation, over = "integers", box = { 0, huge }, max_evaluations = 2000 }
  for key, value in pairs(options or {}) do description[key] = value end
  return ps.solve(description)
end

local function keeps(found, point) return algebra.has(found, point) or solutions.covered(point, found.undecided) end

describe("residues", function()
  before_each(function() math.randomseed(78557) end)

  -- Each is a textbook exercise, and these are its known solutions.
  for equation, points in pairs {
    ["3^x - 2^y = 1"] = { { 1, 1 }, { 2, 3 } },
    ["2^x - 3^y = 5"] = { { 3, 1 }, { 5, 3 } },
    ["2^x - 5^y = 3"] = { { 2, 0 }, { 3, 1 }, { 7, 3 } },
    ["3^x + 4^y = 5^z"] = { { 0, 1, 1 }, { 2, 2, 2 } },
    ["2^x + 2009 = 3^y*5^z"] = { { 4, 4, 2 } },
    ["2^x + 1 = y^2"] = { { 3, 3 } },
    ["2^8 + 2^11 + 2^x = y^2"] = { { 12, 80 } },
    ["3^x + 55 = y^2"] = { { 2, 8 }, { 6, 28 } },
    ["is_square(2^x + 65)"] = { { 4 }, { 10 } },
    ["is_prime(78557*2^x + 1)"] = {},
    ["x^2 + 3*x + 5 = 121*y"] = {},
    ["(x^2 + 1) % (2^61 - 1) = 0"] = {}, -- that prime is 3 modulo 4
    ["powmod(2, x, 127) = 3"] = {},
  } do
    it("settle " .. equation, function()
      local found = ps.solve { equation, over = "integers", box = { 0, huge } }
      assert.same({ "complete", points }, { found.status, solutions.rows(found) })
    end)
  end

  it("do not take a power of 0 or 1 for a large square", function()
    for equation, y in pairs { ["0^(2*x) + y^2 = 0"] = 0, ["is_square(-(0^(2*x)) - y^2)"] = 0,
      ["(-1)^(2*x) + y^2 = 5"] = 2, ["1^(2*x) + y^2 = 1"] = 0 } do
      assert.is_true(keeps(solve(equation, { box = { x = { 16, huge } }, max_solutions = 1 }), { 1000, y }), equation)
    end
  end)

  it("refute a congruence exactly when no residue solves it", function()
    local refuted = 0
    for _ = 1, 150 * ROUNDS do
      local modulus = pick { 47, 49, 64, 67, 81, 101, 121, 125, 256, 343, 1009, 67 * 67, 7919 } * pick { 1, 1, 2, 3 }
      local c, base = algebra.vector(3, pick { 3, 200 }), pick(BASES)
      local degree, is_power, soluble, power = pick { 2, 2, 3, 4 }, math.random(3) == 1, false, 1
      for x = 0, modulus + 8 do
        local value = is_power and c[1] * power or math.tointeger(x ^ (degree - 1)) % modulus * x + c[1] * x
        soluble, power = soluble or (value + c[2]) % modulus == 0, power * base % modulus
      end
      local left = is_power and ("%d*(%d)^x + %d"):format(c[1], base, c[2])
        or ("x^%d + %d*x + %d"):format(degree, c[1], c[2])
      local equation = pick { "(%s) %% %d = 0", "is_integer((%s)/%d)", "%s = %d*y" }:format(left, modulus)
      local found = solve(equation, { box = { x = { 0, huge } }, vars = { "x", equation:match "y" } })
      local is_refuted = found.status == "complete" and #found == 0
      assert.is_false(soluble and is_refuted, equation)
      -- Two moduli may each allow a power that the other forbids.
      assert.is_true(soluble or is_refuted or is_power, equation)
      refuted = refuted + (is_refuted and 1 or 0)
    end
    assert.is_true(refuted > 40 * ROUNDS)
  end)

  it("never lose a planted solution with large exponents", function()
    for _ = 1, 120 * ROUNDS do
      local over = pick { "integers", "integers", "primes" }
      local point = {}
      for i = 1, 2 do
        point[i] = over == "primes" and pick { 17, 19, 67, 71, 127 } or math.random(16, pick { 20, 130 })
      end
      local terms = {}
      for i = 1, math.random(2, 3) do
        terms[i] = ("%s*(%d)^(%s)"):format(pick { "1", "-1", "-1", "3", "-25", "x", "y^2" }, pick(BASES),
          i <= 2 and math.random(3) > 1 and ("xy"):sub(i, i) or pick { "2*x + 1", "x + y", "y - 7", "3*y", "x % 5" })
      end
      local left = table.concat(terms, " + ") .. pick { "", "", "", " + factorial(x)", " + powmod(3, y, 1001)" }
      local value = "(" .. left:gsub("%f[%w][xy]%f[%W]", { x = point[1], y = point[2] }) .. ")"
      local equation = pick {
        ("%s = %s"):format(left, value),
        ("%s = %s"):format(left, value),
        ("divides(%d, %s - %s)"):format(pick { 73, 256, 641, 5040, 65537 * 81 }, left, value),
        ("is_square(%s - %s + %d^2)"):format(left, value, math.random(0, 1000)),
        ("is_prime(%s - %s + %d)"):format(left, value, pick { 2, 3, 13, 73, 1009 }),
      }
      local found = solve(equation, { over = over, vars = { "x", "y" }, box = { 16, huge }, max_solutions = 1 })
      assert.is_true(keeps(found, point), equation .. " over " .. over)
    end
  end)

  it("never lose a far square or product that is a power", function()
    for _ = 1, 100 * ROUNDS do
      local base, x, gap = pick { 2, 3, 4, 5, 6, 9 }, math.random(1, pick { 6, 45 }), math.random(-3, 40)
      local y = ("(%d^%d + %d)"):format(base, x, gap)
      local equation, point = table.unpack(pick {
        { ("%d^x + (%s^2 - %d^%d) = y^2"):format(base, y, base, 2 * x), { 2 * x, base ^ x + gap } },
        { ("(y - %d)*(y - %s + %d^3) = %d^x"):format(gap, y, base, base), { x + 3, base ^ x + gap } },
      })
      local found = solve(equation, { vars = { "x", "y" }, box = { x = { 0, huge } } })
      local has_exponent = solutions.covered(point, found.undecided)
      for _, solution in ipairs(found) do has_exponent = has_exponent or solution.x == point[1] end
      assert.is_true(has_exponent, equation)
    end
  end)

  it("agree with a loop on the differences of powers that they call complete", function()
    local closed = 0
    for _ = 1, 40 * ROUNDS do
      local a, b, k = pick { 2, 3, 5, 6 }, pick { 2, 3, 5, 7 }, pick { 1, 1, 2, 3 }
      local function value(x, y) return math.tointeger(a ^ x) - k * math.tointeger(b ^ y) end
      local c, expected = value(math.random(0, 6), math.random(0, 5)) + pick { 0, 0, 1 }, {}
      for x = 0, 18 do
        for y = 0, 18 do expected[#expected + 1] = value(x, y) == c and { x, y } or nil end
      end
      local equation = ("%d^x - %d*%d^y = %d"):format(a, k, b, c)
      local found = solve(equation)
      for _, point in ipairs(expected) do assert.is_true(keeps(found, point), equation) end
      closed = closed + (found.status == "complete" and 1 or 0)
    end
    assert.is_true(closed > 25 * ROUNDS)
  end)
end)
