-- The sum of exp(i w p) peaks at w = 2 pi a/q, because the primes share themselves out evenly among
-- the residues prime to q. Relative to w = 0 the height is |mu(q)| / phi(q).
local ps = require "pspline"

local steps = 27720 * 8 -- a multiple of every q up to 12
local turns = ps.linspace(0, 1, steps + 1)
local re, im = ps.harmonic.prime_sum { limit = 100000, frequencies = 2 * math.pi * turns }
local height = ps.sqrt(re * re + im * im) / re[1]

local fractions, expected = {}, {}
for q = 2, 12 do
  local law = 1 -- the product of 1 / (p - 1) over the primes of q, or 0 if a square divides q
  for _, p in ipairs(ps.primes(2, q)) do
    if q % p == 0 then law = q % (p * p) == 0 and 0 or law / (p - 1) end
  end
  print(("q = %2d: height %.3f, |mu(q)|/phi(q) = %.3f"):format(q, height[steps // q + 1], law))
  fractions[q - 1], expected[q - 1] = 1 / q, law
end
ps.plot { { turns, height, label = "sum over the primes" },
  { fractions, expected, style = "points", label = "|mu(q)|/phi(q) at 1/q" },
  xlabel = "w / 2 pi", ylabel = "relative height", file = "rational_peaks.svg" }
