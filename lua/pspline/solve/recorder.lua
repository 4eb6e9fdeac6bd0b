-- Runs parsed text on a tape, as a traced function would be run.

local conditions = require "pspline.solve.conditions"
local core = require "pspline.core"
local parser = require "pspline.solve.parser"

local recorder = {}

local apply = core.apply

local BINARY = {
  ["+"] = function(a, b) return a + b end,
  ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end,
  ["/"] = function(a, b) return a / b end,
  ["//"] = function(a, b) return a // b end,
  ["%"] = function(a, b) return a % b end,
  ["^"] = function(a, b) return a ^ b end,
}

local RELATIONS = {
  ["="] = function(a, b) return apply("equal", a, b) end,
  ["~="] = function(a, b) return apply("unequal", a, b) end,
  ["<"] = function(a, b) return apply("less", a, b) end,
  ["<="] = function(a, b) return apply("less_or_equal", a, b) end,
  [">"] = function(a, b) return apply("less", b, a) end,
  [">="] = function(a, b) return apply("less_or_equal", b, a) end,
}

---@alias pspline.Names fun(name: string): userdata the node of an unknown, a constant or pi

---@param tape userdata
---@param equation pspline.Equation
---@param step pspline.Step
---@param named pspline.Names
---@return userdata node
local function leaf(tape, equation, step, named)
  if step.op == "pi" then return tape:pi() end
  if step.op ~= "number" then return named(step.text) end
  return tape:decimal(step.text, step.count)
    or parser.fail(equation, step.at, "this number passes the limit of %d bits", core.MAX_BITS)
end

---In a chain, what the links so far say lies under the left side, and the right side stays for the next.
---@param stack userdata[]
---@param top integer
---@param step pspline.Step
---@return integer top
local function relate(stack, top, step)
  local right = stack[top]
  local truth = RELATIONS[step.text](stack[top - 1], right)
  top = top - (step.count > 1 and 2 or 1)
  stack[top] = step.count > 1 and apply("and", stack[top], truth) or truth
  stack[top + 1] = right
  return step.goes_on and top + 1 or top
end

---@param tape userdata
---@param equation pspline.Equation
---@param named pspline.Names
---@return userdata node
function recorder.record(tape, equation, named)
  local stack, top = {}, 0
  for _, step in ipairs(equation) do
    local op = step.op
    if BINARY[op] then
      top = top - 1
      stack[top] = BINARY[op](stack[top], stack[top + 1])
    elseif op == "negate" then
      stack[top] = -stack[top]
    elseif op == "call" then
      local last, condition = top, conditions[step.text]
      top = top - step.count + 1
      stack[top] = condition and condition(table.move(stack, top, last, 1, {}))
        or apply(step.text, table.unpack(stack, top, last))
    elseif op == "relation" then
      top = relate(stack, top, step)
    else
      top = top + 1
      stack[top] = leaf(tape, equation, step, named)
    end
  end
  return stack[1]
end

---@type table<string, pspline.Equation>
local definitions = {}

---Records a composite function of a node, and perhaps a number.
---@param tape userdata
---@param name string
---@param x userdata
---@param y? number
---@return userdata node
local function expand(tape, name, x, y)
  definitions[name] = definitions[name]
    or parser.parse({ source = core.describe_function(name).definition }, {}, "definition")
  local function named(parameter) return parameter == "x" and x or tape:number(y) end
  return recorder.record(tape, definitions[name], named)
end

---@param unknown_count integer
---@return userdata tape
function recorder.new_tape(unknown_count) return core.new_tape(unknown_count, expand) end

return recorder
