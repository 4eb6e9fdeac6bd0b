-- The complete search beside Gecode, a PARI/GP loop and a C loop written for one equation.

local cases = require "spec.support.diophantine"
local gecode = require "bench.gecode"
local ps = require "pspline"
local two_pointer = require "peers.two_pointer"

local EXAMPLE = "x^2 + y^2 = z^2 + 1"
local ARRANGEMENTS = { "(z - x)*(z + x) = y*y - 1", "(x^2 + y^2)/(z^2 + 1) = 1", "sqrt(x^2 + y^2 - 1) = z" }

local function example(equation, limit, count)
  return { equations = { equation }, over = "primes", box = { 2, limit }, count = count }
end

local function solve(case, threads)
  local found = ps.solve { over = case.over, box = case.box, threads = threads or 1, table.unpack(case.equations) }
  assert(found.status == "complete" and #found == case.count)
  return found
end

local function seconds(bench, case) return bench.time(7, function() solve(case) end) end

local function against_gecode(bench)
  local count, own_logs, peer_logs, closest = 0, 0, 0, nil
  for _, case in ipairs(cases) do
    local peer = gecode(bench, case)
    if peer then
      local row = { name = "complete, " .. case.name, product = seconds(bench, case), peer = peer }
      count, own_logs, peer_logs = count + 1, own_logs + math.log(row.product), peer_logs + math.log(peer)
      if peer > 0.01 and (not closest or row.product / peer > closest.product / closest.peer) then closest = row end
    end
  end
  bench.row { name = ("complete, geometric mean of %d cases"):format(count), faster = 10,
    product = math.exp(own_logs / count), peer = math.exp(peer_logs / count), peer_name = "Gecode" }
  bench.row { name = closest.name .. " (closest over 10 ms)", faster = 1,
    product = closest.product, peer = closest.peer, peer_name = "Gecode" }
end

local function to_30000(bench)
  local case = example(EXAMPLE, 30000, 3724)
  local own, peer, worst = seconds(bench, case), assert(gecode(bench, case)), 0
  bench.row { name = "Example 1 to 30,000", product = own, peer = peer, peer_name = "Gecode", faster = 20 }
  for _, equation in ipairs(ARRANGEMENTS) do worst = math.max(worst, seconds(bench, example(equation, 30000, 3724))) end
  bench.row { name = "the same, slowest of three other arrangements", product = worst, peer = peer,
    peer_name = "Gecode", faster = 20 }

  local loop = "n = 0; forprime(x = 2, 30000, forprime(y = 2, 30000, "
    .. "if(issquare(x^2 + y^2 - 1, &z) && z <= 30000 && isprime(z), n++))); print(n)"
  local output, pari = bench.shell(("echo '%s' | gp -q"):format(loop))
  assert(tonumber(output) == case.count)
  bench.row { name = "Example 1 to 30,000", product = own, peer = pari, peer_name = "PARI/GP loop" }
end

local function against_extractor(bench)
  for _, size in ipairs { { 100, 34 }, { 1000, 216 } } do
    local limit, count = table.unpack(size)
    local case = example(EXAMPLE, limit, count)
    local peer = bench.time(3, function()
      assert(#ps.solve { EXAMPLE, over = "primes", box = case.box, method = "extractor" } == count)
    end)
    bench.row { name = "complete, Example 1 to " .. limit, product = seconds(bench, case), peer = peer,
      peer_name = "the extractor" }
  end
end

local function to_a_million(bench)
  local case, primes = example(EXAMPLE, 1000000, 71010), ps.primes(2, 1000000)
  local own, peer = bench.time(1, function() solve(case) end, function() assert(two_pointer(primes) == case.count) end)
  bench.row { name = "Example 1 to 1,000,000", product = own, peer = peer,
    peer_name = "two-pointer C loop", within = 2 }

  local _, megabytes = bench.fresh(
    ("require('pspline').solve { %q, over = 'primes', box = { 2, 1e6 }, threads = 1 }"):format(EXAMPLE))
  bench.row { name = "its memory", product = megabytes, peer = 200, peer_name = "the limit", unit = "MB", within = 1 }

  local wall = { math.huge, math.huge }
  for round = 0, 5 do
    local threads = round % 2 + 1
    wall[threads] = math.min(wall[threads], solve(case, threads).stats.seconds)
  end
  bench.row { name = "the same on two threads", product = wall[2], peer = wall[1],
    peer_name = "one thread", faster = 1.7 }
end

return function(bench)
  against_extractor(bench)
  to_30000(bench)
  against_gecode(bench)
  to_a_million(bench)
end
