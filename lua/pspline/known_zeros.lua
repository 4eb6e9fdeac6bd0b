-- The zeta zeros computed so far, so that a loop over the explicit formula computes them once.

local core = require "pspline.core"

local known = {}

---A shared sequence of at least the first `count` ordinates. Do not change it.
---@param count integer
---@return number[]
return function(count)
  local first = #known + 1
  if count >= first then table.move(core.zeta_zeros(first, count), 1, count - first + 1, first, known) end
  return known
end
