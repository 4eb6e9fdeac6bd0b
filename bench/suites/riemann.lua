-- Zeta zeros beside lcalc, li beside PARI, and the list reader and plots at two sizes.

local ps = require "pspline"

---Runs Lua statements in a fresh interpreter, where nothing is cached yet.
local function cold(bench, setup, work)
  local output, megabytes = bench.fresh(([[
    local ps = require "pspline"
    %s
    local start = os.clock()
    local result = %s
    print(os.clock() - start, result)]]):format(setup, work))
  local seconds, result = output:match("(%S+)\t(%S+)")
  return tonumber(seconds), tonumber(result), megabytes
end

local function zeros(bench)
  local output, peer = bench.shell("lcalc -z 10000")
  local ours, count = ps.zeta_zeros(10000), 0
  for t in output:gmatch("%S+") do
    count = count + 1
    assert(math.abs(ours[count] - t) < 1e-9, "the zeros differ")
  end
  assert(count == #ours)
  local seconds = cold(bench, "", "#ps.zeta_zeros(10000)")
  bench.row { name = "the first 10,000 zeta zeros", product = seconds, peer = peer, peer_name = "lcalc",
    within = 1 }
end

local function logarithmic_integral(bench)
  local count, sum = 20000, 0
  local seconds = bench.time(3, function()
    sum = 0
    for i = 1, count do sum = sum + ps.li(1000 * i) end
  end)
  local program = ("gettime(); s = sum(i = 1, %d, -real(eint1(-log(1000. * i)))); print([gettime(), s])")
    :format(count)
  local milliseconds, peer_sum = bench.shell(("printf '%%s\\n' '\\p 19' '%s' | gp -q"):format(program))
    :match("%[(%d+), (%S+)%]")
  assert(math.abs(sum / peer_sum - 1) < 1e-12, "li differs")
  bench.row { name = "li, up to 2e7", product = seconds / count, peer = milliseconds / 1000 / count,
    peer_name = "PARI" }
end

---Writes the first `count` primes in the paper's six columns.
local function prime_file(count)
  local path, last, written = os.tmpname(), ps.nth_prime(count), 0
  local file <close> = assert(io.open(path, "w"))
  for from = 1, last, 1 << 20 do
    for _, p in ipairs(ps.primes(from, math.min(from + (1 << 20) - 1, last))) do
      written = written + 1
      file:write(p, written % 6 == 0 and "\n" or " ")
    end
  end
  return path
end

local function loading(bench)
  local seconds, megabytes = {}, {}
  for i, count in ipairs { 1000000, 10000000 } do
    local path = prime_file(count)
    local loaded
    seconds[i], loaded, megabytes[i] = cold(bench, "", ("assert(ps.spline{ file = %q }).count"):format(path))
    local peer, read = cold(bench, ("local list = {}; io.input(%q)"):format(path),
      '(function() for p in io.lines(nil, "n") do list[#list + 1] = p end return #list end)()')
    os.remove(path)
    assert(loaded == count and read == count)
    bench.row {
      name = ("load and verify %d million primes"):format(count // 1000000),
      product = seconds[i], peer = peer, peer_name = 'read("n"), unverified',
    }
  end
  local peer_name = "ten times one million"
  bench.row { name = "load 10 million primes: time", product = seconds[2], peer = 10 * seconds[1],
    peer_name = peer_name, within = 1.5 }
  bench.row { name = "load 10 million primes: memory", product = megabytes[2], peer = 10 * megabytes[1],
    peer_name = peer_name, within = 1.5, unit = "MB" }
end

local function plotting(bench)
  local function plot(count)
    local setup = ("local xs = ps.linspace(1, 1000, %d); local ys = ps.sin_p(xs)"):format(count)
    return cold(bench, setup, "#ps.plot{ { xs, ys } }")
  end
  local few_seconds, few_bytes = plot(100000)
  local seconds, bytes = plot(1000000)
  bench.row { name = "plot a million points: time", product = seconds, peer = 10 * few_seconds,
    peer_name = "ten times 100,000" }
  bench.row { name = "plot a million points: file", product = bytes / 1000, peer = few_bytes / 1000,
    peer_name = "100,000 points", unit = "kB" }
end

return function(bench)
  zeros(bench)
  logarithmic_integral(bench)
  loading(bench)
  plotting(bench)
end
