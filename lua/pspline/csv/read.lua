-- ps.read_csv: a table's columns, by position and by name.

local cells = require "pspline.csv.cells"
local check = require "pspline.check"
local core = require "pspline.core"
local data = require "pspline.data"
local layout = require "pspline.csv.layout"
local source = require "pspline.lists.source"
local text_of = require "pspline.text"

local WHERE = "read_csv"
local TOTALS = { total = true, totals = true, sum = true }

---A fault in the file is thrown as one of these, and comes out as a message.
local Fault = {}

---@param place? integer
---@param cause string a pattern for string.format
---@param ... any
local function fault(place, cause, ...) error(setmetatable({ place = place, cause = cause:format(...) }, Fault)) end

---Whether a row within the table is none of its data: a rule, a comment, or the header again.
---@param text string
---@param at integer
---@param row string[]
---@param fits boolean
---@param way pspline.CsvLayout
---@return boolean
local function is_interlude(text, at, row, fits, way)
  if cells.is_comment(text, at) and (way.numbered or not fits) or layout.is_rule(text, at) then return true end
  local header = way.numbered and fits and way.header
  for i = 1, header and way.width or 0 do
    if row[i] ~= header[i] then return false end
  end
  return header and true or false
end

---Whether a row is words about the table, such as "(100 rows)" or "Total;1060", if no data follow.
---@param row string[]
---@param filled integer
---@param fits boolean
---@param way pspline.CsvLayout
---@return boolean
local function may_close(row, filled, fits, way)
  local total = way.numbered and fits and way.width > 1 and TOTALS[row[1]:lower():match("^(%a*):?$")]
  local is_phrase = filled == 1
    or way.delimiter == " " and not table.concat(row, "", 1, math.min(filled, #row)):find("%d")
  return total or not fits and is_phrase and row[1]:find("%a%a%a") ~= nil and cells.kind(row[1]) == "text"
end

---@param text string
---@param way pspline.CsvLayout
---@return string[][] columns
---@return integer[] places of the rows
local function split_columns(text, way)
  local columns, places, row, width, at = {}, {}, {}, way.width, way.at
  local closing -- the first of the rows that may close the table
  for i = 1, width do columns[i] = {} end
  while at <= #text do
    local after, count, filled = core.split_row(text, at, way.delimiter, row, width)
    if not after then fault(at, "%s", count) end
    local fits = count >= width and filled <= width
    local is_plain = fits and filled > 0 and not closing and row[1]:find("^%-?%d")
    if is_plain or filled > 0 and not is_interlude(text, at, row, fits, way) then
      if not is_plain and may_close(row, filled, fits, way) then
        closing = closing or at
      elseif closing then
        fault(closing, "'%s' stands in the midst of the table", source.word(text, closing))
      elseif not fits then
        fault(at, "the row has %d cell%s, and the table %d", count, count == 1 and "" or "s", width)
      else
        local number = #places + 1
        places[number] = at
        for i = 1, width do columns[i][number] = row[i] end
      end
    end
    at = after
  end
  return columns, places
end

---@class pspline.CsvColumn
---@field cells string[]
---@field values table<string, pspline.Array> under each decimal mark that reads them all
---@field outcome table<string, boolean|integer> the second result of cells.numbers

---@param column string[]
---@param marks string[]
---@param places integer[]
---@return pspline.CsvColumn
local function read_both_ways(column, marks, places)
  local read = { cells = column, values = {}, outcome = {} }
  for _, mark in ipairs(marks) do read.values[mark], read.outcome[mark] = cells.numbers(column, mark) end
  if next(read.values) or #marks == 1 then return read end
  for _, cell in ipairs(column) do
    if cell ~= "" and cells.kind(cell) ~= "number" then return read end
  end
  local first, later = math.min(read.outcome["."], read.outcome[","]), math.max(read.outcome["."], read.outcome[","])
  fault(places[later], "'%s' has another decimal mark than '%s' above it", column[later], column[first])
end

---The decimal mark that the columns show, if they agree on one.
---@param columns pspline.CsvColumn[]
---@return string?
local function evident_mark(columns)
  local point, comma = false, false
  for _, column in ipairs(columns) do
    point = point or column.values["."] and not column.values[","]
    comma = comma or column.values[","] and not column.values["."]
  end
  return point and not comma and "." or comma and not point and "," or nil
end

---"1.234" is taken as a decimal unless semicolons hint at a decimal comma; "1,234" never is.
---@param column pspline.CsvColumn
---@param places integer[]
---@param delimiter string
---@return string
local function mark_without_evidence(column, places, delimiter)
  local point, comma = column.values["."], column.values[","]
  local differs, row = 0, nil
  if #point > 0 then differs, row = (point:lt(comma) + point:gt(comma)):max() end
  if differs == 0 or delimiter ~= ";" and not column.cells[row]:find(",", 1, true) then return "." end
  fault(places[row], "'%s' may be %s or %s; give the option 'decimal'", column.cells[row],
    text_of.number(point[row]), text_of.number(comma[row]))
end

---@param column pspline.CsvColumn
---@param mark? string
---@return pspline.Array|number[]|string[]
local function final_values(column, mark)
  if mark and column.outcome[mark] then return cells.exact_numbers(column.cells, column.values[mark], mark) end
  if mark then return column.values[mark] end
  for i, cell in ipairs(column.cells) do column.cells[i] = cells.unguard(cell) end
  return column.cells
end

---Spreadsheets and Markdown leave nameless, empty columns at the sides.
---@param columns string[][]
---@param names string[]
local function trim_sides(columns, names)
  for _, last in ipairs { true, false } do
    while #columns > 1 do
      local side = last and #columns or 1
      if names[side] ~= "" or #columns[side] > 0 and table.concat(columns[side]) ~= "" then break end
      table.remove(columns, side)
      table.remove(names, side)
    end
  end
end

---@param text string
---@param line integer
---@return integer place
local function start_of_line(text, line)
  local at = 1
  for _ = 2, line do
    at = text:match("^[^\r\n]*\r?\r?\n()", at) or text:match("^[^\r\n]*\r()", at)
    if not at then fault(nil, "the file has no line %d", line) end
  end
  return at
end

---@param text string
---@param options pspline.CsvOptions
---@param is_doubtful boolean whether the text beyond ASCII may have been decoded wrongly
---@return pspline.Columns
local function parse(text, options, is_doubtful)
  local start = type(options.header) == "number" and start_of_line(text, options.header) or 1
  local way, cause, place = layout.choose(text, start, options)
  if not way then fault(place, "%s", cause) end
  if way.width > layout.MOST_COLUMNS then fault(way.at, "more than the limit of %d columns", layout.MOST_COLUMNS) end
  local header, names = way.header, {}
  local foreign = is_doubtful and text:find("[\x80-\xFF]", (header or way).at)
  if foreign then fault(foreign, "the text is neither UTF-8 nor Western European; save the file as UTF-8") end
  if header and (#header < way.width or header.filled > way.width) then
    fault(header.at, "the header has %d names, and the table %d columns", #header, way.width)
  end
  for i = 1, way.width do names[i] = header and cells.unguard(header[i]) or "" end
  local columns, places = split_columns(text, way)
  trim_sides(columns, names)

  local marks = options.decimal and { options.decimal } or { ".", "," }
  for i, column in ipairs(columns) do columns[i] = read_both_ways(column, marks, places) end
  local result, evident = {}, evident_mark(columns)
  for i, column in ipairs(columns) do
    local mark = next(column.values)
    if column.values["."] and column.values[","] then
      mark = evident or mark_without_evidence(column, places, way.delimiter)
    end
    result[i] = final_values(column, mark)
    if result[names[i]] then fault(header.at, "two columns are named '%s'", names[i]) end
    if names[i] ~= "" then result[names[i]] = result[i] end
  end
  return setmetatable(result, { __name = "pspline.columns", __index = { header = header and names } })
end

---@param path string
---@param options? pspline.CsvOptions
---@return pspline.Columns?
---@return string? message
return function(path, options)
  data.path(WHERE, "path", path)
  check.options(WHERE, options == nil and {} or options, { "delimiter", "decimal", "header" })
  local delimiter, decimal, header = (options or {}).delimiter, (options or {}).decimal, (options or {}).header
  local is_mark = type(delimiter) == "string" and delimiter:find('^[%p \t]$') and delimiter ~= '"'
  check.that(delimiter == nil or is_mark, WHERE, "delimiter", "a tab, a blank or one punctuation mark", delimiter)
  if decimal ~= nil then check.choice(WHERE, "decimal", decimal, { ".", "," }) end
  if header ~= nil and type(header) ~= "boolean" then header = check.integer(WHERE, "header", header, 1) end
  return source.parse(path, function(text, is_doubtful)
    local ok, result = pcall(parse, text, { delimiter = delimiter, decimal = decimal, header = header }, is_doubtful)
    if ok then return result end
    if getmetatable(result) ~= Fault then error(result, 0) end
    return nil, (result.place and ("line %d: "):format(source.line_number(text, result.place)) or "") .. result.cause
  end)
end
