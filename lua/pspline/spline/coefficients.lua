-- The splines' pieces as polynomials in x, exactly.

local check = require "pspline.check"
local core = require "pspline.core"

local coefficients = {}

---Lets a row answer to names as well as to positions.
---@param names string[]
---@return metatable
local function named(names)
  local positions = {}
  for position, name in ipairs(names) do positions[name] = position end
  return { __index = function(row, key) return rawget(row, positions[key]) end }
end

local Parabola = named { "alpha", "beta", "gamma", "d" }
local Cubic = named { "alpha", "beta", "gamma", "delta" }

---@param i integer
local function refuse(i)
  check.fail("coefficients", "those of piece %d do not fit exactly in Lua's 64-bit numbers", i)
end

---a * i + b without wrapping, for i > 0.
---@param a integer
---@param i integer
---@param b integer
---@return integer
local function step(a, i, b)
  local sum = a * i + b
  -- A wrapped sum is off by a multiple of 2^64, far more than the float is.
  if math.abs((a + 0.0) * i + b - sum) > 2 ^ 62 then refuse(i) end
  return sum
end

---whole + quarters / 4: an integer if it is one, or else an exact float.
---@param whole integer
---@param quarters integer
---@param i integer
---@return number
local function with_quarters(whole, quarters, i)
  whole = whole + quarters // 4
  if quarters % 4 == 0 then return whole end
  local value = whole + quarters % 4 / 4
  if value - whole ~= quarters % 4 / 4 then refuse(i) end
  return value
end

---prime + t + alpha t^2, where t = x - i.
---@param i integer
---@param prime integer
---@param alpha integer
---@return integer[]
local function parabola(i, prime, alpha)
  local gamma = step(step(alpha, i, -1), i, prime)
  return setmetatable({ alpha, step(-2 * alpha, i, 1), gamma, step(-4 * alpha, prime, 1) }, Parabola)
end

---prime + (slope / 4) t + c2 t^2 + c3 t^3, where t = x - i.
---@param i integer
---@param prime integer
---@param before integer the gap before the prime
---@param after integer and the one after it
---@return number[]
local function cubic(i, prime, before, after)
  local slope, c2, c3 = before + after + 2, after - before, before + after - 2
  local gamma = with_quarters(step(step(3 * c3, i, -2 * c2), i, 0), slope, i)
  local delta = step(step(step(-c3, i, c2), i, 0), i, prime - slope * i // 4)
  return setmetatable({ c3, step(-3 * c3, i, c2), gamma, with_quarters(delta, -(slope * i % 4), i) }, Cubic)
end

---@param kind "quadratic"|"cubic"
---@param count? integer the size of a fixed table, whose last piece is no longer arithmetic
---@param i any
---@return table
function coefficients.of(kind, count, i)
  i = check.integer("coefficients", "i", i, 2, (count or core.index_limit) - 1)
  if i > 1 << 32 then refuse(i) end -- i^2 alone is too large, so spare the count
  local prime = core.nth_prime(i)
  local before, after = prime - core.nth_prime(i - 1), core.nth_prime(i + 1) - prime
  if kind == "cubic" then return cubic(i, prime, before, after) end
  return { left = parabola(i, prime, -2 * (before - 1)), right = parabola(i, prime, 2 * (after - 1)) }
end

return coefficients
