-- The spectra of sin p(x) and cos p(x), and a spectrogram in which each prime gap g is a tooth:
-- halfway between two knots the local frequency p'(x) climbs to 2g - 1.
local ps = require "pspline"
local harmonic = ps.harmonic

local from, to = 3375, 3395
local spectra = { file = "spectrum.svg", yscale = "log", xlabel = "angular frequency", ylabel = "power" }
for i, f in ipairs { "sin_p", "cos_p" } do
  local spectrum = harmonic.spectrum { f = f, from = from, to = to }
  spectra[i] = { spectrum.frequency, spectrum.power, label = f }

  local frames = harmonic.spectrogram { f = f, from = from, to = to }
  ps.plot { frames:heatmap(), title = "Spectrogram of " .. f, xlabel = "x", ylabel = "angular frequency",
    file = "spectrogram_" .. f .. ".svg" }

  local all, below, top = 0, 0, ps.dp(3385.5) -- the widest gap here follows the 3385th prime
  for k, power in ipairs(spectrum.power) do
    all = all + power
    if spectrum.frequency[k] <= top then below = all end
  end
  print(("%s: %.1f%% of the power lies below frequency %d"):format(f, 100 * below / all, top))
end
ps.plot(spectra)
