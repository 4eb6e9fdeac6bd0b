-- Reads equations and conditions. The text is never run as Lua.
--
--   either   = both { "or" both }
--   both     = negation { "and" negation }
--   negation = "not" negation | sum { relation sum }
--   sum      = product { ("+" | "-") product }
--   product  = signed { ("*" | "/" | "//" | "%") signed }
--   signed   = ("+" | "-") signed | atom [ superscript ] [ "^" signed ]
--   atom     = number | name | name "(" either { "," either } ")" | "(" either ")"
--
-- Logic takes only conditions, and a condition counts as 1 or 0 in arithmetic. "and", "or" and "not"
-- are names too, wherever a name can stand.

local check = require "pspline.check"
local conditions = require "pspline.solve.conditions"
local core = require "pspline.core"
local lexer = require "pspline.solve.lexer"
local tokens = require "pspline.solve.tokens"

local parser = { fail = tokens.fail }

local advance, unexpected_after_operand = tokens.advance, tokens.unexpected_after_operand

-- Lua's stack has a million slots, for the frames of each level and for a call's arguments.
local MAX_NESTING, MAX_ARGUMENTS = 1000, 100000
local MAX_LENGTH = 1 << 22 -- as many as a tape has nodes

local RELATIONS = { ["="] = true, ["~="] = true, ["<"] = true, ["<="] = true, [">"] = true, [">="] = true }
local NUMERALS = { "one", "two", "three" }

---One step of a program for a stack machine: operands come before their operation.
---@class pspline.Step
---@field op string "number", "name", "constant", "pi", "call", "negate", "relation" or a binary operator
---@field at integer the position in the text
---@field text? string the name, the relation, or a number's digits
---@field count? integer a call's arguments, a number's power of ten, or a relation's place in its chain
---@field goes_on? boolean whether another relation follows in the chain

---@class pspline.Equation
---@field where string
---@field label string as "equation 2"
---@field source string
---@field [integer] pspline.Step

---Raises unless what has just been read is a condition.
---@param reader pspline.Reader
---@param is_condition? boolean
local function need_condition(reader, is_condition)
  if is_condition then return end
  local ends = reader.kind == "end" or reader.kind == ")" or reader.token == "and" or reader.token == "or"
  if ends then tokens.unexpected(reader, "a relation such as '= 0'", "") end
  unexpected_after_operand(reader, "an operator")
end

---@param reader pspline.Reader
---@param step pspline.Step
local function emit(reader, step) reader.equation[#reader.equation + 1] = step end

---@param reader pspline.Reader
---@param read fun(reader: pspline.Reader): boolean?
---@return boolean? is_condition
local function read_nested(reader, read)
  if reader.depth > MAX_NESTING then
    parser.fail(reader.equation, reader.at, "nesting passes the limit of %d levels", MAX_NESTING)
  end
  reader.depth = reader.depth + 1
  local is_condition = read(reader)
  reader.depth = reader.depth - 1
  return is_condition
end

---@param reader pspline.Reader
local function read_number(reader)
  local whole, fraction, power = reader.token:match("^([0-9]*)%.?([0-9]*)[eE]?(.*)$")
  local exponent = math.max(-1 << 40, math.min(tonumber(power) or 0, 1 << 40))
  emit(reader, { op = "number", at = reader.at, text = whole .. fraction, count = exponent - #fraction })
  advance(reader)
end

---@param reader pspline.Reader
---@param call pspline.Step
---@return { least: integer, most: integer?, is_condition: boolean? }
local function record_of(reader, call)
  local record = conditions[call.text] and { least = 1 } or core.describe_function(call.text)
  if record and (reader.is_definition or not record.is_private) then return record end
  tokens.unknown_function(reader, call)
end

---@param reader pspline.Reader
---@param call pspline.Step
---@param least integer
---@param most? integer
local function check_count(reader, call, least, most)
  if call.count > MAX_ARGUMENTS then
    parser.fail(reader.equation, call.at, "'%s' passes the limit of %d arguments", call.text, MAX_ARGUMENTS)
  elseif call.count < least or call.count > (most or MAX_ARGUMENTS) then
    local wanted = NUMERALS[least] .. (most == least and "" or " or " .. (NUMERALS[most] or "more"))
    parser.fail(reader.equation, call.at, "'%s' takes %s argument%s, not %d", call.text, wanted,
      most == 1 and "" or "s", call.count)
  end
end

local read_either, read_signed

---A bracket that is left open around a relation was most likely meant to close before it.
---@param reader pspline.Reader
---@param is_condition? boolean
local function read_closing(reader, is_condition)
  if reader.kind == ")" then return advance(reader) end
  local last = reader.equation[#reader.equation]
  if reader.kind == "end" and is_condition and last.op == "relation" then
    reader.at, reader.token = last.at, ""
    advance(reader)
  end
  unexpected_after_operand(reader, "')'")
end

---@param reader pspline.Reader
---@return boolean? is_condition
local function read_name(reader)
  local step = { op = reader.constants[reader.token] and "constant" or "name", at = reader.at, text = reader.token }
  advance(reader)
  if reader.kind ~= "(" then return emit(reader, step) end
  local record = record_of(reader, step)
  local last_is_condition
  step.op, step.count = "call", 0
  repeat
    advance(reader)
    last_is_condition = read_either(reader)
    step.count = step.count + 1
  until reader.kind ~= ","
  read_closing(reader, last_is_condition)
  check_count(reader, step, record.least, record.most)
  emit(reader, step)
  return record.is_condition
end

---@param reader pspline.Reader
---@return boolean? is_condition
local function read_atom(reader)
  local kind, at = reader.kind, reader.at
  if kind == "number" then return read_number(reader) end
  if kind == "name" then return read_name(reader) end
  if not tokens.STARTS_OPERAND[kind] then tokens.expected_operand(reader) end
  advance(reader)
  if kind == "pi" then return emit(reader, { op = "pi", at = at }) end
  local is_condition = read_either(reader)
  read_closing(reader, is_condition)
  return is_condition
end

---@param reader pspline.Reader
local function read_superscript(reader)
  local sign, digits = reader.plain:match("(-?)(.*)")
  emit(reader, { op = "number", at = reader.at, text = digits, count = 0 })
  if sign == "-" then emit(reader, { op = "negate", at = reader.at }) end
  emit(reader, { op = "^", at = reader.at })
  advance(reader)
end

---@param reader pspline.Reader
---@return boolean? is_condition
function read_signed(reader)
  local sign, at = reader.kind, reader.at
  if sign == "-" or sign == "+" then
    advance(reader)
    read_nested(reader, read_signed)
    return sign == "-" and emit(reader, { op = "negate", at = at })
  end
  local is_condition = read_atom(reader)
  if reader.kind == "superscript" then is_condition = read_superscript(reader) end
  if reader.kind ~= "^" then return is_condition end
  advance(reader)
  read_nested(reader, read_signed)
  emit(reader, { op = "^", at = at })
end

---A reader of operands joined from the left by some operators.
---@param read_operand fun(reader: pspline.Reader): boolean?
---@param operators table<string, true>
---@return fun(reader: pspline.Reader): boolean?
local function joined(read_operand, operators)
  return function(reader)
    local is_condition = read_operand(reader)
    while operators[reader.kind] do
      local step = { op = reader.kind, at = reader.at }
      advance(reader)
      read_operand(reader)
      is_condition = emit(reader, step)
    end
    return is_condition
  end
end

local read_product = joined(function(reader) return read_nested(reader, read_signed) end,
  { ["*"] = true, ["/"] = true, ["//"] = true, ["%"] = true })
local read_sum = joined(read_product, { ["+"] = true, ["-"] = true })

---@param reader pspline.Reader
---@param is_negated? boolean
---@return boolean? is_condition
local function read_chain(reader, is_negated)
  local is_condition, count = read_sum(reader), 0
  if is_negated and is_condition and RELATIONS[reader.kind] then
    parser.fail(reader.equation, reader.at, "it is not clear how far 'not' reaches; add brackets")
  end
  while RELATIONS[reader.kind] do
    count = count + 1
    local step = { op = "relation", at = reader.at, text = reader.kind, count = count }
    advance(reader)
    read_sum(reader)
    step.goes_on = RELATIONS[reader.kind]
    emit(reader, step)
  end
  return is_condition or count > 0
end

---Before a sign, "not" is the name of an unknown, as in `not - 1 = 0`.
---@param reader pspline.Reader
---@return boolean
local function is_at_not(reader)
  return reader.token == "not" and tokens.STARTS_OPERAND[lexer.token(reader.equation.source, reader.at + #"not")]
end

---@param reader pspline.Reader
---@return boolean? is_condition
local function read_negation(reader)
  local at, count = reader.at, 0
  while is_at_not(reader) do
    count = count + 1
    advance(reader)
  end
  local is_condition = read_chain(reader, count > 0)
  if count > 0 then need_condition(reader, is_condition) end
  if count % 2 == 1 then emit(reader, { op = "call", at = at, text = "not", count = 1 }) end
  return is_condition
end

---@param read_operand fun(reader: pspline.Reader): boolean?
---@param word "and"|"or"
---@return fun(reader: pspline.Reader): boolean?
local function connected(read_operand, word)
  return function(reader)
    local is_condition = read_operand(reader)
    while reader.token == word do
      local step = { op = "call", at = reader.at, text = word, count = 2 }
      need_condition(reader, is_condition)
      advance(reader)
      need_condition(reader, read_operand(reader))
      emit(reader, step)
    end
    return is_condition
  end
end

read_either = connected(connected(read_negation, "and"), "or")

-- A loop over boxes or constants brings the same text again, and parsing is a third of a small solve.
---@type table<string, pspline.Equation>
local recent = setmetatable({}, { __mode = "v" })

---@param known pspline.Equation
---@param equation pspline.Equation
---@param constants table<string, any>
---@return boolean
local function reads_the_same(known, equation, constants)
  for _, step in ipairs(known) do
    if step.op == (constants[step.text] and "name" or "constant") then return false end
  end
  return known.where == equation.where and known.label == equation.label
end

---Gives the steps of a text, which must not be changed.
---@param equation pspline.Equation
---@param constants table<string, any> the names that are no unknowns
---@param kind "condition"|"value"|"definition"
---@return pspline.Equation
function parser.parse(equation, constants, kind)
  if #equation.source > MAX_LENGTH then
    check.fail(equation.where, "%s passes the limit of %d characters", equation.label, MAX_LENGTH)
  end
  local known = kind == "condition" and recent[equation.source]
  if known and reads_the_same(known, equation, constants) then return known end
  local reader = { equation = equation, constants = constants, token = "", at = 1, depth = 0,
    is_definition = kind == "definition" }
  advance(reader)
  local is_condition = read_either(reader)
  if reader.kind ~= "end" then unexpected_after_operand(reader, "an operator") end
  if kind ~= "condition" then return equation end
  need_condition(reader, is_condition)
  recent[equation.source] = equation
  return equation
end

return parser
