-- Power spectra, whole or frame by frame, and their peaks.

local arguments = require "pspline.harmonic.arguments"
local check = require "pspline.check"
local core = require("pspline.core").harmonic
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

-- The samples and window behind each array of powers, from which its peaks are refined.
local sources = setmetatable({}, { __mode = "k" })

-- Spectra and peaks answer to [1] and [2] as well, and unpack as frequency, power.
local FIELDS = { "frequency", "power" }
local Pair = {
  __index = function(self, key) return rawget(self, FIELDS[key]) end,
  __len = function() return #FIELDS end,
}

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
  return count == 1 and spline.array { first } or spline.linspace(first, first + step * (count - 1), count)
end

---@param options pspline.SpectrumOptions
---@return pspline.Spectrum
function spectra.spectrum(options)
  local where = "harmonic.spectrum"
  check.options(where, options, { "f", "from", "to", "window", "samples" })
  local from, to = arguments.interval(where, options)
  local window = window_named(where, options.window)
  local samples = sample(where, options, 0)
  local bins = #samples // 2 + 1
  local power = core.periodograms(samples, window, #samples, #samples, bins, 1, 0)[1]
  sources[power] = { samples, window }
  local frequency = progression(0, 2 * math.pi / (to - from), bins)
  return setmetatable({ frequency = frequency, power = power, samples = #samples }, Pair)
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
    power = core.periodograms(samples, window, length, padded, bins, frames, hop),
    width = length * step,
  }, Spectrogram)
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
  count = count == nil and #power or check.integer(where, "n", count, 0)
  local peaks, bad = core.peaks(frequency, power, count, table.unpack(sources[given_power] or {}))
  if bad then check.fail(where, "'frequency' must rise, but entry %d does not", bad) end
  for _, peak in ipairs(peaks) do setmetatable(peak, Pair) end
  return peaks
end

return spectra
