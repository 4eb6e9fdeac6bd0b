-- ps.solve: its options, and the choice of method.

local check = require "pspline.check"
local compile = require "pspline.solve.compile"
local result = require "pspline.solve.result"

local OPTIONS = {
  "f", "jacobian", "vars", "box", "over", "method", "max_solutions", "max_evaluations", "max_starts",
  "timeout", "seed", "threads", "x0", "extractors", "on_solution", "progress", "shard", "without",
}
local METHODS = { "auto", "extractor", "complete" }
local LIMITS = { "max_solutions", "max_evaluations", "max_starts" }
local MAX_THREADS = 256

---@param given table
---@param options table
local function read_limits(given, options)
  for _, name in ipairs(LIMITS) do
    if given[name] ~= nil and given[name] ~= math.huge then
      options[name] = check.integer("solve", name, given[name], 1)
    end
  end
  local timeout = given.timeout
  local valid = timeout == nil or type(timeout) == "number" and timeout >= 0
  options.timeout = check.that(valid, "solve", "timeout", "a number of seconds", timeout)
end

---@param shard any
---@param options table
local function read_shard(shard, options)
  check.that(type(shard) == "table" and #shard == 2, "solve", "shard", "a pair {i, n}", shard)
  options.shards = check.integer("solve", "shard[2]", shard[2], 1)
  options.shard = check.integer("solve", "shard[1]", shard[1], 1, options.shards)
  if options.method == "extractor" then
    check.fail("solve", "'shard' divides a complete search, so it cannot go with method 'extractor'")
  end
  options.method = "complete"
end

---@param given table
---@return table options as the core takes them
local function read_options(given)
  local options = { method = "auto", extractors = true }
  read_limits(given, options)
  if given.method ~= nil then options.method = check.choice("solve", "method", given.method, METHODS) end
  if given.shard ~= nil then read_shard(given.shard, options) end
  if given.without ~= nil then
    options.without = ","
    for i, name in ipairs(check.type("solve", "without", given.without, "table")) do
      options.without = options.without .. check.type("solve", ("without[%d]"):format(i), name, "string") .. ","
    end
  end
  if given.seed ~= nil then
    local seed = type(given.seed) == "number" and math.tointeger(given.seed)
    check.that(seed, "solve", "seed", "an integer", given.seed)
    options.seed = seed
  end
  if given.extractors ~= nil then
    options.extractors = check.type("solve", "extractors", given.extractors, "boolean")
  end
  if given.on_solution ~= nil then
    options.on_solution = check.type("solve", "on_solution", given.on_solution, "function")
    options.threads = 1 -- so that solutions come in the same order each time
  end
  if given.threads ~= nil then
    options.threads = check.integer("solve", "threads", given.threads, 1, MAX_THREADS)
  end
  if given.progress ~= nil and type(given.progress) ~= "boolean" then
    local valid = type(given.progress) == "function"
    options.progress = check.that(valid, "solve", "progress", "a function or a boolean", given.progress)
  end
  return options
end

---@param method string
---@return table found
local function nothing_to_search(method)
  local exhaustive = method ~= "extractor"
  return {
    status = exhaustive and "complete" or "stalled",
    undecided = {},
    stats = { method = exhaustive and "complete" or method, starts = 0, iterations = 0, evaluations = 0,
      seconds = 0.0 },
  }
end

---@param description pspline.Problem
---@return pspline.Result
return function(description)
  local options = read_options(check.options("solve", description, OPTIONS, true))
  local problem = compile("solve", description)
  if problem.refusal and options.method == "complete" then
    check.fail("solve", "%s needs a function that can be traced, and 'f' cannot: %s",
      options.shard and "'shard'" or "method 'complete'", problem.refusal)
  end
  if problem.refusal then options.method = "extractor" end
  options.x0 = problem.x0

  local bar <close> = description.progress == true and require("pspline.solve.progress")()
  options.progress = bar or options.progress
  local found = problem.is_empty and nothing_to_search(options.method)
    or problem.core:search(options, result.point_metatable(problem))
  local ran_out = found.status == "complete" or found.status == "stalled" or found.status == "undecided"
  if options.progress and ran_out then options.progress(1.0, #found) end
  return result.finish(found, problem)
end
