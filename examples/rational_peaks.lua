-- The sum of exp(i w p) peaks at w = 2 pi a/q, because the primes share themselves out evenly among
-- the residues prime to q. Relative to w = 0 the height is |mu(q)| / phi(q).
local ps = require "pspline"

local steps = 27720 * 8 -- a multiple of every q up to 12
local turns = ps.linspace(0, 1, steps + 1)
local re, im = ps.harmonic.prime_sum { limit = 100000, frequencies = 2 * math.pi * turns }
local height = ps.sqrt(re * re + im * im) / re[1]

local qs = ps.range(2, 12)
local law = ps.abs(ps.moebius(qs)) / ps.totient(qs)
for i, q in ipairs(qs) do
  print(("q = %2d: height %.3f, |mu(q)|/phi(q) = %.3f"):format(q, height[steps // q + 1], law[i]))
end
ps.plot { { turns, height, label = "sum over the primes" },
  { 1 / qs, law, style = "points", label = "|μ(q)|/φ(q) at 1/q" },
  xlabel = "w / 2π", ylabel = "relative height", file = "rational_peaks.svg" }
