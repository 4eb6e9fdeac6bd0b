-- Seeded real systems whose roots are known by construction.
local systems = {}

local function pick(list) return list[math.random(#list)] end

local function names(n)
  local vars = {}
  for i = 1, n do vars[i] = "x" .. i end
  return vars
end

local UNARY = {
  "sin(%s)", "cos(%s)", "exp((%s)/4)", "(%s)^2", "(%s)^3", "(%s)^5", "(%s)^10", "abs(%s)", "-(%s)", "0.3*(%s)",
  "sqrt(1 + (%s)^2)", "log(0.5 + (%s)^2)", "1/(2 + (%s)^2)", "(0.25 + (%s)^2)^0.7", "atan(%s)", "tanh(%s)", "(%s)/7",
}
local BINARY = {
  "%s + %s", "%s - (%s)", "(%s)*(%s)", "(%s)*(%s)", "(%s)/(%s + 0.0137)", "max(%s, %s)", "(1.5 + (%s)^2)^sin(%s)",
}
local POLYNOMIAL = {
  "X*(1 + X)", "2.5*X^3 - 10.5*X^2 + 11.8*X", "X*(3 + X*(X*(X - 0.1) - 4))", "(3*X - 1.1)^2", "X^4 - X^2/3",
  "X^3 - 3*X^2 + 3*X", "X^8 - 5*X^5 + X", "X^2 + 0.1*X - 0.1*X", "floor(X) + X",
}

-- A small stock of parts is shared among the equations, as in real models.
local function expression(vars, stock, depth)
  local choice = math.random(10)
  if choice == 1 and #stock > 0 then return pick(stock) end
  if depth == 0 or choice == 2 then return pick(vars) end
  local text
  if choice <= 4 then
    text = "(" .. pick(POLYNOMIAL):gsub("X", pick(vars)) .. ")"
  elseif choice <= 7 then
    text = "(" .. pick(UNARY):format(expression(vars, stock, depth - 1)) .. ")"
  else
    text = "(" .. pick(BINARY):format(expression(vars, stock, depth - 1), expression(vars, stock, depth - 1)) .. ")"
  end
  stock[#stock + 1] = text
  return text
end

---Each equation says that some formula has the value that it has at one point. That point may lie at
---an end of a side, and the sides and equations may be scaled very differently.
---@return table problem, number[] root
function systems.planted()
  local n = math.random(2, 5)
  local vars, root, box, stock = names(n), {}, {}, {}
  for i = 1, n do
    root[i] = math.random(6) == 1 and 0 or math.random(-48, 48) / 16
    local reach = pick { 1e-4, 0.1, 1, 1, 3, 3, 100, 1e8 }
    box[i] = { root[i] - reach * pick { 0, 0.3, 1, 1 }, root[i] + reach * pick { 0.01, 0.7, 1, 1 } }
  end
  local problem = { vars = vars, box = box }
  for e = 1, n + pick { 0, 0, 0, 1, 2 } do
    local terms = { vars[(e - 1) % n + 1] }
    for k = 2, math.random(2, 4) do
      terms[k] = pick { "1", "-1", "2", "0.1", "-1/3", "1e-6", "50" } .. "*" .. expression(vars, stock, math.random(3))
    end
    local left = pick { "1", "1", "1", "1e-30", "1e30", "1e-170" } .. "*(" .. table.concat(terms, " + ") .. ")"
    local right = left:gsub("x(%d)", function(i) return ("(%.4f)"):format(root[tonumber(i)]) end)
    problem[e] = left .. (e > n and pick { " = ", " <= ", " >= " } or " = ") .. right
  end
  return problem, root
end

-- A random integer matrix of determinant 1, and its inverse.
local function unimodular(n, shears)
  local m, inverse = {}, {}
  for i = 1, n do
    m[i], inverse[i] = {}, {}
    for j = 1, n do m[i][j], inverse[i][j] = i == j and 1 or 0, i == j and 1 or 0 end
  end
  for _ = 1, shears do
    local i, factor = math.random(n), pick { -2, -1, 1, 2 }
    local j = (i + math.random(n - 1) - 1) % n + 1
    for k = 1, n do
      m[i][k] = m[i][k] + factor * m[j][k]
      inverse[k][j] = inverse[k][j] - factor * inverse[k][i]
    end
  end
  return m, inverse
end

local function combination(factors, texts)
  local terms = {}
  for k, factor in ipairs(factors) do
    if factor ~= 0 then terms[#terms + 1] = factor .. "*" .. texts[k] end
  end
  return "(" .. table.concat(terms, " + ") .. ")"
end

---Quadratics in the coordinates of a sheared grid, mixed by another shear. Few shears leave blocks.
---@return table problem, number[][] roots all of them, and all simple
function systems.grid(n, reach)
  local vars, quadratics, points = names(n), {}, { {} }
  local shear, unshear = unimodular(n, math.random(0, n))
  for i = 1, n do
    local u, a = combination(shear[i], vars), math.random(-4, 4) / 2
    local b, grown = a + math.random(5) / 2, {}
    quadratics[i] = ("(%s^2 - (%g)*%s + (%g))"):format(u, a + b, u, a * b)
    for _, point in ipairs(points) do
      for _, value in ipairs { a, b } do
        grown[#grown + 1] = { table.unpack(point) }
        grown[#grown][i] = value
      end
    end
    points = grown
  end
  local problem, roots = { vars = vars, box = { -reach, reach } }, {}
  for e, factors in ipairs((unimodular(n, math.random(0, n)))) do
    problem[e] = combination(factors, quadratics) .. " = 0"
  end
  for k, u in ipairs(points) do
    roots[k] = {}
    for i = 1, n do
      roots[k][i] = 0
      for j = 1, n do roots[k][i] = roots[k][i] + unshear[i][j] * u[j] end
    end
  end
  return problem, roots
end

return systems
