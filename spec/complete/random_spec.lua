-- Random systems against brute force in Lua's integers. PSPLINE_ROUNDS=n runs n times as many.

local solutions = require "spec.support.solutions"

local ROUNDS = tonumber(os.getenv("PSPLINE_ROUNDS")) or 1
local NAMES = { "a", "b", "c", "d", "e" }

local function pick(list) return list[math.random(#list)] end

-- An expression is its text and a function from a point to a fraction, whose denominator is 0
-- where it is undefined. Depths and ranges are such that nothing overflows.
local OPERATIONS = {
  { "(%s + %s)", function(a, b, c, d) return a * d + c * b, b * d end },
  { "(%s - %s)", function(a, b, c, d) return a * d - c * b, b * d end },
  { "(%s * %s)", function(a, b, c, d) return a * c, b * d end },
  { "(%s / %s)", function(a, b, c, d) return a * d, d == 0 and 0 or b * c end },
  { "(%s)^2", function(a, b) return a * a, b * b end },
  { "abs(%s)", function(a, b) return math.abs(a), math.abs(b) end },
  { "(-%s)", function(a, b) return -a, b end },
}

local function random_expression(count, depth)
  if depth == 0 or math.random(6) == 1 then
    local i, constant = math.random(count), math.random(-6, 6)
    if math.random(4) > 1 then return NAMES[i], function(x) return x[i], 1 end end
    return ("(%d)"):format(constant), function() return constant, 1 end
  end
  local pattern, combine = table.unpack(pick(OPERATIONS))
  local left_text, left = random_expression(count, depth - 1)
  local right_text, right = random_expression(count, depth - 1)
  return pattern:format(left_text, right_text), function(x)
    local a, b = left(x)
    return combine(a, b, right(x))
  end
end

local RELATIONS = {
  ["="] = function(sign) return sign == 0 end, ["~="] = function(sign) return sign ~= 0 end,
  ["<"] = function(sign) return sign < 0 end, ["<="] = function(sign) return sign <= 0 end,
  [">"] = function(sign) return sign > 0 end, [">="] = function(sign) return sign >= 0 end,
}

local function random_constraint(count)
  local relation = math.random(2) == 1 and "=" or pick { "~=", "<", "<=", ">", ">=" }
  local left_text, left = random_expression(count, math.random(3))
  local right_text, right = random_expression(count, math.random(0, 1))
  return left_text .. " " .. relation .. " " .. right_text, function(x)
    local a, b = left(x)
    local c, d = right(x)
    local difference = a * d - c * b
    return b ~= 0 and d ~= 0 and RELATIONS[relation]((b < 0) == (d < 0) and difference or -difference)
  end
end

-- A polynomial equation through a point of the box. With `separable`, most terms hold one unknown.
local function random_polynomial(box, separable)
  local terms = {}
  for k = 1, #box + math.random(0, 2) do
    local power = math.random(#box > 2 and 3 or 2)
    local term = { pick { 1, -1, 1, -1, math.random(-9, 9) } }
    for _ = 1, power do term[#term + 1] = NAMES[(k - 1) % #box + 1] end
    if math.random(separable and 10 or 3) == 1 then term[#term + 1] = NAMES[math.random(#box)] end
    terms[k] = "(" .. table.concat(term, " * ") .. ")"
  end
  local text, point = table.concat(terms, " + "), {}
  local value = assert(load("local a, b, c, d, e = ... return " .. text))
  for i, side in ipairs(box) do point[i] = pick(solutions.members("primes", side[1], side[2])) end
  local target = value(table.unpack(point))
  return ("%s = %d"):format(text, target), function(x) return value(table.unpack(x)) == target end
end

local function check(box, constraints)
  local description, tests = { box = box, over = {}, vars = { table.unpack(NAMES, 1, #box) } }, {}
  for i = 1, #box do description.over[i] = pick { "integers", "integers", "primes" } end
  for i, constraint in ipairs(constraints) do description[i], tests[i] = table.unpack(constraint) end
  local expected = solutions.brute_force(description.over, box, function(...)
    for _, test in ipairs(tests) do
      if not test { ... } then return false end
    end
    return true
  end)
  local label = table.concat(description, ", ") .. " over " .. table.concat(description.over, " ")
  for _, side in ipairs(box) do label = label .. (" [%d, %d]"):format(side[1], side[2]) end
  solutions.exactly(expected, solutions.solve(description), label)
  return #expected
end

describe("the complete search agrees with brute force", function()
  it("on small systems with fractions and inequalities", function()
    math.randomseed(11)
    local solvable = 0
    for _ = 1, 400 * ROUNDS do
      local box, constraints = {}, {}
      for i = 1, math.random(3) do box[i] = { math.random(-12, 2), math.random(2, 13) } end
      for i = 1, math.random(3) do constraints[i] = { random_constraint(#box) } end
      if check(box, constraints) > 0 then solvable = solvable + 1 end
    end
    assert.is_true(solvable > 100 * ROUNDS)
  end)

  it("on polynomials in boxes large enough for sieves, divisions and joins", function()
    math.randomseed(12)
    local solvable = 0
    for round = 1, 40 * ROUNDS do
      local count, box = round % 4 + 2, {}
      local width = ({ 0, 300, 45, 17, 10 })[count]
      for i = 1, count do
        local lo = math.random(-width + 3, count > 3 and 2 or 100)
        box[i] = { lo, lo + width }
      end
      local constraints = { { random_polynomial(box, count > 3) } }
      if math.random(3) == 1 then constraints[2] = { "a <= b", function(x) return x[1] <= x[2] end } end
      if math.random(6) == 1 then constraints[#constraints + 1] = { random_polynomial(box) } end
      if check(box, constraints) > 0 then solvable = solvable + 1 end
    end
    assert.is_true(solvable > 20 * ROUNDS)
  end)

  it("on linear systems", function()
    math.randomseed(14)
    for _ = 1, 100 * ROUNDS do
      local box, constraints, point = { { -9, 14 }, { -14, 9 }, { -5, 20 } }, {}, { 3, 2, 7 }
      for i = 1, math.random(3) do
        local k = { math.random(-12, 12), math.random(-12, 12), math.random(-2, 2) * math.random(9) }
        local function value(x) return k[1] * x[1] + k[2] * x[2] + k[3] * x[3] end
        local target = value(point) + (math.random(4) == 1 and 1 or 0)
        constraints[i] = { ("(%d)*a + (%d)*b + (%d)*c = %d"):format(k[1], k[2], k[3], target),
          function(x) return value(x) == target end }
      end
      check(box, constraints)
    end
  end)

  it("on quadrics, whose last unknown the oracle gets by a square root", function()
    math.randomseed(13)
    for _ = 1, 12 * ROUNDS do
      local k, over, expected = {}, { pick { "integers", "primes" }, pick { "integers", "primes" } }, {}
      for i = 1, 5 do k[i] = math.random(-7, 7) end
      local a0, b0 = math.random(-500, 500), math.random(-3000, 3000)
      local box = { { a0, a0 + 60 }, { b0, b0 + 5000 }, { -20000, 30000 } }
      for _, row in ipairs(solutions.brute_force(over, { box[1], box[2] }, function(a, b)
        local square = k[1] * a * a + k[2] * a * b + k[3] * b * b + k[4] * b + k[5]
        return square >= 0 and math.sqrt(square) % 1 == 0
      end)) do
        local a, b = table.unpack(row)
        local c = math.tointeger(math.sqrt(k[1] * a * a + k[2] * a * b + k[3] * b * b + k[4] * b + k[5]))
        if c > 0 and c <= 20000 then expected[#expected + 1] = { a, b, -c } end
        if c <= 30000 then expected[#expected + 1] = { a, b, c } end
      end
      local equation = ("(%d)*a^2 + (%d)*a*b + (%d)*b^2 + (%d)*b + (%d) = c^2"):format(table.unpack(k))
      over[3] = "integers"
      solutions.exactly(expected, solutions.solve { equation, over = over, box = box }, equation)
    end
  end)
end)
