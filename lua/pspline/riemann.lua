-- The zeta zeros and the explicit formula.

local check = require "pspline.check"
local core = require "pspline.core"
local data = require "pspline.data"
local known_zeros = require "pspline.known_zeros"

local riemann = {}

---@param k integer
---@return number[]
function riemann.zeta_zeros(k)
  k = check.integer("zeta_zeros", "k", k, 0, core.max_zeta_zeros)
  return table.move(known_zeros(k), 1, k, 1, {})
end

---@param path string
---@return number[]?
---@return string? message
function riemann.read_zeros(path)
  return require("pspline.lists.zeros").read(data.path("read_zeros", "path", path))
end

---@param x pspline.Reals
---@param zeros integer|number[]|pspline.Array
---@return pspline.Reals
function riemann.riemann_pi(x, zeros)
  if type(zeros) == "number" then
    zeros = riemann.zeta_zeros(check.integer("riemann_pi", "zeros", zeros, 0, core.max_zeta_zeros))
  end
  check.that(data.is_sequence(zeros), "riemann_pi", "zeros", "a count of pairs or a list of ordinates", zeros)
  return check.relay(core.riemann_pi, x, zeros)
end

return riemann
