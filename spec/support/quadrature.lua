-- Plain quadrature, which shares nothing with the module's: Romberg's rule on many short steps.

local quadrature = {}

local LEVELS = 6

local function romberg(f, from, to)
  local row = { (f(from) + f(to)) * (to - from) / 2 }
  for level = 1, LEVELS do
    local step, sum = (to - from) / 2 ^ level, 0
    for j = 1, 1 << level, 2 do sum = sum + f(from + j * step) end
    local next_row = { row[1] / 2 + sum * step }
    for k = 1, level do next_row[k + 1] = next_row[k] + (next_row[k] - row[k]) / (4 ^ k - 1) end
    row = next_row
  end
  return row[#row]
end

---The integral of f, which is smooth between the multiples of 1 / per_unit.
function quadrature.integral(f, from, to, per_unit)
  local sum = 0
  for j = math.floor(from * per_unit), math.ceil(to * per_unit) - 1 do
    sum = sum + romberg(f, math.max(j / per_unit, from), math.min((j + 1) / per_unit, to))
  end
  return sum
end

---The real and imaginary parts of the integral of f(x) exp(-i w x).
function quadrature.fourier(f, w, from, to, per_unit)
  return quadrature.integral(function(x) return f(x) * math.cos(w * x) end, from, to, per_unit),
    quadrature.integral(function(x) return -f(x) * math.sin(w * x) end, from, to, per_unit)
end

return quadrature
