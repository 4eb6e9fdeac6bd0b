-- The gaps between the primes below ten million. Multiples of 6 stand above their neighbours.
local ps = require "pspline"

local gaps = ps.prime_array(3, 1e7):diff()
local sizes, counts = ps.histogram(gaps, ps.range(1, gaps:max() + 1, 2))
local most, place = counts:max()
print(("mean gap %.2f, widest %d, commonest %d (%d times)"):format(gaps:mean(), gaps:max(), sizes[place], most))
ps.plot { { sizes, counts, style = "bars" }, yscale = "log", xlabel = "gap", ylabel = "count",
  file = "gap_histogram.svg" }
