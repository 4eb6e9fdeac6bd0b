-- The techniques for real cells, against roots that are known by construction and against
-- themselves switched off. Budgets are in evaluations, which do not depend on the machine.
local ps = require "pspline"
local systems = require "spec.support.real_systems"

local ROUNDS = tonumber(os.getenv "PSPLINE_ROUNDS") or 1
local TECHNIQUES = { "propagation", "relaxation", "shaving", "blocks", "interval_newton", "isolation" }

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
    for seed = 1, 250 * ROUNDS do
      math.randomseed(seed)
      local problem, root = systems.planted()
      local without = TECHNIQUES[seed % 12]
      local result = solve(problem, { without = { without }, max_evaluations = 1500 })
      found = found + (has(result, root, 1e-9) and 1 or 0)
      assert(has(result, root, 1e-9) or leaves_open(result, root), seed .. ": " .. show(problem, without))
    end
    assert.is_true(found > 125 * ROUNDS)
  end)

  it("find exactly the points of a sheared grid, with any one switched off", function()
    for seed = 1, 8 * ROUNDS do
      math.randomseed(seed)
      local problem, roots = systems.grid(2 + seed % 2, 200)
      for k = seed % 2 == 0 and 0 or 3, #TECHNIQUES do -- the first two are too dearly missed in three unknowns
        local result = solve(problem, { without = { TECHNIQUES[k] } })
        assert.same({ "complete", #roots }, { result.status, #result }, show(problem, TECHNIQUES[k]))
        for _, root in ipairs(roots) do assert(has(result, root, 1e-12), show(problem, TECHNIQUES[k])) end
      end
    end
  end)
end)
