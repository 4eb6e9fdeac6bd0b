-- The parser's place in a text, and the errors that mark it.

local check = require "pspline.check"
local lexer = require "pspline.solve.lexer"

local tokens = {}

tokens.STARTS_OPERAND = { name = true, number = true, pi = true, ["("] = true }

---@param bytes string
---@return integer
local function width(bytes) return utf8.len(bytes) or #bytes end

---Raises an error that shows the text with a mark under the position.
---@param equation pspline.Equation
---@param at integer
---@param message string
---@param ... any
function tokens.fail(equation, at, message, ...)
  local source = equation.source
  local function shown(from, to)
    return require("pspline.data").valid_utf8((source:sub(from, to):gsub("[\0-\31\127]", " ")))
  end
  local before = shown(math.max(1, at - 60), at - 1)
  check.fail(equation.where, "%s, column %d: %s\n  %s\n  %s^", equation.label, width(source:sub(1, at - 1)) + 1,
    message:format(...), before .. shown(at, at + 30), (" "):rep(width(before)))
end

-- The equation being read, and its current token. Nothing here calls a script, but a hook or a
-- finalizer may parse too, so this state is passed along and not kept in upvalues.
---@class pspline.Reader
---@field equation pspline.Equation
---@field constants table<string, any>
---@field kind string
---@field token string
---@field plain? string
---@field at integer
---@field depth integer
---@field is_definition? boolean whether private functions are allowed

---@param reader pspline.Reader
function tokens.advance(reader)
  reader.kind, reader.token, reader.at, reader.plain =
    lexer.token(reader.equation.source, reader.at + #reader.token)
end

local function hints() return require "pspline.solve.hints" end

---@param reader pspline.Reader
---@param wanted string
---@param hint string
function tokens.unexpected(reader, wanted, hint)
  local shown = reader.kind == "superscript" and reader.token:match(utf8.charpattern) or reader.token:sub(1, 20)
  if not utf8.len(shown) or shown:find("[\0-\31\127]") then shown = ("\\%d"):format(shown:byte()) end
  local found = reader.kind == "end" and "the end" or "'" .. shown .. "'"
  tokens.fail(reader.equation, reader.at, "expected %s, found %s%s", wanted, found, hint)
end

---@param reader pspline.Reader
function tokens.expected_operand(reader)
  local hint = hints().for_operand(reader.equation.source, reader.at, reader.token)
  tokens.unexpected(reader, "a number, a name or '('", hint)
end

---@param reader pspline.Reader
---@param call pspline.Step
function tokens.unknown_function(reader, call)
  tokens.fail(reader.equation, call.at, "unknown function '%s'%s", call.text:sub(1, 40),
    hints().for_function(reader.equation.source, call.text))
end

---@param reader pspline.Reader
---@param wanted string
function tokens.unexpected_after_operand(reader, wanted)
  tokens.unexpected(reader, wanted,
    hints().after_operand(reader.equation.source, reader.at, reader.token, tokens.STARTS_OPERAND[reader.kind]))
end

return tokens
