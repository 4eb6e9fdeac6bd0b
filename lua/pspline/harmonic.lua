-- ps.harmonic: series, transforms and spectra built on sin p(x) and cos p(x). Their code is loaded on first use.

local harmonic = {}

for part, names in pairs {
  expansions = { "series", "fit" },
  transforms = { "transform", "prime_sum", "fft", "ifft" },
  spectra = { "spectrum", "spectrogram", "peaks" },
  statistics = { "periodogram", "autocorrelation" },
} do
  local module = "pspline.harmonic." .. part
  for _, name in ipairs(names) do
    harmonic[name] = function(...) return require(module)[name](...) end
  end
end

return { harmonic = harmonic }
