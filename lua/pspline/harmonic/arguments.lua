-- The checks, and the shape of result, that the functions of ps.harmonic share.

local check = require "pspline.check"
local core = require("pspline.core").harmonic
local data = require "pspline.data"
local spline = require "pspline.spline"
local text = require "pspline.text"

local arguments = {}

local LIMITS = core.limits
local WAVES = { "sin_p", "cos_p" }
local MOST_KNOTS, SHORTEST_INTERVAL = 1e8, 1e-100

---@param x number
---@return string
local function brief(x) return text.format("%.3g", x) end
arguments.brief = brief

---A private copy, which no callback can change, of finite numbers.
---@param where string
---@param name string
---@param values any
---@param bound? number on their size
---@return pspline.Array copy
---@return number largest in size
function arguments.numbers(where, name, values, bound)
  local copy, largest, bad = core.copy(data.numbers(where, name, values), bound or LIMITS.value)
  if bad then
    local entry = ("%s[%d]"):format(name, bad)
    check.finite(where, entry, values[bad])
    check.that(false, where, entry, "within the limit of " .. brief(bound or LIMITS.value), values[bad])
  end
  return copy, largest
end

---@param where string
---@param values any
---@param farthest number the largest size of what they will multiply
---@return pspline.Array
function arguments.frequencies(where, values, farthest)
  local frequencies, highest = arguments.numbers(where, "frequencies", values)
  if highest * farthest > LIMITS.phase then
    check.fail(where, "'frequencies' reach %s, and times %s that passes the limit of %s radians on a phase",
      brief(highest), brief(farthest), brief(LIMITS.phase))
  end
  return frequencies
end

---@param where string
---@param options table
---@param may_be_empty? boolean
---@return number from
---@return number to
function arguments.interval(where, options, may_be_empty)
  for _, name in ipairs { "from", "to" } do
    local x = check.finite(where, name, options[name])
    check.that(math.abs(x + 0.0) <= LIMITS.position, where, name,
      "within the limit of " .. brief(LIMITS.position), x)
  end
  local from, to = options.from, options.to
  check.that(from < to or may_be_empty and from == to, where, "to", "greater than 'from'", to)
  if from < to and to - from < SHORTEST_INTERVAL then
    check.fail(where, "'from' and 'to' are closer than the limit of %s", brief(SHORTEST_INTERVAL))
  end
  return from, to
end

---For work that visits every knot of the spline.
---@param where string
---@param from number
---@param to number
function arguments.few_knots(where, from, to)
  if to - math.max(from, 2) > MOST_KNOTS then
    check.fail(where, "'from' and 'to' span more than the limit of %s knots", brief(MOST_KNOTS))
  end
end

---The options x, y and frequencies, for waves in p(x) or else in x.
---@param where string
---@param options table
---@param through_p boolean
---@return pspline.Array x
---@return pspline.Array y
---@return pspline.Array frequencies
function arguments.samples(where, options, through_p)
  local x, farthest = arguments.numbers(where, "x", options.x, through_p and LIMITS.position or nil)
  local y = arguments.numbers(where, "y", options.y)
  if #x ~= #y then check.fail(where, "'x' has %d entries but 'y' has %d", #x, #y) end
  if #x == 0 then check.fail(where, "'x' and 'y' are empty") end
  local above_p = 3 + 2 * farthest * math.log(farthest + 2)
  return x, y, arguments.frequencies(where, options.frequencies, through_p and above_p or farthest)
end

-- Spectra and peaks answer to [1] and [2] as well, and unpack as frequency, power.
local FIELDS = { "frequency", "power" }
arguments.Pair = {
  __index = function(self, key) return rawget(self, FIELDS[key]) end,
  __len = function() return #FIELDS end,
}

---The functions ps.sin_p and ps.cos_p stand for their names.
---@param f any
---@return "sin_p"|"cos_p"|nil
function arguments.wave_name(f)
  for _, name in ipairs(WAVES) do
    if f == name or f == spline[name] then return name end
  end
end

---A callable, or the name of a wave.
---@param where string
---@param f any
---@return function|"sin_p"|"cos_p"
function arguments.signal(where, f)
  if type(f) == "string" then return check.choice(where, "f", f, WAVES) end
  check.that(data.is_callable(f), where, "f", "a function, 'sin_p' or 'cos_p'", f)
  return arguments.wave_name(f) or f
end

---What the C side calls when the user's function returns something unusable.
---@param where string
---@param name string
---@return fun(x: number, value: any)
function arguments.complaint(where, name)
  return function(x, value)
    check.fail(where, "'%s' returned %s at %s; it must return a finite number, within the limit of %s",
      name, text.describe(value), text.number(x), brief(LIMITS.value))
  end
end

---@param where string
---@param name string
---@param value any
---@return number
function arguments.positive(where, name, value)
  return check.that(type(value) == "number" and value > 0, where, name, "a positive number", value)
end

---@param where string
function arguments.too_intricate(where)
  check.fail(where, "'f' has too many jumps or oscillations: it passed the limit of %d subdivisions; "
    .. "take a shorter interval", LIMITS.halvings)
end

return arguments
