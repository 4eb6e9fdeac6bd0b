-- A table of sin p(x) and cos p(x). Whole values of x give the sine and cosine of a prime.
local ps = require "pspline"

local xs = ps.linspace(2, 6, 17)
local values, sines, cosines = ps.p(xs), ps.sin_p(xs), ps.cos_p(xs)

print("    x     p(x)   sin p(x)   cos p(x)")
for i, x in ipairs(xs) do
  print(("%5.2f %8.3f %10.6f %10.6f"):format(x, values[i], sines[i], cosines[i]))
end
