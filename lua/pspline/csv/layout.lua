-- Finds a table's delimiter, its header and its first row, by trial on the head of the file.

local cells = require "pspline.csv.cells"
local core = require "pspline.core"

---@class pspline.CsvRow
---@field [integer] string
---@field at integer
---@field after integer
---@field filled integer the place of the last cell that is not empty
---@field numbers integer how many cells are
---@field texts integer
---@field apart boolean an empty row comes before it
---@field is_remark boolean

---@class pspline.CsvLayout
---@field delimiter string
---@field width integer
---@field at integer where the data start
---@field header? pspline.CsvRow
---@field numbered boolean the first column holds numbers, so text there may be a comment or a total

local layout = {}

layout.MOST_COLUMNS = 1 << 14
layout.NONE = "\n" -- the delimiter of a single column

local HEAD_ROWS, HEAD_BYTES = 500, 1 << 20 -- room for 200 lines of titles, and more of data
local MOSTLY_NUMBERS = 1.5 -- a score: 1 for rows that all fit, and 1 more if their cells are all numbers
local DELIMITERS = { "\t", ";", ",", "|", " " }
local LOOSE = { ["|"] = true, [" "] = true } -- these stand unquoted in ordinary text too

---@param text string
---@param at integer
---@return boolean
function layout.is_rule(text, at) -- or a Markdown fence
  return (text:find("^[|:+ ]*[-=][-=][-=][-=|:+ ]*%f[\r\n\0]", at) or text:find("^```%a*%f[\r\n\0]", at)) ~= nil
end

---@param text string
---@param at integer
---@param delimiter string
---@return pspline.CsvRow[] rows that are not empty
local function head_rows(text, at, delimiter)
  local rows, apart, start = {}, false, at
  while at <= #text and #rows < HEAD_ROWS and (at - start < HEAD_BYTES or #rows < 3) do
    local row = { at = at, apart = apart, numbers = 0, texts = 0, is_remark = cells.is_comment(text, at) }
    local after, _, filled = core.split_row(text, at, delimiter, row, layout.MOST_COLUMNS + 1)
    if not after then -- a title may use quotes as it likes; the reader reports such a row of data
      row = { text:match("^[^\r\n]*", at), at = at, apart = apart, numbers = 0, texts = 0 }
      after, filled = text:match("^[^\r\n]*[\r\n]*()", at), 1
    end
    for _, cell in ipairs(row) do
      local kind = cells.kind(cell)
      if kind == "number" then row.numbers = row.numbers + 1 end
      if kind == "text" then row.texts = row.texts + 1 end
    end
    local ending = text:sub(math.max(at, after - 8), after - 1):gsub("\r*\n", "\r")
    row.filled, row.after, apart = filled, after, filled == 0 or ending:find("\r\r$") ~= nil
    if filled > 0 and not layout.is_rule(text, at) then rows[#rows + 1] = row end
    at = after
  end
  return rows
end

---The number of cells that the table's rows have. Rows with numbers outvote those without.
---@param rows pspline.CsvRow[]
---@return integer
local function usual_width(rows)
  local votes, best = {}, 1
  for _, row in ipairs(rows) do
    votes[#row] = (votes[#row] or 0) + (row.is_remark and 1e-3 or row.numbers > 0 and HEAD_ROWS or 1)
    if votes[#row] > (votes[best] or 0) or votes[#row] == votes[best] and #row > best then best = #row end
  end
  return best
end

---@class pspline.CsvTrial
---@field delimiter string
---@field rows pspline.CsvRow[]
---@field width integer
---@field first integer the first row of that width
---@field score number
---@field has_numbers boolean
---@field is_even boolean all rows from the first on have that width

---A way to split is better the more of its cells are numbers, and the fewer of its rows are ragged.
---@param text string
---@param at integer
---@param delimiter string
---@return pspline.CsvTrial
local function try(text, at, delimiter)
  local rows = head_rows(text, at, delimiter)
  local trial = { delimiter = delimiter, rows = rows, width = usual_width(rows) }
  local numbers, fitting, all = 0, 0, 0
  for i, row in ipairs(rows) do
    trial.first = trial.first or #row >= trial.width and row.filled <= trial.width and i or nil
    if trial.first and not row.is_remark then
      all, fitting = all + 1, fitting + (#row == trial.width and 1 or 0)
      numbers = numbers + (#row == trial.width and row.numbers / math.max(row.numbers + row.texts, 1) or 0)
    end
  end
  local first = rows[trial.first]
  trial.has_numbers = numbers > 0
  trial.is_even = fitting >= all - 1 and fitting > all / 2 -- a closing line aside
  local is_table = trial.width > 1 and 2 * fitting >= all
  if is_table and LOOSE[delimiter] then
    is_table = numbers > 0 and (first.numbers == 0 and first.texts > 1 or first.texts == 0)
  end
  trial.score = (is_table or delimiter == layout.NONE) and (fitting + numbers) / math.max(all, 1) or -1
  return trial
end

---Whether a split by a stronger delimiter is good enough that a weaker one need not be tried. Decimal
---commas would otherwise pass for delimiters, and so would the blanks within text.
---@param best pspline.CsvTrial
---@param weaker string
---@return boolean
local function settles(best, weaker)
  return best.score > 0 and best.is_even and (best.has_numbers or LOOSE[weaker] and best.rows[best.first].texts > 1)
end

---@param text string
---@param at integer
---@param decimal? string
---@return pspline.CsvTrial? trial
---@return string? cause
---@return integer? place
local function choose_delimiter(text, at, decimal)
  local best = { score = -1 }
  for _, delimiter in ipairs(DELIMITERS) do
    local open = delimiter ~= decimal and not settles(best, delimiter) and text:find(delimiter, at, true)
    local trial = open and try(text, at, delimiter)
    if trial and trial.score > best.score then best = trial end
  end
  local single = try(text, at, layout.NONE)
  if best.score < 0 then return single end
  local is_ragged_numbers = best.rows[best.first].texts == 0 and best.score < math.min(single.score, 2)
  if is_ragged_numbers and single.score > MOSTLY_NUMBERS then return single end
  -- Under a lone word, "1,5" may be a number in a named column, or two numbers under a title.
  local first, above = best.rows[best.first], best.rows[best.first - 1]
  if above and #above == 1 and not above.is_remark and first.texts == 0 and not first.apart then
    for i = best.first, #single.rows do
      if single.rows[i].numbers == 0 then return best end
    end
    if not single.rows[best.first] then return best end
    return nil, ("'%s' may be one number or several; give the option 'delimiter' or 'decimal'"):format(
      single.rows[best.first][1]), first.at
  end
  return best
end

---Whether a column holds numbers, and nothing else, from a row on. The last row may be a total.
---@param trial pspline.CsvTrial
---@param column integer
---@param from integer
---@return boolean
local function is_numeric(trial, column, from)
  local any = false
  for i = from, #trial.rows do
    local row = trial.rows[i]
    local counts = #row >= trial.width and not row.is_remark and row[column] ~= trial.rows[from - 1][column]
    local kind = counts and cells.kind(row[column])
    if kind == "text" and (i < #trial.rows or not any) then return false end
    any = any or kind == "number"
  end
  return any
end

---@param text string
---@param trial pspline.CsvTrial
---@param i integer
---@return boolean
local function is_header(text, trial, i)
  local row, below = trial.rows[i], trial.rows[i + 1]
  for _, cell in ipairs(row.numbers > 0 and below and row or {}) do -- write_csv quotes a name such as 2020
    local is_quoted = text:sub(row.at, row.after):find('"' .. cell .. '"', 1, true)
    if is_quoted and cell:find("^[%d.]+$") and not text:sub(below.at, below.after):find('"%-?%d') then return true end
  end
  if row.texts == 0 then -- pandas numbers its nameless columns from 0, beside an index
    return row[1] == "" and row[2] == "0" and row[#row] == tostring(#row - 2) and below and below[1] == "0"
  end
  for column = 1, #row do
    if cells.kind(row[column]) == "text" and is_numeric(trial, column, i + 1) then return true end
  end
  return row.numbers == 0
end

---Whether a row is a title that is padded with empty cells, or set apart from the header below it.
---@param trial pspline.CsvTrial
---@param i integer
---@param data? integer the first row of numbers, if the table has a column of them
---@return boolean
local function is_title(trial, i, data)
  local rows, width = trial.rows, trial.width
  local row, below = rows[i], rows[i + 1]
  if #row < width or row.filled > width then return true end
  if row.filled == 1 and below.filled > 1 and (below.texts > 1 or data) then return true end
  local is_spaced = below.apart or row.texts == 0 or below.texts == 0
  if data then return i + 1 < data and (row.is_remark or is_spaced or rows[data - 1].apart) end
  return i == trial.first and below.apart and below.numbers == 0 and not (rows[i + 2] or below).apart
end

---@param trial pspline.CsvTrial
---@return integer? start the header, or else the first row of data
---@return string? cause
---@return integer? place
local function find_start(trial)
  local rows, start, data, numeric = trial.rows, trial.first, trial.first, false
  for i = start, #rows do
    if rows[i].numbers > 0 and not rows[i].is_remark then break end
    if rows[i].texts > 0 or rows[i].is_remark then data = i + 1 end
  end
  for column = 1, data > start and rows[data] and trial.width or 0 do
    numeric = numeric or is_numeric(trial, column, data)
  end
  while start < (numeric and data or #rows) and is_title(trial, start, numeric and data or nil) do start = start + 1 end
  if numeric and start < data - 1 and #rows - data >= data - start then
    return nil, "this row or the next may be the header; give its line as the option 'header'", rows[start].at
  end
  return start
end

---A comment just above the data, as NumPy writes it, is their header if it has a word for each column.
---@param text string
---@param trial pspline.CsvTrial
---@param row? pspline.CsvRow
---@return pspline.CsvRow?
local function commented_header(text, trial, row)
  local at = row and text:match("^# +()%S", row.at)
  local names = at and head_rows(text:match("^[^\r\n]*", at), 1, trial.delimiter)[1]
  if not names or #names ~= trial.width then return nil end
  names.at, names.after = row.at, row.after
  return names
end

---@param text string
---@param at integer where to look from
---@param options pspline.CsvOptions
---@return pspline.CsvLayout?
---@return string? cause
---@return integer? place
function layout.choose(text, at, options)
  local declared, after = text:match('^"?sep=([^\r\n"])"?[\r\n]+()', at) -- Excel's hint
  local delimiter = options.delimiter or declared
  local trial, cause, place
  at = text:match("^[\r\n]*()", after or at)
  if delimiter then
    trial = try(text, at, delimiter)
  else
    trial, cause, place = choose_delimiter(text, at, options.decimal)
  end
  if not trial then return nil, cause, place end
  if not trial.first then return nil, "the file is empty" end
  local start = type(options.header) == "number" and 1 or options.header == false and trial.first
  if not start then start, cause, place = find_start(trial) end
  if not start then return nil, cause, place end

  local row = trial.rows[start]
  local header = (options.header or options.header == nil and is_header(text, trial, start)) and row or nil
  local found = { delimiter = trial.delimiter, width = trial.width, at = header and row.after or row.at }
  found.numbered = is_numeric(trial, 1, start + 1) or not header and cells.kind(row[1]) == "number"
  found.header = options.header ~= false and commented_header(text, trial, header or trial.rows[start - 1]) or header
  return found
end

return layout
