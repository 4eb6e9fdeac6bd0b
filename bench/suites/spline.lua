-- The splines on the first million primes, with a million arguments.

local peer = require "peers.spline"
local ps = require "pspline"

local N = 1000000
local ROUNDS = 9

local function uniform(lo, hi, sorted)
  local values = {}
  for i = 1, N do values[i] = lo + (hi - lo) * math.random() end
  if sorted then table.sort(values) end
  return values
end

local function assert_close(a, b, tolerance)
  for i = 1, #a do assert(math.abs(a[i] - b[i]) <= tolerance, "the answers differ") end
end

local function loop(f, values)
  return function()
    for i = 1, N do f(values[i]) end
  end
end

---Adds a row for two functions that each do N values.
local function race(bench, row, product, rival)
  local ours, theirs = bench.time(ROUNDS, product, rival)
  row.product, row.peer = ours / N, theirs / N
  bench.row(row)
end

local function scalars(bench, order, xs, ys)
  local random = order == "random"
  race(bench, { name = "p from Lua, " .. order, peer_name = "math.sin", within = random and 1.2 or nil },
    loop(ps.p, xs), loop(math.sin, xs))
  race(bench, { name = "pinv from Lua, " .. order, peer_name = "math.sin", within = random and 1.5 or nil },
    loop(ps.pinv, ys), loop(math.sin, ys))
  if not random then return end
  race(bench, { name = "pinv_newton from Lua", peer_name = "pinv", within = 20 },
    loop(ps.pinv_newton, ys), loop(ps.pinv, ys))
end

local function arrays(bench, order, xs, ys, primes)
  local random, ours, theirs = order == "random", ps.array(N), ps.array(N)
  local knots = ps.linspace(1, N, N)
  local steffen = peer.steffen(knots, primes)
  race(bench, { name = "array p, " .. order, peer_name = "GSL's Steffen spline",
    faster = random and 60 or nil },
    function() ps.p(xs, ours) end, function() steffen(xs, theirs) end)
  steffen(knots, theirs) -- the two splines share only their knots
  assert_close(ps.p(knots), theirs, 1e-6)
  race(bench, { name = "array pinv, " .. order, peer_name = "C binary search",
    faster = random and 20 or nil },
    function() ps.pinv(ys, ours) end, function() peer.search_inverse(primes, ys, theirs) end)
  assert_close(ours, theirs, 1e-9)
  if not random then return end
  race(bench, { name = "array pinv_newton", peer_name = "array pinv" },
    function() ps.pinv_newton(ys, ours) end, function() ps.pinv(ys, theirs) end)
  assert_close(ours, theirs, 1e-13 * N)
end

local function sines(bench, name, from, to)
  local xs, ours, theirs = ps.array(uniform(from, to)), ps.array(N), ps.array(N)
  local values = ps.p(xs)
  race(bench, { name = "array sin_p, " .. name, peer_name = "C loop of libm's sin", faster = 3 },
    function() ps.sin_p(xs, ours) end, function() peer.sine(values, theirs) end)
  assert_close(ours, theirs, 1e-12 + ps.p(to) * 2 ^ -52) -- the peer's p(x) is rounded
end

local function start_up(bench)
  local _, bare = bench.fresh ""
  local count, peak = bench.fresh "io.write(require('pspline').prime_pi(1e8))"
  assert(count == "5761455")
  bench.row { name = "memory for the primes to 1e8", product = peak - bare, peer = 48, unit = "MB",
    peer_name = "the budget", within = 1 }
  local best = math.huge
  for _ = 1, ROUNDS do
    local seconds = bench.fresh "local t = os.clock() require 'pspline' print(os.clock() - t)"
    best = math.min(best, tonumber(seconds))
  end
  bench.row { name = "require", product = best, peer = 0.005, peer_name = "the budget", within = 1 }
end

return function(bench)
  math.randomseed(1)
  local threads = ps.set_threads(1)
  local primes = ps.array(ps.primes(2, ps.nth_prime(N)))
  for _, order in ipairs { "random", "sorted" } do
    local xs, ys = uniform(1, N, order == "sorted"), uniform(2, primes[N], order == "sorted")
    scalars(bench, order, xs, ys)
    arrays(bench, order, ps.array(xs), ps.array(ys), primes)
  end
  sines(bench, "x to 1e3", 1, 1e3)
  sines(bench, "x to 1e6", 1, N)
  sines(bench, "x near 1e12", 1e12, 1e12 + N)
  start_up(bench)
  ps.set_threads(threads)
end
