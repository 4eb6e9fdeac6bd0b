-- The options of ps.solve and ps.count: each by itself, and then against the problem.

local check = require "pspline.check"
local core = require "pspline.core"

local options = {}

local NAMES = {
  "f", "jacobian", "vars", "box", "over", "constants", "where", "first", "method", "max_solutions",
  "max_evaluations", "max_starts", "timeout", "seed", "threads", "x0", "extractors", "on_solution", "progress",
  "shard", "checkpoint", "without",
}
local METHODS = { "auto", "extractor", "complete" }
local LIMITS = { "max_solutions", "max_evaluations", "max_starts", "first" }
local MAX_THREADS = 256

-- The options that only a complete search can honour.
local EXHAUSTIVE = { "shard", "first", "checkpoint" }

---@param where string
---@param given table
---@param read table
local function read_limits(where, given, read)
  for _, name in ipairs(LIMITS) do
    if given[name] ~= nil and given[name] ~= math.huge then read[name] = check.integer(where, name, given[name], 1) end
  end
  local timeout = given.timeout
  local valid = timeout == nil or type(timeout) == "number" and timeout >= 0
  read.timeout = check.that(valid, where, "timeout", "a number of seconds", timeout)
end

---@param where string
---@param given table
---@param read table
local function read_method(where, given, read)
  if given.method ~= nil then read.method = check.choice(where, "method", given.method, METHODS) end
  local shard = given.shard
  if shard ~= nil then
    check.that(type(shard) == "table" and #shard == 2, where, "shard", "a pair {i, n}", shard)
    read.shards = check.integer(where, "shard[2]", shard[2], 1)
    read.shard = check.integer(where, "shard[1]", shard[1], 1, read.shards)
  end
  if given.checkpoint ~= nil then
    read.checkpoint = require("pspline.solve.checkpoint").check_path(where, "checkpoint", given.checkpoint)
  end
  if read.method == "complete" then read.exhaustive_for = "method 'complete'" end
  for _, name in ipairs(EXHAUSTIVE) do
    if read[name] and read.method == "extractor" then
      check.fail(where, "'%s' needs a complete search, so it cannot go with method 'extractor'", name)
    end
    if read[name] then read.method, read.exhaustive_for = "complete", ("'%s'"):format(name) end
  end
end

---@param where string
---@param given table
---@param read table
local function read_callbacks(where, given, read)
  if given.where ~= nil then read.where = check.type(where, "where", given.where, "function") end
  if given.on_solution ~= nil then
    read.on_solution = check.type(where, "on_solution", given.on_solution, "function")
    read.threads = 1 -- so that solutions come in the same order each time
  end
  if given.progress ~= nil and type(given.progress) ~= "boolean" then
    local valid = type(given.progress) == "function"
    read.progress = check.that(valid, where, "progress", "a function or a boolean", given.progress)
  end
end

---@param where string
---@param names any
---@return string names each between commas
local function read_without(where, names)
  for key, name in pairs(check.type(where, "without", names, "table")) do
    local valid = math.type(key) == "integer" and type(name) == "string" and core.can_go_without(name)
    check.that(valid, where, ("without[%s]"):format(key), "the name of a technique that can be switched off", name)
  end
  return "," .. table.concat(names, ",") .. ","
end

---@param where "solve"|"count"
---@param given any
---@return table options as the core takes them
function options.read(where, given)
  check.options(where, given, NAMES, true)
  local read = { method = "auto", extractors = true, counts = where == "count", started = core.seconds() }
  read_limits(where, given, read)
  read_method(where, given, read)
  read_callbacks(where, given, read)
  if given.without ~= nil then read.without = read_without(where, given.without) end
  if given.seed ~= nil then
    read.seed = type(given.seed) == "number" and math.tointeger(given.seed)
    check.that(read.seed, where, "seed", "an integer", given.seed)
  end
  if given.extractors ~= nil then read.extractors = check.type(where, "extractors", given.extractors, "boolean") end
  if given.threads ~= nil then read.threads = check.integer(where, "threads", given.threads, 1, MAX_THREADS) end
  return read
end

---Refuses what the problem does not allow.
---@param where "solve"|"count"
---@param read table
---@param problem pspline.Compiled
function options.suit(where, read, problem)
  local real, open, closed
  for i, name in ipairs(problem.names) do
    local domain, lo, hi = table.unpack(problem.ranges[i])
    if domain == "reals" then real = real or name end
    if hi == math.huge or lo == -math.huge and domain ~= "primes" then open = open or name else closed = name end
  end
  if read.first and real then
    check.fail(where, "'first' is for integers and primes, and '%s' is real; 'max_solutions' stops after any", real)
  end
  if read.shard and not closed then check.fail(where, "'shard' needs a finite range of some unknown to cut") end
  if open and read.method == "extractor" then
    check.fail(where, "method 'extractor' needs a finite 'box', and '%s' has no bound", open)
  end
  -- Trying every point would prove nothing of a function that changes from call to call.
  local is_impure = problem.refusal and problem.refusal:find "more than its arguments"
  if problem.refusal and (real or is_impure) then
    if read.exhaustive_for or open then
      check.fail(where, "%s needs a function that can be traced%s, and 'f' cannot: %s",
        read.exhaustive_for or "a search with no finite 'box'", real and " when an unknown is real" or "",
        problem.refusal)
    end
    read.method = "extractor"
  end
  if read.first and read.max_solutions then -- whichever is less
    read.capped = read.max_solutions < read.first
    read.first, read.max_solutions = math.min(read.first, read.max_solutions), nil
  end
  read.x0 = problem.x0
end

return options
