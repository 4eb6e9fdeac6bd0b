-- How data vary about their mean: by frequency, and by lag.

local arguments = require "pspline.harmonic.arguments"
local arrays = require "pspline.arrays"
local check = require "pspline.check"
local core = require("pspline.core").harmonic

local statistics = {}

---The second subtraction removes what the rounding of a large mean leaves.
---@param values pspline.Array
---@return pspline.Array
local function deviations(values)
  local rough = values - values:mean()
  return rough - rough:mean()
end

---@param options pspline.PeriodogramOptions
---@return pspline.Spectrum
function statistics.periodogram(options)
  local where = "harmonic.periodogram"
  check.options(where, options, { "x", "y", "frequencies", "phase" })
  local through_p = options.phase == nil or check.choice(where, "phase", options.phase, { "p", "x" }) == "p"
  local x, y, frequency = arguments.samples(where, options, through_p)
  local power = core.least_squares_spectrum(x, deviations(y), frequency, through_p)
  return setmetatable({ frequency = frequency, power = power, samples = #x }, arguments.Pair)
end

---@param values number[]|pspline.Array
---@param lags? integer
---@return pspline.Array
function statistics.autocorrelation(values, lags)
  local where = "harmonic.autocorrelation"
  values = arguments.numbers(where, "values", values, 1e300)
  if #values == 0 or values:min() == values:max() then
    check.fail(where, "'values' must hold at least two different numbers")
  end
  lags = lags == nil and #values - 1 or check.integer(where, "lags", lags, 0, #values - 1)
  local size = 1 -- long enough that no lag wraps around
  while size < #values + lags do size = 2 * size end
  if size > core.limits.samples then
    check.fail(where, "%d 'values' and %d 'lags' pass the limit of %d together", #values, lags, core.limits.samples)
  end
  local zeros = arrays.array(size)
  local re, im = core.fft(core.padded(deviations(values) / values:std(), size), zeros)
  local products = core.fft(re * re + im * im, zeros)
  return products:slice(1, lags + 1) / products[1]
end

return statistics
