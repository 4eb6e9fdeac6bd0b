-- Checks on the sequences and file names that plots, tables and lists take.

local check = require "pspline.check"
local core = require "pspline.core"
local text = require "pspline.text"

local data = {}

local ARRAY = getmetatable(core.array(0))

---@param value any
---@return boolean
function data.is_array(value) return type(value) == "userdata" and getmetatable(value) == ARRAY end

---A table or a ps.array.
---@param value any
---@return boolean
function data.is_sequence(value) return type(value) == "table" or data.is_array(value) end

---@param value any
---@return boolean
function data.is_callable(value)
  local meta = getmetatable(value)
  return type(value) == "function" or type(meta) == "table" and meta.__call ~= nil
end

---@param where string
---@param name string
---@param values any
---@return number[] values
function data.numbers(where, name, values)
  check.that(data.is_sequence(values), where, name, "a sequence or an array of numbers", values)
  if type(values) == "table" and #values == 0 and next(values) ~= nil then
    check.fail(where, "'%s' must be a sequence, but has no item 1 and the key %s", name,
      text.describe((next(values))))
  end
  for i = 1, type(values) == "table" and #values or 0 do
    if type(values[i]) ~= "number" then
      check.fail(where, "'%s[%d]' must be a number, not %s", name, i, text.describe(values[i]))
    end
  end
  return values
end

---@param where string
---@param name string
---@param path any
---@return string path
function data.path(where, name, path)
  local ok = type(path) == "string" and path ~= "" and not path:find("\0", 1, true)
  return check.that(ok, where, name, "a file name", path)
end

---The text with U+FFFD for each byte that is not UTF-8.
---@param bytes string
---@return string
function data.valid_utf8(bytes)
  local parts, from = {}, 1
  while true do
    local _, bad = utf8.len(bytes, from)
    parts[#parts + 1] = bytes:sub(from, bad and bad - 1)
    if not bad then return table.concat(parts, "\u{FFFD}") end
    from = bad + 1
  end
end

return data
