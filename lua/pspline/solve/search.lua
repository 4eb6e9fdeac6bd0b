-- ps.solve and ps.count.

local compile = require "pspline.solve.compile"
local core = require "pspline.core"
local options = require "pspline.solve.options"
local result = require "pspline.solve.result"

local RAN_OUT = { complete = true, stalled = true, undecided = true, first = true }

-- Seconds past the timeout that compiling may take, so that even `timeout = 0` checks the problem.
local GRACE = 0.2

---What the core would give for a search that never began.
---@param status string
---@param read table
---@return table found
local function unsearched(status, read)
  local method = read.method == "auto" and "complete" or read.method
  return { status = status, undecided = {}, notes = {},
    stats = { method = method, starts = 0, iterations = 0, evaluations = 0, seconds = core.seconds() - read.started } }
end

---@param description pspline.Problem
---@param read table
---@param problem pspline.Compiled as far as it got
---@return table found
local function timed_out(description, read, problem)
  local found, box = unsearched("timeout", read), {}
  problem.names = problem.names or {}
  for i, range in ipairs(problem.ranges or {}) do box[i] = { range[2], range[3] } end
  found.undecided[1] = problem.ranges and setmetatable(box, result.point_metatable(problem)) or description.box or box
  found.notes[1] = "The time ran out while the problem was being prepared."
  return found
end

---@param where "solve"|"count"
---@param description pspline.Problem
---@param read table
---@param problem pspline.Compiled
---@return table|false|nil found false if the time ran out first
---@return integer|string count or message
local function search(where, description, read, problem)
  options.suit(where, read, problem)
  if problem.is_empty then return unsearched(read.method == "extractor" and "stalled" or "complete", read), 0 end
  if read.checkpoint then return require("pspline.solve.checkpoint").search(where, description, read, problem) end
  return problem.core:search(read, result.point_metatable(problem))
end

---@param where "solve"|"count"
---@param description pspline.Problem
---@return pspline.Result|integer
---@return string? status of a count
return function(where, description)
  local read = options.read(where, description)
  local bar <close> = description.progress == true and require("pspline.solve.progress")()
  read.progress = bar or read.progress

  local problem = {}
  local function prepare() problem = compile(where, description, problem) end
  local found, count = false, nil
  read.deadline = read.started + (read.timeout or math.huge) + GRACE
  if not read.timeout then prepare() end
  if not read.timeout or core.finishes_by(read.deadline, prepare) then
    found, count = search(where, description, read, problem)
  end
  if found == nil then return nil, count end
  if not found then found, count = timed_out(description, read, problem), 0 end
  if read.progress and RAN_OUT[found.status] then read.progress(1.0, count) end
  if read.capped and found.status == "first" then found.status = "max_solutions" end
  if where == "count" then return count, found.status end
  return result.finish(found, count, problem)
end
