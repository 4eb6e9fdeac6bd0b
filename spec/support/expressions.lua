-- Random expressions of the whole language, as text with an evaluator of their own.
-- A value is what oracles.language has: a Lua integer, text such as "-7/2", or nil for undefined.

local oracle = require "oracles.language"

local expressions = { TOO_HARD = {} } -- raised by an evaluator

local random = math.random

local function pick(list) return list[random(#list)] end

---@class Expression
---@field text string
---@field level integer its precedence
---@field at fun(point: table<string, integer>): integer|string|nil

local OR, AND, NOT, CHAIN, SUM, PRODUCT, SIGNED, POWER, ATOM = 1, 2, 3, 4, 5, 6, 7, 8, 9

local function exact(name, ...)
  for i = 1, select("#", ...) do
    if select(i, ...) == nil then return nil end
  end
  local value = oracle.exact(name, ...)
  if value == false then error(expressions.TOO_HARD) end
  return value
end

local function both(a, b) return (a == 0 or b == 0) and 0 or a and b end
local function either(a, b) return (a == 1 or b == 1) and 1 or a and b end

local function space() return pick { "", "", " ", " ", "  ", "\t", "\n", "\u{A0}" } end

local function operand(expression, least)
  local bare = expression.level >= least and random(8) > 1
  return space() .. (bare and expression.text or "(" .. expression.text .. ")") .. space()
end

local function constant(text, value) return { text = text, level = ATOM, at = function() return value end } end

local function integer(n) return constant(tostring(n), n) end

local function unknown()
  local name = pick { "x", "p" }
  return { text = name, level = ATOM, at = function(point) return point[name] end }
end

local function leaf()
  local n, kind = random(0, 9), random(12)
  if kind == 1 then return constant(pick({ "0.%d", ".%d", "%de-1", "0.0%de1" }):format(n), exact("/", n, 10)) end
  if kind == 2 then return constant(pick({ "0%d", "%d.", "%d.00", "%d0e-1", ".%dE+1" }):format(n), n) end
  return kind <= 5 and integer(n) or unknown()
end

local OPERATORS = {
  ["+"] = { "+", SUM }, ["-"] = { "-", SUM }, ["−"] = { "-", SUM }, ["*"] = { "*", PRODUCT }, ["×"] = { "*", PRODUCT },
  ["/"] = { "/", PRODUCT }, ["//"] = { "floor_divide", PRODUCT }, ["%"] = { "mod", PRODUCT }, ["^"] = { "^", POWER },
}

local function binary(left, sign, right)
  local name, level = table.unpack(OPERATORS[sign])
  return { text = operand(left, sign == "^" and ATOM or level) .. sign .. operand(right, math.min(level + 1, SIGNED)),
    level = level, at = function(point) return exact(name, left.at(point), right.at(point)) end }
end

local function negated(inner)
  return { text = "-" .. operand(inner, SIGNED), level = SIGNED,
    at = function(point) return exact("-", 0, inner.at(point)) end }
end

local function distinct(values, count)
  local all = 1
  for i = 1, count do
    for j = i + 1, count do all = both(all, exact("unequal", values[i], values[j])) end
  end
  return all
end

local PRESETS = { sigma = 1, digit_sum = 10 }
local FOLDED = { min = true, max = true, gcd = true, lcm = true }

local function call(name, ...)
  local arguments, texts = { ... }, {}
  for i, argument in ipairs(arguments) do texts[i] = operand(argument, OR) end
  return { text = name .. space() .. "(" .. table.concat(texts, ",") .. ")", level = ATOM, at = function(point)
    local values = {}
    for i, argument in ipairs(arguments) do values[i] = argument.at(point) end
    if name == "distinct" then return distinct(values, #arguments) end
    if #arguments == 1 and PRESETS[name] then return exact(name, values[1], PRESETS[name]) end
    if not FOLDED[name] then return exact(name, table.unpack(values, 1, #arguments)) end
    for i = 2, #arguments do values[1] = exact(name, values[1], values[i]) end
    return values[1]
  end }
end

local FUNCTIONS = {}
for name, count in ([[abs 1 floor 1 ceil 1 sign 1 min 2 min 3 max 2 max 3 gcd 2 gcd 3 lcm 2 lcm 3 isqrt 1 factorial 1
  binomial 2 powmod 3 valuation 2 kronecker 2 digit_sum 1 digit_sum 2 totient 1 sigma 1 sigma 2 divisor_count 1
  moebius 1 omega 1 nth_prime 1 prime_pi 1 next_prime 1 prev_prime 1]]):gmatch "(%S+)%s+(%d)" do
  FUNCTIONS[#FUNCTIONS + 1] = { name, tonumber(count) }
end
local CONDITIONS = { { "is_prime", 1 }, { "is_square", 1 }, { "is_prime_power", 1 }, { "is_integer", 1 },
  { "divides", 2 }, { "divides", 2 }, { "distinct", 2 }, { "distinct", 3 } }

local number

local function random_call(choices, depth)
  local name, count = table.unpack(pick(choices))
  local arguments = {}
  for i = 1, count do arguments[i] = number(i == 1 and depth or random(0, depth)) end
  return call(name, table.unpack(arguments))
end

---One that is too long for a first evaluation, and may pass the limit on bits.
local function long(depth)
  if depth > 0 and random(3) > 1 then
    local sign = pick { "+", "-", "*", "*", "/", "//" }
    return binary(long(depth - 1), sign, (sign:find "/" or random(2) == 1) and number(1) or long(depth - 1))
  end
  local size = binary(unknown(), "+", integer(pick { 70, 300, 300, 7000 }))
  return pick {
    call("factorial", size), binary(number(1), "^", size), negated(binary(integer(random(2, 9)), "^", size)),
    binary(integer(3), "^", binary(size, "*", integer(7))),
    binary(binary(leaf(), "^", size), "^", integer(random(0, 3))),
  }
end

local function modulus()
  return random(5) > 1 and number(1) or binary(binary(integer(10), "^", integer(random(17, 40))), "+", unknown())
end

---@param depth integer
---@return Expression
function number(depth)
  if depth == 0 or random(6) == 1 then return leaf() end
  local kind = random(20)
  if kind <= 7 then return random_call(FUNCTIONS, depth - 1) end
  if kind == 8 then return negated(number(depth - 1)) end
  if kind == 9 then
    return binary(number(depth - 1), "^", pick { integer(random(0, 3)), negated(integer(1)), unknown() })
  end
  if kind == 10 then return expressions.condition(depth - 1) end
  if kind == 11 and depth > 1 then
    return pick { binary(long(1), "%", modulus()), call("powmod", long(1), number(1), modulus()),
      call("divides", modulus(), long(2)) }
  end
  return binary(number(depth - 1), pick { "+", "+", "-", "−", "*", "×", "/", "//", "%", "%" }, number(depth - 1))
end

local RELATIONS = { -- each with the oracle's name, and whether it swaps the sides
  { "=", "equal" }, { "=", "equal" }, { "==", "equal" }, { "~=", "unequal" }, { "!=", "unequal" }, { "≠", "unequal" },
  { "<", "less" }, { "<=", "less_or_equal" }, { "≤", "less_or_equal" }, { ">", "less", true },
  { ">=", "less_or_equal", true },
}

local function chain(depth)
  local sides, links = { number(depth) }, {}
  local text = operand(sides[1], SUM)
  for i = 1, pick { 1, 1, 1, 1, 2, 3 } do
    sides[i + 1], links[i] = number(random(0, depth)), pick(RELATIONS)
    text = text .. links[i][1] .. operand(sides[i + 1], SUM)
  end
  return { text = text, level = CHAIN, at = function(point)
    local all, a = 1, sides[1].at(point)
    for i, link in ipairs(links) do
      local b = sides[i + 1].at(point)
      if link[3] then all = both(all, exact(link[2], b, a)) else all = both(all, exact(link[2], a, b)) end
      a = b
    end
    return all
  end }
end

---@param depth integer
---@return Expression
function expressions.condition(depth)
  local kind = random(depth > 0 and 9 or 6)
  if kind <= 4 then return chain(depth) end
  if kind <= 6 then return random_call(CONDITIONS, depth) end
  local left = expressions.condition(depth - 1)
  if kind == 7 then
    return { text = "not " .. operand(left, ATOM), level = NOT,
      at = function(point) return exact("-", 1, left.at(point)) end }
  end
  local right, level = expressions.condition(depth - 1), kind == 8 and AND or OR
  return { text = operand(left, level) .. (level == AND and " and " or " or ") .. operand(right, level), level = level,
    at = function(point) return (level == AND and both or either)(left.at(point), right.at(point)) end }
end

return expressions
