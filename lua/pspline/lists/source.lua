-- A file as UTF-8 text, and places in that text.

local data = require "pspline.data"

local source = {}

local MAX_BYTES, BLOCK = 1 << 30, 1 << 16
local TOO_LARGE = "the file is larger than the limit of 1 GiB"

local FOREIGN = {
  { "^\x1F\x8B", "compressed with gzip; unpack it first" },
  { "^BZh%d1AY", "compressed with bzip2; unpack it first" },
  { "^\xFD7zXZ", "compressed with xz; unpack it first" },
  { "^PK\3\4", "a zip archive or a workbook; unpack it, or save it as CSV" },
  { "^\xD0\xCF\x11\xE0", "a workbook; save it as CSV" },
  { "^%%PDF", "a PDF; save it as text" },
}

-- string.unpack's code for one unit, by the byte-order mark or else by the zeros of ASCII text.
local WIDE_ENCODINGS = {
  { "<I4", "^\xFF\xFE\0\0" }, { ">I4", "^\0\0\xFE\xFF" }, { "<I2", "^\xFF\xFE" }, { ">I2", "^\xFE\xFF" },
  { "<I4", "^[^\0]\0\0\0" }, { ">I4", "^\0\0\0[^\0]" }, { "<I2", "^[^\0]\0" }, { ">I2", "^\0[^\0]" },
}

-- Characters that look like ASCII or like nothing, by a pattern whose first byte is literal.
-- A space that never breaks is '_' between digits, where it groups them even in a table.
local LOOKALIKES = {
  { "\u{FEFF}", "" }, { "\xE2\x80[\x8B-\x8F]", "" }, { "\u{2060}", "" },
  { "\u{85}", "\n" }, { "\xE2\x80[\xA8\xA9]", "\n" },
  { "\xE2\x80[\x87\x89\xAF]", "\u{A0}" }, { "\u{A0}(%d%d%d)%f[%D]", "_%1" }, { "\u{A0}", " " },
  { "\xE2\x80[\x80-\x8A]", " " }, { "\u{3000}", " " }, { "\u{3001}", "," },
  { "\xE2\x80[\x98\x99]", "'" }, { "\xE2\x80[\x9C-\x9E]", '"' }, { "\xE2\x80[\x90-\x95]", "-" },
  { "\u{2026}", "..." }, { "\u{2212}", "-" },
  { "\xEF\xBC([\x81-\xBF])", function(last) return string.char(last:byte() - 0x60) end }, -- full width
}

-- Bytes 0x80 to 0x9F of Windows-1252. The rest are Latin-1's.
local WINDOWS_1252 = { utf8.codepoint("€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ", 1, -1) }

---@param byte string
---@return string
local function from_code_page(byte) return utf8.char(WINDOWS_1252[byte:byte() - 0x7F] or byte:byte()) end

---@param pair string two UTF-16 surrogates, each encoded by itself
---@return string
local function join_surrogates(pair)
  local high, low = utf8.codepoint(pair, 1, -1, true)
  return utf8.char(0x10000 + (high - 0xD800 << 10) + low - 0xDC00)
end

---@param bytes string
---@param unit string
---@return string
local function narrow(bytes, unit)
  local size, parts = string.packsize(unit), {}
  for from = 1, #bytes - size + 1, 1024 * size do
    local count = math.min(1024, (#bytes - from + 1) // size)
    local codes = { string.unpack(unit:rep(count), bytes, from) }
    local in_range = math.max(table.unpack(codes, 1, count)) <= 0x7FFFFFFF
    parts[#parts + 1] = in_range and utf8.char(table.unpack(codes, 1, count)) or "\0"
  end
  parts[#parts + 1] = #bytes % size > 0 and "..." or nil -- cut within a character
  local text = table.concat(parts)
  return text:find("\xED", 1, true) and text:gsub("\xED[\xA0-\xAF].\xED[\xB0-\xBF].", join_surrogates) or text
end

---The text with ASCII for its lookalikes.
---@param text string
---@return string
function source.plain(text)
  if utf8.len(text, 1, -1, true) == #text then return text end
  for _, rule in ipairs(LOOKALIKES) do
    local pattern = rule[1]
    if text:find(pattern:match("^[\x80-\xFF]+"), 1, true) then text = text:gsub(pattern, rule[2]) end
  end
  return text:find(" _", 1, true) and text:gsub(" _", "  ") or text
end

---@param file file*
---@return string? bytes
---@return string? message
local function read_bytes(file)
  local size = file:seek("end") or 0 -- a pipe has none
  file:seek("set")
  local head, message = file:read(0)
  if not head then return not message and "" or nil, message end
  if size > MAX_BYTES then return nil, TOO_LARGE end
  local blocks, total = {}, 0
  repeat
    local block, failure = file:read(math.max(size - total, BLOCK))
    if failure then return nil, failure end
    blocks[#blocks + 1], total = block, total + #(block or "")
    if total > MAX_BYTES then return nil, TOO_LARGE end
  until not block or blocks[1]:find("^\0\0\0\0")
  return #blocks == 1 and blocks[1] or table.concat(blocks)
end

---@param bytes string
---@return string? text
---@return string? message
---@return boolean? is_doubtful whether its code page is unknown
local function decode(bytes)
  for _, kind in ipairs(FOREIGN) do
    if bytes:find(kind[1]) then return nil, "the file is " .. kind[2] end
  end
  for _, encoding in ipairs(WIDE_ENCODINGS) do
    if bytes:find(encoding[2]) then
      bytes = narrow(bytes, encoding[1])
      break
    end
  end
  local zero = bytes:find("\0", 1, true)
  if zero then return nil, ("line %d: binary data, not text"):format(source.line_number(bytes, zero)) end
  if bytes:byte(-1) == 26 then bytes = bytes:sub(1, -2) end -- DOS ends with Ctrl-Z
  if bytes:find("^\u{FEFF}") then bytes = bytes:sub(4) end
  if utf8.len(bytes, 1, -1, true) then return bytes end
  -- Western accents stand among plain letters. Other alphabets, and damaged UTF-8, have runs of high bytes.
  local is_doubtful = bytes:find("[\x80-\xFF][\x80-\xFF][\x80-\xFF]") or bytes:find("[\xC2-\xC5][\x80-\xBF]")
  return bytes:gsub("[\x80-\xFF]", from_code_page), nil, is_doubtful ~= nil
end

---@param path string
---@return string? text
---@return string? message without the path
---@return boolean? is_doubtful
local function load_text(path)
  local file <close>, failure = io.open(path, "rb")
  if not file then return nil, failure:sub(#path + 3) end
  local bytes, message = read_bytes(file)
  if not bytes then return nil, message end
  return decode(bytes)
end

---Loads a file and parses it; a message gets the file's name.
---@generic T
---@param path string
---@param parse fun(text: string, is_doubtful: boolean?): T?, string?
---@return T?
---@return string? message
function source.parse(path, parse)
  local text, message, is_doubtful = load_text(path)
  local result
  if text then result, message = parse(text, is_doubtful) end
  if result then return result end
  return nil, path .. ": " .. message
end

---A line ends with LF, CR, CR LF, or the CR CR LF of a file that was converted twice.
---@param text string
---@param at integer
---@return integer
function source.line_number(text, at)
  local before = text:sub(1, at - 1)
  if before:find("\r", 1, true) then before = before:gsub("\r\r?\n", "\n"):gsub("\r", "\n") end
  local line, from = 0, 0
  repeat line, from = line + 1, before:find("\n", from + 1, true) until not from
  return line
end

---The line around a place, or as much of a long one as a title could fill.
---@param text string
---@param at integer
---@return string before the place
---@return string from the place on
function source.line_around(text, at)
  local before = text:sub(math.max(1, at - 1000), at - 1):reverse():match("^[^\r\n]*"):reverse()
  return before, text:sub(at, at + 1000):match("^[^\r\n]*")
end

---Whether the number at a place is the last thing in the text.
---@param text string
---@param at integer
---@return boolean
function source.ends_with(text, at)
  return #text - at < 1000 and text:find("^[%d.,'_+]+[ ]?%d*%s*$", at) ~= nil
end

---The word at a place, fit for a message.
---@param text string
---@param at integer
---@return string
function source.word(text, at)
  local word = text:sub(at, at + 30):match("^.[^%s;|]*") or ""
  return data.valid_utf8((word:gsub(",$", ""):gsub("[\0-\31]", "?")))
end

return source
