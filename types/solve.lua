---@meta

---@class pspline
local ps = {}

---@alias pspline.Domain "reals"|"integers"|"primes"
---@alias pspline.Status
---| "complete" | "first" | "undecided" | "stalled" | "max_solutions" | "max_evaluations" | "timeout" | "stopped"

---Coordinates by position and by the unknowns' names.
---@class pspline.Point
---@field [integer] number
---@field [string] number

---A pair {lo, hi} for each unknown, by position or by name.
---@alias pspline.Box table<integer|string, number[]>

---@class pspline.System
---@field [integer] string equations, inequalities and conditions
---@field constants? table<string, number|string> for the text
---@field f? fun(...: number): (number|boolean|number[]), ... the residuals, as several values or one sequence
---@field jacobian? fun(...: number): number[][] rows, for an `f` that cannot be traced
---@field vars? string[] the unknowns' names, in order

---@class pspline.Problem: pspline.System
---@field box? number[]|pspline.Box closed, and may have infinite ends; {lo, hi} serves all the unknowns
---@field where? fun(solution: pspline.Point): any a last filter
---@field first? integer only so many of the least solutions, over integers and primes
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
---@field checkpoint? string a path, where the search saves its state and goes on from
---@field without? string[] for tests: techniques to switch off

---@class pspline.SolutionInfo
---@field residual number
---@field iterations integer
---@field eps0 number the first regularizer
---@field singular_values number[] of the Jacobian, falling
---@field nullity integer
---@field proved boolean
---@field radius? number if proved: the most that a coordinate is off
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
---@field status pspline.Status
---@field notes string[]
---@field vars string[]
---@field undecided pspline.Box[]
---@field info pspline.SolutionInfo[]
---@field stats pspline.Stats

---All solutions of a system, over the reals, the integers or the primes.
---@param problem pspline.Problem
---@return pspline.Result result nil if the checkpoint cannot be used
---@return string? message
function ps.solve(problem) end

---The number of solutions, without keeping discrete ones.
---@param problem pspline.Problem
---@return integer? count nil if the checkpoint cannot be used
---@return pspline.Status|string status or the message
function ps.count(problem) end

---Joins the checkpoints of one problem, each solution once. For those of ps.count it gives count and status.
---@param paths string[]
---@return pspline.Result|integer|nil
---@return string? message if a file cannot be used
function ps.merge(paths) end

---The sum of sin(pi x)^2 over the arguments: 0 just when all are integers.
---@param ... number|number[]
---@return number
function ps.integer_condition(...) end

---The sum of sin(pi pinv(x))^2 over the arguments: from 2 up, 0 just when all are primes.
---@param ... number|number[]
---@return number
function ps.prime_condition(...) end
