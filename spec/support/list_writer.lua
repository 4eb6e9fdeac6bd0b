-- Writes a list in a random one of the ways that people do, and says where each value went.

local writer = {}

local function pick(choices) return choices[math.random(#choices)] end
local function chance(share) return math.random() < share end

local function grouped(number, mark)
  local whole, rest = number:match("^(%d+)(.*)")
  return (#whole > 3 and whole:sub(1, -4) .. mark .. whole:sub(-3) or whole) .. rest
end

-- Each shape gives the text before the first value, around and after each, and after the last.
local function columns()
  local width, gap = math.random(1, 12), pick { " ", "    ", "\t", ", ", ",", ";", " | " }
  return {
    after = function(i) return i % width == 0 and "\n" or gap end,
    marks = gap:find(",") and { "'", "\u{202F}" } or { ",", "'", "\u{A0}", " " },
    comma_is_free = not gap:find(","),
  }
end

local function vector()
  local brackets = pick { { "[", "]" }, { "%1 = [", "]" }, { "v = {", "};" }, { "c(", ")" },
    { '{"values": [\n', "\n]}" }, { "array([", "], dtype=int64)" } }
  local width = pick { 1, 7, 10000 }
  return {
    opening = brackets[1], closing = brackets[2],
    after = function(i) return i % width == 0 and ",\n" or ", " end,
  }
end

local function indexed_table()
  local gap, first = pick { " ", "\t", ",", ";", " | " }, pick { 0, 1 }
  local quote = gap ~= " " and pick { "", "", '"' } or ""
  local extra = pick { "", "", gap .. "note", gap .. "6" }
  return {
    opening = chance(0.5) and "n" .. gap .. "value\n" or "",
    before = function(i) return quote .. i - 1 + first .. quote .. gap .. quote end,
    suffix = quote .. extra,
    after = function() return "\n" end,
    marks = (gap ~= "," or quote ~= "") and { ",", "'", "\u{A0}" } or nil,
    comma_is_free = gap ~= "," or quote ~= "",
  }
end

local function pairs_in_braces()
  return {
    opening = "{", closing = "}", suffix = "}",
    before = function(i) return "{" .. i .. ", " end,
    after = function(i) return i % 5 == 0 and ",\n" or ", " end,
  }
end

local SHAPES = { columns, columns, vector, indexed_table, indexed_table, pairs_in_braces }
local TITLES = { "", "", "# a comment, 2, 3\n", "The first 1,000 of them\n\n", "2024-01-05 Übersicht\n" }
local ENDINGS = { "", "\n", "\n", "\nend.\n", "\n\n# done\n" }

---@param values string[] with decimal points
---@return string text with LF line ends
---@return { line: integer, last: integer }[] places each value's line and last byte
function writer.text(values)
  local shape = pick(SHAPES)()
  local mark = shape.marks and chance(0.3) and pick(shape.marks)
  local comma = shape.comma_is_free and values[1]:find("%.") and mark ~= "," and chance(0.3)
  local parts, places, length, line = {}, {}, 0, 1
  local function add(part)
    parts[#parts + 1], length, line = part, length + #part, line + select(2, part:gsub("\n", ""))
  end
  add(pick(TITLES) .. (shape.opening or ""))
  for i, value in ipairs(values) do
    value = comma and value:gsub("%.", ",") or value
    add((shape.before and shape.before(i) or "") .. (mark and grouped(value, mark) or value))
    places[i] = { line = line, last = length }
    add((shape.suffix or "") .. (i < #values and shape.after(i) or ""))
  end
  add((shape.closing or "") .. pick(ENDINGS))
  return table.concat(parts), places
end

---@param text string
---@param unit string string.pack's code for one character
---@return string
function writer.widen(text, unit)
  return (text:gsub(utf8.charpattern, function(character) return unit:pack(utf8.codepoint(character)) end))
end

---The text with a random line ending and encoding.
---@param text string
---@return string
function writer.encode(text)
  text = (chance(0.4) and "\u{FEFF}" or "") .. text:gsub("\n", pick { "\n", "\r\n", "\r", "\r\r\n" })
  return chance(0.3) and writer.widen(text, pick { "<I2", ">I2", "<I4" }) or text
end

return writer
