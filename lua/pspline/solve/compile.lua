-- Turns a description into a problem of the core: the text and the traced function go on one tape.

local check = require "pspline.check"
local conditions = require "pspline.solve.conditions"
local core = require "pspline.core"
local parser = require "pspline.solve.parser"
local unknowns = require "pspline.solve.unknowns"

-- C functions that a traced function may hand an unknown to, since they do not look at it.
local MOVERS = { select, assert, print, table.pack, table.insert, core.is_real }

local BINARY = {
  ["+"] = function(a, b) return a + b end,
  ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end,
  ["/"] = function(a, b) return a / b end,
  ["^"] = function(a, b) return a ^ b end,
}

---@param tape userdata
---@param equation pspline.Equation
---@param step pspline.Step a number or a name
---@param named fun(name: string): userdata?
---@return userdata node
local function leaf(tape, equation, step, named)
  if step.op == "name" then return named(step.text) or tape:pi() end
  return tape:decimal(step.text, step.count)
    or parser.fail(equation, step.at, "this number passes the limit of %d bits", core.MAX_BITS)
end

---@param tape userdata
---@param equation pspline.Equation
---@param named fun(name: string): userdata?
---@return userdata node the last value
local function record(tape, equation, named)
  local stack, top = {}, 0
  for _, step in ipairs(equation) do
    local op = step.op
    if BINARY[op] then
      top = top - 1
      stack[top] = BINARY[op](stack[top], stack[top + 1])
    elseif op == "negate" then
      stack[top] = -stack[top]
    elseif op == "call" then
      local condition = conditions[step.text]
      top = top - step.count + 1
      stack[top] = condition and condition(table.move(stack, top, top + step.count - 1, 1, {}))
        or core.apply(step.text, table.unpack(stack, top, top + step.count - 1))
    elseif op == "relation" then -- the right side stays, for the next link of a chain
      local relation, flips = step.text:gsub(">", "<")
      tape:require(flips > 0 and stack[2] - stack[1] or stack[1] - stack[2], relation)
      stack[1], top = stack[2], 1
    else
      top = top + 1
      stack[top] = leaf(tape, equation, step, named)
    end
  end
  return stack[1]
end

---@type table<string, pspline.Equation>
local definitions = {}

---Records a composite function of one node.
---@param tape userdata
---@param name string
---@param x userdata
---@return userdata node
local function expand(tape, name, x)
  definitions[name] = definitions[name] or parser.definition(core.describe_function(name).definition)
  return record(tape, definitions[name], function() return x end)
end

---@class pspline.Compiled
---@field core userdata
---@field names string[]
---@field position table<string, integer>
---@field equations pspline.Equation[]
---@field x0? number[]
---@field is_empty boolean whether the box holds no admissible point
---@field equation_count integer
---@field inequality_count integer
---@field refusal? string why the function is not traced

---Gives the problem a tape with the text and, if there is one, the traced function `f`.
---@param problem pspline.Compiled
---@param f? function
---@param residual_count? integer
---@return string? refusal
local function build_tape(problem, f, residual_count)
  local tape <close> = core.new_tape(#problem.names, expand)
  local function named(name) return problem.position[name] and tape:unknown(problem.position[name]) end
  for _, equation in ipairs(problem.equations) do record(tape, equation, named) end
  local impure = "it depends on more than its arguments"
  if f then
    local count, refusal = tape:trace(f, MOVERS)
    if count ~= residual_count then return refusal or impure end
  end
  problem.core:take_tape(tape, f ~= nil)
  if f and not problem.core:agrees(problem.x0) then return impure end
end

---@param where string
---@param description table
---@return pspline.Compiled
local function read_equations(where, description)
  local problem = { equations = {}, equation_count = 0, inequality_count = 0 }
  for i, source in ipairs(description) do
    problem.equations[i] = parser.parse(where, i, source)
    for _, step in ipairs(problem.equations[i]) do
      local counter = step.op == "relation" and (step.text == "=" and "equation_count" or "inequality_count")
      if counter then problem[counter] = problem[counter] + 1 end
    end
  end
  if description.f ~= nil then check.type(where, "f", description.f, "function") end
  if description.jacobian ~= nil then
    check.type(where, "jacobian", description.jacobian, "function")
    if not description.f then check.fail(where, "'jacobian' needs a function 'f'") end
  end
  if not description.f and #problem.equations == 0 then
    check.fail(where, "nothing to solve: give equations as text, or a function 'f'")
  end
  return problem
end

---@param where "solve"|"newton"
---@param description table
---@return pspline.Compiled
return function(where, description)
  local problem = read_equations(where, description)
  local f = description.f
  problem.names, problem.position = unknowns.names(where, description, problem.equations)
  problem.x0 = unknowns.start(where, description.x0, problem)
  local ranges = unknowns.ranges(where, description, problem)
  problem.core, problem.is_empty = core.new_problem(where, ranges, f, description.jacobian)
  if problem.is_empty then return problem end

  local residual_count = f and problem.core:count_residuals(problem.x0) or 0
  problem.equation_count = problem.equation_count + residual_count
  if problem.equation_count * #problem.names > core.MAX_JACOBIAN then
    check.fail(where, "%d equations times %d unknowns pass the limit of %d", problem.equation_count,
      #problem.names, core.MAX_JACOBIAN)
  end
  problem.refusal = build_tape(problem, f, residual_count)
  if problem.refusal then build_tape(problem) end
  return problem
end
