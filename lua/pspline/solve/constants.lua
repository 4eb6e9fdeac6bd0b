-- The option `constants`: names for numbers, or for text that may use other constants.

local check = require "pspline.check"
local parser = require "pspline.solve.parser"
local text = require "pspline.text"

local constants = {}

---@alias pspline.Constants table<string, number|pspline.Equation>

---Raises if a constant's text has an unknown, or leads back to the constant itself.
---@param read pspline.Constants
---@param name string
---@param state table<string, "open"|"closed">
local function check_uses(read, name, state)
  if state[name] or type(read[name]) == "number" then return end
  state[name] = "open"
  for _, step in ipairs(read[name]) do
    if step.op == "name" and step.text ~= "pi" then
      parser.fail(read[name], step.at, "%s is not a constant", text.describe(step.text))
    elseif step.op == "constant" and state[step.text] == "open" then
      parser.fail(read[name], step.at, "%s is defined by itself", text.describe(step.text))
    elseif step.op == "constant" then
      check_uses(read, step.text, state)
    end
  end
  state[name] = "closed"
end

---@param where string
---@param given any
---@return pspline.Constants
function constants.read(where, given)
  local read, names, state = {}, {}, {}
  if given == nil then return read end
  check.that(type(given) == "table", where, "constants", "a table of values by name", given)
  for name, value in pairs(given) do
    if type(name) ~= "string" or not name:find("^[A-Za-z_][A-Za-z0-9_]*$") then
      check.fail(where, "'constants' goes by name, as in {c = 1}, and %s is no name", text.describe(name))
    end
    names[#names + 1], read[name] = name, value or true
  end
  table.sort(names) -- so that the same fault is always met first
  for _, name in ipairs(names) do
    local label, value = "constants." .. name, given[name]
    if type(value) == "string" then
      read[name] = parser.parse({ where = where, label = "'" .. label .. "'", source = value }, read, "value")
    else
      local valid = type(value) == "number" and value - value == 0
      check.that(valid, where, label, "a finite number, or a string such as '2^100 + 1'", value)
    end
  end
  for _, name in ipairs(names) do check_uses(read, name, state) end
  return read
end

---@param where string
---@param read pspline.Constants
---@param unknowns string[]
function constants.check_apart(where, read, unknowns)
  for _, name in ipairs(unknowns) do
    if read[name] then check.fail(where, "%s is both one of the 'constants' and an unknown", text.describe(name)) end
  end
end

return constants
