-- Fuzzes the equation language. From the project's root:
--   lua5.4 spec/fuzz/equations.lua [seed [rounds]]
-- Random trees are written as text and solved; evaluating the trees at every point is the oracle.
-- The text is then damaged, and a separate recogniser says whether it must be refused.

package.path = arg[0]:gsub("spec/fuzz/equations%.lua$", "?.lua;") .. package.path

local expressions = require "spec.support.expressions"
local naive = require "oracles.language"
local ps = require "pspline"

local seed, rounds = math.tointeger(arg[1]) or 1, math.tointeger(arg[2]) or 1000
local random = math.random

local function pick(list) return list[random(#list)] end

local function random_box()
  local sizes = pick { { 6, 6 }, { 6, 6 }, { 15, 15 }, { 150, 1 }, { 0, 300 }, { 6, 6 }, { 40, 25 }, { 2000, 0 } }
  local box, over = {}, {}
  for i, size in ipairs(sizes) do
    local lo = pick { -size // 2, -size // 2, 0, 1, random(-40, 40) }
    if random(8) == 1 then -- where machine integers or doubles give out
      local far = (math.maxinteger >> pick { 0, 1, 10, 31, 32, 42 }) - pick { size, size + 1 }
      lo = pick { far, far - far // 3, math.min(far, math.maxinteger - size - size // 2) + size // 2, -far - size - 1 }
    end
    box[i], over[i] = { lo, lo + size }, pick { "integers", "integers", "integers", "primes" }
  end
  return box, over
end

local function brute_force(conditions, box, over)
  local function admits(i, n) return over[i] == "integers" or naive.exact("is_prime", n) == 1 end
  local points = {}
  for x = box[1][1], box[1][2] do
    for p = box[2][1], box[2][2] do
      local holds = admits(1, x) and admits(2, p)
      for _, condition in ipairs(conditions) do holds = holds and condition.at { x = x, p = p } == 1 end
      points[#points + 1] = holds and { x, p } or nil
    end
  end
  return points
end

local function is_undecided(found, point)
  for _, box in ipairs(found.undecided) do
    if box[1][1] <= point[1] and point[1] <= box[1][2] and box[2][1] <= point[2] and point[2] <= box[2][2] then
      return true
    end
  end
  return false
end

local tally = { compared = 0, undecided = 0 }

---Each solution comes once, from one of the shards, or is left undecided; and nothing else comes.
local function compare(problem, expected)
  local shards, returned, results = pick { 1, 1, 1, 3 }, {}, {}
  problem.threads = pick { 1, 1, 1, 3 }
  for i = 1, shards do
    problem.shard = shards > 1 and { i, shards } or nil
    results[i] = ps.solve(problem)
    for _, s in ipairs(results[i]) do
      assert(not returned[s.x .. "," .. s.p], "a solution came twice")
      returned[s.x .. "," .. s.p] = true
    end
  end
  for _, point in ipairs(expected) do
    local key = table.concat(point, ",")
    local accounted = returned[key]
    for _, found in ipairs(results) do accounted = accounted or is_undecided(found, point) end
    assert(accounted, "it misses " .. key)
    returned[key] = nil
  end
  assert(not next(returned), "it returns " .. tostring(next(returned)))
  tally.compared = tally.compared + 1
  if results[1].status ~= "complete" then tally.undecided = tally.undecided + 1 end
end

local function check_meaning(conditions, problem)
  local ok, expected = pcall(brute_force, conditions, problem.box, problem.over)
  if ok then compare(problem, expected) else assert(expected == expressions.TOO_HARD, expected) end
end

---The fraction with a small denominator that x is within rounding of, if there is one.
local function fraction_near(x)
  for bottom = 1, 3000 do
    local top = math.floor(x * bottom + 0.5)
    if math.abs(x - top / bottom) < 1e-13 then return naive.exact("/", top, bottom) end
  end
end

---With x real, only some fractions can be tried: the twelfths, and those that come back.
local function check_reals(conditions, problem)
  local function holds(x, p)
    for _, condition in ipairs(conditions) do
      if condition.at { x = x, p = p } ~= 1 then return false end
    end
    return true
  end
  local found, returned = ps.solve(problem), {}
  for _, s in ipairs(found) do
    local near = fraction_near(s.x)
    assert(not near or holds(near, s.p) or holds(s.x, s.p), ("it returns %.17g,%d"):format(s.x, s.p))
    returned[tostring(near) .. "," .. s.p] = true
  end
  for p = problem.box[2][1], problem.box[2][2] do
    for top = 12 * problem.box[1][1], 12 * problem.box[1][2] do
      local x = naive.exact("/", top, 12)
      assert(not holds(x, p) or returned[x .. "," .. p] or is_undecided(found, { top / 12, p }),
        ("it misses %s,%d"):format(x, p))
    end
  end
end

local ARITIES = { powmod = "3", sigma = "12", digit_sum = "12", min = "2-9", max = "2-9", gcd = "2-9", lcm = "2-9",
  distinct = "2-9", binomial = "2", valuation = "2", kronecker = "2", divides = "2" }
for name in ([[abs floor ceil sign isqrt factorial totient divisor_count moebius omega nth_prime prime_pi next_prime
  prev_prime is_prime is_square is_prime_power is_integer p dp sin tan sqrt exp li]]):gmatch "%S+" do
  ARITIES[name] = "1"
end

---The tokens as letters: n for a number, c for a condition, @ for a relation, and & ! for logic.
---A call's bracket is { for a condition or else [, and is followed by the numbers of arguments allowed.
local function shape_of(text)
  text = text:gsub("[#@&{%[]", "?"):gsub("[\t\r\n]", " "):gsub("\u{A0}", " "):gsub("−", " -"):gsub("×", "*")
    :gsub("≠", " ~= "):gsub("≤", " <= ")
  local shape, at = "", text:find "[^ ]"
  while at do
    local name = text:match("^[%a_][%w_]*", at)
    local number = text:match("^%d+%.?%d*", at) or text:match("^%.%d+", at)
    number = number and number .. (text:match("^[eE][+-]?%d+", at + #number) or "")
    local token = name or number or text:match("^[=~!<>]=", at) or text:match("^//", at) or text:sub(at, at)
    at = text:find("[^ ]", at + #token)
    local following, letter = at and text:sub(at, at + 1) or ""
    if (name == "and" or name == "or") and shape:find "[n)]$" then
      letter = "&"
    elseif name == "not" and ("(" .. shape):find "[&!(,:]$"
      and (following:find "^[%w_(]" or following:find "^%.%d") then
      letter = "!"
    elseif name and following:find "^%(" then
      local is_condition = name:find "^is_" or name == "divides" or name == "distinct"
      letter, at = (is_condition and "{" or "[") .. (ARITIES[name] or "0") .. ":", text:find("[^ ]", at + 1)
    elseif token:find "^[=<>]$" or token:find "^[=~!<>]=$" then
      letter = "@"
    else
      letter = (name or number) and "n" or token:find "^[-+(),]$" and token or token:find "^[*/%%^]/?$" and "*" or "?"
    end
    shape = shape .. letter
  end
  return shape
end

---What a part with no brackets is: "n", "c", or nil if it is malformed.
local function kind_of(part)
  local kinds = {}
  for clause in (part .. "&"):gmatch "(.-)&" do
    local nots, rest = clause:match "^(!*)(.*)$"
    if ("@" .. rest):gsub("[-+*@][-+]*[nc]", "") ~= "" or nots ~= "" and rest:find "^c@" then return nil end
    kinds[#kinds + 1] = (rest == "c" or rest:find "@") and "c" or nots == "" and "n" or "?"
  end
  local all = table.concat(kinds)
  return all == "n" and "n" or all:find "^c+$" and "c" or nil
end

---Rewrites the innermost brackets until none is left.
local function is_well_formed(text)
  local shape = shape_of(text)
  local count
  repeat
    shape, count = shape:gsub("([({%[])([^({%[)]*)%)", function(bracket, inside)
      if bracket == "(" then return kind_of(inside) or "?" end
      local allowed, arguments = inside:match "^(.-):(.*)$"
      local kinds = (arguments .. ","):gsub("(.-),", function(argument) return kind_of(argument) or "?" end)
      local fits = not kinds:find "?" and tostring(#kinds):find("[" .. allowed .. "]")
      return not fits and "?" or bracket == "{" and "c" or "n"
    end)
  until count == 0
  return kind_of(shape) == "c"
end

local SCRAPS = { "(", ")", "+", "-", "*", "/", "^", "=", "<", "!", "~", ".", ",", "e", "1", "x", " ", "%", "//",
  " and ", " or ", " not ", "|", "\0", "\255", "\u{2212}", "\226\137", "'", "]]", "--", "1e400" }

local function damaged(text)
  for _ = 1, random(3) do
    local at = random(#text + 1)
    text = text:sub(1, at - 1) .. (random(3) > 1 and pick(SCRAPS) or "") .. text:sub(at + random(0, 2))
  end
  return text
end

local function check_syntax(text)
  local ok, message = pcall(ps.solve, { text, over = "integers", box = { 1, 2 }, timeout = 0.05 })
  if is_well_formed(text) then
    return assert(ok or message:find("no unknown") or message:find("passes the limit"), message)
  end
  assert(not ok, "a malformed text was accepted")
  local column = tonumber(message:match("ps%.solve: equation 1, column (%d+): "))
  assert(column and column <= #text + 1 and utf8.len(message), "a malformed message: " .. message)
end

local function insist(round, problem, ok, finding)
  if ok then return end
  local lines = { ("seed %d, round %d: %s"):format(seed, round, finding) }
  for i, text in ipairs(problem) do lines[i + 1] = ("%q"):format(text) end
  for i, ends in ipairs(problem.box or {}) do
    lines[#lines + 1] = ("%s over the %s from %d to %d"):format(problem.vars[i], problem.over[i], ends[1], ends[2])
  end
  io.stderr:write(table.concat(lines, "\n"), "\n")
  os.exit(1)
end

for round = 1, rounds do
  math.randomseed(seed, round)
  local conditions, problem = {}, { vars = { "x", "p" } }
  for i = 1, pick { 1, 1, 2 } do
    conditions[i] = expressions.condition(random(1, 3))
    problem[i] = conditions[i].text
  end
  problem.box, problem.over = random_box()
  insist(round, problem, pcall(check_meaning, conditions, problem))
  if round % 4 == 0 then
    problem.box, problem.over = { { -3, 3 }, { 2, 3 } }, { "reals", "integers" }
    problem.threads, problem.shard, problem.max_evaluations = 1, nil, 3000
    local ok, finding = pcall(check_reals, conditions, problem)
    insist(round, problem, ok or finding == expressions.TOO_HARD, finding)
  end
  for _ = 1, 4 do
    local broken = damaged(problem[1])
    insist(round, { broken }, pcall(check_syntax, broken))
  end
end
print(("equations: %d rounds from seed %d, %d compared, %d of them undecided, no finding"):format(rounds, seed,
  tally.compared, tally.undecided))
