---@meta

---@class pspline
local ps = {}

---@alias pspline.Domain "reals"|"integers"|"primes"

---Coordinates by position and by the unknowns' names.
---@class pspline.Point
---@field [integer] number
---@field [string] number

---A pair {lo, hi} for each unknown, by position or by name.
---@alias pspline.Box table<integer|string, number[]>

---@class pspline.System
---@field [integer] string equations and inequalities
---@field f? fun(...: number): (number|number[]), ... the residuals, as several values or one sequence
---@field jacobian? fun(...: number): number[][] rows, for an `f` that cannot be traced
---@field vars? string[] the unknowns' names, in order

---@class pspline.Problem: pspline.System
---@field box number[]|pspline.Box closed; {lo, hi} serves all the unknowns
---@field over? pspline.Domain|table<integer|string, pspline.Domain>
---@field method? "auto"|"extractor"|"complete"
---@field max_solutions? integer
---@field max_evaluations? integer
---@field max_starts? integer of the extractor search
---@field timeout? number seconds
---@field seed? integer
---@field threads? integer
---@field x0? number|table<integer|string, number> the extractor search's first start
---@field extractors? boolean false leaves plain multistart
---@field on_solution? fun(solution: pspline.Point): boolean? false stops the search
---@field progress? boolean|fun(share: number, count: integer): boolean? true draws a bar on stderr
---@field shard? integer[] {i, n}: the i-th of n parts of a complete search

---@class pspline.SolutionInfo
---@field residual number
---@field iterations integer
---@field eps0 number the first regularizer
---@field singular_values number[] of the Jacobian, falling
---@field nullity integer
---@field proved boolean
---@field on_edge boolean

---@class pspline.Stats
---@field method "auto"|"extractor"|"complete"
---@field traced boolean
---@field starts integer
---@field iterations integer
---@field evaluations integer
---@field seconds number

---The solutions, in lexicographic order.
---@class pspline.Result
---@field [integer] pspline.Point
---@field status "complete"|"stalled"|"undecided"|"max_solutions"|"max_evaluations"|"timeout"|"stopped"
---@field vars string[]
---@field undecided pspline.Box[]
---@field info pspline.SolutionInfo[]
---@field stats pspline.Stats

---@class pspline.NewtonProblem: pspline.System
---@field x0 number|table<integer|string, number>
---@field box? number[]|pspline.Box
---@field over? "reals"
---@field eps0? number the first regularizer
---@field max_iterations? integer
---@field max_evaluations? integer

---@class pspline.NewtonReport
---@field status "root"|"minimum"|"max_iterations"|"undefined"
---@field residual number
---@field iterations integer
---@field evaluations integer
---@field singular_values number[]

---All solutions of a system in a box, over the reals, the integers or the primes.
---@param problem pspline.Problem
---@return pspline.Result
function ps.solve(problem) end

---One autoregularized Gauss-Newton process: a root, or a least-squares minimum.
---@param problem pspline.NewtonProblem
---@return pspline.Point
---@return pspline.NewtonReport
function ps.newton(problem) end

---The sum of sin(pi x)^2 over the arguments: 0 just when all are integers.
---@param ... number|number[]
---@return number
function ps.integer_condition(...) end

---The sum of sin(pi pinv(x))^2 over the arguments: from 2 up, 0 just when all are primes.
---@param ... number|number[]
---@return number
function ps.prime_condition(...) end
