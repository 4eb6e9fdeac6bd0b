-- The spline far beyond its table, beside the primecount program.

local ps = require "pspline"

local INDEX, PRIME = 1000000000000, 29996224275833
local N = 1000000

---The least wall-clock time of each command, whose output must be `expected`.
local function race(bench, expected, ...)
  local best = {}
  for _ = 1, 5 do
    for i, command in ipairs { ... } do
      local output, seconds = bench.shell(command)
      assert(tonumber(output) == expected, command .. " printed " .. output)
      best[i] = math.min(best[i] or math.huge, seconds)
    end
  end
  return table.unpack(best)
end

local function printing(expression)
  return ([[%s -e "print(require('pspline').%s)"]]):format(arg[-1], expression)
end

local function first_calls(bench)
  local ours, theirs = race(bench, PRIME, printing "nth_prime(1e12)", "primecount --nth-prime 1e12")
  bench.row { name = "first call, p(1e12)", product = ours, peer = theirs,
    peer_name = "primecount", within = 1.3 }
  ours, theirs = race(bench, 346065536839, printing "prime_pi(1e13)", "primecount 1e13")
  bench.row { name = "first call, pi(1e13)", product = ours, peer = theirs,
    peer_name = "primecount", within = 1.3 }
end

local function built_in_counter(bench)
  bench.shell "make -s BUILD=build/plain PRIME_LIBS=no"
  local plain = "LUA_CPATH_5_4='build/plain/?.so' " .. printing "prime_pi(1e12)"
  local ours, theirs = race(bench, 37607912018, plain, "primecount 1e12")
  bench.row { name = "built-in counter, pi(1e12)", product = ours, peer = theirs, peer_name = "primecount",
    within = 100 }
end

local function uniform(from, width)
  local values = {}
  for i = 1, N do values[i] = from + width * math.random() end
  return values
end

local function nearby(bench, name, far_from, width)
  local f, far, near, out = ps[name], uniform(far_from, width), uniform(3, width), ps.array(N)
  local function compare(kind, call, far_arguments, near_arguments)
    local ours, theirs = bench.time(5, function() call(far_arguments) end,
      function() call(near_arguments) end)
    bench.row { name = ("%s near the 1e12-th prime, %s"):format(name, kind), product = ours / N,
      peer = theirs / N, peer_name = "the same in the table", within = 3 }
  end
  ps.set_cache_size(ps.set_cache_size(0)) -- forget what an earlier array unpacked
  compare("from Lua", function(values) for i = 1, N do f(values[i]) end end, far, near)
  compare("array", function(values) f(values, out) end, ps.array(far), ps.array(near))
end

local function sweep(bench)
  local output = bench.fresh [[
    local ps = require "pspline"
    for x = 1e12, 1e12 + 2e7, 1e4 do ps.p(x) end
    print(ps.cache_info().counts, ps.cache_info().windows)]]
  local counts, windows = output:match("(%d+)%s+(%d+)")
  bench.row { name = ("sweep through %s far windows"):format(windows), product = tonumber(counts), peer = 1,
    unit = "counts", peer_name = "the least possible", within = 1 }
end

local function scattered(bench)
  local arguments = uniform(1, ps.prime_pi(2 ^ 32))
  local ours, theirs = bench.time(3, function() for i = 1, N do ps.p(arguments[i]) end end,
    function() for i = 1, N do math.sin(arguments[i]) end end)
  bench.row { name = "p from Lua, random to p(x) = 2^32, cached", product = ours / N, peer = theirs / N,
    peer_name = "math.sin" }
end

return function(bench)
  math.randomseed(1)
  first_calls(bench)
  built_in_counter(bench)
  sweep(bench)
  local threads = ps.set_threads(1)
  nearby(bench, "p", INDEX, 1e6)
  nearby(bench, "pinv", PRIME, 15e6)
  scattered(bench)
  ps.set_threads(threads)
end
