local expect = require "spec.support.expect"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local pi = math.pi

local function extract(description)
  description.method = "extractor"
  return ps.solve(description)
end

local function multiples(step, first, last)
  local roots = {}
  for k = first, last do roots[#roots + 1] = k * step end
  return roots
end

describe("the extractor search over the reals", function()
  for _, file in ipairs { "real_roots", "awkward_roots" } do
    for _, case in ipairs(require("spec.support." .. file)) do
      it("finds each root once: " .. case.name, function()
        solutions.match(case.roots, extract(solutions.describe(case)), case.tolerance)
      end)
    end
  end

  -- Each is solved as text and as a function that must be called back.
  for _, case in ipairs {
    { "exp(-x)", { 0, 1000 }, {} },
    { "exp(-x)", { 800, 1000 }, {} },
    { "1 - 1/(1 + exp(-x))", { 0, 100 }, {} },
    { "x^2 + 1e-20", { -1, 1 }, {} },
    { "x - 1 - 1e-12", { 0, 1 }, {} },
    { "1/x", { -1, 1 }, {} },
    { "x*exp(-x^2)", { -100, 100 }, { 0 } },
    { "x^9/x", { -1, 2 }, {} },
    { "x*log(x)", { 0, 2 }, { 1 } },
    { "tan(x)", { -7, 7 }, multiples(pi, -2, 2) },
    { "sqrt(2 - x^2)", { -2, 2 }, { -2 ^ 0.5, 2 ^ 0.5 } },
    { "abs(x - 0.3)", { -1, 2 }, { 0.3 } },
    { "1e-200*(x - 1)", { 0, 3 }, { 1 } },
    { "1e200*(x - 1)", { 0, 3 }, { 1 } },
    { "x^2 - 2", { -1e300, 1e300 }, { -2 ^ 0.5, 2 ^ 0.5 } },
    { "x - 2", { 2, 2 }, { 2 } },
    { "x^2 - 1e-20", { -1, 1 }, { -1e-10, 1e-10 } },
    { "(x - 1)*(x - 1 - 1e-8)", { 0, 3 }, { 1, 1 + 1e-8 } },
    { "(x + 1e6) - 1e6 - 0.3", { 0, 1 }, { 0.3 }, 1e-9 },
    { "x^20", { -1, 2 }, { 0 } },
    { "x^4 - 4*x^3 + 6*x^2 - 4*x + 1", { -1, 3 }, { 1 }, 2e-3 },
    { "1 - cos(x)", { 0, 1000 }, multiples(2 * pi, 0, 159), 1e-7 },
    { "sin(x)", { 0, 1000 }, multiples(pi, 0, 318) },
  } do
    local text, box, roots, tolerance = table.unpack(case)
    it(("finds the %d roots of %s on [%g, %g]"):format(#roots, text, box[1], box[2]), function()
      solutions.match(roots, extract { text .. " = 0", box = box }, tolerance)
      local f = load("return function(x) return x == x and " .. text .. " end", text, "t", math)()
      local found = extract { f = f, box = box }
      assert.is_false(found.stats.traced)
      solutions.match(roots, found, tolerance)
    end)
  end

  it("takes no jump for a root", function()
    assert.equal(0, #extract { f = function(x) return x < 0.5 and x - 1 or x + 1 end, box = { 0, 1 } })
  end)

  it("gives a singular root of a system once", function()
    solutions.match({ { 0, 1 } }, extract { "x^2 + y^2 = 1", "y = 1", box = { -2, 2 } }, 1e-7)
    solutions.match({ { 0.3, 1 } },
      extract { "y = 1 + (x - 0.3)^2", "y = 1 + (x - 0.3)^2 + (x - 0.3)^4", box = { -2, 2 } }, 1e-3)
    solutions.match({}, extract { "x^2 + y^2 = 1", "y = 1 + 1e-10", box = { -2, 2 } })
  end)

  it("reaches different roots from one start, by the extractors alone", function()
    local problem = { "(x + 2)*(x + 1)*x*(x - 1) = 0", box = { -3, 3 }, x0 = 2.5, max_starts = 1 }
    solutions.match({ -2, -1, 0, 1 }, extract(problem))
    problem.extractors = false
    local found = extract(problem)
    solutions.match({ 1 }, found)
    assert.equal(1, found.stats.starts)
  end)

  it("holds a root on the border of an inequality to its strictness", function()
    solutions.match({ pi, 2 * pi }, extract { "sin(x) = 0", "x >= pi", box = { 0, 7 } })
    solutions.match({ 2 * pi }, extract { "sin(x) = 0", "x > pi", box = { 0, 7 } })
    solutions.match({ 4 * pi }, extract { "cos(x) = 1", "x > 2*pi", box = { 0, 14 } }, 1e-7)
  end)

  it("ends although roots that fail an inequality do not", function()
    solutions.match({ 0, pi, 2 * pi }, extract { "sin(x) = 0", "x < 7", box = { 0, 1e9 } })
  end)

  it("ends with samples of a curve or a region", function()
    for _, text in ipairs { "x^2 + y^2 = 1", "(x^2 + y^2 - 1)^2 = 0" } do
      local found = extract { text, box = { -2, 2 } }
      assert.same({ "stalled", 100 }, { found.status, #found })
      for _, s in ipairs(found) do expect.near(1, s.x ^ 2 + s.y ^ 2, 1e-12) end
    end
    local found = extract { "x^2 + y^2 < 1", box = { -2, 2 }, max_solutions = 300 }
    assert.equal(300, #found)
    for _, s in ipairs(found) do assert.is_true(s.x ^ 2 + s.y ^ 2 < 1) end
  end)

  it("solves 600 equations in 600 unknowns #slow", function()
    local box = {}
    for i = 1, 600 do box[i] = { -2, 2 } end
    local function broyden(...)
      local x, residuals = { [0] = 0, [601] = 0, ... }, {}
      for i = 1, 600 do residuals[i] = (3 - 2 * x[i]) * x[i] - x[i - 1] - 2 * x[i + 1] + 1 end
      return residuals
    end
    local root = extract { f = broyden, box = box, max_solutions = 1 }[1]
    for _, residual in ipairs(broyden(table.unpack(root))) do expect.near(0, residual, 1e-14) end
    expect.near(-0.5 ^ 0.5, root.x300, 1e-12) -- far from the ends, 2 x^2 = 1
  end)

  it("describes each root", function()
    local found = extract { "3*x = 3", "(y - 1)^2 * (y - 2) = 0", box = { -1, 2 } }
    local double, edge = found.info[1], found.info[2]
    assert.same({ 1, false, false }, { double.nullity, double.on_edge, double.proved })
    assert.same({ 0, true }, { edge.nullity, edge.on_edge })
    expect.near(3, edge.singular_values[1], 1e-12)
    expect.near(1, edge.singular_values[2], 1e-12)
    assert.is_true(double.residual < 1e-14 and double.iterations > 0 and double.eps0 > 0)
  end)
end)
