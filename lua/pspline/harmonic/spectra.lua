-- Power spectra, whole or frame by frame, and their peaks.

local arguments = require "pspline.harmonic.arguments"
local arrays = require "pspline.arrays"
local check = require "pspline.check"
local core = require("pspline.core").harmonic
local data = require "pspline.data"
local sample = require "pspline.harmonic.sampling"
local spline = require "pspline.spline"

local spectra = {}

-- The coefficients of cos(2 pi m t), for m = 0, 1, ...
local WINDOWS = {
  rectangular = { 1 },
  hann = { 0.5, -0.5 },
  hamming = { 0.54, -0.46 },
  blackman = { 0.42, -0.5, 0.08 },
  blackman_harris = { 0.35875, -0.48829, 0.14128, -0.01168 },
}
local WINDOW_NAMES = { "hann", "hamming", "blackman", "blackman_harris", "rectangular" }

local SHORTEST_FRAME, USUAL_FRAME = 4, 16 -- in samples
local SMOOTH_BINS, SMOOTH_FRAMES = 128, 512 -- enough for a picture
local WAVE_FRAME = 0.75 -- in x: shorter than the rise and fall of p' across one gap
local USUAL_DECIBELS = 25
local MOST_CELLS = 1 << 25
local MOST_SEGMENTS = 1 << 14
local Pair = arguments.Pair

---@class pspline.Frames
---@field samples pspline.Array
---@field length integer
---@field count integer
---@field hop integer
---@field window number[]
---@field detrend? "mean"|"linear"

-- What lies behind each array of powers, from which its peaks are found.
---@type table<pspline.Array, { frames: pspline.Frames, padded: integer, power: pspline.Array }>
local sources = setmetatable({}, { __mode = "k" })

---@param where string
---@param name any
---@return number[]
local function window_named(where, name)
  return WINDOWS[name == nil and "hann" or check.choice(where, "window", name, WINDOW_NAMES)]
end

---@param first number
---@param step number
---@param count integer
---@return pspline.Array
local function progression(first, step, count)
  return count == 1 and arrays.array { first } or arrays.linspace(first, first + step * (count - 1), count)
end

---Welch's segments, which overlap by half.
---@param where string
---@param options table
---@return pspline.Frames
local function segments_of(where, options)
  local frames = { window = window_named(where, options.window), count = 1 }
  if options.detrend then frames.detrend = check.choice(where, "detrend", options.detrend, { "mean", "linear" }) end
  if options.segments ~= nil then
    frames.count = check.integer(where, "segments", options.segments, 1, MOST_SEGMENTS)
  end
  frames.samples = sample(where, options, USUAL_FRAME * frames.count)
  frames.hop = #frames.samples // (frames.count + 1)
  frames.length = frames.count == 1 and #frames.samples or 2 * frames.hop
  if frames.length < SHORTEST_FRAME then
    check.fail(where, "each of %d 'segments' would hold %d samples, and needs %d", frames.count, frames.length,
      SHORTEST_FRAME)
  end
  return frames
end

---@param options pspline.SpectrumOptions
---@return pspline.Spectrum
function spectra.spectrum(options)
  local where = "harmonic.spectrum"
  check.options(where, options, { "f", "from", "to", "window", "samples", "detrend", "pad", "segments" })
  local by_index = options.from == nil and options.to == nil and data.is_sequence(options.f)
    and not data.is_callable(options.f)
  local from, to = 0, by_index and #options.f
  if not by_index then from, to = arguments.interval(where, options) end
  local pad = options.pad == nil and 1 or check.finite(where, "pad", options.pad)
  check.that(pad >= 1, where, "pad", "a factor of at least 1", pad)
  local frames = segments_of(where, options)
  local padded = math.floor(frames.length * (pad + 0.0) + 0.5)
  if padded > core.limits.samples then
    check.fail(where, "'pad' takes %d samples past the limit of %d", frames.length, core.limits.samples)
  end
  local bins = padded // 2 + 1
  local power = core.periodograms(frames, padded, bins, true)[1] / frames.count
  sources[power] = { frames = frames, padded = padded, power = arrays.array(power) }
  local frequency = progression(0, 2 * math.pi / (to - from) * (#frames.samples / padded), bins)
  return setmetatable({ frequency = frequency, power = power, samples = #frames.samples }, Pair)
end

---@param where string
---@param options table
---@param span number
---@return number
local function frame_width(where, options, span)
  if options.width == nil then
    return arguments.wave_name(options.f) and math.min(WAVE_FRAME, span) or span / 16
  end
  local width = arguments.positive(where, "width", options.width)
  return check.that(width <= span, where, "width", "at most the interval's length", width)
end

---Frames overlap by at least half, and zeros pad them, so that the picture is smooth.
---@param count integer of samples
---@param length integer of a frame
---@param share number of the bins that are wanted
---@return integer padded, integer bins, integer frames, integer hop
local function lay_out_frames(count, length, share)
  local padded = 16
  while padded < length or padded * share < 2 * SMOOTH_BINS and padded < 16 * length do
    padded = 2 * padded
  end
  local hop = math.max(1, math.min(length // 2, (count - length) // SMOOTH_FRAMES))
  return padded, math.floor(padded // 2 * share) + 1, (count - length) // hop + 1, hop
end

local Spectrogram = { __name = "pspline.spectrogram", __index = {} }

---A series for ps.plot. It is in decibels, because a wide gap spreads its power thinly.
---@param range? number decibels shown below the highest power
---@return table
function Spectrogram.__index:heatmap(range)
  local where = "harmonic.spectrogram"
  if getmetatable(self) ~= Spectrogram then check.fail(where, "call heatmap with a colon") end
  range = range == nil and USUAL_DECIBELS or arguments.positive(where, "range", range)
  local highest, levels = 0, {}
  for _, row in ipairs(self.power) do
    highest = math.max(highest, select(2, arguments.numbers(where, "power", row, 1e308)))
  end
  local floor = math.max(highest * 10 ^ (-range / 10), 1e-300)
  for i, row in ipairs(self.power) do levels[i] = spline.log(row + floor) * (10 / math.log(10)) end
  return { self.x, self.frequency, levels, style = "heatmap", label = "power, dB" }
end

---@param options pspline.SpectrogramOptions
---@return pspline.Spectrogram
function spectra.spectrogram(options)
  local where = "harmonic.spectrogram"
  check.options(where, options, { "f", "from", "to", "window", "samples", "width" })
  local from, to = arguments.interval(where, options)
  local window = window_named(where, options.window)
  local width = frame_width(where, options, to - from)
  local samples, top = sample(where, options, USUAL_FRAME * (to - from) / width)
  local step = (to - from) / #samples
  local length = math.floor(width / step + 0.5)
  if length < SHORTEST_FRAME then
    check.fail(where, "a frame holds %d samples and needs %d: raise 'width' or 'samples'", length,
      SHORTEST_FRAME)
  end
  local share = top and math.min(top * step / math.pi, 1) or 1
  local padded, bins, frames, hop = lay_out_frames(#samples, length, share)
  if frames * bins > MOST_CELLS then
    check.fail(where, "%d frames of %d bins pass the limit of %d cells; take a shorter interval", frames,
      bins, MOST_CELLS)
  end
  return setmetatable({
    x = progression(from + length * step / 2, hop * step, frames),
    frequency = progression(0, 2 * math.pi / (padded * step), bins),
    power = core.periodograms({ samples = samples, window = window, length = length, count = frames, hop = hop },
      padded, bins),
    width = length * step,
  }, Spectrogram)
end

---The factor by which a spectrum's owner has scaled its powers; nothing if they were changed otherwise.
---@param power pspline.Array
---@param original pspline.Array
---@return number?
local function scale_of(power, original)
  local highest, place = original:max()
  local scale = highest > 0 and power[place] / highest or 1
  local scaled = original * scale
  return scale > 0 and spline.abs(power - scaled):gt(scaled * 1e-12):max() == 0 and scale or nil
end

---The peaks of a result of `spectrum`, in the units that it has now.
---@param source? table
---@param frequency pspline.Array
---@param power pspline.Array
---@param count integer
---@return pspline.Peak[]?
local function tones(source, frequency, power, count)
  local scale = source and scale_of(power, source.power)
  if not scale then return nil end
  local peaks = core.tones(source.frames, count)
  for _, peak in ipairs(peaks) do
    local place = 1 + peak.frequency * source.padded / source.frames.length
    local bin = math.min(math.floor(place), #frequency - 1)
    peak.frequency = frequency[bin] + (place - bin) * (frequency[bin + 1] - frequency[bin])
    peak.power = peak.power * scale
  end
  return peaks
end

---@param spectrum pspline.Spectrum|{ frequency: number[], power: number[] }
---@param count? integer
---@return pspline.Peak[]
function spectra.peaks(spectrum, count)
  local where = "harmonic.peaks"
  check.type(where, "spectrum", spectrum, "table")
  local given_power = spectrum.power or spectrum[2]
  local frequency = arguments.numbers(where, "frequency", spectrum.frequency or spectrum[1])
  local power = arguments.numbers(where, "power", given_power, 1e308)
  if #frequency ~= #power then
    check.fail(where, "'frequency' has %d entries but 'power' has %d", #frequency, #power)
  end
  count = count == nil and math.maxinteger or check.integer(where, "n", count, 0)
  if #frequency > 1 then
    local falls, place = frequency:diff():le(0):max()
    if falls > 0 then check.fail(where, "'frequency' must rise, but entry %d does not", place + 1) end
  end
  local peaks = tones(sources[given_power], frequency, power, count) or core.peaks(frequency, power, count)
  for _, peak in ipairs(peaks) do setmetatable(peak, Pair) end
  return peaks
end

return spectra
