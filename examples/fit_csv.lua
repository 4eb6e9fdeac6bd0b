-- Fits a decay to the columns t and y of a file: lua5.4 fit_csv.lua [file]. Without one, it makes one up.
local ps = require "pspline"

local path, times = arg[1] or "decay.csv", ps.range(0, 6, 0.25)
local noise = ps.sin_p(40 * times) / 10
if not arg[1] then assert(ps.write_csv(path, { t = times, y = 3 * ps.exp(-0.7 * times) + noise })) end

local data = assert(ps.read_csv(path))
local function model(a, k) return a * ps.exp(-k * data.t) end
local fit, report = ps.newton { f = function(a, k) return model(a, k) - data.y end, x0 = { 1, 1 } }
print(("a = %.3f ± %.3f, k = %.3f ± %.3f"):format(fit.a, report.standard_errors.a, fit.k, report.standard_errors.k))
ps.plot { { data.t, data.y, style = "points", errors = ps.array(report.residuals):std(), label = "data" },
  { data.t, model(fit.a, fit.k), label = "fit" }, xlabel = "t", ylabel = "y", file = "fit_csv.svg" }
