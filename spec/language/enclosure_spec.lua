-- Every function's range, preimages, slopes and trouble, at random points of random intervals.

local oracle = require "oracles.language"
local ps = require "pspline"

local ROUNDS = 400 * (math.tointeger(tonumber(os.getenv "PSPLINE_ROUNDS")) or 1)
local MAY_BE_UNDEFINED = 1
local random = math.random

local function pick(list) return list[random(#list)] end
local function signed(x) return random(3) == 1 and -x or x end
local function nudged(x) return x * (1 + random(-3, 3) * 2 ^ -52) end

-- The doubles nearest to multiples of pi / 2, among them the nearest of all.
local HARD_ANGLES = { 214112296674652, 6381956970095103 * 2 ^ 797, 5.319372648326541e255, 1e22, 355, 103993,
  5371151992734, 8958937768937, 139755218526789, 428224593349304, 5706674932067741, 6134899525417045, 45.553093477052 }

local REALS = {
  function() return 0.0 end,
  function() return signed(random(0, 8) / 2) end,
  function() return signed(random() * 4) end,
  function() return signed(nudged(pick { 1, 2, 1.451369234883381, 709.782712893384, 710.475860073944, 745.13 })) end,
  function() return signed(2 ^ (random() * 120 - 60)) end,
  function() return signed(2 ^ (random() * 2096 - 1073)) end,
  function() return signed(nudged(random(1, 1 << random(1, 60)) * (math.pi / 2))) end,
  function() return signed(pick(HARD_ANGLES) * 2.0 ^ random(0, 2)) end,
}

local INTEGERS = {
  function() return random(-3, 6) + 0.0 end,
  function() return random(-3, 6) + 0.0 end,
  function() return signed(random(0, 40) + 0.0) end,
  function() return random(0, 300) + 0.0 end,
  function() return signed(random(0, 1 << random(1, 24)) + 0.0) end,
  function() return pick { 170, 171, 2310, 2520, 5040, 30030, 55440, 720720, 9699690, 223092870 } + 0.0 end,
  function() return signed(2.0 ^ pick { 31, 52, 53, 54, 62, 63, 64, 100, 1023 } + random(-4, 4)) end,
}

-- Where the oracle is quick, and far counts of primes are not needed.
local LIMITS = { p = 200, dp = 200, pinv = 1200, dpinv = 1200, R = 1e30, nth_prime = 300, prime_pi = 4000 }

local function random_point(name, whole, discrete)
  local x = pick((whole or discrete and random(3) > 1) and INTEGERS or REALS)()
  if name == "R" then x = 1 + math.abs(x) end
  return math.abs(x) <= (LIMITS[name] or math.huge) and x or random_point(name, whole, discrete)
end

local function reach(x, whole)
  local by = pick { 0, 0, 0, 1, 2, random() * 7, random(100), math.abs(x) * 2 ^ -random(0, 52), math.huge }
  return whole and by // 1 == by // 1 and by // 1 or by
end

---An interval around x, and another point of it.
local function around(name, x, whole)
  local interval = { x - reach(x, whole), x + reach(x, whole), whole = whole }
  local other = x + (random() - 0.5) * math.min(interval[2] - interval[1], 100)
  other = math.max(interval[1], math.min(whole and other // 1 or other, interval[2]))
  return interval, (name ~= "R" or other >= 1) and math.abs(other) <= (LIMITS[name] or 1e308) and other or x
end

---@return number|false|nil lo false if it is too hard, and nil if it is undefined
---@return number? hi
local function truth(name, discrete, point)
  if not discrete then return oracle.bracket(name, table.unpack(point)) end
  local value = oracle.exact(name, table.unpack(point))
  if not value then return value end
  return oracle.bracket("", value)
end

local function show(list)
  local parts = {}
  for i, x in ipairs(list) do parts[i] = type(x) == "table" and show(x) or ("%.17g"):format(x) end
  return "{" .. table.concat(parts, ", ") .. (list.whole and ", whole}" or "}")
end

---Whether the change from `point` to `other` is within what the slopes allow, give or take rounding.
local function slopes_hold(slopes, point, other, before, after)
  local least, most, size = 0, 0, 0
  for k, slope in ipairs(slopes) do
    local step = other[k] - point[k]
    if step ~= 0 then
      local a, b = slope[1] * step, slope[2] * step
      least, most, size = least + math.min(a, b), most + math.max(a, b), size + math.abs(a) + math.abs(b)
    end
  end
  local slack = size * 1e-15 + 1e-300
  local is_outside = after[2] - before[1] < least - slack or after[1] - before[2] > most + slack
  return not is_outside
end

local function try(name, arity, discrete)
  local point, other, box = {}, {}, {}
  for k = 1, arity do
    local whole = random(discrete and 2 or 6) == 1
    point[k] = random_point(name, whole, discrete)
    box[k], other[k] = around(name, point[k], whole)
  end
  local lo, hi = truth(name, discrete, point)
  if lo == false then return 0 end
  local y = lo and { lo - reach(lo), hi + reach(hi) } or { 0, 0 }
  y = y[1] <= y[2] and y or { lo, hi }
  local range, trouble, preimages, slopes = oracle.enclose(name, y, table.unpack(box))
  local function holds(ok, what)
    if not ok then error(("%s %s, at %s in %s, for y in %s"):format(name, what, show(point), show(box), show(y))) end
  end
  if not lo then
    holds(trouble & MAY_BE_UNDEFINED ~= 0 or range[1] > range[2], "does not say that it may be undefined")
    return 0
  end
  holds(range[1] <= lo and hi <= range[2], "has the range " .. show(range))
  for k, preimage in ipairs(preimages) do
    holds(preimage[1] <= point[k] and point[k] <= preimage[2], "has the preimages " .. show(preimages))
  end
  local after = slopes[1] and { truth(name, discrete, other) } or {}
  holds(not after[1] or slopes_hold(slopes, point, other, { lo, hi }, after),
    "has the slopes " .. show(slopes) .. " towards " .. show(other))
  return 1
end

describe("the enclosure", function()
  local records = oracle.records()
  records[#records + 1] = { "^", 2, false }
  local connectives = { ["and"] = true, ["or"] = true, ["not"] = true } -- the random expressions try these
  for _, record in ipairs(records) do
    local name = record[1]
    if not connectives[name] then
      it("of " .. name .. " holds the true values", function()
        math.randomseed(1)
        local rounds, defined = name == "R" and ROUNDS // 10 or ROUNDS, 0
        for _ = 1, rounds do defined = defined + try(table.unpack(record)) end
        assert.is_true(defined > rounds // 20)
      end)
    end
  end

  it("of sin, cos and tan is a few units wide at hard arguments", function()
    for _, name in ipairs { "sin", "cos", "tan" } do
      for _, x in ipairs(HARD_ANGLES) do
        local range, lo, hi = oracle.enclose(name, { 0, 0 }, { x, x }), oracle.bracket(name, x)
        assert(range[1] <= lo and hi <= range[2] and range[2] - range[1] < 3e-15 * math.abs(lo), name .. x)
      end
    end
  end)

  it("of sin, cos and tan decides at integers that are no doubles", function()
    for _, name in ipairs { "sin", "cos", "tan" } do
      for _, n in ipairs { 214112296674652, 30246273033735921, 2646693125139304345, -math.maxinteger } do
        local y = oracle.bracket(name, n)
        local found = ps.solve { ("abs(%s(n) / %.17g - 1) < 1e-14"):format(name, y), over = "integers", box = { n, n } }
        assert.same({ "complete", 1 }, { found.status, #found })
      end
    end
  end)
end)
