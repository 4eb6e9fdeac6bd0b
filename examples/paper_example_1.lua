-- The paper's first example: all prime solutions of x^2 + y^2 = z^2 + 1 up to 100, by its own method.
-- That cannot tell when it has them all, so the complete search confirms it.
local ps = require "pspline"

local problem = { "x^2 + y^2 = z^2 + 1", over = "primes", box = { 2, 100 }, method = "extractor" }
local found = ps.solve(problem)
print("    x    y    z")
for _, s in ipairs(found) do print(("%5d%5d%5d"):format(s.x, s.y, s.z)) end
print(("The paper's method found %d solutions."):format(#found))

problem.method = "complete"
local all = ps.solve(problem)
assert(all.status == "complete" and #all == #found, "the complete search disagrees")
for i, s in ipairs(all) do assert(tostring(s) == tostring(found[i]), "the complete search disagrees") end
print("The complete search confirms them, and proves that there are no others.")
