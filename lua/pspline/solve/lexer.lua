-- Cuts equation text into tokens. The signs that come with pasted text stand for their plain forms.

local lexer = {}

local SIGNS = {
  ["=="] = "=", ["!="] = "~=", ["≠"] = "~=", ["≤"] = "<=", ["⩽"] = "<=", ["≥"] = ">=", ["⩾"] = ">=",
  ["−"] = "-", ["–"] = "-", ["×"] = "*", ["·"] = "*", ["⋅"] = "*", ["∗"] = "*", ["÷"] = "/", ["π"] = "pi",
}

local SUPERSCRIPTS = {
  ["⁰"] = "0", ["¹"] = "1", ["²"] = "2", ["³"] = "3", ["⁴"] = "4", ["⁵"] = "5", ["⁶"] = "6", ["⁷"] = "7",
  ["⁸"] = "8", ["⁹"] = "9",
}

-- The no-break spaces, those of set widths, and the one of none.
local SPACES = { ["\u{A0}"] = true, ["\u{202F}"] = true, ["\u{205F}"] = true, ["\u{FEFF}"] = true }
for code = 0x2000, 0x200B do SPACES[utf8.char(code)] = true end

---@param source string
---@param at integer
---@return string
local function character(source, at)
  return source:match("^[\194-\244][\128-\191]?[\128-\191]?[\128-\191]?", at) or source:sub(at, at)
end

---@param source string
---@param at integer
---@return integer
local function skip_spaces(source, at)
  while true do
    at = source:find("[^ \t\r\n]", at) or #source + 1
    local space = (source:byte(at) or 0) > 127 and character(source, at)
    if not SPACES[space] then return at end
    at = at + #space
  end
end

---@param source string
---@param at integer
---@return string? token
---@return string? plain the number in ordinary signs
local function superscript(source, at)
  local digits, after = {}, at
  if character(source, at) == "⁻" then digits[1], after = "-", at + #"⁻" end
  local first = after
  while SUPERSCRIPTS[character(source, after)] do
    digits[#digits + 1] = SUPERSCRIPTS[character(source, after)]
    after = after + #character(source, after)
  end
  if after > first then return source:sub(at, after - 1), table.concat(digits) end
end

---The first token from a position on.
---@param source string
---@param from integer
---@return string kind "number", "name", "superscript", "end", or the sign in its plain form
---@return string token as it is written
---@return integer at
---@return string? plain a superscript's value
function lexer.token(source, from)
  local at = skip_spaces(source, from)
  if at > #source then return "end", "", at end
  local token = source:match("^[A-Za-z_][A-Za-z0-9_]*", at)
  if token then return "name", token, at end
  if source:find("^%.?[0-9]", at) then
    token = source:match("^[0-9]*%.?[0-9]*", at)
    return "number", token .. (source:match("^[eE][+-]?[0-9]+", at + #token) or ""), at
  end
  token = source:match("^[=~!<>]=", at) or source:match("^//", at) or character(source, at)
  if #token > 1 and token:byte() > 127 then
    local raised, plain = superscript(source, at)
    if raised then return "superscript", raised, at, plain end
  end
  return SIGNS[token] or token, token, at
end

return lexer
