---@meta

---@class pspline
---@field _VERSION string
local ps = {}

---What a function of one real takes, and returns in kind. A traced unknown passes for a number.
---@alias pspline.Reals number|number[]|pspline.Array

---@class pspline.InverseOptions
---@field start? "li"|"R"|"x/log"|number the first iterate
---@field eps0? number the first regularizer

---@class pspline.InverseInfo
---@field iterations integer
---@field residual number |p(x) - y|
---@field converged boolean

---Each row is {alpha, beta, gamma, d}, and answers to those names too.
---@class pspline.Coefficients
---@field left integer[]
---@field right integer[]

---@class pspline.SplineOptions
---@field kind? "quadratic"|"cubic"
---@field count? integer a table of this many primes,
---@field limit? number or of the primes up to here,
---@field file? string or of those that this file lists

---@alias pspline.Method fun(self: pspline.Spline, x: pspline.Reals, out?: pspline.Array): pspline.Reals

---@class pspline.Spline
---@field kind "quadratic"|"cubic"
---@field count? integer the size of a fixed table
---@field p pspline.Method
---@field dp pspline.Method
---@field pinv pspline.Method
---@field dpinv pspline.Method
---@field sin_p pspline.Method
---@field cos_p pspline.Method
---@field tan_p pspline.Method
---@field exp_neg_p pspline.Method
---@field log_p pspline.Method
local Spline = {}

---The inverse by the autoregularized Newton method.
---@param y pspline.Reals
---@param options? pspline.InverseOptions
---@param out? pspline.Array
---@return pspline.Reals x
---@return pspline.InverseInfo? info for a number
function Spline:pinv_newton(y, options, out) end

---Piece i as a polynomial in x. For the cubic that is {alpha, beta, gamma, delta}.
---@param i integer
---@return pspline.Coefficients|number[]
function Spline:coefficients(i) end

---The parabolic spline through the primes: p(n) is the n-th prime.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.p(x, out) end

---The derivative of p.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.dp(x, out) end

---The inverse of p, in closed form.
---@generic T: pspline.Reals
---@param y T
---@param out? pspline.Array
---@return T
function ps.pinv(y, out) end

---The derivative of pinv.
---@generic T: pspline.Reals
---@param y T
---@param out? pspline.Array
---@return T
function ps.dpinv(y, out) end

---sin p(x), without rounding p(x) first.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.sin_p(x, out) end

---cos p(x), without rounding p(x) first.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.cos_p(x, out) end

---tan p(x), without rounding p(x) first.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.tan_p(x, out) end

---exp(-p(x)).
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.exp_neg_p(x, out) end

---ln p(x).
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.log_p(x, out) end

---Cipolla's expansion of the n-th prime, for x > 1.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.asymptote(x, out) end

---The derivative of the asymptote.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.dasymptote(x, out) end

---math.sin, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.sin(x, out) end

---math.cos, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.cos(x, out) end

---math.tan, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.tan(x, out) end

---math.exp, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.exp(x, out) end

---math.sqrt, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.sqrt(x, out) end

---math.abs, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param out? pspline.Array
---@return T
function ps.abs(x, out) end

---math.log, for arrays and unknowns too.
---@generic T: pspline.Reals
---@param x T
---@param base? number|pspline.Array the base, or else the array for the results
---@param out? pspline.Array
---@return T
function ps.log(x, base, out) end

---The inverse by the autoregularized Newton method.
---@param y pspline.Reals
---@param options? pspline.InverseOptions
---@param out? pspline.Array
---@return pspline.Reals x
---@return pspline.InverseInfo? info for a number
function ps.pinv_newton(y, options, out) end

---The primes from lo to hi, ends included.
---@param lo number
---@param hi number
---@return integer[]
function ps.primes(lo, hi) end

---A parabolic or cubic spline, exact or on a fixed table.
---@param options? pspline.SplineOptions
---@return pspline.Spline?
---@return string? message about a file that is unreadable or malformed
function ps.spline(options) end

---The two parabolas that meet at knot i, as polynomials in x.
---@param i integer
---@return pspline.Coefficients
function ps.coefficients(i) end

---The indices i <= n of the cubic's pieces whose slope is not positive throughout.
---@param n integer
---@return integer[]
function ps.cubic_violations(n) end

---The least gap that makes the cubic fall when it lies next to this shorter one.
---@param gap integer
---@return integer
function ps.cubic_threshold(gap) end

---p(x) - asymptote(x), less its value at x0.
---@param x pspline.Reals
---@param x0 number
---@return pspline.Reals
function ps.variance_A(x, x0) end

---pinv(y) - R(y), less its value at y0.
---@param y pspline.Reals
---@param y0 number
---@return pspline.Reals
function ps.variance_B(y, y0) end

---The libraries' versions, the vector path and the number of threads.
---@return {primesieve: string|false, primecount: string|false, gmp: string|false, vector: string, threads: integer}
function ps.build_info() end

---The cache's size and use in bytes, and the counts and windows computed so far.
---@return {size: integer, used: integer, counts: integer, windows: integer}
function ps.cache_info() end

---Sets the most memory that far windows may take.
---@param bytes integer
---@return integer previous
function ps.set_cache_size(bytes) end

---Sets the number of threads that a call may use.
---@param count integer
---@return integer previous
function ps.set_threads(count) end
