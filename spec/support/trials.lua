-- For random problems over integers and primes, whose `over` and `box` name each unknown.

local ps = require "pspline"

local trials = {}

function trials.pick(list) return list[math.random(#list)] end

---@return string solutions as text
---@return string status
function trials.solve(problem, without)
  local options = { over = problem.over, box = problem.box, method = "complete", threads = problem.threads or 1,
    without = without, table.unpack(problem) }
  local found, texts = ps.solve(options), {}
  for i, solution in ipairs(found) do texts[i] = table.concat(solution, ",") end
  return table.concat(texts, " "), found.status
end

local function describe_problem(problem)
  local sides = {}
  for name, side in pairs(problem.box) do
    sides[#sides + 1] = ("%s in %d..%d %s"):format(name, side[1], side[2], problem.over[name])
  end
  return table.concat(problem, "; ") .. " for " .. table.concat(sides, ", ")
end

function trials.assert_same(expected, found, problem)
  assert(expected == found, ("%s\nwanted %s\nfound  %s"):format(describe_problem(problem),
    expected:sub(1, 300), found:sub(1, 300)))
end

return trials
