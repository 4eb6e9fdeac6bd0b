-- The primes know the zeros of the zeta function. By the explicit formula, the sum of
-- -cos(t ln p) ln p / sqrt(p) has a peak wherever zeta(1/2 + it) = 0.
local ps = require "pspline"

local limit = 1e6
local function weight(p)
  local fade = math.cos(math.pi / 2 * math.log(p, limit)) ^ 2 -- a sudden end would ring
  return -fade * math.log(p) / math.sqrt(p)
end

local t = ps.linspace(10, 51, 2000)
local sum = ps.harmonic.prime_sum { limit = limit, frequencies = t, scale = "log", weight = weight }
local peaks = ps.harmonic.peaks({ frequency = t, power = sum }, 10)
table.sort(peaks, function(a, b) return a.frequency < b.frequency end)

local zeros = ps.zeta_zeros(10)
for k, peak in ipairs(peaks) do print(("peak at %.3f, zero at %.3f"):format(peak.frequency, zeros[k])) end
ps.plot { { t, sum }, vlines = zeros, xlabel = "t; dashes mark the zeta zeros", ylabel = "sum over the primes",
  file = "zeros_from_primes.svg" }
