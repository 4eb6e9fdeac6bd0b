-- Sums of prime harmonics, from a function or from samples.

local arguments = require "pspline.harmonic.arguments"
local check = require "pspline.check"
local core = require("pspline.core").harmonic
local data = require "pspline.data"
local spline = require "pspline.spline"

local expansions = {}

local MOST_TERMS = 1 << 20
local USUAL_CUTOFF = 1e-10

local Expansion = { __name = "pspline.expansion" }

---The fields are read at each call, so that a script can filter by changing coefficients.
---@param x number|number[]|pspline.Array
---@return number|number[]|pspline.Array
function Expansion:__call(x)
  local where = self.frequencies and "harmonic.fit" or "harmonic.series"
  local xs = type(x) == "number" and { x } or x
  check.that(data.is_sequence(xs), where, "x", "a number, a sequence or an array", x)
  local a, b = data.numbers(where, "a", self.a), data.numbers(where, "b", self.b)
  local frequencies = self.frequencies and arguments.numbers(where, "frequencies", self.frequencies)
  if #a ~= #b or frequencies and #frequencies ~= #a then
    check.fail(where, "'a', 'b' and any 'frequencies' must keep the same length")
  end
  local from, to
  if not frequencies then from, to = arguments.interval(where, self) end
  local a0 = check.finite(where, "a0", self.a0)
  local ys = core.synthesize(data.numbers(where, "x", xs), a0, a, b, frequencies or from, to)
  if not ys then
    check.fail(where, "'x' must be within the limit of %s, and its phases within %s radians",
      arguments.brief(core.limits.position), arguments.brief(core.limits.phase))
  end
  return type(x) == "number" and ys[1] or type(x) == "table" and ys:totable() or ys
end

---@return string
function Expansion:__tostring()
  return ("sum of %d prime harmonics, error %s"):format(#self.a, arguments.brief(self.error))
end

---@param options pspline.SeriesOptions
---@return pspline.Expansion
function expansions.series(options)
  local where = "harmonic.series"
  check.options(where, options, { "f", "from", "to", "terms" })
  local f = arguments.signal(where, options.f)
  local from, to = arguments.interval(where, options)
  arguments.few_knots(where, from, to)
  local terms = check.integer(where, "terms", options.terms, 0, MOST_TERMS)
  local result = core.series(spline[f] or f, arguments.complaint(where, "f"), from, to, terms)
  if not result then arguments.too_intricate(where) end
  result.from, result.to = from, to
  return setmetatable(result, Expansion)
end

---@param options pspline.FitOptions
---@return pspline.Expansion
function expansions.fit(options)
  local where = "harmonic.fit"
  check.options(where, options, { "x", "y", "frequencies", "cutoff" })
  local x, y, frequencies = arguments.samples(where, options, true)
  if #frequencies > core.limits.fit_frequencies then
    check.fail(where, "%d 'frequencies' pass the limit of %d", #frequencies, core.limits.fit_frequencies)
  end
  local cutoff = options.cutoff == nil and USUAL_CUTOFF or check.finite(where, "cutoff", options.cutoff)
  check.that(0 <= cutoff and cutoff < 1, where, "cutoff", "at least 0 and below 1", cutoff)
  local result = core.fit(x, y, frequencies, cutoff)
  result.frequencies, result.error = frequencies, result.residual / math.sqrt(#x)
  return setmetatable(result, Expansion)
end

return expansions
