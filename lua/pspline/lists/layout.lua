-- Finds where a list starts and how it is laid out, by trying each likely way on the file's head.
-- The choice only says which numbers to read: all of them are checked afterwards.

local core = require "pspline.core"

---The state of core.scan_list; src/files/scan.h explains the fields.
---@class pspline.Layout
---@field at integer
---@field decimal_comma boolean
---@field column? integer
---@field delimiter? string
---@field ragged? boolean
---@field indexed? boolean
---@field labelled? boolean
---@field previous? number
---@field open_brackets? integer

local layout = {}

local TRIAL_VALUES = 200 -- enough primes to show how thousands are written
local START_BONUS = 2 * TRIAL_VALUES
local HEAD_BYTES, MAX_TITLE_LINES, MAX_COLUMNS = 1 << 18, 200, 64
local DELIMITERS = { "\t", ";", "|", ",", " ", ":", "=" }
local COMMENTS = { "^%s*[#!]", "^%s*//", "^%s*%-%-", "^%s*\\\\", "^%s*%%%D", "^%s*$" }
local LABELS = { "^%s*%[%d+%]%s", "^%s*%d+[:)]%s", "^%s*%d+%-%d+:?%s" }

---@param line string
---@param patterns string[]
---@return boolean
local function matches_any(line, patterns)
  for _, pattern in ipairs(patterns) do
    if line:find(pattern) then return true end
  end
  return false
end

---A copy of a layout with some fields changed.
---@param original table
---@param changes table
---@return pspline.Layout
function layout.with(original, changes)
  for key, value in pairs(original) do
    if changes[key] == nil then changes[key] = value end
  end
  return changes
end

---The first numbers that a layout gives.
---@param text string
---@param way pspline.Layout
---@param limit integer
---@return number[] values
---@return string cause
function layout.try(text, way, limit)
  local values = {}
  local _, cause = core.scan_list(text, layout.with(way, {}), limit, values, {})
  return values, cause
end

---@param line string
---@param delimiter string
---@return integer
function layout.cell_count(line, delimiter)
  if delimiter == " " then return select(2, line:gsub("%S+", "")) end
  return select(2, line:gsub(delimiter, "")) + 1
end

---The ways in which a list may start on this line, the plainest first.
---@param line string
---@param at integer
---@return table[]
local function ways_from(line, at)
  local ways = { { at = at } }
  if matches_any(line, LABELS) then ways[#ways + 1] = { at = at, labelled = true } end
  for opening in line:sub(1, 200):gmatch("()[=:%[{(]") do -- primes = [2, 3, ...
    local named = line:sub(1, opening):find("[%a%%\x80-\xFF]")
    if named then ways[#ways + 1] = { at = at + opening - 1 } end
  end
  for _, delimiter in ipairs(line:find("^%s*[%[{(][%s%[{(]*%d+%s*,") and {} or DELIMITERS) do
    local cells = layout.cell_count(line, delimiter)
    for column = 1, cells > 1 and math.min(cells, MAX_COLUMNS) or 0 do
      ways[#ways + 1] = { at = at, delimiter = delimiter, column = column }
    end
  end
  for i = 1, #ways do
    local plain = not (ways[i].column or ways[i].labelled)
    if plain then ways[#ways + 1] = layout.with(ways[i], { indexed = true }) end
  end
  return ways
end

---A line of nothing but numbers cannot be a title. pandas heads a nameless column with ",0".
---@param line string
---@return boolean
local function is_data(line)
  local values, cause = layout.try(line, { at = 1 }, TRIAL_VALUES)
  return #values > 0 and cause ~= "not a number" and line ~= ",0" and not line:find("^%s*%d+[-/:]%d+[-/:]%d+")
end

---Iterates over the place and the beginning of each line at which the list may start.
---@param text string
---@return fun(): integer?, string?
local function first_lines(text)
  local from, tried = 1, 0
  return function()
    while tried < MAX_TITLE_LINES and from <= #text do
      local at, head = from, text:sub(from, from + 4000)
      local line = head:match("^[^\r\n]*")
      from = #line < #head and at + #line + 1 or (text:find("\n", at, true) or #text) + 1
      if not matches_any(line, COMMENTS) then
        tried = is_data(line) and MAX_TITLE_LINES or tried + 1
        return at, line
      end
    end
  end
end

---How well a way reads the list: above all from its true start, and then how far.
---@param head string
---@param way pspline.Layout
---@param kind pspline.ListKind
---@return number
local function score(head, way, kind)
  local values, steps = layout.try(head, way, TRIAL_VALUES), 0
  if #values < (way.column and 2 or 1) then return -1 end
  if way.indexed and layout.try(head, layout.with(way, { indexed = false }), 1)[1] > 1 then return -1 end
  for i = 2, #values do
    if kind.follows(values[i - 1], values[i]) then steps = steps + 1 end
  end
  local starts = kind.starts(values[1], values[2])
  return steps + (not starts and 0 or 2 * steps >= #values and START_BONUS or 0.5)
end

---@param text string
---@param kind pspline.ListKind
---@return pspline.Layout? nothing if no number was found
function layout.choose(text, kind)
  local best, best_score = nil, -1
  for at, line in first_lines(text) do
    local head = text:sub(at, at + HEAD_BYTES)
    for _, way in ipairs(ways_from(line, 1)) do
      for _, decimal_comma in ipairs { false, true } do
        way.decimal_comma = decimal_comma
        local points = score(head, way, kind)
        if points > best_score then best, best_score = layout.with(way, { at = at + way.at - 1 }), points end
      end
    end
    if best_score >= START_BONUS + TRIAL_VALUES - 1 then break end -- nothing can do better
  end
  return best
end

return layout
