-- Fourier integrals and sums. Each returns two arrays: the real and the imaginary parts.

local arguments = require "pspline.harmonic.arguments"
local arrays = require "pspline.arrays"
local check = require "pspline.check"
local core = require("pspline.core").harmonic
local data = require "pspline.data"

local transforms = {}

local USUAL_TOLERANCE = 1e-6 -- of the integral of |f|
local HIGHEST_LIMIT = 1e13
local HIGHEST_LOG_FREQUENCY = 1e9 -- ln p is known to 1e-19

---@param options pspline.TransformOptions
---@return pspline.Array re
---@return pspline.Array im
---@return number error
function transforms.transform(options)
  local where = "harmonic.transform"
  check.options(where, options, { "f", "from", "to", "frequencies", "tolerance" })
  local f = arguments.signal(where, options.f)
  local from, to = arguments.interval(where, options, true)
  if type(f) == "string" then arguments.few_knots(where, from, to) end
  local frequencies = arguments.frequencies(where, options.frequencies, math.max(-from, to))
  local tolerance = options.tolerance ~= nil and arguments.positive(where, "tolerance", options.tolerance)
  local re, im, estimate, size = core.transform(f, arguments.complaint(where, "f"), from, to, frequencies)
  if not re then arguments.too_intricate(where) end
  if type(f) ~= "string" and estimate > (tolerance or USUAL_TOLERANCE * size) then
    check.fail(where, "the error may be as large as %s, since 'f' is singular, noisy or too fast for the "
      .. "doubles here; give a larger 'tolerance' to accept that", arguments.brief(estimate))
  end
  return re, im, estimate
end

---@param options pspline.PrimeSumOptions
---@return pspline.Array re
---@return pspline.Array im
function transforms.prime_sum(options)
  local where = "harmonic.prime_sum"
  check.options(where, options, { "limit", "frequencies", "scale", "weight" })
  local limit, weight = check.finite(where, "limit", options.limit), options.weight
  check.that(limit <= HIGHEST_LIMIT, where, "limit", "at most " .. arguments.brief(HIGHEST_LIMIT), limit)
  limit = math.floor(math.max(limit, 0))
  if options.scale ~= nil then check.choice(where, "scale", options.scale, { "linear", "log" }) end
  local on_logs = options.scale == "log"
  check.that(weight == nil or weight == "log" or data.is_callable(weight), where, "weight",
    "a function or 'log'", weight)
  local frequencies = on_logs
    and arguments.numbers(where, "frequencies", options.frequencies, HIGHEST_LOG_FREQUENCY)
    or arguments.frequencies(where, options.frequencies, limit)
  return core.prime_sum(weight, arguments.complaint(where, "weight"), limit, on_logs, frequencies)
end

---@param where string
---@param re any
---@param im any
---@return number[] re
---@return number[] im
local function complex_samples(where, re, im)
  local count = #data.numbers(where, "re", re)
  if count < 1 or count > core.limits.samples then
    check.fail(where, "'re' has %d entries; the limits are 1 and %d", count, core.limits.samples)
  end
  if im == nil then return re, arrays.array(count) end
  if #data.numbers(where, "im", im) ~= count then
    check.fail(where, "'re' has %d entries but 'im' has %d", count, #im)
  end
  return re, im
end

---@param re number[]|pspline.Array
---@param im? number[]|pspline.Array
---@return pspline.Array re
---@return pspline.Array im
function transforms.fft(re, im) return core.fft(complex_samples("harmonic.fft", re, im)) end

---Swapping the parts, before and after, reverses the direction of an FFT.
---@param re number[]|pspline.Array
---@param im? number[]|pspline.Array
---@return pspline.Array re
---@return pspline.Array im
function transforms.ifft(re, im)
  re, im = complex_samples("harmonic.ifft", re, im)
  im, re = core.fft(im, re)
  return re / #re, im / #im
end

return transforms
