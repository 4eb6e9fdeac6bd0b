-- Problems from More, Garbow and Hillstrom, "Testing unconstrained optimization software" (1981).
-- Each has `name`, `x0`, `least` (the sum of squares at the minimum that x0 leads to, to 6 digits),
-- and `residuals(x, M)`, where M supplies exp.

local problems = {}

local function add(name, x0, least, residuals)
  problems[#problems + 1] = { name = name, x0 = x0, least = least, residuals = residuals }
end

local function list(count, item)
  local items = {}
  for i = 1, count do items[i] = item(i) end
  return items
end

local function sum(count, term)
  local total = 0
  for i = 1, count do total = total + term(i) end
  return total
end

local function filled(count, value) return list(count, function() return value end) end

add("Rosenbrock", { -1.2, 1 }, 0, function(x) return { 10 * (x[2] - x[1] ^ 2), 1 - x[1] } end)

add("Freudenstein and Roth", { 0.5, -2 }, 48.9843, function(x)
  return { x[1] - 13 + ((5 - x[2]) * x[2] - 2) * x[2], x[1] - 29 + ((x[2] + 1) * x[2] - 14) * x[2] }
end)

add("Powell badly scaled", { 0, 1 }, 0, function(x, M)
  return { 1e4 * x[1] * x[2] - 1, M.exp(-x[1]) + M.exp(-x[2]) - 1.0001 }
end)

add("Brown badly scaled", { 1, 1 }, 0, function(x) return { x[1] - 1e6, x[2] - 2e-6, x[1] * x[2] - 2 } end)

add("Beale", { 1, 1 }, 0, function(x)
  return list(3, function(i) return ({ 1.5, 2.25, 2.625 })[i] - x[1] * (1 - x[2] ^ i) end)
end)

add("Jennrich and Sampson", { 0.3, 0.4 }, 124.362, function(x, M)
  return list(10, function(i) return 2 + 2 * i - M.exp(i * x[1]) - M.exp(i * x[2]) end)
end)

add("Bard", { 1, 1, 1 }, 8.21488e-3, function(x)
  local y = { 0.14, 0.18, 0.22, 0.25, 0.29, 0.32, 0.35, 0.39, 0.37, 0.58, 0.73, 0.96, 1.34, 2.10, 4.39 }
  return list(15, function(i) return y[i] - x[1] - i / ((16 - i) * x[2] + math.min(i, 16 - i) * x[3]) end)
end)

add("Meyer", { 0.02, 4000, 250 }, 87.9459, function(x, M)
  local y = { 34780, 28610, 23650, 19630, 16370, 13720, 11540, 9744, 8261, 7030, 6005, 5147, 4427, 3820,
    3307, 2872 }
  return list(16, function(i) return x[1] * M.exp(x[2] / (45 + 5 * i + x[3])) - y[i] end)
end)

add("Box three-dimensional", { 0, 10, 20 }, 0, function(x, M)
  return list(10, function(i)
    return M.exp(-i / 10 * x[1]) - M.exp(-i / 10 * x[2]) - x[3] * (math.exp(-i / 10) - math.exp(-i))
  end)
end)

add("Powell singular", { 3, -1, 0, 1 }, 0, function(x)
  return { x[1] + 10 * x[2], 5 ^ 0.5 * (x[3] - x[4]), (x[2] - 2 * x[3]) ^ 2, 10 ^ 0.5 * (x[1] - x[4]) ^ 2 }
end)

add("Wood", { -3, -1, -3, -1 }, 0, function(x)
  return { 10 * (x[2] - x[1] ^ 2), 1 - x[1], 90 ^ 0.5 * (x[4] - x[3] ^ 2), 1 - x[3],
    10 ^ 0.5 * (x[2] + x[4] - 2), (x[2] - x[4]) / 10 ^ 0.5 }
end)

add("Kowalik and Osborne", { 0.25, 0.39, 0.415, 0.39 }, 3.07506e-4, function(x)
  local y = { 0.1957, 0.1947, 0.1735, 0.16, 0.0844, 0.0627, 0.0456, 0.0342, 0.0323, 0.0235, 0.0246 }
  local u = { 4, 2, 1, 0.5, 0.25, 0.167, 0.125, 0.1, 0.0833, 0.0714, 0.0625 }
  return list(11, function(i) return y[i] - x[1] * u[i] * (u[i] + x[2]) / (u[i] * (u[i] + x[3]) + x[4]) end)
end)

add("Brown and Dennis", { 25, 5, -5, -1 }, 85822.2, function(x)
  return list(20, function(i)
    local t = i / 5
    return (x[1] + t * x[2] - math.exp(t)) ^ 2 + (x[3] + x[4] * math.sin(t) - math.cos(t)) ^ 2
  end)
end)

add("Biggs EXP6", { 1, 2, 1, 1, 1, 1 }, 0, function(x, M)
  return list(13, function(i)
    local t = i / 10
    local y = math.exp(-t) - 5 * math.exp(-10 * t) + 3 * math.exp(-4 * t)
    return x[3] * M.exp(-t * x[1]) - x[4] * M.exp(-t * x[2]) + x[6] * M.exp(-t * x[5]) - y
  end)
end)

add("Watson", filled(9, 0), 1.39976e-6, function(x)
  local residuals = list(29, function(i)
    local t = i / 29
    local slope = sum(8, function(j) return j * t ^ (j - 1) * x[j + 1] end)
    return slope - sum(9, function(j) return t ^ (j - 1) * x[j] end) ^ 2 - 1
  end)
  residuals[30], residuals[31] = x[1], x[2] - x[1] ^ 2 - 1
  return residuals
end)

add("Penalty I", { 1, 2, 3, 4 }, 2.24998e-5, function(x)
  local residuals = list(4, function(i) return 1e-5 ^ 0.5 * (x[i] - 1) end)
  residuals[5] = sum(4, function(j) return x[j] ^ 2 end) - 0.25
  return residuals
end)

add("Variably dimensioned", list(10, function(j) return 1 - j / 10 end), 0, function(x)
  local residuals = list(10, function(i) return x[i] - 1 end)
  residuals[11] = sum(10, function(j) return j * (x[j] - 1) end)
  residuals[12] = residuals[11] ^ 2
  return residuals
end)

add("Brown almost linear", filled(10, 0.5), 0, function(x)
  local total, product = sum(10, function(j) return x[j] end), 1
  for j = 1, 10 do product = product * x[j] end
  return list(10, function(i) return i < 10 and x[i] + total - 11 or product - 1 end)
end)

add("Discrete boundary value", list(10, function(j) return j / 11 * (j / 11 - 1) end), 0, function(x)
  return list(10, function(i)
    return 2 * x[i] - (x[i - 1] or 0) - (x[i + 1] or 0) + (x[i] + i / 11 + 1) ^ 3 / 242
  end)
end)

add("Linear, rank 1", filled(5, 1), 90 / 42, function(x)
  return list(10, function(i) return i * sum(5, function(j) return j * x[j] end) - 1 end)
end)

add("Chebyquad", list(8, function(j) return j / 9 end), 3.51687e-3, function(x)
  local residuals = list(8, function(i) return i % 2 == 0 and 1 / (i * i - 1) or 0 end)
  for j = 1, 8 do
    local before, current = 1, 2 * x[j] - 1
    for i = 1, 8 do
      residuals[i] = residuals[i] + current / 8
      before, current = current, 2 * (2 * x[j] - 1) * current - before
    end
  end
  return residuals
end)

return problems
