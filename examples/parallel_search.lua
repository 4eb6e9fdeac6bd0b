-- Spreads one search over processes with GNU parallel, and merges the parts.
-- With two arguments, i and n, this script searches shard i of n and prints what it finds.
local ps = require "pspline"

if arg[1] then
  local found = ps.solve{ "x^2 + y^2 = z^2 + 1", over = "primes", box = {2, 30000},
                          shard = {tonumber(arg[1]), tonumber(arg[2])}, threads = 1 }
  assert(found.status == "complete", found.status)
  for _, s in ipairs(found) do print(s.x, s.y, s.z) end
  return
end

local shards = 4
local command = ("seq %d | parallel -q %q %q {} %d"):format(shards, arg[-1], arg[0], shards)
local parts, all = assert(io.popen(command)), {}
for x, y, z in parts:lines("n", "n", "n") do all[#all + 1] = {x, y, z} end
assert(parts:close(), "a shard failed, so the list is not whole")

table.sort(all, function(a, b) return a[1] < b[1] or a[1] == b[1] and a[2] < b[2] end)
print(("%d solutions from %d shards"):format(#all, shards))
print("first", table.unpack(all[1]))
print("last", table.unpack(all[#all]))
