-- pspline: the primes as a smooth function, a solver and a harmonic analysis. See docs/.

---@class pspline
local ps = {}

-- Each part returns its public names.
for _, part in ipairs { "spline", "riemann", "output", "solve", "harmonic" } do
  local module = "pspline." .. part
  if package.searchpath(module, package.path) then
    for name, value in pairs((require(module))) do ps[name] = value end
  end
end

return ps
