local ps = require "pspline"
local solutions = require "spec.support.solutions"

local solve, exactly, brute_force = solutions.solve, solutions.exactly, solutions.brute_force

local function coordinate_sum(found)
  local sum = 0
  for _, point in ipairs(found) do
    for _, x in ipairs(point) do sum = sum + x end
  end
  return sum
end

describe("the complete search over integers and primes", function()
  for _, case in ipairs((require "spec.support.diophantine")) do
    it("solves " .. case.name, function()
      local found = ps.solve(solutions.describe(case))
      assert.same({ "complete", case.count, case.sum }, { found.status, #found, coordinate_sum(found) })
      assert.same({}, found.undecided)
    end)
  end

  it("needs few evaluations for Example 1 however it is arranged", function()
    for _, equation in ipairs {
      "z*z + 1 - y*y = x*x", "(z - x)*(z + x) = (y - 1)*(y + 1)", "(x^2 + y^2)/(z^2 + 1) = 1",
      "sqrt(x^2 + y^2 - 1) = z", "0.5*x^2 + y^2/2 = (z^2 + 1)/2", "(x + y)^2 - 2*x*y - z^2 = 1",
    } do
      local found = solve { equation, over = "primes", box = { 2, 10000 } }
      assert.same({ "complete", 1546, 16003412 }, { found.status, #found, coordinate_sum(found) }, equation)
      assert.is_true(found.stats.evaluations < 1229 ^ 2 / 20, equation) -- of 1229 primes
    end
  end)

  it("finds Euler's sum of fifth powers", function()
    local found = solve { "a^5 + b^5 + c^5 + d^5 = e^5", "a <= b <= c <= d", over = "integers", box = { 1, 150 } }
    exactly({ { 27, 84, 110, 133, 144 } }, found)
  end)

  it("joins sums of fractions, and skips their poles", function()
    local box = { { -12, 12 }, { -12, 12 }, { -12, 12 }, { -12, 12 } }
    local expected = brute_force("integers", box, function(a, b, c, d)
      return a * b * c * d ~= 0 and b * c * d + a * c * d + a * b * d + a * b * c == a * b * c * d
    end)
    exactly(expected, solve { "1/a + 1/b + 1/c + 1/d = 1", over = "integers", box = box })
  end)

  it("solves a subset sum of 36 items", function()
    math.randomseed(7)
    local terms, planted, total = {}, {}, 0
    for i = 1, 36 do
      local weight = math.random(1 << 55)
      planted[i] = math.random(0, 1)
      terms[i], total = ("%d*x%d"):format(weight, i), total + weight * planted[i]
    end
    exactly({ planted }, solve { table.concat(terms, " + ") .. " = " .. total, over = "integers", box = { 0, 1 } })
  end)

  it("places eight queens in 92 ways", function()
    local description = { over = "integers", box = { 1, 8 } }
    for i = 1, 8 do
      for j = i + 1, 8 do
        description[#description + 1] = ("q%d ~= q%d"):format(i, j)
        description[#description + 1] = ("abs(q%d - q%d) ~= %d"):format(i, j, j - i)
      end
    end
    assert.equal(92, #solve(description))
  end)

  it("steps along a line with large coefficients", function()
    local a, b, expected = 1000000007, 998244353, {}
    for k = 0, 4 do expected[k + 1] = { 5 + k * b, 3 + k * a } end
    local equation = ("%d*x - %d*y = %d"):format(a, b, 5 * a - 3 * b)
    exactly(expected, solve { equation, over = "integers", box = { 0, 4500000000 } })
  end)

  it("combines the remainders that linear equations imply", function()
    local x = 736026217954
    local description = { over = "integers", box = { 0, 1e12 }, max_evaluations = 1000 }
    for i, m in ipairs { 10007, 10009, 10037 } do description[i] = ("x = %d*k%d + %d"):format(m, i, x % m) end
    exactly({ { x // 10007, x // 10009, x // 10037, x } }, solve(description))
  end)

  it("sees at once that residues forbid a solution", function()
    for _, equation in ipairs { "x^3 + y^3 + z^3 = 31", "x^2 + y^2 = 4*z + 3", "1001*x + 2002*y^2 = 3003*z + 1" } do
      exactly({}, solve { equation, over = "integers", box = { -1e12, 1e12 }, max_evaluations = 1000 }, equation)
    end
  end)

  it("closes in on a small surface in a vast box", function()
    local function f(x, y, z) return x * x * x * x - x * x * y * y + y * y * y * y + z * z * z * z - x * y * z - 88 end
    local expected = brute_force("integers", { { -6, 6 }, { -6, 6 }, { -6, 6 } }, function(...) return f(...) == 0 end)
    assert.is_true(#expected > 0)
    exactly(expected, solve { f = f, over = "integers", box = { -1e9, 1e9 }, max_evaluations = 1e6 })
  end)

  it("works over primes near 1e12", function()
    local lo, expected = 1000000000000, {}
    for _, p in ipairs(ps.primes(lo, lo + 20000 - 2)) do
      if ps.is_prime(p + 2) then expected[#expected + 1] = { p, p + 2 } end
    end
    assert.is_true(#expected > 10)
    exactly(expected, solve { "q = p + 2", over = "primes", box = { lo, lo + 20000 } })
  end)

  it("takes p and pinv at their exact values", function()
    exactly({ { 25 } }, solve { "p(n) = 97", over = "integers", box = { 1, 1e14 } })
    exactly({ { 541 } }, solve { "pinv(y) = 100", over = "integers", box = { 1, 1e15 } })
    exactly({ { 9 } }, solve { "pinv(y) = 4.5", over = "integers", box = { 1, 100 } })
    exactly({ { 2 }, { 3 }, { 5 }, { 7 }, { 10 } }, solve { "p(n + 1) - p(n) = 2", over = "integers", box = { 1, 12 } })
  end)
end)

describe("exact acceptance", function()
  local function integers(equation, lo, hi) return solve { equation, over = "integers", box = { lo, hi } } end

  it("reaches the extreme integers", function()
    local lo, hi = math.mininteger, math.maxinteger
    exactly({ { hi } }, integers("x = 2^63 - 1", lo, hi))
    exactly({ { lo } }, integers("x = -2^63", lo, hi))
    exactly({}, integers("x = 2^63", lo, hi))
    exactly({ { -(1 << 32) }, { 1 << 32 } }, integers("x*x = 2^64", lo, hi))
    exactly({ { hi - 1, hi } }, integers("y^2 - x^2 = 2^64 - 3", hi - 300, hi))
    exactly({ { hi - 24 } }, solve { "x > 0", over = "primes", box = { hi - 100, hi } })
  end)

  it("decides with unknown exponents far past the range of floats", function()
    exactly({ { 2, 4 } }, solve { "x^y = y^x", "x < y", over = "integers", box = { 1, 250 } })
    exactly({ { 5000 } }, integers("3^n + 1 = 9^2500 + 1", 1, 6000))
    exactly({}, integers("3^n = 9^2500 + 1", 1, 6000))
    exactly({ { 3, 1 }, { 5, 3 } }, integers("2^x - 3^y = 5", 0, 30000))
    exactly({ { 5000 } }, integers("2^x = 2^5000", 0, 70000))
    exactly({ { -3 } }, integers("2^n = 0.125", -100, 100))
    exactly({ { -3 }, { -1 }, { 1 }, { 3 } }, integers("(-1)^n = -1", -4, 4))
    exactly({ { 4000 }, { 4001 } }, integers("2^n + 1 > 2^4000", 1, 4001))
  end)

  it("satisfies identities among long fractions", function()
    math.randomseed(3)
    local function long()
      local digits = { math.random(9) }
      for i = 2, math.random(1, 600) do
        digits[i] = math.random(3) == 1 and 9 * math.random(0, 1) or math.random(0, 9)
      end
      return table.concat(digits)
    end
    for _ = 1, 30 do
      local numbers = { a = long(), b = long(), c = long() }
      for _, identity in ipairs {
        "(x*a/b + c/a) * (x*a/b - c/a) + c^2/a^2 = 9*a^2/b^2", "sqrt((a*x + b)^2/c^2) * c = 3*a + b",
        "((a*x)^3)^(1/3) - a = 2*a",
      } do
        exactly({ { 3 } }, integers((identity:gsub("%f[%a][abc]%f[%A]", numbers)), 1, 5), identity)
      end
    end
  end)

  it("is not fooled by a multiple of its own modulus", function()
    exactly({}, integers("x^500 + 2^61 - 2373 = x^500", 2, 9))
    local plain = integers("a^3 + b^3 = c^3 + d^3 + 1", 1, 60)
    assert.is_true(#plain > 0)
    exactly(solutions.rows(plain), integers("(2^61 - 2373)*(a^3/(2^61 - 2373)) + b^3 = c^3 + d^3 + 1", 1, 60))
  end)

  it("takes no point where a part is undefined", function()
    exactly({ { -1 }, { 1 } }, integers("x/x = 1", -1, 1))
    exactly({ { 0 }, { 1 } }, integers("0*sqrt(x) = 0", -2, 1))
    exactly({ { 1 } }, integers("0*log(x) = 0", -2, 1))
    exactly({ { 0 }, { 2 } }, integers("0*tan(pi*x/2) = 0", 0, 3))
  end)

  it("knows surds, and the sines of simple angles", function()
    local expected = {} -- 2009 = 7^2 * 41
    for k = 0, 7 do expected[k + 1] = { 41 * k * k, 41 * (7 - k) * (7 - k) } end
    exactly(expected, integers("sqrt(x) + sqrt(y) = sqrt(2009)", 0, 2009))
    exactly({ { 30 }, { 150 } }, integers("sin(pi*x/180) = 1/2", 0, 360))
    exactly({ { 45 }, { 225 } }, integers("tan(pi*x/180) = 1", 0, 360))
    exactly({ { 27 } }, integers("x^(2/3) = 9", -100, 100))
  end)

  it("reads a function's constants as the fractions that they plainly are", function()
    exactly({ { 30 } }, solve { f = function(x) return 0.1 * x - 3 end, over = "integers", box = { 1, 99 } })
    exactly({ { 73 } }, solve { f = function(x) return 4 / x - 4 / 73 end, over = "integers", box = { 1, 99 } })
  end)

  it("leaves undecided what it cannot tell", function()
    local found = integers("log(x) = log(2) + log(3)", 1, 100)
    assert.same({ "undecided", 0 }, { found.status, #found })
    assert.same({ { 6, 6 } }, { table.unpack(found.undecided[1]) })
    assert.equal(1, #found.undecided)
    found = integers("exp(log(x)) = x", 2, 100)
    assert.same({ 1, 2, 100 }, { #found.undecided, table.unpack(found.undecided[1].x) })
  end)
end)
