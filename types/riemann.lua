---@meta

---@class pspline
local ps = {}

---The logarithmic integral: the principal value of the integral of 1 / ln t from 0 to x.
---@generic X: pspline.Reals
---@param x X
---@param out? pspline.Array takes the results for an array
---@return X
function ps.li(x, out) end

---The logarithmic integral from 2, li(x) - li(2).
---@generic X: pspline.Reals
---@param x X
---@param out? pspline.Array
---@return X
function ps.Li(x, out) end

---Riemann's R, the sum of mu(n) / n li(x^(1/n)).
---@generic X: pspline.Reals
---@param x X
---@param out? pspline.Array
---@return X
function ps.R(x, out) end

---The ordinates of the first k zeros of zeta, computed to 1e-9.
---@param k integer at most a million
---@return number[]
function ps.zeta_zeros(k) end

---Reads and checks a list of the first ordinates.
---@param path string
---@return number[]? ordinates
---@return string? message the line and the cause
function ps.read_zeros(path) end

---The Riemann-von Mangoldt formula for the number of primes up to x.
---@generic X: pspline.Reals
---@param x X
---@param zeros integer|number[]|pspline.Array a count of pairs, or their ordinates
---@return X
function ps.riemann_pi(x, zeros) end
