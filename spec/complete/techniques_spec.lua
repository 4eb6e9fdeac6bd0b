local classics = require "spec.support.classics"
local diophantine = require "spec.support.diophantine"
local solutions = require "spec.support.solutions"

local function summary(found)
  local sum = 0
  for _, point in ipairs(found) do
    for _, x in ipairs(point) do sum = sum + x end
  end
  return { found.status, #found, sum }
end

describe("the complete search", function()
  for _, case in ipairs(classics) do
    it("solves " .. case.equations[1], function()
      local found = solutions.solve(solutions.describe(case, { max_evaluations = 5000000 }))
      assert.same({ "complete", case.count, case.sum }, summary(found))
    end)
  end

  for _, without in ipairs {
    { "rows" }, { "join" }, { "paving", "obstruction", "signs" }, { "integer_roots" }, { "divisors", "factors" },
    { "conics", "thue" },
  } do
    it("gives the same answers without " .. table.concat(without, " and "), function()
      for _, case in ipairs(diophantine) do
        local found = solutions.solve(solutions.describe(case, { without = without }))
        assert.same({ "complete", case.count, case.sum }, summary(found), case.name)
      end
    end)
  end

  it("really goes without a technique", function()
    for name, problem in pairs {
      conics = { "x^2 - 61*y^2 = 1", without = { "thue" } },
      divisors = { "x*y + x + y = 998244359987710470", without = {} },
      thue = { "x^3 - 2*y^3 = 1", without = {} },
      signs = { "1/2 + 1/w + 1/x + 1/y + 1/z = 1", "w = 2", without = {} },
      planes = { "x^3 + y^3 + z^3 - 3*x*y*z = 7000021", "x < y", without = {} },
      conditions = { "is_square(991*y^2 + 1)", without = {} },
      logarithms = { "powmod(3, n, 2^61 - 1) = 27", without = {} },
      factors = { "x*y*z = 998244359987710471", without = {} },
    } do
      problem.over, problem.box, problem.max_evaluations = "integers", { 1, 1 << 60 }, 400
      assert.equal("complete", solutions.solve(problem).status, name)
      table.insert(problem.without, name)
      assert.equal("max_evaluations", solutions.solve(problem).status, name)
    end
  end)
end)
