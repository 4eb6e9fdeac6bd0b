-- Reads a list of any kind: its numbers go to the kind's checker, and the text among and after
-- them is judged here.

local core = require "pspline.core"
local layout = require "pspline.lists.layout"
local source = require "pspline.lists.source"

---Takes the next `count` values. For a wrong one it returns its position and the cause.
---@alias pspline.ListChecker fun(values: number[], count: integer, places: integer[]): integer?, string?

---@class pspline.ListKind
---@field name string
---@field starts fun(a: number, b: number?): boolean whether these could be the first values
---@field follows fun(a: number, b: number): boolean whether b could come next after a

---@class pspline.Reading
---@field text string
---@field check pspline.ListChecker
---@field kind pspline.ListKind
---@field count integer the values accepted so far
---@field last number the latest of them
---@field last_place? integer
---@field rows_start_with_words? boolean
---@field titles table<string, true> the lines before the list

local reader = {}

local BATCH = 4096
local CUT_OFF = "the list is cut off"
local CUT_MARKS = { "%.%.%.", "%+%+%+", "<<%d+>>", "truncated", "omitted", "%d more" }

---@param words string
---@return boolean
local function marks_a_cut(words)
  for _, mark in ipairs(CUT_MARKS) do
    if words:lower():find(mark) then return true end
  end
  return false
end

---Whether a line is words about the list, such as "end." or "(100 rows)", and no part of it.
---@param line string
---@param count integer the values so far
---@return boolean
local function is_remark(line, count)
  local number, rest = line:match("^[^%w\x80-\xFF]*(%d*) ?(.*)")
  local word = rest:match("^[%a\x80-\xFF][%a\x80-\xFF][%a\x80-\xFF]+")
  return word ~= nil and word:lower() ~= "nan" and (number == "" or tonumber(number) == count)
end

---Whether two neighbouring numbers among words carry the list on.
---@param line string
---@param reading pspline.Reading
---@return boolean
local function holds_data(line, reading)
  local before
  for number in line:gmatch("%d+%.?%d*") do
    local value = layout.try(number, { at = 1 }, 1)[1]
    if before and before > reading.last and reading.kind.follows(before, value) then return true end
    before = value
  end
  return false
end

---Judges the text from `at` on, which follows the last value.
---@param reading pspline.Reading
---@param at integer
---@return integer? place
---@return string? cause
local function check_ending(reading, at)
  local text = reading.text
  for place, line in text:gmatch("()([^\r\n]+)", at) do
    if marks_a_cut(line) then return place, CUT_OFF end
    local values, cause = layout.try(line, { at = 1 }, 1)
    local blank = #values == 0 and (cause == "end" or not line:find("%w"))
    if not blank and (not is_remark(line, reading.count) or holds_data(line, reading)) then
      return at, ("'%s' is not a number"):format(source.word(text, at))
    end
  end
end

---Skips the fields that follow a closed list in a record, as in array([2, 3], dtype=int64).
---@param text string
---@param at integer
---@return integer? place after the record
local function end_of_record(text, at)
  local closed = text:sub(math.max(1, at - 100), at - 1):find('%][%s,"]*$')
  return closed and text:match('^[%a_][%w_]*"?%s*[=:][^][{}()]*[})]()', at)
end

---Judges the text at which the scanner stopped.
---@param reading pspline.Reading
---@param way pspline.Layout
---@param cause string
---@return integer? place
---@return string? cause
local function check_stop(reading, way, cause)
  local text, at = reading.text, way.at
  local before, after = source.line_around(text, at)
  if marks_a_cut(after:sub(1, 30)) or cause == "no value" and not text:find("%w", at + #after)
    and not is_remark(after, reading.count) then
    return at, CUT_OFF
  end
  if cause == "end" then
    if way.open_brackets == 0 then return end
    return #text - #text:sub(-1000):reverse():match("^%s*"), CUT_OFF .. ": a bracket is never closed"
  end
  local record_end = way.open_brackets <= 1 and end_of_record(text, at)
  if record_end then return check_ending(reading, record_end) end
  local own_line = way.column or not before:find("%d")
  if way.open_brackets == 0 and (own_line or after:find("^[Ee][Nn][Dd]%W*$")) then
    local place, fault = check_ending(reading, own_line and at - #before or at)
    if not place or fault == CUT_OFF then return place, fault end
  end
  if cause == "no value" then return at, "the row has no value" end
  return at, ("'%s' is not a number"):format(source.word(text, at))
end

---Moves past a heading that is repeated from the top, or a page number.
---@param reading pspline.Reading
---@param way pspline.Layout
---@return boolean skipped
local function skip_heading(reading, way)
  local before, after = source.line_around(reading.text, way.at)
  local line = before .. after
  local is_heading = reading.titles[line] or line:find("^%s*[Pp]age %d+[%a%d%s/]*$")
  if after == "" or not is_heading then return false end
  way.at = way.at + #after
  return true
end

---Whether a wrong value belongs to a closing line such as "Total;24133" or "100 primes".
---@param reading pspline.Reading
---@param way pspline.Layout
---@param at integer
---@return boolean
local function is_footer(reading, way, at)
  local before, after = source.line_around(reading.text, at)
  return reading.count > 0 and reading.last_place < at - #before and way.open_brackets == 0
    and not reading.rows_start_with_words and is_remark(before .. after, reading.count)
    and not check_ending(reading, at - #before)
end

---Reads all that one layout gives.
---@param reading pspline.Reading
---@param way pspline.Layout
---@return integer? place
---@return string? cause
local function read_through(reading, way)
  local text, values, places = reading.text, {}, {}
  while true do
    local count, cause = core.scan_list(text, way, BATCH, values, places)
    local wrong, fault = reading.check(values, count, places)
    count = wrong and wrong - 1 or count
    reading.count = reading.count + count
    if count > 0 then reading.last, reading.last_place = values[count], places[count] end
    if wrong then
      if is_footer(reading, way, places[wrong]) then return end
      return places[wrong], marks_a_cut(text:match("^%d*(.?.?.?.?)", places[wrong])) and CUT_OFF or fault
    end
    if cause ~= "more" and not skip_heading(reading, way) then return check_stop(reading, way, cause) end
  end
end

---The next column of a table whose list runs down one column and goes on in another.
---@param text string
---@param first pspline.Layout
---@param finished pspline.Layout
---@param kind pspline.ListKind
---@return pspline.Layout?
local function continuation(text, first, finished, kind)
  local _, line = source.line_around(text, first.at)
  for column = finished.column + 1, layout.cell_count(line, first.delimiter) do
    local way = layout.with(first, { column = column, ragged = true, previous = finished.previous })
    local values = layout.try(text, way, 3)
    local runs_on = #values == 3 and kind.follows(values[1], values[2]) and kind.follows(values[2], values[3])
    if #values > 0 and values[1] > way.previous and (runs_on or kind.follows(way.previous, values[1])) then
      return way
    end
  end
end

---Passes each value of a text to `check`.
---@param text string
---@param kind pspline.ListKind
---@param check pspline.ListChecker
---@return integer? count
---@return string? message
function reader.read(text, kind, check)
  local first = layout.choose(text, kind)
  if not text:find("%S") then return nil, "the file is empty" end
  if not first then return nil, "found no list of " .. kind.name end
  local reading = { text = text, kind = kind, check = check, count = 0, last = 0, titles = {} }
  reading.rows_start_with_words = first.column and is_remark(text:sub(first.at, first.at + 100), 0)
  for line in text:sub(1, first.at - 1):gmatch("([^\r\n]+)[\r\n]") do reading.titles[line] = true end
  local way = layout.with(first, {})
  repeat
    local place, cause = read_through(reading, way)
    if place then return nil, ("line %d: %s"):format(source.line_number(text, place), cause) end
    way = way.column and continuation(text, first, way, kind)
  until not way
  return reading.count
end

---As source.parse, in plain characters.
---@generic T
---@param path string
---@param parse fun(text: string): T?, string?
---@return T?
---@return string? message
function reader.file(path, parse)
  return source.parse(path, function(text) return parse(source.plain(text)) end)
end

return reader
