-- The paper's two sums of squared sines, which vanish just at the integers and at the primes.

local check = require "pspline.check"
local core = require "pspline.core"

local conditions = {}

---@param where string
---@param index_of fun(x: any): any
---@return fun(...: any): any
local function sum_of_squared_sines(where, index_of)
  return function(...)
    local values, count = { ... }, select("#", ...)
    if count == 1 and not core.is_real(values[1]) and require("pspline.data").is_sequence(values[1]) then
      values, count = values[1], #values[1]
    end
    if count == 0 then check.fail(where, "expected at least one number") end
    local sum
    for i = 1, count do
      if not core.is_real(values[i]) then check.that(false, where, "x" .. i, "a number", values[i]) end
      local term = core.sinpi(index_of(values[i])) ^ 2
      sum = sum and sum + term or term
    end
    return sum
  end
end

conditions.integer_condition = sum_of_squared_sines("integer_condition", function(x) return x end)
conditions.prime_condition = sum_of_squared_sines("prime_condition", require("pspline.spline").pinv)

return conditions
