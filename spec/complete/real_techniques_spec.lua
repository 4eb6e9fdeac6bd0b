-- The techniques for real cells, against roots that are known by construction and against
-- themselves switched off. Budgets are in evaluations, which do not depend on the machine.
local ps = require "pspline"
local families = dofile "bench/families.lua"
local systems = require "spec.support.real_systems"

local ROUNDS = tonumber(os.getenv "PSPLINE_ROUNDS") or 1
local TECHNIQUES = { "propagation", "relaxation", "shaving", "blocks", "interval_newton", "isolation",
  "consequences" }

local function solve(problem, options)
  local call = { method = "complete", threads = 1 }
  for key, value in pairs(problem) do call[key] = value end
  for key, value in pairs(options or {}) do call[key] = value end
  return ps.solve(call)
end

local function has(result, root, tolerance)
  for _, solution in ipairs(result) do
    local near = true
    for i, x in ipairs(root) do near = near and math.abs(solution[i] - x) <= tolerance * math.max(1, math.abs(x)) end
    if near then return true end
  end
  return false
end

local function leaves_open(result, root)
  for _, box in ipairs(result.undecided) do
    local inside = true
    for i, x in ipairs(root) do inside = inside and box[i][1] <= x and x <= box[i][2] end
    if inside then return true end
  end
  return false
end

local function show(problem, without)
  local sides = {}
  for i, side in ipairs(problem.box) do
    sides[i] = type(side) == "table" and ("{%.17g, %.17g}"):format(side[1], side[2]) or side
  end
  return ("%s\nbox {%s} without %s"):format(table.concat(problem, "\n"), table.concat(sides, ", "), without)
end

describe("the techniques for real cells", function()
  it("never lose a planted root", function()
    local found = 0
    for seed = 1, 150 * ROUNDS do
      math.randomseed(seed)
      local problem, root = systems.planted()
      local without = TECHNIQUES[seed % 12]
      local result = solve(problem, { without = { without }, max_evaluations = 800 })
      found = found + (has(result, root, 1e-9) and 1 or 0)
      assert(has(result, root, 1e-9) or leaves_open(result, root), seed .. ": " .. show(problem, without))
    end
    assert.is_true(found > 75 * ROUNDS)
  end)

  it("find exactly the points of a sheared grid, with any one switched off", function()
    for seed = 1, 6 * ROUNDS do
      math.randomseed(seed)
      local problem, roots = systems.grid(2 + seed % 2, 200)
      for k = seed % 2 == 0 and 0 or 3, #TECHNIQUES do -- the first two are too dearly missed in three unknowns
        local result = solve(problem, { without = { TECHNIQUES[k] } })
        assert.same({ "complete", #roots }, { result.status, #result }, show(problem, TECHNIQUES[k]))
        for _, root in ipairs(roots) do assert(has(result, root, 1e-12), show(problem, TECHNIQUES[k])) end
      end
    end
  end)

  local function expect_count(count, problem, evaluations)
    local result = solve(problem, { max_evaluations = evaluations })
    assert.same({ "complete", count }, { result.status, #result })
    return result
  end

  it("combine the equations of Brown's system", function()
    -- All but the last unknown equal a root of n a^n - (n + 1) a^(n - 1) + 1, which has three for odd n.
    for _, root in ipairs(expect_count(3, families.brown(9), 5000)) do
      assert.near(0, 9 * root[1] ^ 9 - 10 * root[1] ^ 8 + 1, 1e-12)
    end
  end)

  it("solve a long band, in whatever order it is written", function()
    math.randomseed(1)
    local problem = families.boundary(1100) -- monotone, so it has one root
    for _, list in ipairs { problem, problem.vars } do
      for i = #list, 2, -1 do
        local j = math.random(i)
        list[i], list[j] = list[j], list[i]
      end
    end
    -- It stands for u'' = (u + t + 1)^3 / 2, which 2 / (2 - t) - t - 1 solves.
    local t = 550 / 1101
    assert.near(2 / (2 - t) - t - 1, expect_count(1, problem, 1000)[1].x550, 1e-6)
  end)

  it("solve independent blocks in turn", function()
    local root = expect_count(1, families.freudenstein(60), 2000)[1]
    for i = 1, 60 do assert.equal(i % 2 == 1 and 5 or 4, root[i]) end
  end)

  it("do not search an empty block again for each solution of the others", function()
    local problem = { box = { -4, 4 } }
    for i = 1, 18 do problem[i] = ("x%d^2 = %d/2"):format(i, i) end
    table.insert(problem, "x1*x2*x3*x4 ~= 0")
    problem[1], problem[2], problem[3] = "x1^2 + x2^2 + x3^2 = 6", "x1*x2*x3 = 1", "x1 + x2^2 = x3 + 1"
    table.insert(problem, "sin(u)^2 + cos(v)^2 = 1.05") -- but the two add up to 2 = 2.1
    table.insert(problem, "cos(u)^2 + sin(v)^2 = 1.05")
    expect_count(0, problem, 20000)
  end)

  it("reach simple roots near zero", function()
    assert.near(-1e-40, expect_count(2, { "x^2 = 1e-80", box = { -1, 1 } })[1].x, 1e-54)
    assert.near(1e-40, expect_count(2, { "x*(x - 1e-40) = 0", box = { -1, 1 } })[2].x, 1e-54)
    assert.near(2e-100, expect_count(2, { "x*y = 2e-200", "x - y = 1e-100", box = { -1, 1 } })[2].x, 1e-114)
  end)

  it("tell close curves apart by eliminating an unknown", function()
    expect_count(0, { "exp(x) - exp(y) = 1", "x = y", box = { 0, 100 } }, 2000)
    expect_count(0, { "sinh(x) = sinh(y) + 1", "x = y", box = { -100, 100 } }, 2000)
    expect_count(0, { "y = x^2", "y^2 - x^4 = 1", box = { -1e8, 1e8 } }, 2000)
    expect_count(0, { "x*y = 1", "x*y^2 - y = z", "z = 0.001", box = { -1e8, 1e8 } }, 5000)
    expect_count(0, { "x^2 + y^2 = z^2 + 1", "x = 3*t", "y = 4*t", "z = 5*t", box = { -1e9, 1e9 } }, 10000)
    -- x + y = 1e6
    assert.near(499999.9999995, expect_count(1, { "x^2 - y^2 = 1", "x - y = 1e-6", box = { 0, 1e8 } }, 2000)[1].y, 1e-9)
    -- e^y = 1 / (e^h - 1), so y = -log h - h/2 + O(h^2)
    local root = expect_count(1, { "exp(x) - exp(y) = 1", "x = y + 1e-9", box = { 0, 100 } }, 50000)[1]
    assert.near(9 * math.log(10) - 0.5e-9, root.y, 1e-13)
  end)

  it("eliminate an unknown to bound a system that has no box", function()
    expect_count(0, { "exp(x) - exp(y) = 1", "x = y" }, 2000)
    assert.near(-math.log(2 ^ 0.001 - 1, 2), expect_count(1, { "2^x - 2^y = 1", "x = y + 0.001" }, 5000)[1].y, 1e-11)
  end)

  it("cut a vast box by magnitude", function()
    local result = expect_count(4, { "x^2*y + x*y^2 = 30", "x*y + x + y = 11", box = { -1e308, 1e308 } }, 20000)
    for _, root in ipairs { { 1, 5 }, { 2, 3 }, { 3, 2 }, { 5, 1 } } do assert.is_true(has(result, root, 0)) end
  end)

  it("take the same steps on any number of threads", function()
    local one, three = solve(families.cyclic(5)), solve(families.cyclic(5), { threads = 3 })
    assert.same({ 10, tostring(one), one.stats.evaluations }, { #three, tostring(three), three.stats.evaluations })
  end)
end)
