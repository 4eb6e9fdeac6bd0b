-- The option `checkpoint` and ps.merge: whose file it is, and what to say if it is another's.

local check = require "pspline.check"
local compile = require "pspline.solve.compile"
local core = require "pspline.core"
local result = require "pspline.solve.result"
local statement = require "pspline.solve.statement"
local text = require "pspline.text"

local checkpoint = {}

-- Floats from f may differ by this share, as from one libm to another.
local TOLERANCE = 1e-11
local IDENTIFYING_TIME = 0.4 -- seconds that it may take even past the timeout, enough for the probes
local MOST_LISTED = 10 -- shards or files that a note names

---Compiles a statement's text, with this release's rules.
---@param said pspline.Statement
---@return pspline.Compiled? problem nil if the text is not valid
local function compiled(said)
  if said.problem == nil then
    local description = { vars = said.names, constants = next(said.constants) and said.constants, box = {}, over = {} }
    for i, range in ipairs(said.ranges) do
      description.over[i], description.box[i] = range[1], { range[2], range[3] }
    end
    table.move(#said.equations > 0 and said.equations or { "0 <= 0" }, 1, math.max(#said.equations, 1), 1, description)
    local ok, problem = pcall(compile, "solve", description)
    if not ok and not tostring(problem):find "ps%.solve: " then error(problem, 0) end
    said.problem = ok and not problem.is_empty and problem
  end
  return said.problem or nil
end

---@param said pspline.Statement
---@return string? fingerprint of the text alone
local function text_fingerprint(said) return compiled(said) and compiled(said).core:fingerprint() end

---@param a pspline.Statement
---@param b pspline.Statement
---@return boolean
local function have_same_text(a, b)
  return table.concat(statement.text_lines(a), "\n") == table.concat(statement.text_lines(b), "\n")
    or (text_fingerprint(a) or a) == text_fingerprint(b)
end

---@param a string[]
---@param b string[]
---@return boolean
local function are_alike(a, b)
  for i = 1, math.max(#a, #b) do
    local x, y = statement.number(a[i]), statement.number(b[i])
    local is_rounded = x and y and (math.type(x) == "float" or math.type(y) == "float")
    if a[i] ~= b[i] and not (is_rounded and math.abs(x - y) <= TOLERANCE * math.min(math.abs(x), math.abs(y))) then
      return false
    end
  end
  return true
end

---@param saved pspline.Statement
---@param other pspline.Statement
---@param f? function the other's, where it is at hand
---@return boolean
local function have_same_values(saved, other, f)
  local known, compared = {}, 0
  for _, probe in ipairs(other.probes) do known[table.concat(probe.point, " ")] = probe.values end
  for _, probe in ipairs(saved.probes) do
    local values = known[table.concat(probe.point, " ")] or f and statement.values_at(f, probe.point)
    if values and not are_alike(probe.values, values) then return false end
    if values then compared = compared + 1 end
  end
  return compared > 0
end

---@param saved pspline.Statement
---@param other pspline.Statement
---@param f? function the other's, where it is at hand
---@return boolean
local function say_the_same(saved, other, f)
  if #saved.probes + #other.probes == 0 then return have_same_text(saved, other) end
  local function whole(said) return #said.probes == 0 and text_fingerprint(said) or said.trace end
  if whole(saved) and whole(saved) == whole(other) then return true end
  -- Another release may trace f otherwise, or not at all. Then its values must do.
  if saved.trace and other.trace and saved.release == other.release then return false end
  return #saved.probes > 0 and #other.probes > 0 and have_same_text(saved, other) and have_same_values(saved, other, f)
end

---@param said pspline.Statement
---@param i integer
---@return string
local function show_range(said, i)
  local domain, lo, hi = table.unpack(said.ranges[i])
  return ("the %s from %s to %s"):format(domain, text.number(lo), text.number(hi))
end

---@param saved pspline.Statement
---@param other pspline.Statement
---@param f? function the other's, where it is at hand
---@return string? how the saved problem differs
local function difference(saved, other, f)
  if table.concat(saved.names, "\0") ~= table.concat(other.names, "\0") then
    return "its unknowns are " .. text.describe(table.concat(saved.names, ", "))
  end
  for i, name in ipairs(saved.names) do
    local a, b = saved.ranges[i], other.ranges[i]
    if a[1] ~= b[1] or a[2] ~= b[2] or a[3] ~= b[3] then
      return ("there %s is over %s, not %s"):format(name, show_range(saved, i), show_range(other, i))
    end
  end
  if say_the_same(saved, other, f) then return nil end
  if #saved.probes > 0 then return "its function 'f' or its equations differ" end
  return ("its equations%s differ; the first is %s"):format(next(saved.constants) and " or constants" or "",
    text.describe(saved.equations[1]))
end

---@param where string
---@param name string
---@param path any
---@return string path
function checkpoint.check_path(where, name, path)
  return check.that(type(path) == "string" and path ~= "" and not path:find "\0", where, name, "a path", path)
end

---@param where string
---@param path string
---@param message string
---@return nil
---@return string
local function failure(where, path, message) return nil, ("ps.%s: %s: %s"):format(where, path, message) end

---@param record string
---@param said pspline.Statement
---@param f? function
---@return string? why the record's file cannot serve this problem
local function objection(record, said, f)
  local saved, message = statement.read(record)
  if not saved then return message end
  message = difference(saved, said, f)
  if not message and (saved.shard[1] ~= said.shard[1] or saved.shard[2] ~= said.shard[2]) then
    message = ("it is shard %d of %d, not %d of %d"):format(saved.shard[1], saved.shard[2], table.unpack(said.shard))
  end
  return message and "the checkpoint is of another problem: " .. message
end

---Searches from what the file holds, if anything, and saves there.
---@param where "solve"|"count"
---@param description pspline.Problem
---@param read table the options
---@param problem pspline.Compiled
---@return table|false|nil found false if the time ran out first
---@return integer|string|nil count or message
function checkpoint.search(where, description, read, problem)
  local path, said, message = read.checkpoint, nil, nil
  local journal <close>, record = core.open_journal(path, true)
  if not journal then return failure(where, path, record) end
  local function identify()
    said = statement.of(description, problem, { read.shard or 1, read.shards or 1 })
    message = record and objection(record, said, description.f)
  end
  if not core.finishes_by(math.max(read.deadline, core.seconds() + IDENTIFYING_TIME), identify) then return false end
  if message then return failure(where, path, message) end
  read.journal, read.statement = journal, statement.write(said)
  local found, count = problem.core:search(read, result.point_metatable(problem))
  if not found then return failure(where, path, count) end
  return found, count
end

---@class pspline.Union
---@field first? pspline.Statement
---@field first_path? string
---@field seen table<integer, true>|false the shards, while all are of one division
---@field unfinished string[] paths

---@param union pspline.Union
---@param path string
---@return string? message
local function add_file(union, path)
  local journal <close>, record = core.open_journal(path, false)
  if not journal then return record end
  if not record then return table.insert(union.unfinished, path) end
  local said, message = statement.read(record)
  if not said then return message end
  union.first, union.first_path = union.first or said, union.first_path or path
  if not compiled(union.first) then return "the checkpoint is damaged: its problem is not valid" end
  message = difference(said, union.first)
  if message then return ("the checkpoint is of another problem than %s: %s"):format(union.first_path, message) end
  if said.shard[2] ~= union.first.shard[2] then union.seen = false end
  if union.seen then union.seen[said.shard[1]] = true end
  local is_finished, trouble = compiled(union.first).core:add_checkpoint(journal)
  if is_finished == false then table.insert(union.unfinished, path) end
  return trouble
end

---@param items any[] at most one more than are listed
---@return string
local function listing(items)
  return table.concat(items, ", ", 1, math.min(#items, MOST_LISTED)) .. (#items > MOST_LISTED and " and more" or "")
end

---Says what keeps the union from being complete.
---@param union pspline.Union
---@param notes string[]
local function note_gaps(union, notes)
  local missing, shards = {}, union.first.shard[2]
  for i = 1, union.seen and shards or 0 do
    if not union.seen[i] then missing[#missing + 1] = i end
    if #missing > MOST_LISTED then break end
  end
  if #missing > 0 then
    table.insert(notes, ("No checkpoint is there for shard%s %s of %d."):format(#missing > 1 and "s" or "",
      listing(missing), shards))
  end
  if #union.unfinished > 0 then table.insert(notes, ("Not finished: %s."):format(listing(union.unfinished))) end
end

---@param paths string[]
---@return pspline.Result|integer|nil
---@return string? status of a count, or a message
function checkpoint.merge(paths)
  check.that(type(paths) == "table" and #paths > 0, "merge", "paths", "a sequence of paths", paths)
  for key in pairs(paths) do
    check.that(math.type(key) == "integer" and key >= 1 and key <= #paths, "merge", "paths",
      "a sequence, whose keys are 1, 2, ...", key)
  end
  for i = 1, #paths do checkpoint.check_path("merge", ("paths[%d]"):format(i), paths[i]) end
  local union = { seen = {}, unfinished = {} }
  for _, path in ipairs(paths) do
    local message = add_file(union, path)
    if message then return failure("merge", path, message) end
  end
  if not union.first then return failure("merge", paths[1], "the checkpoint holds nothing yet") end

  local problem, has_function = compiled(union.first), #union.first.probes > 0
  problem.refusal = has_function and not union.first.trace or nil
  local found, count, is_count = problem.core:merged(result.point_metatable(problem), problem.refusal)
  if is_count then return count, found.status end
  if found.status ~= "complete" then note_gaps(union, found.notes) end
  return result.finish(found, count, problem, has_function)
end

return checkpoint
