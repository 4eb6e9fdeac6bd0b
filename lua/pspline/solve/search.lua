-- ps.solve and ps.count.

local compile = require "pspline.solve.compile"
local options = require "pspline.solve.options"
local result = require "pspline.solve.result"

local RAN_OUT = { complete = true, stalled = true, undecided = true, first = true }

---@param method string
---@return table found
local function nothing_to_search(method)
  local exhaustive = method ~= "extractor"
  return {
    status = exhaustive and "complete" or "stalled",
    undecided = {},
    notes = {},
    stats = { method = exhaustive and "complete" or method, starts = 0, iterations = 0, evaluations = 0,
      seconds = 0.0 },
  }
end

---@param where "solve"|"count"
---@param description pspline.Problem
---@return pspline.Result|integer
---@return string? status of a count
return function(where, description)
  local read = options.read(where, description)
  local problem = compile(where, description)
  options.suit(where, read, problem)

  local bar <close> = description.progress == true and require("pspline.solve.progress")()
  read.progress = bar or read.progress
  local found, count = nothing_to_search(read.method), 0
  if not problem.is_empty then found, count = problem.core:search(read, result.point_metatable(problem)) end
  if read.progress and RAN_OUT[found.status] then read.progress(1.0, count) end
  if read.capped and found.status == "first" then found.status = "max_solutions" end
  if where == "count" then return count, found.status end
  return result.finish(found, problem)
end
