-- ps.write_csv: columns as comma-separated text.

local cells = require "pspline.csv.cells"
local check = require "pspline.check"
local core = require "pspline.core"
local data = require "pspline.data"
local text = require "pspline.text"

local WHERE = "write_csv"

---@alias pspline.Column { name: string?, cells: any[] }

---@param cell string
---@return string
local function text_cell(cell)
  cell = cells.guard(cell)
  local plain = cell:find("^%S") and not cell:find('[",;\t\r\n]') and not cell:find(" $")
  return plain and cell or '"' .. cell:gsub('"', '""') .. '"'
end

local FORMATS = { number = text.number, string = text_cell, boolean = tostring }

---@param columns table<string, any>
---@return pspline.Column[]
local function columns_by_name(columns)
  local list = {}
  for name, values in pairs(columns) do
    if type(name) ~= "string" then
      check.fail(WHERE, "unexpected column [%s]: an entry before it is nil", text.describe(name))
    end
    list[#list + 1] = { name = name, cells = values }
  end
  table.sort(list, function(a, b) return a.name < b.name end)
  return list
end

---Reads `cells`, `{ cells, label = name }` or `{ name, cells }`.
---@param entry any
---@return pspline.Column
local function column_of(entry)
  if type(entry) ~= "table" then return { cells = entry } end
  if #entry == 2 and type(entry[1]) == "string" and data.is_sequence(entry[2]) then
    return { name = entry[1], cells = entry[2] }
  end
  check.options(WHERE, entry, { "label" }, true)
  return { name = entry.label, cells = #entry == 1 and data.is_sequence(entry[1]) and entry[1] or entry }
end

---@param columns table
---@return pspline.Column[]
local function columns_in_order(columns)
  local was_read = getmetatable(columns) and getmetatable(columns).__name == "pspline.columns"
  local fields = was_read and getmetatable(columns).__index or check.options(WHERE, columns, { "header" }, true)
  local header = fields.header
  if header ~= nil and #check.type(WHERE, "header", header, "table") ~= #columns then
    check.fail(WHERE, "'header' has %d names for %d columns", #header, #columns)
  end
  local list = {}
  for i, entry in ipairs(columns) do
    list[i] = column_of(entry)
    list[i].name = header and header[i] or list[i].name
  end
  return list
end

---@param list pspline.Column[]
---@return string? line nothing if no column has a name
local function header_line(list)
  local names, any = {}, false
  for i, column in ipairs(list) do
    names[i] = text_cell(check.type(WHERE, "the name of column " .. i, column.name or "", "string"))
    if names[i]:find("^[%d.]+$") then names[i] = '"' .. names[i] .. '"' end -- or it would pass for data
    any = any or column.name ~= nil
  end
  return any and table.concat(names, ",") or nil
end

---@param list pspline.Column[]
---@return integer
local function row_count(list)
  if #list == 0 then check.fail(WHERE, "'columns' is empty") end
  for i, column in ipairs(list) do
    local name = "column " .. (column.name or i)
    check.that(data.is_sequence(column.cells), WHERE, name, "a sequence or an array", column.cells)
    if #column.cells ~= #list[1].cells then
      check.fail(WHERE, "columns differ in length: %s has %d cells, and the first has %d", name,
        #column.cells, #list[1].cells)
    end
  end
  return #list[1].cells
end

---@param path string
---@param columns table
---@return true?
---@return string? message
return function(path, columns)
  data.path(WHERE, "path", path)
  check.type(WHERE, "columns", columns, "table")
  local list = columns[1] == nil and columns_by_name(columns) or columns_in_order(columns)
  local lines, texts = { header_line(list) }, {}
  for row = 1, row_count(list) do
    for i, column in ipairs(list) do
      local cell = column.cells[row]
      local format = FORMATS[type(cell)]
      if not format then
        check.fail(WHERE, "row %d of column %s must be a number, a string or a boolean, not %s", row,
          column.name or i, text.describe(cell))
      end
      texts[i] = format(cell)
    end
    lines[#lines + 1] = table.concat(texts, ",")
  end
  lines[#lines + 1] = ""
  return core.replace_file(path, table.concat(lines, "\n"))
end
