-- All roots of a real system: where the gradient of Himmelblau's function vanishes.
local ps = require "pspline"

local function gradient(x, y)
  local u, v = x ^ 2 + y - 11, x + y ^ 2 - 7
  return 4 * x * u + 2 * v, 2 * u + 4 * y * v
end

local found = ps.solve { f = gradient, box = { -5, 5 } }
for i, s in ipairs(found) do
  print(("x = %15.12f, y = %15.12f, residual %.0e"):format(s.x, s.y, found.info[i].residual))
end
print(("%d roots (%s)"):format(#found, found.status))
