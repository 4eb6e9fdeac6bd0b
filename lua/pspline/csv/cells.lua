-- What the cells of a table mean: numbers under either decimal mark, or text.

local core = require "pspline.core"
local source = require "pspline.lists.source"

local cells = {}

---@param cell string
---@return boolean
local function could_run(cell) return (cell:find("^'*%s*[=+@-]") or cell:find("^'*[\t\r]")) ~= nil end

---A spreadsheet runs a cell that starts like a formula, even in quotes; an apostrophe stops it.
---@param cell string
---@return string
function cells.guard(cell) return could_run(cell) and "'" .. cell or cell end

---@param cell string
---@return string
function cells.unguard(cell) return cell:find("^'") and could_run(cell) and cell:sub(2) or cell end

---@param cell string
---@return string
local function plain(cell)
  cell = source.plain(cell)
  local first = cell:find("%S")
  return first and cell:match(".*%S", first) or ""
end

---@param column string[]
---@param point "."|","
---@return pspline.Array? values
---@return boolean|integer rounded whether a long integer was; or the first cell that is no number
function cells.numbers(column, point) return core.read_numbers(column, point, plain) end

---The same column with its long integers exact.
---@param column string[]
---@param values pspline.Array
---@param point "."|","
---@return number[]
function cells.exact_numbers(column, values, point)
  local exact = values:totable()
  for i, cell in ipairs(column) do
    local digits = not cell:find("[%a" .. point .. "]") and plain(cell):gsub("[^%d-]", "")
    exact[i] = digits and math.tointeger(tonumber(digits)) or exact[i]
  end
  return exact
end

local GAPS = { [""] = true, na = true, ["n/a"] = true, null = true, none = true, ["?"] = true }

---@param text string
---@param at integer
---@return boolean
function cells.is_comment(text, at) -- and not a spreadsheet's error, such as #N/A or #DIV/0!
  return text:byte(at) == 35 and not text:find("^#%u[%u/0]+[!?A]", at)
end

---A gap stands where a value is missing, and so says nothing about its column.
---@param cell? string
---@return "gap"|"number"|"text"
function cells.kind(cell)
  if not cell or GAPS[cell:lower()] or cell:find("^#") and not cells.is_comment(cell, 1) then return "gap" end
  return (cells.numbers({ cell }, ".") or cells.numbers({ cell }, ",")) and "number" or "text"
end

return cells
