-- The error of the prime number theorem, (psi(x) - x) / sqrt(x), is a sum of waves in ln x whose
-- frequencies are the zeta zeros.
local ps = require "pspline"

local x = ps.range(1, 1e6)
local err = (ps.mangoldt(x):cumsum() - x) / ps.sqrt(x)
local at = ps.exp(ps.linspace(3, 13.8, 20000)) // 1 -- evenly in ln x, so that each stretch counts alike
local spectrum = ps.harmonic.periodogram { x = ps.log(at), y = at:map(function(n) return err[n] end),
  phase = "x", frequencies = ps.range(5, 45, 0.02) }
for _, peak in ipairs(ps.harmonic.peaks(spectrum, 3)) do print(("a wave of frequency %.2f"):format(peak.frequency)) end
ps.plot { spectrum, vlines = ps.zeta_zeros(8), xlabel = "frequency in ln x; dashes mark the zeta zeros",
  ylabel = "power", file = "chebyshev_psi.svg" }
