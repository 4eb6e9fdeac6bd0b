local expect = require "spec.support.expect"
local ps = require "pspline"

describe("ps.newton", function()
  for _, problem in ipairs(require "spec.support.least_squares") do
    it("reaches the published minimum: " .. problem.name, function()
      local function traced(...) return problem.residuals({ ... }, ps) end
      local function called_back(...) return math.type((...)) and traced(...) end
      for _, f in ipairs { traced, called_back } do
        local _, report = ps.newton { f = f, x0 = problem.x0 }
        expect.near(problem.least, report.residual ^ 2, 1e-5 * problem.least + 1e-20)
        assert.equal(problem.least == 0 and "root" or "minimum", report.status)
      end
    end)
  end

  it("returns a point with names, and a report", function()
    local point, report = ps.newton { "x^2 = 2", "3*y = 1", x0 = { x = 1, y = 0 } }
    expect.near(2 ^ 0.5, point.x, 3e-16)
    expect.near(1 / 3, point[2], 1e-16)
    expect.near(3, report.singular_values[1], 1e-14)
    expect.near(8 ^ 0.5, report.singular_values[2], 1e-14)
    assert.is_true(0 < report.iterations and report.iterations < report.evaluations)
  end)

  it("gives the singular values of tall, wide and large matrices", function()
    local _, wide = ps.newton { "3*x + 4*y = 5", x0 = 0 }
    local _, tall = ps.newton { "x + y = 0", "x - y = 0", "x + y = 1", x0 = 1 }
    expect.near(5, wide.singular_values[1], 1e-14)
    expect.near(2, tall.singular_values[1], 1e-14)
    expect.near(2 ^ 0.5, tall.singular_values[2], 1e-14)

    local n, x0 = 60, ps.linspace(0, 1, 60)
    local _, large = ps.newton { x0 = x0, f = function(...)
      local x, residuals = { [0] = 1, [n + 1] = 1, ... }, {}
      for i = 1, n do residuals[i] = 2 * x[i] - x[i - 1] - x[i + 1] end
      return residuals
    end }
    assert.equal("root", large.status)
    for k = 1, n do expect.near(2 + 2 * math.cos(k * math.pi / (n + 1)), large.singular_values[k], 1e-13) end
  end)

  it("solves many equations with unknowns to spare", function()
    local function products(...)
      local x, residuals = { ... }, {}
      for i = 1, 40 do residuals[i] = x[i] * x[i + 40] + x[i + 1] - i end
      return residuals
    end
    local point, report = ps.newton { f = products, x0 = ps.linspace(1, 2, 80) }
    assert.equal("root", report.status)
    for _, residual in ipairs(products(table.unpack(point))) do expect.near(0, residual, 1e-12) end
  end)

  it("tells its endings apart", function()
    local function ending(description) return select(2, ps.newton(description)).status end
    assert.equal("minimum", ending { "x^2 + 1 = 0", x0 = 3 })
    assert.equal("undefined", ending { "log(x) = 1", x0 = -1 })
    assert.equal("max_iterations", ending { "x^2 = 2", x0 = 100, max_iterations = 2 })
    assert.equal("max_iterations", ending { "x^2 = 2", x0 = 100, max_evaluations = 2 })
    assert.equal("root", ending { "x = 2", x0 = 2 })
    assert.equal("root", ending { "x^2 = 0", x0 = 1 })
    assert.equal("root", ending { "log(x) = 1", x0 = 100 })
    assert.equal("root", ending { "1e20*(x^2 - 2) = 0", "1e-20*(y^2 - x) = 0", x0 = 3 })
    assert.not_equal("root", ending { "exp(-x) = 0", x0 = 0 })
  end)

  it("keeps to the box", function()
    local point, report = ps.newton { "x + y = 10", "x = y", x0 = 0, box = { x = { -math.huge, 1 } } }
    assert.same({ 1, "minimum" }, { point.x, report.status })
    expect.near(5, point.y, 1e-9)
  end)

  it("uses a given Jacobian, and counts the calls of f", function()
    local calls, jacobians = 0, 0
    local point, report = ps.newton { x0 = { 1 }, f = function(x)
      calls = calls + 1
      return math.cos(x) - x
    end, jacobian = function(x)
      jacobians = jacobians + 1
      return { { -math.sin(x) - 1 } }
    end }
    expect.near(0.7390851332151607, point.x, 2e-16)
    assert.is_true(jacobians >= report.iterations)
    expect.near(report.evaluations, calls, 3) -- counting the residuals, the trace, the singular values
  end)

  it("starts with the regularizer that it is given", function()
    -- For x = 1 from 0, the paper's step is 1 / (1 + eps0).
    expect.near(0.25, ps.newton { "x = 1", x0 = 0, eps0 = 3, max_iterations = 1 }.x, 1e-15)
  end)

  it("refuses what it cannot do", function()
    expect.error("'x0', the starting point, is missing", ps.newton, { "x = 1" })
    expect.error("'x0' has 1 entries for 2 unknowns", ps.newton, { "x = y", x0 = { 1 } })
    expect.error("'x0.x' must be a finite number", ps.newton, { "x = 1", x0 = 0 / 0 })
    expect.error("inequalities are for ps.solve", ps.newton, { "x < 1", x0 = 0 })
    expect.error("'over' must be 'reals'", ps.newton, { "x = 1", x0 = 0, over = "primes" })
    expect.error("'eps0' must be positive", ps.newton, { "x = 1", x0 = 0, eps0 = 0 })
  end)
end)
