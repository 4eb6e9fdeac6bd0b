-- ps.solve, ps.count, ps.merge and ps.newton. The solver's Lua files are loaded when it is first used.

local conditions = require "pspline.solve.conditions"

local solve = {
  integer_condition = conditions.integer_condition,
  prime_condition = conditions.prime_condition,
}

---@param description pspline.Problem
---@return pspline.Result
function solve.solve(description) return require("pspline.solve.search")("solve", description) end

---@param description pspline.Problem
---@return integer count
---@return pspline.Status
function solve.count(description) return require("pspline.solve.search")("count", description) end

---@param paths string[]
---@return pspline.Result?
---@return string? message
function solve.merge(paths) return require("pspline.solve.checkpoint").merge(paths) end

---@param description pspline.NewtonProblem
---@return pspline.Point
---@return pspline.NewtonReport
function solve.newton(description) return require("pspline.solve.newton")(description) end

return solve
