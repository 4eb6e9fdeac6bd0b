---@meta

---@class pspline
local ps = {}

---@class pspline.NewtonProblem: pspline.System
---@field x0 number|table<integer|string, number>
---@field box? number[]|pspline.Box
---@field over? "reals"
---@field eps0? number the first regularizer
---@field max_iterations? integer
---@field max_evaluations? integer

---@class pspline.NewtonReport
---@field status "root"|"minimum"|"max_iterations"|"undefined"
---@field residuals pspline.Array
---@field residual number their Euclidean norm
---@field standard_errors? pspline.Point nil without spare equations or full rank
---@field covariance? number[][] likewise
---@field singular_values number[]
---@field traced boolean false if the function was called back
---@field iterations integer
---@field evaluations integer

---From one start to a root, or to a least sum of squares.
---@param problem pspline.NewtonProblem
---@return pspline.Point
---@return pspline.NewtonReport
function ps.newton(problem) end

return ps
