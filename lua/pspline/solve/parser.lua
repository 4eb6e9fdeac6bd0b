-- Reads equations and inequalities. The text is never run as Lua.
--
--   chain   = sum relation sum { relation sum }
--   sum     = product { ("+" | "-") product }
--   product = signed { ("*" | "/") signed }
--   signed  = ("+" | "-") signed | atom [ "^" signed ]
--   atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"

local check = require "pspline.check"
local conditions = require "pspline.solve.conditions"
local core = require "pspline.core"

local parser = {}

local MAX_NESTING, MAX_LENGTH = 1000, 1 << 22

local RELATIONS = {
  ["="] = "=", ["=="] = "=", ["~="] = "~=", ["!="] = "~=",
  ["<"] = "<", ["<="] = "<=", [">"] = ">", [">="] = ">=",
}

-- For what people type after an operand out of habit.
local SEPARATE = "; give each equation as a string of its own"
local HINTS = {
  [","] = SEPARATE, [";"] = SEPARATE, ["and"] = SEPARATE,
  ["%"] = "; write a remainder with another integer unknown, as in x = 7*k + 3",
  ["."] = "; functions go by their bare names, as in sin(x)",
}

---One step of a program for a stack machine: operands come before their operation.
---@class pspline.Step
---@field op string "number", "name", "call", "negate", "relation" or a binary operator
---@field at integer the position in the text
---@field text? string the name, the relation, or a number's digits
---@field count? integer a call's arguments, or a number's power of ten

---@class pspline.Equation
---@field where string
---@field index integer
---@field source string
---@field [integer] pspline.Step

---Raises an error that shows the text with a mark under the position.
---@param equation pspline.Equation
---@param at integer
---@param message string
---@param ... any
function parser.fail(equation, at, message, ...)
  local from = math.max(1, at - 60)
  local excerpt = equation.source:sub(from, at + 30):gsub("[\0-\31\127]", " ")
  check.fail(equation.where, "equation %d, column %d: %s\n  %s\n  %s^", equation.index, at,
    message:format(...), require("pspline.data").valid_utf8(excerpt), (" "):rep(at - from))
end

-- The equation being read, and its current token. Nothing here calls a script, but a hook or a
-- finalizer may parse too, so this state is passed along and not kept in upvalues.
---@class pspline.Reader
---@field equation pspline.Equation
---@field kind string "number", "name", "end", or the symbol itself
---@field token string
---@field at integer
---@field depth integer

---@param reader pspline.Reader
local function advance(reader)
  local source = reader.equation.source
  local at = source:find("[^ \t\r\n]", reader.at + #reader.token) or #source + 1
  local kind, token = "name", source:match("^[A-Za-z_][A-Za-z0-9_]*", at)
  if not token and source:find("^%.?[0-9]", at) then
    kind, token = "number", source:match("^[0-9]*%.?[0-9]*", at)
    token = token .. (source:match("^[eE][+-]?[0-9]+", at + #token) or "")
  elseif not token then
    token = source:match("^[=~!<>]=", at) or source:match("^.[\128-\191]?[\128-\191]?[\128-\191]?", at)
    kind, token = token or "end", token or ""
  end
  reader.kind, reader.token, reader.at = kind, token, at
end

---@param reader pspline.Reader
---@param wanted string
---@param hint? string
local function unexpected(reader, wanted, hint)
  local shown = reader.token:sub(1, 20)
  if not utf8.len(shown) or shown:find("[\0-\31\127]") then shown = ("\\%d"):format(shown:byte()) end
  local found = reader.kind == "end" and "the end" or "'" .. shown .. "'"
  parser.fail(reader.equation, reader.at, "expected %s, found %s%s", wanted, found, hint or "")
end

---The error for what stands after a complete operand.
---@param reader pspline.Reader
---@param wanted string
local function unexpected_after_operand(reader, wanted)
  local operand = reader.kind == "name" or reader.kind == "number" or reader.kind == "("
  unexpected(reader, wanted, HINTS[reader.token] or operand and "; a product needs '*'" or nil)
end

---@param reader pspline.Reader
---@param step pspline.Step
local function emit(reader, step) reader.equation[#reader.equation + 1] = step end

---@param reader pspline.Reader
local function read_number(reader)
  local whole, fraction, power = reader.token:match("^([0-9]*)%.?([0-9]*)[eE]?(.*)$")
  local exponent = math.max(-1 << 40, math.min(tonumber(power) or 0, 1 << 40))
  emit(reader, { op = "number", at = reader.at, text = whole .. fraction, count = exponent - #fraction })
  advance(reader)
end

---@param equation pspline.Equation
---@param call pspline.Step
local function check_call(equation, call)
  if conditions[call.text] then return end
  local record = core.describe_function(call.text)
  if not record or record.is_private then
    local known = {}
    for name in pairs(require "pspline") do
      if conditions[name] or core.describe_function(name) then known[#known + 1] = name end
    end
    table.sort(known)
    parser.fail(equation, call.at, "unknown function '%s'; did you mean '%s'? The functions are %s.",
      call.text:sub(1, 40), call.text == "ln" and "log" or check.nearest(call.text, known),
      table.concat(known, ", "))
  end
  if call.count ~= #record then
    parser.fail(equation, call.at, "'%s' takes one argument, not %d", call.text, call.count)
  end
end

local read_sum

---@param reader pspline.Reader
local function read_closing(reader)
  if reader.kind ~= ")" then unexpected_after_operand(reader, "')'") end
  advance(reader)
end

---@param reader pspline.Reader
local function read_name(reader)
  local step = { op = "name", at = reader.at, text = reader.token }
  advance(reader)
  if reader.kind == "(" then
    step.op, step.count = "call", 0
    repeat
      advance(reader)
      read_sum(reader)
      step.count = step.count + 1
    until reader.kind ~= ","
    read_closing(reader)
    check_call(reader.equation, step)
  end
  emit(reader, step)
end

---@param reader pspline.Reader
local function read_atom(reader)
  if reader.kind == "number" then return read_number(reader) end
  if reader.kind == "name" then return read_name(reader) end
  if reader.kind ~= "(" then
    local doubled = reader.equation.source:sub(reader.at - 1, reader.at) == "**"
    unexpected(reader, "a number, a name or '('", doubled and "; a power is written '^'" or nil)
  end
  advance(reader)
  read_sum(reader)
  read_closing(reader)
end

---@param reader pspline.Reader
local function read_signed(reader)
  if reader.depth > MAX_NESTING then
    parser.fail(reader.equation, reader.at, "nesting passes the limit of %d levels", MAX_NESTING)
  end
  reader.depth = reader.depth + 1
  local sign, at = reader.kind, reader.at
  if sign == "-" or sign == "+" then
    advance(reader)
    read_signed(reader)
    if sign == "-" then emit(reader, { op = "negate", at = at }) end
  else
    read_atom(reader)
    if reader.kind == "^" then
      advance(reader)
      read_signed(reader)
      emit(reader, { op = "^", at = at })
    end
  end
  reader.depth = reader.depth - 1
end

---A reader of operands joined from the left by either of two operators.
---@param read_operand fun(reader: pspline.Reader)
---@param one string
---@param other string
---@return fun(reader: pspline.Reader)
local function joined(read_operand, one, other)
  return function(reader)
    read_operand(reader)
    while reader.kind == one or reader.kind == other do
      local step = { op = reader.kind, at = reader.at }
      advance(reader)
      read_operand(reader)
      emit(reader, step)
    end
  end
end

read_sum = joined(joined(read_signed, "*", "/"), "+", "-")

---@param where string
---@param index integer
---@param source any
---@return pspline.Equation
function parser.parse(where, index, source)
  if type(source) ~= "string" then
    local hint = type(source) == "function" and "; a function goes under the name 'f'" or ""
    check.fail(where, "equation %d must be a string, not %s%s", index,
      require("pspline.text").describe(source), hint)
  end
  if #source > MAX_LENGTH then
    check.fail(where, "equation %d passes the limit of %d characters", index, MAX_LENGTH)
  end
  local equation = { where = where, index = index, source = source }
  local reader = { equation = equation, token = "", at = 1, depth = 0 }
  advance(reader)
  read_sum(reader)
  if reader.kind == "end" then unexpected(reader, "a relation such as '= 0'") end
  repeat
    local step = { op = "relation", at = reader.at, text = RELATIONS[reader.kind] }
    if not step.text then unexpected_after_operand(reader, "an operator") end
    advance(reader)
    read_sum(reader)
    emit(reader, step)
  until reader.kind == "end"
  return equation
end

---The steps of a composite's definition.
---@param source string
---@return pspline.Equation
function parser.definition(source)
  local reader = { equation = { source = source }, token = "", at = 1, depth = 0 }
  advance(reader)
  read_sum(reader)
  return reader.equation
end

return parser
