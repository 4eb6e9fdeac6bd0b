-- Random linear forms and boxes, as text and as Lua functions.

local solutions = require "spec.support.solutions"

local algebra = { ROUNDS = tonumber(os.getenv("PSPLINE_ROUNDS")) or 1 }

function algebra.pick(list) return list[math.random(#list)] end

function algebra.names(count)
  local names = {}
  for i = 1, count do names[i] = "x" .. i end
  return names
end

---`count` random integers from -size to size.
function algebra.vector(count, size)
  local values = {}
  for i = 1, count do values[i] = math.random(-size, size) end
  return values
end

---For a modulus below 2^31 in size.
function algebra.powmod(base, exponent, m)
  local result = 1 % m
  while exponent > 0 do
    result, base, exponent = exponent & 1 == 1 and result * base % m or result, base * base % m, exponent >> 1
  end
  return result
end

function algebra.dot(a, b)
  local sum = 0
  for i = 1, #a do sum = sum + a[i] * b[i] end
  return sum
end

---The text of the sum of coefficients[i] * x_i, or of coefficients[i] * (x_i - centre[i]).
function algebra.form(coefficients, centre)
  local terms = {}
  for i, c in ipairs(coefficients) do
    terms[i] = centre and ("(%d)*(x%d - (%d))"):format(c, i, centre[i]) or ("(%d)*x%d"):format(c, i)
  end
  return table.concat(terms, " + ")
end

---A box with sides up to `width` long that holds the point.
function algebra.box_around(point, width)
  local box = {}
  for i, x in ipairs(point) do
    box[i] = { x - math.random(0, width // 2), x + math.random(0, width - width // 2) }
  end
  return box
end

function algebra.label(description)
  local sides = {}
  for i, side in ipairs(description.box or {}) do
    sides[i] = type(side) == "table" and ("{%s, %s}"):format(side[1], side[2]) or side
  end
  local over = description.over
  return ("%s; box %s; over %s"):format(table.concat(description, ", "), table.concat(sides, ", "),
    type(over) == "table" and table.concat(over, ", ") or over)
end

---Whether a result has the point.
function algebra.has(found, point)
  local wanted = table.concat(point, " ")
  for _, x in ipairs(found) do
    if table.concat(x, " ") == wanted then return true end
  end
  return false
end

---Solves with and without some techniques, which must agree, and returns the first result.
function algebra.both_ways(description, without)
  local found = solutions.solve(description)
  description.without = without
  solutions.exactly(solutions.rows(solutions.solve(description)), found, algebra.label(description))
  description.without = nil
  return found
end

return algebra
