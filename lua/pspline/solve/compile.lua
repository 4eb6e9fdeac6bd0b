-- Turns a description into a problem of the core: the text and the traced function go on one tape.

local check = require "pspline.check"
local constants = require "pspline.solve.constants"
local core = require "pspline.core"
local parser = require "pspline.solve.parser"
local recorder = require "pspline.solve.recorder"
local slips = require "pspline.solve.slips"
local unknowns = require "pspline.solve.unknowns"

-- C functions that a traced function may hand an unknown to, since they do not look at it.
-- The first does look at a condition.
local MOVERS = { assert, select, print, table.pack, table.insert, core.is_real }

local IMPURE = "it depends on more than its arguments"

---@class pspline.Compiled
---@field where "solve"|"count"|"newton"
---@field core userdata
---@field names string[]
---@field position table<string, integer>
---@field equations pspline.Equation[]
---@field constants pspline.Constants
---@field notes string[]
---@field reals? pspline.Array
---@field x0? number[]
---@field is_empty boolean whether the box holds no admissible point
---@field equation_count integer
---@field inequality_count integer the constraints that are no equations
---@field data? userdata for ps.newton, the tape over arrays; the core then has the function to call back
---@field refusal? string why the function is not traced

---@param problem pspline.Compiled
---@param tape userdata
local function record_text(problem, tape)
  local nodes = {}
  local function named(name)
    if not nodes[name] then
      local position, value = problem.position[name], problem.constants[name]
      nodes[name] = position and tape:unknown(position) or type(value) == "number" and tape:number(value)
        or value and recorder.record(tape, value, named) or tape:pi()
    end
    return nodes[name]
  end
  problem.equation_count, problem.inequality_count = 0, 0
  for _, equation in ipairs(problem.equations) do
    problem.equation_count, problem.inequality_count =
      tape:assert(recorder.record(tape, equation, named), problem.reals)
  end
end

---@param problem pspline.Compiled
---@param tape userdata
local function note_domains(problem, tape)
  local name, parameter = tape:never_defined()
  if not name or name == "prime_base" then return end
  table.insert(problem.notes, ("%s is undefined for the constant that it is given as '%s'."):format(name, parameter))
end

---@param ranges table[] each {domain, lo, hi}
---@return pspline.Array? ends of each real unknown's range, and crossed ones for the others
local function real_ranges(ranges)
  local ends, any = {}, false
  for i, range in ipairs(ranges) do
    local is_real = range[1] == "reals"
    ends[2 * i - 1], ends[2 * i], any = is_real and range[2] or 1, is_real and range[3] or 0, any or is_real
  end
  return any and core.array(ends) or nil
end

---@param problem pspline.Compiled
---@param residual_count integer
local function add_residuals(problem, residual_count)
  problem.equation_count = problem.equation_count + residual_count
  if problem.where ~= "newton" and problem.equation_count * #problem.names > core.MAX_JACOBIAN then
    check.fail(problem.where, "%d equations times %d unknowns pass the limit of %d", problem.equation_count,
      #problem.names, core.MAX_JACOBIAN)
  end
end

---Gives the problem a tape with the text alone.
---@param problem pspline.Compiled
---@param residual_count integer of the function that is called back
local function build_tape(problem, residual_count)
  local tape <close> = recorder.new_tape(#problem.names)
  record_text(problem, tape)
  add_residuals(problem, residual_count)
  note_domains(problem, tape)
  problem.core:take_tape(tape, false)
end

---Gives the problem a tape with the text and `f`.
---@param problem pspline.Compiled
---@param f function
---@param residual_count? integer
---@return string? refusal
local function trace(problem, f, residual_count)
  local tape <close> = recorder.new_tape(#problem.names)
  record_text(problem, tape)
  if residual_count then add_residuals(problem, residual_count) end
  local count, refusal = tape:trace(f, MOVERS)
  if count and tape:arrays() then
    if problem.where == "newton" then problem.data = core.set_aside(tape) end
    local gained = not problem.data and core.expand_arrays(tape)
    if not gained then return "its arrays are too long, or hold an infinity or a NaN" end
    count = count + gained
  end
  if not count or count == 0 or count ~= (residual_count or count) then return refusal or IMPURE end
  if not residual_count then add_residuals(problem, count) end
  note_domains(problem, tape)
  problem.core:take_tape(tape, true, count)
  if not problem.core:agrees(problem.x0) then return IMPURE end
end

---The first call may meet a point where only a trace has an answer, as ps.factorial(50) does.
---@param problem pspline.Compiled
---@param f function
local function add_function(problem, f)
  local called, result = pcall(problem.core.count_residuals, problem.core, problem.x0)
  if not called and not core.is_domain_error(result) then error(result, 0) end
  problem.refusal = trace(problem, f, called and result or nil)
  if problem.refusal and not called then error(result, 0) end
  if problem.refusal then build_tape(problem, result) end
end

---@param where string
---@param description table
---@param named pspline.Constants
---@return pspline.Equation[]
local function read_equations(where, description, named)
  local equations = {}
  for i, source in ipairs(description) do
    if type(source) ~= "string" then
      local hint = type(source) == "function" and "; a function goes under the name 'f'" or ""
      check.fail(where, "equation %d must be a string, not %s%s", i, require("pspline.text").describe(source), hint)
    end
    equations[i] = parser.parse({ where = where, label = "equation " .. i, source = source }, named, "condition")
  end
  if description.f ~= nil then check.type(where, "f", description.f, "function") end
  if description.jacobian ~= nil then
    check.type(where, "jacobian", description.jacobian, "function")
    if not description.f then check.fail(where, "'jacobian' needs a function 'f'") end
  end
  if not description.f and #equations == 0 then
    check.fail(where, "nothing to solve: give equations as text, or a function 'f'")
  end
  return equations
end

---@param where "solve"|"count"|"newton"
---@param description table
---@param problem? table to fill in, so that what is known outlasts an interruption
---@return pspline.Compiled
return function(where, description, problem)
  problem = problem or {}
  problem.where, problem.equation_count, problem.inequality_count = where, 0, 0
  problem.constants = constants.read(where, description.constants)
  problem.equations = read_equations(where, description, problem.constants)
  problem.names, problem.position = unknowns.names(where, description, problem.equations)
  constants.check_apart(where, problem.constants, problem.names)
  problem.notes = slips(problem)
  problem.x0 = unknowns.start(where, description.x0, problem)
  local ranges = unknowns.ranges(where, description, problem)
  problem.core, problem.is_empty = core.new_problem(where, ranges, description.f, description.jacobian)
  if problem.is_empty then return problem end
  problem.reals = real_ranges(ranges)
  if description.f then add_function(problem, description.f) else build_tape(problem, 0) end
  return problem
end
