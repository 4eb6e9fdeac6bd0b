-- ps.newton beside MINPACK's lmder, from the standard starts and from 10 and 100 times as far.

local ps = require "pspline"
local lmder = require "peers.minpack"
local problems = dofile "spec/support/least_squares.lua"

-- Dual numbers {value, slope} give lmder exact derivatives, as the tape does for pspline.
local Dual = {}
local function dual(value, slope) return setmetatable({ value, slope }, Dual) end
local function parts(a)
  if type(a) == "number" then return a, 0 end
  return a[1], a[2]
end
local function rule(apply)
  return function(a, b)
    local u, du = parts(a)
    return dual(apply(u, du, parts(b)))
  end
end
Dual.__add = rule(function(u, du, v, dv) return u + v, du + dv end)
Dual.__sub = rule(function(u, du, v, dv) return u - v, du - dv end)
Dual.__mul = rule(function(u, du, v, dv) return u * v, du * v + u * dv end)
Dual.__div = rule(function(u, du, v, dv) return u / v, (du - u / v * dv) / v end)
Dual.__pow = rule(function(u, du, n) return u ^ n, n * u ^ (n - 1) * du end)
Dual.__unm = rule(function(u, du) return -u, -du end)
function Dual.exp(a) return dual(math.exp(a[1]), math.exp(a[1]) * a[2]) end

local function jacobian(problem, x)
  local rows = {}
  for j = 1, #x do
    local point = {}
    for k = 1, #x do point[k] = dual(x[k], k == j and 1 or 0) end
    for i, residual in ipairs(problem.residuals(point, Dual)) do
      rows[i] = rows[i] or {}
      rows[i][j] = residual[2]
    end
  end
  return rows
end

-- Each gives the final norm and the evaluations.
local solvers = {
  function(problem, x0)
    local _, report = ps.newton { f = function(...) return problem.residuals({ ... }, ps) end, x0 = x0 }
    return report.residual, report.evaluations
  end,
  function(problem, x0)
    return lmder(function(x) return problem.residuals(x, math) end,
      function(x) return jacobian(problem, x) end, x0, #problem.residuals(x0, math))
  end,
}

local function start(problem, factor)
  local x0, is_zero = {}, true
  for j, x in ipairs(problem.x0) do x0[j], is_zero = factor * x, is_zero and x == 0 end
  for j = 1, is_zero and factor > 1 and #x0 or 0 do x0[j] = factor end
  return x0
end

---For each solver: how many problems it leaves unsolved, and its cost on those that both solve.
local function contest(factors)
  local unsolved, evaluations = { 0, 0 }, { 0, 0 }
  for _, factor in ipairs(factors) do
    for _, problem in ipairs(problems) do
      local solved, cost = {}, {}
      for k, solve in ipairs(solvers) do
        local norm
        norm, cost[k] = solve(problem, start(problem, factor))
        solved[k] = norm ^ 2 <= problem.least * (1 + 1e-5) + 1e-15
        if not solved[k] then unsolved[k] = unsolved[k] + 1 end
      end
      for k = 1, solved[1] and solved[2] and 2 or 0 do evaluations[k] = evaluations[k] + cost[k] end
    end
  end
  return unsolved, evaluations
end

return function(bench)
  local function row(name, pair, unit, within)
    bench.row { name = name, product = pair[1], peer = pair[2], peer_name = "lmder", unit = unit,
      within = within }
  end
  local unsolved, evaluations = contest { 1 }
  row(("ps.newton, %d More-Garbow-Hillstrom problems"):format(#problems),
    { #problems - unsolved[1], #problems - unsolved[2] }, "solved")
  row("  evaluations", evaluations, "points")
  unsolved, evaluations = contest { 1, 10, 100 }
  row("  also from starts 10 and 100 times as far", unsolved, "unsolved", 1)
  row("  evaluations where both succeed", evaluations, "points")
end
