-- Evenly spaced samples of a signal, dense enough not to alias.

local arguments = require "pspline.harmonic.arguments"
local check = require "pspline.check"
local core = require("pspline.core").harmonic
local data = require "pspline.data"

local MOST = math.tointeger(core.limits.samples)
local FEWEST, FEWEST_BY_DEFAULT = 4, 1024

-- A chirp spills a little past its top frequency, so the default leaves room.
local HEADROOM, EXTRA_FREQUENCY = 1.25, 16

-- Shares of a function's power that alias.
local CLEAN, BAND_LIMITED, TOLERABLE = 1e-12, 1e-8, 1e-3
-- A jump or noise is never CLEAN. From PLENTY on TOLERABLE will do, and at HOPELESS the search ends.
local PLENTY, HOPELESS = 1 << 17, 1 << 22
local SHIFT = 0.3819660112501051 -- far from every simple fraction, so that no alias escapes

---@class pspline.Sampling
---@field where string
---@field f function|string
---@field from number
---@field to number
---@field requested? integer

---@param least number
---@return integer
local function power_of_two(least)
  local count = FEWEST_BY_DEFAULT
  while count < least and count < MOST do count = 2 * count end
  return count
end

---@param s pspline.Sampling
---@param count integer
---@param shift? number
---@return pspline.Array
local function take(s, count, shift)
  return core.sample(s.f, arguments.complaint(s.where, "f"), s.from, s.to, count, shift)
end

---@param s pspline.Sampling
---@param least integer
---@return pspline.Array
---@return number top frequency of interest
local function sample_wave(s, least)
  local per_frequency = (s.to - s.from) / math.pi
  local slope = per_frequency <= MOST and core.steepest_slope(s.from, s.to) or 1
  local needed = math.floor(slope * per_frequency) + 1
  if needed > MOST then
    check.fail(s.where, "at least %d samples are needed not to alias, past the limit of %d; "
      .. "take a shorter interval", needed, MOST)
  elseif s.requested and s.requested < needed then
    check.fail(s.where, "too few 'samples' would alias: at least %d are needed, since p'(x) reaches %s",
      needed, arguments.brief(slope))
  end
  local top = HEADROOM * slope + EXTRA_FREQUENCY
  return take(s, s.requested or power_of_two(math.max(top * per_frequency, least))), top
end

---@param s pspline.Sampling
---@param count integer
---@return number share of the power that aliases
---@return pspline.Array samples
local function try(s, count)
  local samples = take(s, count)
  return core.aliased_share(samples, take(s, count, SHIFT), SHIFT), samples
end

---@param s pspline.Sampling
---@param least integer
---@return pspline.Array
local function sample_until_clean(s, least)
  local count = power_of_two(least)
  repeat
    local share, samples = try(s, count)
    if share <= CLEAN then return samples end
    if count >= PLENTY then
      local random_share = core.aliased_share(samples, take(s, count), 0) -- f differs from call to call
      if share <= TOLERABLE + 1.05 * random_share then return samples end
    end
    count = 2 * count
  until count > HOPELESS
  check.fail(s.where, "'f' still aliases at %d samples; take a shorter interval", count // 2)
end

---Refuses only if more samples would help. With jumps or noise, no number is enough.
---@param s pspline.Sampling
---@return pspline.Array
local function sample_as_requested(s)
  local share, samples = try(s, s.requested)
  if share <= TOLERABLE then return samples end
  local count, needed = s.requested, nil
  while 2 * count <= math.min(math.max(PLENTY, 4 * s.requested), MOST) do
    count = 2 * count
    share = try(s, count)
    needed = share <= TOLERABLE and (needed or count) or nil
    if share <= BAND_LIMITED then
      check.fail(s.where, "too few 'samples' would alias: about %d are needed for this 'f'", needed)
    end
  end
  return samples
end

---Reads the options f and samples.
---@param where string
---@param options table with a valid interval
---@param least integer samples wanted by default
---@return pspline.Array samples
---@return number? top frequency of interest, if it is known
return function(where, options, least)
  local f, requested = options.f, options.samples
  if requested ~= nil then check.integer(where, "samples", requested, FEWEST, MOST) end
  if data.is_sequence(f) and not data.is_callable(f) then
    if #f < FEWEST or #f > MOST then
      check.fail(where, "'f' has %d samples; the limits are %d and %d", #f, FEWEST, MOST)
    end
    check.that(requested == nil or requested == #f, where, "samples", "the length of 'f'", requested)
    return (arguments.numbers(where, "f", f))
  end
  local s = { where = where, f = arguments.signal(where, f), from = options.from, to = options.to,
    requested = requested and math.tointeger(requested) }
  if type(s.f) == "string" then return sample_wave(s, least) end
  return s.requested and sample_as_requested(s) or sample_until_clean(s, least)
end
