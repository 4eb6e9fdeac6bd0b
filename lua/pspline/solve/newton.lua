-- ps.newton: from one start to a root, or to a least sum of squares.

local check = require "pspline.check"
local compile = require "pspline.solve.compile"
local result = require "pspline.solve.result"

local OPTIONS = { "f", "jacobian", "vars", "constants", "box", "over", "x0", "eps0", "max_iterations",
  "max_evaluations" }

-- With more unknowns and residuals than this, the statistics may take longer than the fit.
local EAGER_STATISTICS = 50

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

---Makes the report compute these statistics when they are first read.
---@param report table
---@param deferred table<string, boolean>
---@param compute fun(wanted: table<string, boolean>): table
local function defer(report, deferred, compute)
  setmetatable(report, {
    __index = function(_, key)
      if not deferred[key] then return nil end
      report[key] = compute { [key] = true, standard_errors = key ~= "singular_values" }[key]
      deferred[key] = nil
      return rawget(report, key)
    end,
  })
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
  local by_name = result.point_metatable(problem)
  local function run(x, wanted)
    local point, report = problem.core:newton(x, options, wanted)
    if not point then -- f is not what its trace over arrays is, so it is called back
      options.data = nil
      point, report = problem.core:newton(x, options, wanted)
    end
    if report.standard_errors then setmetatable(report.standard_errors, by_name) end
    return report, point
  end

  local m, n = problem.equation_count, #problem.names
  local statistics = { singular_values = true, standard_errors = m > n, covariance = m > n }
  local eager = math.min(m, n) <= EAGER_STATISTICS
  local wanted = eager and statistics or {}
  wanted.residuals, options.data = true, problem.data
  local report, point = run(problem.x0, wanted)
  report.traced = options.data ~= nil or not problem.refusal
  if not eager then
    local x = table.move(point, 1, n, 1, {})
    defer(report, statistics, function(fields) return run(x, fields) end)
  end
  return setmetatable(point, by_name), report
end
