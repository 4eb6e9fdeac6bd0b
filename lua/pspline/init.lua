-- pspline: the primes as a smooth function, with a solver and a harmonic analysis built on it.

---@class pspline
local ps = { _VERSION = "0.2.0" }

-- Each part returns its public names, which types/ declares for editors.
for _, part in ipairs { "spline", "arrays", "riemann", "output", "solve", "harmonic" } do
  for name, value in pairs((require("pspline." .. part))) do ps[name] = value end
end

return ps
