-- Chebyshev's bias: primes that are 3 modulo 4 are nearly always ahead of those that are 1.
local ps = require "pspline"

local primes = ps.prime_array(3, 1e6)
local lead = (primes % 4 - 2):cumsum()
local behind = primes:select(lead:lt(0))
print(("3 mod 4 first falls behind at %d, and is behind at %d of %d primes"):format(behind[1], #behind, #primes))
ps.plot { { primes, lead, style = "steps" }, hlines = { 0 }, vlines = { behind[1] }, xscale = "log",
  xlabel = "x", ylabel = "π(x; 4, 3) − π(x; 4, 1)", file = "prime_race.svg" }
