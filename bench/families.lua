-- Classic families of real systems, by their size. Each gives equations in x1 .. xn, and a box.
local families = {}

local function each(from, to, make)
  local list = {}
  for i = from, to do list[#list + 1] = make(i) end
  return list
end

local function joined(operator, none)
  return function(from, to, make)
    local parts = each(from, to, make)
    return #parts > 0 and "(" .. table.concat(parts, operator) .. ")" or none
  end
end
local sum, product = joined(" + ", "0"), joined("*", "1")

-- `equation` gets its number and a function that names an unknown; past the ends that gives `before` and `after`.
local function family(box, equation, before, after)
  return function(n)
    local function x(i) return i < 1 and (before or "0") or i > n and (after or "0") or "x" .. i end
    local problem = each(1, n, function(i) return equation(i, x, n) .. " = 0" end)
    problem.vars, problem.box = each(1, n, x), box
    return problem
  end
end

local function second_difference(i, x) return ("%s - 2*%s + %s"):format(x(i - 1), x(i), x(i + 1)) end

families.bratu = family({ -1e8, 20 }, function(i, x, n)
  return ("%s + exp(%s)/%d^2"):format(second_difference(i, x), x(i), n + 1)
end)

families.troesch = family({ -10, 10 }, function(i, x, n)
  return ("%s - 10*sinh(10*%s)/%d^2"):format(second_difference(i, x), x(i), n + 1)
end, "0", "1")

families.boundary = family({ -100, 100 }, function(i, x, n)
  return ("%s - (%s + %d/%d + 1)^3/(2*%d^2)"):format(second_difference(i, x), x(i), i, n + 1, n + 1)
end)

families.brent = family({ -1e8, 1e8 }, function(i, x)
  return ("3*%s*(%s) + (%s - %s)^2/4"):format(x(i), second_difference(i, x), x(i + 1), x(i - 1))
end, "0", "20")

families.broyden_tridiagonal = family({ -100, 100 }, function(i, x)
  return ("(3 - 2*%s)*%s - %s - 2*%s + 1"):format(x(i), x(i), x(i - 1), x(i + 1))
end)

families.broyden_banded = family({ -100, 100 }, function(i, x, n)
  local others = sum(math.max(1, i - 5), math.min(n, i + 1), function(j)
    return j ~= i and ("%s*(1 + %s)"):format(x(j), x(j)) or nil
  end)
  return ("%s*(2 + 5*%s^2) + 1 - %s"):format(x(i), x(i), others)
end)

families.trigexp = family({ -100, 100 }, function(i, x, n)
  local ahead = ("3*A^3 + 2*B - 5 + sin(A - B)*sin(A + B)"):gsub("%u", { A = x(i), B = x(i + 1) })
  local behind = ("4*A - B*exp(B - A) - 3"):gsub("%u", { A = x(i), B = x(i - 1) })
  return i == 1 and ahead or i == n and behind or ahead .. " + " .. behind
end)

families.freudenstein = family({ -1e8, 1e8 }, function(i, x)
  local text = i % 2 == 1 and "A + ((5 - B)*B - 2)*B - 13" or "A + ((B + 1)*B - 14)*B - 29"
  return (text:gsub("%u", { A = x(i - 1 + i % 2), B = x(i + i % 2) }))
end)

families.integral = family({ -4, 5 }, function(i, x, n)
  local kernel = sum(1, n, function(j)
    return ("%d*(%s + %d/%d + 1)^3"):format(math.min(i, j) * (n + 1 - math.max(i, j)), x(j), j, n + 1)
  end)
  return ("%s + %s/(2*%d^3)"):format(x(i), kernel, n + 1)
end)

families.brown = family({ -1e8, 1e8 }, function(i, x, n)
  return i < n and ("%s + %s - %d"):format(x(i), sum(1, n, x), n + 1) or product(1, n, x) .. " - 1"
end)

families.yamamura = family({ -1e8, 1e8 }, function(i, x, n)
  return ("2.5*A^3 - 10.5*A^2 + 11.8*A + %s - %d"):gsub("A", x(i)):format(sum(1, n, x), i)
end)

families.trigonometric = family({ 1e-8, 6.2831 }, function(i, x, n)
  local cosines = sum(1, n, function(j) return ("cos(%s)"):format(x(j)) end)
  return ("%d - %s + %d*(1 - cos(%s)) - sin(%s)"):format(n, cosines, i, x(i), x(i))
end)

families.katsura = family({ -1, 1.5 }, function(i, x, n)
  local function u(k) return math.abs(k) < n and x(math.abs(k) + 1) or nil end
  if i == n then return sum(1 - n, n - 1, u) .. " - 1" end
  return sum(1 - n, n - 1, function(k) return u(i - 1 - k) and u(k) .. "*" .. u(i - 1 - k) end) .. " - " .. x(i)
end)

families.cyclic = family({ -10, 10 }, function(i, x, n)
  if i == n then return product(1, n, x) .. " - 1" end
  return sum(1, n, function(j) return product(j, j + i - 1, function(k) return x((k - 1) % n + 1) end) end)
end)

families.noonburg = family({ -10, 10 }, function(i, x, n)
  return ("%s*%s - 1.1*%s + 1"):format(x(i), sum(1, n, function(j) return j ~= i and x(j) .. "^2" or nil end), x(i))
end)

families.economics = family({ -100, 100 }, function(i, x, n)
  if i == n then return sum(1, n - 1, x) .. " + 1" end
  return ("(%s + %s)*%s - %d"):format(x(i), sum(1, n - 1 - i, function(j) return x(j) .. "*" .. x(i + j) end), x(n), i)
end)

families.reimer = family({ -1, 1 }, function(i, x, n)
  return sum(1, n, function(j) return ("%d*%s^%d"):format(j % 2 == 1 and 2 or -2, x(j), i + 1) end) .. " - 1"
end)

return families
