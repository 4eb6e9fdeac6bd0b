-- ps.harmonic: series, transforms and spectra built on sin p(x) and cos p(x). See docs/harmonic.md.

local expansions = require "pspline.harmonic.expansions"
local spectra = require "pspline.harmonic.spectra"
local transforms = require "pspline.harmonic.transforms"

return {
  harmonic = {
    series = expansions.series,
    fit = expansions.fit,
    transform = transforms.transform,
    prime_sum = transforms.prime_sum,
    fft = transforms.fft,
    ifft = transforms.ifft,
    spectrum = spectra.spectrum,
    spectrogram = spectra.spectrogram,
    peaks = spectra.peaks,
  },
}
