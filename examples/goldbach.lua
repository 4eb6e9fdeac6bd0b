-- Every way to write an even number as a sum of two primes: lua5.4 goldbach.lua [n]
local ps = require "pspline"

local n = math.tointeger(tonumber(arg[1] or 1000)) or error("n must be an integer")
local splits = ps.solve { "p + q = n", "p <= q", constants = { n = n }, over = "primes" }

for _, s in ipairs(splits) do print(("%d = %d + %d"):format(n, s.p, s.q)) end
print(("%d splits (%s)"):format(#splits, splits.status))
