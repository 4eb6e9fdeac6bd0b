-- All solutions of sin p(x) = 1/2 on an interval. They crowd together where a prime gap is wide.
local ps = require "pspline"

local from, to = 1, 12
local found = ps.solve { "sin_p(x) = 1/2", box = { from, to } }

local xs = {}
for i, solution in ipairs(found) do
  xs[i] = solution.x
  print(("x = %.12f, p(x) = %2.0f pi/6"):format(solution.x, ps.p(solution.x) / (math.pi / 6)))
end
print(#found .. " solutions, " .. found.status)

ps.plot { { ps.sin_p, label = "sin p(x)" }, { xs, ps.sin_p, style = "points", label = "solutions" },
  from = from, to = to, hlines = { 0.5 }, xlabel = "x", ylabel = "sin p(x)", file = "sin_p_equation.svg" }
