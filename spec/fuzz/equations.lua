-- Fuzzes the equation parser. From the project's root:
--   lua5.4 spec/fuzz/equations.lua [seed [rounds]]
-- Random trees are written as text and solved; evaluating the trees in exact fractions is the oracle.
-- The text is then damaged, and a separate recogniser says whether it must be refused.

local ps = require "pspline"

local seed, rounds = math.tointeger(arg[1]) or 1, math.tointeger(arg[2]) or 1000
local random = math.random

local function pick(list) return list[random(#list)] end

-- Fractions are {top, bottom}. An undefined value is nil, and one that grows too large is an error.
local TOO_LARGE = {}

local function fraction(top, bottom)
  if bottom == 0 then return nil end
  local a, b = math.abs(top), math.abs(bottom)
  while b ~= 0 do a, b = b, a % b end
  a = bottom < 0 and -a or a
  if math.abs(top // a) > 1e9 or bottom // a > 1e9 then error(TOO_LARGE) end
  return { top // a, bottom // a }
end

local ARITHMETIC = {
  ["+"] = function(a, b) return fraction(a[1] * b[2] + b[1] * a[2], a[2] * b[2]) end,
  ["-"] = function(a, b) return fraction(a[1] * b[2] - b[1] * a[2], a[2] * b[2]) end,
  ["*"] = function(a, b) return fraction(a[1] * b[1], a[2] * b[2]) end,
  ["/"] = function(a, b) return fraction(a[1] * b[2], a[2] * b[1]) end,
}
ARITHMETIC["^"] = function(a, b)
  local power = { 1, 1 }
  for _ = 1, math.abs(b[1]) do power = power and ARITHMETIC[b[1] < 0 and "/" or "*"](power, a) end
  return power
end

local RELATIONS = { -- the signs of left - right that each allows
  { "=", "0" }, { "==", "0" }, { "~=", "-+" }, { "!=", "-+" },
  { "<", "-" }, { "<=", "-0" }, { ">", "+" }, { ">=", "+0" },
}

-- An expression is {text, precedence, evaluate}.
local SUM, PRODUCT, SIGNED, POWER, ATOM = 1, 2, 3, 4, 5

local function space() return pick { "", "", " ", "  ", "\t", "\n" } end

local function operand(expression, least)
  local bare = expression[2] >= least and random(8) > 1
  return space() .. (bare and expression[1] or "(" .. expression[1] .. ")") .. space()
end

local function constant(text, top, bottom)
  return { text, ATOM, function() return fraction(top, bottom) end }
end

local function leaf()
  local n, name = random(0, 9), pick { "x", "p" }
  return pick {
    { name, ATOM, function(point) return { point[name], 1 } end },
    { name, ATOM, function(point) return { point[name], 1 } end },
    constant(pick({ "%d", "0%d", "%d.", "%d.00", "%d0e-1", ".%dE+1" }):format(n), n, 1),
    constant(pick({ "0.%d", ".%d", "%de-1", "0.0%de1" }):format(n), n, 10),
  }
end

local function binary(left, op, right)
  local level = op == "^" and POWER or (op == "+" or op == "-") and SUM or PRODUCT
  local text = operand(left, op == "^" and ATOM or level) .. op .. operand(right, math.min(level + 1, SIGNED))
  return { text, level, function(point)
    local a, b = left[3](point), right[3](point)
    return a and b and ARITHMETIC[op](a, b)
  end }
end

local function unary(text, level, inner, on_top)
  return { text, level, function(point)
    local a = inner[3](point)
    return a and { on_top(a[1]), a[2] }
  end }
end

local function negated(inner)
  return unary("-" .. operand(inner, SIGNED), SIGNED, inner, function(top) return -top end)
end

local function exponent()
  local n = random(0, 3)
  local plain = constant(tostring(n), n, 1)
  return pick { plain, plain, negated(plain), binary(constant("2", 2, 1), "^", constant("1", 1, 1)) }
end

local function expression(depth)
  if depth == 0 or random(5) == 1 then return leaf() end
  local inner, kind = expression(depth - 1), random(8)
  if kind == 1 then return negated(inner) end
  if kind == 2 then return unary("abs" .. space() .. "(" .. inner[1] .. ")", ATOM, inner, math.abs) end
  if kind == 3 then return binary(inner, "^", exponent()) end
  return binary(inner, pick { "+", "-", "*", "/" }, expression(depth - 1))
end

---@return string text
---@return fun(point: table): boolean holds
local function chain()
  local sides, signs = { expression(3) }, {}
  local text = sides[1][1]
  for i = 1, pick { 1, 1, 1, 2, 3 } do
    local relation = pick(RELATIONS)
    sides[i + 1], signs[i] = expression(2), relation[2]
    text = text .. space() .. relation[1] .. space() .. sides[i + 1][1]
  end
  return text, function(point)
    for i, allowed in ipairs(signs) do
      local a, b = sides[i][3](point), sides[i + 1][3](point)
      local gap = a and b and a[1] * b[2] - b[1] * a[2]
      if not (gap and allowed:find(gap == 0 and "0" or gap < 0 and "-" or "+", 1, true)) then return false end
    end
    return true
  end
end

local function brute_force(holds)
  local points = {}
  for x = -3, 3 do
    for p = -3, 3 do points[#points + 1] = holds { x = x, p = p } and x .. "," .. p or nil end
  end
  return table.concat(points, " ")
end

local function check_meaning(text, holds)
  local ok, expected = pcall(brute_force, holds)
  if not ok then return assert(expected == TOO_LARGE, expected) end
  local found, points = ps.solve { text, vars = { "x", "p" }, over = "integers", box = { -3, 3 } }, {}
  for i, s in ipairs(found) do points[i] = s.x .. "," .. s.p end
  assert(found.status == "complete", "the search ended as " .. found.status)
  local listed = table.concat(points, " ")
  assert(listed == expected, ("found %s, not %s"):format(listed, expected))
end

---Rewrites operands to "#" until, in a well-formed text, only they and the relations are left.
local function is_well_formed(text)
  if text:find("[#@]") then return false end
  text = text:gsub("[\t\r\n]", " ")
  local shape, at = "", 1
  while at <= #text do
    local name = text:match("^[%a_][%w_]*", at)
    local number = text:match("^%d+%.?%d*", at) or text:match("^%.%d+", at)
    number = number and number .. (text:match("^[eE][+-]?%d+", at + #number) or "")
    local token = name or number or text:match("^[=~!<>]=", at) or text:sub(at, at)
    at = at + #token
    local called = name and text:find("^ *%(", at)
    if called and name ~= "abs" and name ~= "p" then return false end
    local is_relation = token:find("^[=<>]$") or token:find("^[=~!<>]=$")
    shape = shape .. (called and "f" or (name or number) and "#" or is_relation and "@" or token)
  end
  shape = "@" .. shape:gsub(" ", "")
  repeat
    local before = shape
    shape = shape:gsub("f?%(#%)", "#"):gsub("([-+*/^(@])[-+]#", "%1#"):gsub("#[-+*/^]#", "#")
  until shape == before
  return #shape >= 4 and shape:gsub("@#", "") == ""
end

local SCRAPS = { "(", ")", "+", "-", "*", "/", "^", "=", "<", "!", "~", ".", ",", "e", "1", "x", " ", "%",
  "\0", "\255", "\u{2212}", "'", "]]", "--", "1e400" }

local function damaged(text)
  for _ = 1, random(3) do
    local at = random(#text + 1)
    text = text:sub(1, at - 1) .. (random(3) > 1 and pick(SCRAPS) or "") .. text:sub(at + random(0, 2))
  end
  return text
end

local function check_syntax(text)
  local ok, message = pcall(ps.solve, { text, over = "integers", box = { 1, 2 }, max_evaluations = 20 })
  if is_well_formed(text) then
    return assert(ok or message:find("no unknown") or message:find("passes the limit"), message)
  end
  assert(not ok, "a malformed text was accepted")
  local column = tonumber(message:match("ps%.solve: equation 1, column (%d+): "))
  assert(column and column <= #text + 1 and utf8.len(message), "a malformed message: " .. message)
end

math.randomseed(seed)
for round = 1, rounds do
  local text, holds = chain()
  local ok, finding = pcall(check_meaning, text, holds)
  for _ = 1, ok and 4 or 0 do
    local broken = damaged(text)
    ok, finding = pcall(check_syntax, broken)
    if not ok then text = broken break end
  end
  if not ok then
    io.stderr:write(("seed %d, round %d: %q\n%s\n"):format(seed, round, text, finding))
    os.exit(1)
  end
end
print(("equations: %d rounds from seed %d, no finding"):format(rounds, seed))
