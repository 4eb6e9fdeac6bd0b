local ps = require "pspline"
local solutions = require "spec.support.solutions"
local with = require "spec.support.with"

describe("counting whole boxes", function()
  it("agrees with brute force, and with itself switched off", function()
    math.randomseed(12)
    local forms = {
      "x^2 + %d*y^2 <= %d*z + 900", "x*y + %d < z^2 + %d", "abs(x - %d) + abs(y + %d) <= z", "x + %d*y ~= z + %d",
      "max(x, y - %d) < min(z, 30 + %d)", "x + y + %d*z = 60 + %d", "x < y + %d and y <= z + %d",
    }
    for round = 1, 42 do
      local over, box = round % 3 == 0 and "primes" or "integers", {}
      for i = 1, 3 do
        local lo = math.random(-20, 20)
        box[i] = { lo, lo + (over == "primes" and 4 or 1) * math.random(0, i == round % 4 and 150 or 14) }
      end
      local text = forms[round % #forms + 1]:format(math.random(5), math.random(9))
      local holds = load("local x, y, z = ... return " .. text:gsub(" = ", " == "), "", "t", math)
      local problem = { text, over = over, box = box, threads = round % 2 + 1 }
      local truth = { #solutions.brute_force(over, box, holds), "complete" }
      assert.same(truth, { ps.count(problem) }, text)
      assert.same(truth, { ps.count(with(problem, { without = { "wholesale" } })) }, text)
    end
  end)

  it("leaves out the points where an expression is undefined", function()
    assert.equal(2000, (ps.count { "1/x < 2", over = "integers", box = { -1000, 1000 } }))
    assert.equal(1001, (ps.count { "sqrt(x) < 100", over = "integers", box = { -1000, 1000 } }))
    assert.equal(1000, (ps.count { "0 * log(x) <= 1", over = "integers", box = { -1000, 1000 } }))
  end)

  it("counts far more than could be listed", function()
    local n, divisors = 10 ^ 8 // 1 | 0, 0
    for k = 1, 10000 do divisors = divisors + 2 * (n // k) end -- by the hyperbola method
    assert.same({ divisors - n, "complete" }, { ps.count { "x*y <= 10^8", over = "integers", box = { 1, n } } })
    assert.same({ 455052511, "complete" }, { ps.count { "p <= 10^10", over = "primes" } })
    assert.same({ 1 << 50, "complete" }, { ps.count { "x > 0", "y > 0", over = "integers", box = { -9, 1 << 25 } } })
  end)

  it("never passes the integers' limit", function()
    local count, status = ps.count { "x + y > 0", over = "integers", box = { 1, 1e18 }, max_evaluations = 3e6 }
    assert.same({ true, "max_evaluations" }, { count >= 1 << 62, status })
  end)
end)
