-- The spectra of sin p(x) and cos p(x), and a spectrogram in which each prime gap g is a tooth:
-- halfway between two knots the local frequency p'(x) climbs to 2g - 1.
local ps = require "pspline"
local harmonic = ps.harmonic

local from, to = 3375, 3395
local top = ps.dp(3385.5) -- the widest gap here follows the 3385th prime
for _, f in ipairs { "sin_p", "cos_p" } do
  local spectrum = harmonic.spectrum { f = f, from = from, to = to }
  local share = spectrum.power:dot(spectrum.frequency:le(top)) / spectrum.power:sum()
  print(("%s: %.1f%% of the power lies below frequency %d"):format(f, 100 * share, top))
  ps.plot { harmonic.spectrogram { f = f, from = from, to = to }:heatmap(), title = "Spectrogram of " .. f,
    xlabel = "x", ylabel = "angular frequency", file = "spectrogram_" .. f .. ".svg" }
end

-- The two spectra are nearly the same, so one is drawn: as it is, and smoothed by Welch's average.
ps.plot { { harmonic.spectrum { f = "sin_p", from = from, to = to }, label = "one window" },
  { harmonic.spectrum { f = "sin_p", from = from, to = to, segments = 7 }, label = "the mean of 7 segments" },
  vlines = { top }, to = 2 * top, ymin = 1e-12, yscale = "log", title = "The spectrum of sin p(x)",
  xlabel = "angular frequency", ylabel = "power", file = "spectrum.svg" }
