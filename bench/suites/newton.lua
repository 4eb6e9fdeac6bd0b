-- ps.newton beside MINPACK's lmder, and beside itself at other sizes. With PSPLINE_NIST set to a folder
-- of NIST's reference datasets for nonlinear regression, also beside their certified values.

local ps = require "pspline"
local minpack = require "peers.minpack"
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
    return minpack.lmder(function(x) return problem.residuals(x, math) end,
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

local DECAY = [[
  local ps = require "pspline"
  local t = ps.linspace(0, 5, %d)
  local y = 2.5 * ps.exp(-1.3 * t) + 0.5 + 0.05 * ps.sin(1e4 * t * t)
  local function f(a, k, c) return a * ps.exp(-k * t) + c - y end
]]

local function many_residuals(bench)
  local t, y, f = load(DECAY:format(100000) .. "return t, y, f")()
  local peer, fit, report, rate = minpack.decay(t, y)
  local ours, theirs = bench.time(9, function() fit, report = ps.newton { f = f, x0 = { 1, 1, 0 } } end,
    function() rate = select(2, peer(1, 1, 0)) end)
  assert(report.traced and math.abs(fit.k - rate) < 1e-6)
  bench.row { name = "a fit to 100,000 samples", product = ours, peer = theirs, peer_name = "lmder, model in C",
    within = 1 }
  local _, fitted = bench.fresh(DECAY:format(10000000) .. "assert(select(2, ps.newton { f = f, x0 = 1 }).traced)")
  local _, called = bench.fresh(DECAY:format(10000000) .. "f(1, 1, 1)")
  bench.row { name = "  memory for ten million", product = fitted, peer = called, peer_name = "one call of the model",
    unit = "MB", within = 2 }
end

local BROYDEN = [[
  local ps = require "pspline"
  local n, called_back = %d, %s
  local function f(...)
    local x, residuals = { [0] = 0, [n + 1] = 0, ... }, {}
    if called_back then assert(math.type(x[1])) end
    for i = 1, n do residuals[i] = (3 - 2 * x[i]) * x[i] - x[i - 1] - 2 * x[i + 1] + 1 end
    return residuals
  end
  local start = os.clock()
  local _, report = ps.newton { f = f, x0 = ps.linspace(-1, -1, n) }
  assert(report.status == "root" and report.traced ~= called_back)
  io.write(os.clock() - start)
]]

local function bands(bench)
  for _, called_back in ipairs { false, true } do
    local seconds, megabytes = bench.fresh(BROYDEN:format(5000, called_back))
    local fewer_seconds, fewer_megabytes = bench.fresh(BROYDEN:format(1000, called_back))
    bench.row { name = "a tridiagonal system of 5,000, " .. (called_back and "called back" or "traced"),
      product = tonumber(seconds), peer = tonumber(fewer_seconds), peer_name = "1,000", within = 8 }
    bench.row { name = "  memory", product = megabytes, peer = fewer_megabytes, peer_name = "1,000", unit = "MB",
      within = 5 }
  end
end

local function agrees(values, certified, tolerance)
  for j, value in ipairs(certified) do
    if not values or math.abs(values[j] - value) > tolerance * math.abs(value) then return false end
  end
  return true
end

local function nist(bench, folder)
  local runs, missed = 0, { traced = 0, errors = 0, called = 0 }
  local function count(what, holds) missed[what] = missed[what] + (holds and 0 or 1) end
  for _, set in ipairs(dofile "bench/nist.lua"(folder)) do
    local y, x, x2 = table.unpack(set.columns)
    local function fit(M, x0)
      local residual = set.residual(M)
      return ps.newton { x0 = x0, f = function(...)
        local residuals = {}
        assert(M == ps or math.type((...)))
        for i = 1, #y do residuals[i] = residual(y[i], x[i], x2 and x2[i], ...) end
        return residuals
      end }
    end
    for _, x0 in ipairs(set.starts) do
      local point, report = fit(ps, x0)
      runs = runs + 1
      count("traced", agrees(point, set.certified, 1e-6))
      -- Lanczos1's residuals are 1e-13, of which doubles keep three digits.
      count("errors", set.name == "Lanczos1" or agrees(report.standard_errors, set.deviations, 1e-4))
      count("called", agrees(fit(math, x0), set.certified, 1e-6))
    end
  end
  for _, row in ipairs { { "NIST fits right to 6 digits", "traced", runs },
    { "  standard errors to 4", "errors", runs }, { "  called back", "called", runs - 4 } } do
    local right = runs - missed[row[2]]
    bench.row { name = row[1] .. (right < row[3] and " MISSED" or ""), product = right, peer = row[3],
      peer_name = "the target", unit = "runs" }
  end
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
  many_residuals(bench)
  if os.getenv "PSPLINE_NIST" then nist(bench, os.getenv "PSPLINE_NIST") end
  bands(bench)
end
