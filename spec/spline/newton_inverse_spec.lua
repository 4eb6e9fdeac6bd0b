local expect = require "spec.support.expect"
local naive = require "spec.support.naive"
local ps = require "pspline"

describe("pinv_newton", function()
  before_each(function() math.randomseed(3) end)

  local function agrees(spline, y, options)
    local x, info = spline:pinv_newton(y, options)
    expect.relative(spline:pinv(y), x, 1e-13, "at " .. y)
    assert(info.converged and info.iterations < 100 and info.residual <= 1e-13 * y, y)
    return info.iterations
  end

  it("agrees with the closed form from every start", function()
    local choices = { {}, { start = "li" }, { start = "R" }, { start = "x/log" }, { start = 1e300 },
      { start = -5, eps0 = 1e300 }, { eps0 = 1e-300 }, { eps0 = 700 } }
    for _, kind in ipairs { "quadratic", "cubic" } do
      for _, options in ipairs(choices) do
        local exact, fixed = ps.spline { kind = kind }, ps.spline { kind = kind, count = math.random(3, 50) }
        for _ = 1, 300 do
          agrees(exact, 2 * 10 ^ naive.uniform(0, 5.5), options)
          agrees(fixed, 2 * 10 ^ naive.uniform(0, 3), options)
          agrees(fixed, 10 ^ naive.uniform(3, 308), options)
        end
      end
    end
  end)

  it("picks the same solution where the cubic falls", function()
    local cubic = ps.spline { kind = "cubic" }
    for _, i in ipairs(ps.cubic_violations(40000)) do
      for _ = 1, 20 do agrees(cubic, cubic:p(i + naive.uniform(-0.5, 0.5))) end
    end
  end)

  it("needs about ten iterations", function()
    local exact, total = ps.spline {}, 0
    for _ = 1, 2000 do total = total + agrees(exact, naive.uniform(3, 1.5e7)) end
    assert.is_true(total < 11 * 2000)
  end)

  it("lands on the knots, and stays at a start that is the answer", function()
    for n = 1, 3000 do assert(ps.pinv_newton(ps.nth_prime(n)) == n, n) end
    local x, info = ps.pinv_newton(97, { start = 25 })
    assert.same({ 25, { iterations = 0, residual = 0, converged = true } }, { x, info })
    assert.equal(-8, (ps.pinv_newton(-7)))
    assert.is_false(select(2, ps.pinv_newton(0 / 0)).converged)
  end)

  it("takes shorter steps under a larger regularizer", function()
    local function iterations(eps0)
      return select(2, ps.pinv_newton(2.75, { start = 1.5, eps0 = eps0 })).iterations
    end
    assert.equal(1, iterations(1e-30)) -- the spline is a straight line here
    assert.is_true(iterations(1) > 3)
  end)

  it("takes arrays", function()
    local ys, out = ps.linspace(-5, 1e5, 1001), ps.array(1001)
    assert.equal(out, ps.pinv_newton(ys, { start = "li" }, out))
    for i, y in ipairs(ys) do assert(out[i] == ps.pinv_newton(y, { start = "li" })) end
    assert.same(ps.pinv_newton(ys:totable()), ps.pinv_newton(ys, ys):totable())
  end)

  it("refuses bad options", function()
    expect.error("did you mean 'start'?", ps.pinv_newton, 10, { strat = "li" })
    expect.error("did you mean 'x/log'?", ps.pinv_newton, 10, { start = "x/ln" })
    expect.error("'start' must be a finite number", ps.pinv_newton, 10, { start = 0 / 0 })
    expect.error("'eps0' must be positive", ps.pinv_newton, 10, { eps0 = 0 })
    expect.error("expected a table of options", ps.pinv_newton, 10, "li")
  end)
end)
