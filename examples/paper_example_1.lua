-- The paper's first example: all prime solutions of x^2 + y^2 = z^2 + 1 up to 100, by its own method.
local ps = require "pspline"

print(ps.solve { "x^2 + y^2 = z^2 + 1", over = "primes", box = { 2, 100 }, method = "extractor" })
