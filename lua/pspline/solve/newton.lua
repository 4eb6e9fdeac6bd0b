-- ps.newton: one autoregularized Gauss-Newton process.

local check = require "pspline.check"
local compile = require "pspline.solve.compile"
local result = require "pspline.solve.result"

local OPTIONS = { "f", "jacobian", "vars", "box", "over", "x0", "eps0", "max_iterations", "max_evaluations" }

---@param given table
---@return table options as the core takes them
local function read_options(given)
  local options = {}
  if given.x0 == nil then check.fail("newton", "'x0', the starting point, is missing") end
  if given.eps0 ~= nil then
    local positive = check.finite("newton", "eps0", given.eps0) > 0
    options.eps0 = check.that(positive, "newton", "eps0", "positive", given.eps0)
  end
  if given.max_iterations ~= nil then
    options.max_iterations = check.integer("newton", "max_iterations", given.max_iterations, 0, 1 << 30)
  end
  if given.max_evaluations ~= nil and given.max_evaluations ~= math.huge then
    options.max_evaluations = check.integer("newton", "max_evaluations", given.max_evaluations, 1)
  end
  return options
end

---@param description pspline.NewtonProblem
---@return pspline.Point
---@return pspline.NewtonReport
return function(description)
  local options = read_options(check.options("newton", description, OPTIONS, true))
  local problem = compile("newton", description)
  if problem.inequality_count > 0 then
    check.fail("newton", "inequalities are for ps.solve; here only 'box' can bound the unknowns")
  end
  local point, report = problem.core:newton(problem.x0, options)
  if report.status == "undefined" then
    report.singular_values = {}
  else
    result.add_conditioning(report, problem, table.move(point, 1, #point, 1, {}), false)
  end
  return setmetatable(point, result.point_metatable(problem)), report
end
