-- Spreads one search over processes, each with a checkpoint, and merges the parts.
--   parallel_search.lua i n       searches shard i of n, or goes on with it
--   parallel_search.lua merge n   prints all the solutions, or fails if any shard is not done
--   parallel_search.lua           does both with GNU parallel, for 4 shards
local ps = require "pspline"

local function path_of(i) return ("part-%d.checkpoint"):format(i) end

local function fail(message)
  io.stderr:write(message, "\n")
  os.exit(1)
end

local function search(i, n)
  local found, message = ps.solve{ "x^2 + y^2 = z^2 + 1", over = "primes", box = {2, 30000},
                                   shard = {i, n}, checkpoint = path_of(i), threads = 1 }
  if not found then fail(message) end
end

local function merge(n)
  local paths = {}
  for i = 1, n do paths[i] = path_of(i) end
  local all, message = ps.merge(paths)
  if not all then fail(message) end
  if all.status ~= "complete" then fail("The list is not whole. " .. table.concat(all.notes, " ")) end
  return all
end

if arg[1] == "merge" then
  for _, s in ipairs(merge(tonumber(arg[2]))) do print(s.x, s.y, s.z) end
elseif arg[1] then
  search(tonumber(arg[1]), tonumber(arg[2]))
else
  if not io.popen("parallel --version 2>&1"):read("a"):find "GNU parallel" then
    fail("This example needs GNU parallel. Install the package 'parallel', as with: sudo apt install parallel")
  end
  local shards = 4
  if not os.execute(("seq %d | parallel -q %q %q {} %d"):format(shards, arg[-1], arg[0], shards)) then
    fail("A shard failed. Run this again to go on from the checkpoints.")
  end
  local all = merge(shards)
  print(("%d solutions from %d shards"):format(#all, shards))
  print("first", table.unpack(all[1]))
  print("last", table.unpack(all[#all]))
  for i = 1, shards do os.remove(path_of(i)) end
end
