-- The paper's second example: the same equation, where x and z are twin primes.
local ps = require "pspline"

print(ps.solve { "x^2 + y^2 = z^2 + 1", "z - x = 2", over = "primes", box = { 2, 100 },
  method = "extractor" })

-- As the paper writes it: over the reals, with one more equation that holds only at primes.
local function system(x, y, z) return x ^ 2 + y ^ 2 - z ^ 2 - 1, z - x - 2, ps.prime_condition(x, y, z) end

for _, s in ipairs(ps.solve { f = system, box = { 2, 100 }, method = "extractor" }) do
  print(("x = %.9f, y = %.9f, z = %.9f"):format(s.x, s.y, s.z))
end
