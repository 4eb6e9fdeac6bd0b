---@meta

---@class pspline
local ps = {}

---@alias pspline.Numbers number[]|pspline.Array
---@alias pspline.Signal "sin_p"|"cos_p"|fun(x: number): number
---@alias pspline.Window "hann"|"hamming"|"blackman"|"blackman_harris"|"rectangular"

---@class pspline.SeriesOptions
---@field f pspline.Signal
---@field from number
---@field to number
---@field terms integer

---@class pspline.FitOptions
---@field x pspline.Numbers
---@field y pspline.Numbers
---@field frequencies pspline.Numbers
---@field cutoff? number singular values below this share of the largest count as zero; default 1e-10

---A sum of prime harmonics. Call it on a number, a sequence or an array.
---@class pspline.Expansion
---@field a0 number
---@field a pspline.Array of the cosines
---@field b pspline.Array of the sines
---@field error number the root mean square of what the sum misses
---@field from? number of a series
---@field to? number of a series
---@field max_error? number of a series: the largest miss seen
---@field coefficient_error? number of a series: an estimate for every coefficient
---@field frequencies? pspline.Array of a fit
---@field rank? integer of a fit
---@field residual? number of a fit: the Euclidean norm of the misses
---@field singular_values? pspline.Array of a fit, falling
---@overload fun(x: number): number
---@overload fun(x: pspline.Numbers): pspline.Numbers

---@class pspline.TransformOptions
---@field f pspline.Signal
---@field from number
---@field to number
---@field frequencies pspline.Numbers
---@field tolerance? number the largest error estimate to accept

---@class pspline.PrimeSumOptions
---@field limit number
---@field frequencies pspline.Numbers
---@field scale? "linear"|"log"
---@field weight? "log"|fun(p: integer): number, number?

---@class pspline.SpectrumOptions
---@field f pspline.Signal|pspline.Numbers
---@field from? number for a list, 0 by default
---@field to? number for a list, its length by default
---@field window? pspline.Window
---@field samples? integer
---@field detrend? "mean"|"linear"
---@field pad? number a factor by which zeros lengthen the samples
---@field segments? integer for Welch's average

---@class pspline.PeriodogramOptions
---@field x pspline.Numbers
---@field y pspline.Numbers
---@field frequencies pspline.Numbers
---@field phase? "p"|"x"

---@class pspline.Spectrum
---@field frequency pspline.Array
---@field power pspline.Array
---@field samples integer

---@class pspline.Peak
---@field frequency number
---@field power number

---@class pspline.SpectrogramOptions
---@field f pspline.Signal|pspline.Numbers
---@field from number
---@field to number
---@field window? pspline.Window
---@field samples? integer
---@field width? number of a frame, in x

---@class pspline.Spectrogram
---@field x pspline.Array the middles of the frames
---@field frequency pspline.Array
---@field power pspline.Array[] power[i][j] belongs to x[i] and frequency[j]
---@field width number
---@field heatmap fun(self: pspline.Spectrogram, range?: number): table a series for ps.plot, in decibels

ps.harmonic = {}

---Expands f in the cosines and sines of multiples of p(x).
---@param options pspline.SeriesOptions
---@return pspline.Expansion
function ps.harmonic.series(options) end

---Least squares on 1, cos(w p(x)) and sin(w p(x)).
---@param options pspline.FitOptions
---@return pspline.Expansion
function ps.harmonic.fit(options) end

---The integral of f(x) exp(-i w x) for each frequency w.
---@param options pspline.TransformOptions
---@return pspline.Array re
---@return pspline.Array im
---@return number error
function ps.harmonic.transform(options) end

---The sum over the primes of weight(p) exp(i w p), or of weight(p) exp(i w ln p).
---@param options pspline.PrimeSumOptions
---@return pspline.Array re
---@return pspline.Array im
function ps.harmonic.prime_sum(options) end

---The one-sided power spectrum.
---@param options pspline.SpectrumOptions
---@return pspline.Spectrum
function ps.harmonic.spectrum(options) end

---The least-squares spectrum of uneven samples.
---@param options pspline.PeriodogramOptions
---@return pspline.Spectrum
function ps.harmonic.periodogram(options) end

---From lag 0, where it is 1, with the mean removed.
---@param values pspline.Numbers
---@param lags? integer the greatest
---@return pspline.Array
function ps.harmonic.autocorrelation(values, lags) end

---Power spectra of short, overlapping frames.
---@param options pspline.SpectrogramOptions
---@return pspline.Spectrogram
function ps.harmonic.spectrogram(options) end

---The n highest local maxima, or all, placed between the bins.
---@param spectrum pspline.Spectrum|{ frequency: pspline.Numbers, power: pspline.Numbers }
---@param n? integer
---@return pspline.Peak[]
function ps.harmonic.peaks(spectrum, n) end

---The discrete Fourier transform, of any length.
---@param re pspline.Numbers
---@param im? pspline.Numbers
---@return pspline.Array re
---@return pspline.Array im
function ps.harmonic.fft(re, im) end

---The inverse of fft.
---@param re pspline.Numbers
---@param im? pspline.Numbers
---@return pspline.Array re
---@return pspline.Array im
function ps.harmonic.ifft(re, im) end
