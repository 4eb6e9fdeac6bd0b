local expect = require "spec.support.expect"
local naive = require "spec.support.naive"
local ps = require "pspline"
local script = require "spec.support.script"

local LAST_INDEX = 252252704148404 -- pi(2^53)

---Runs source with a cold cache, and returns the numbers that it prints.
local function fresh(source, prefix)
  local numbers = {}
  for word in script.run("local ps = require 'pspline'\n" .. source, {}, prefix):gmatch("%S+") do
    numbers[#numbers + 1] = tonumber(word) or word
  end
  return numbers
end

---The primes of [lo, hi] by their indices, given that p(index) = prime, and the first and last index.
local function indexed(lo, hi, index, prime)
  local list, p = ps.primes(lo, hi), {}
  local first = index - #ps.primes(lo, prime) + 1
  for k, value in ipairs(list) do p[first + k - 1] = value end
  return p, first, first + #list - 1
end

local function check_spline(p, first, last)
  for _ = 1, 3000 do
    local x = naive.uniform(first + 1, last - 1)
    local rise, slope, i = naive.parabolic(p, x)
    expect.relative(p[i] + rise, ps.p(x), 3e-16)
    expect.relative(slope, ps.dp(x), 1e-15)
    expect.relative(x, ps.pinv(p[i] + rise), 1e-14)
    expect.near(math.sin(p[i]) * math.cos(rise) + math.cos(p[i]) * math.sin(rise), ps.sin_p(x), 1e-12)
    expect.near(math.cos(p[i]) * math.cos(rise) - math.sin(p[i]) * math.sin(rise), ps.cos_p(x), 1e-12)
  end
end

describe("far out", function()
  before_each(function() math.randomseed(4) end)

  it("pi has its known values", function()
    assert.equal(203280221, ps.prime_pi(2 ^ 32))
    for power, count in pairs { [9] = 50847534, [10] = 455052511, [11] = 4118054813, [12] = 37607912018 } do
      assert.equal(count, ps.prime_pi(10 ^ power))
    end
  end)

  it("counting agrees with sieving", function()
    for _ = 1, 6 do
      local lo = math.floor(10 ^ naive.uniform(8.4, 10))
      local source = ("print(ps.prime_pi(%d))"):format(lo + 1000000)
      assert.equal(#ps.primes(lo + 1, lo + 1000000), fresh(source)[1] - ps.prime_pi(lo))
    end
  end)

  -- The end of the table, plain windows, a change in their width, and the 1e12-th prime.
  for _, known in ipairs { { 11078937, 199999991 }, { 100000000, 2038074743 }, { 10000000000, 252097800623 },
    { nil, 240 << 30 }, { 1000000000000, 29996224275833 } } do
    it("every prime near " .. known[2] .. " has its index", function()
      local index = known[1] or ps.prime_pi(known[2])
      local p, first, last = indexed(known[2] - 600000, known[2] + 600000, index, known[2])
      for n = first, last do
        assert(ps.p(n) == p[n] and ps.pinv(p[n]) == n and ps.prime_pi(p[n] - 1) == n - 1, n)
      end
      check_spline(p, first, last)
      expect.relative(ps.pinv(known[2] + 0.5), ps.pinv_newton(known[2] + 0.5), 1e-15)
    end)
  end

  it("a sweep counts once, in either direction, and so does an unsorted array", function()
    assert.same({ 1, 1, 1 }, fresh [[
      for x = 1e9, 1e9 + 1e6, 1e3 do ps.p(x) end
      print(ps.cache_info().counts)
      for x = 1e9, 1e9 - 1e6, -1e3 do ps.p(x) end
      print(ps.cache_info().counts)
      local xs = {}
      for i = 1, 500 do xs[i] = 2e9 + 1e4 * (i * 263 % 500) end
      ps.p(xs)
      print(ps.cache_info().counts - 1)]])
  end)

  it("the cache keeps to its size, and what it evicts needs no new count", function()
    for _, size in ipairs { 0, 100000 } do
      assert.same({ 256 << 20, "true", 1, 2038074743 }, fresh(([[
        print(ps.set_cache_size(%d))
        for x = 1e8, 1e8 + 3e5, 1e3 do ps.p(x) end
        local prime, info = ps.nth_prime(1e8), ps.cache_info()
        print(info.used <= info.size, info.counts, prime)]]):format(size)))
    end
    expect.error("'bytes' must be an integer", ps.set_cache_size, -1)
  end)

  it("a hook may use the module, and empty the cache, in the middle of a call", function()
    local source = [[
      local xs, calls = ps.linspace(1e7, 1.2e7, 200001), 0
      debug.sethook(function()
        calls = calls + 1
        if calls % 500 == 3 then
          ps.set_cache_size(calls % 1000 * 1000)
          assert(ps.nth_prime(1e8) == 2038074743 and ps.p({ 6000002 })[1] == 104395337)
          collectgarbage()
        end
      end, "c")
      local ys = ps.p(xs)
      debug.sethook()
      local primes, same = ps.primes(ys[1], ys[#ys]), true
      for i, y in ipairs(ys) do same = same and y == primes[10 * i - 9] end
      print(calls > 1000, same)]]
    assert.same({ "true", "true" }, fresh("ps.set_threads(1) " .. source))
    assert.equal("true", fresh("ps.set_threads(3) " .. source)[2]) -- the hook's share of the work varies
  end)

  it("a hook's error stops a long call, and the module carries on", function()
    assert.same({ "stop", "stop", "stop", "stop", "stop", 252097800623, 179424673 }, fresh [[
      ps.set_threads(1)
      local xs = ps.linspace(1, 1e7, 1e6)
      for _, call in ipairs { { ps.p, 1e7 }, { ps.nth_prime, 1e10 }, { ps.sin_p, xs },
        { ps.primes, 2, 1e9 }, { ps.cubic_violations, 1e9 } } do
        local calls = 0
        debug.sethook(function()
          calls = calls + 1
          if calls == 8 then error("stop", 0) end
        end, "c")
        local _, message = pcall(table.unpack(call))
        debug.sethook()
        print(message)
      end
      print(ps.nth_prime(1e10), ps.nth_prime(1e7))]])
  end)

  it("the tail needs no primes", function()
    assert.same({ 0 }, fresh("ps.pinv(ps.p { 3e14, 1e300 }) print(ps.cache_info().windows)"))
    for _, x in ipairs { LAST_INDEX + 2, 1e15, 1e100, 1e305 } do
      expect.relative(naive.asymptote(x), ps.p(x), 1e-5)
      expect.relative(x, ps.pinv(ps.p(x)), 1e-15)
      expect.relative(ps.dasymptote(x), ps.dp(x), 1e-15)
    end
    expect.relative(1.7976931348623157e308, ps.p(ps.pinv(1.7976931348623157e308) * (1 - 1e-14)), 2e-14)
  end)

  it("the spline is exact up to 2^53, and joins its tail there #slow", function()
    if not ps.build_info().primecount then return pending("the built-in counter takes too long here") end
    assert.equal(LAST_INDEX, ps.prime_pi(1 << 53))
    local p, first = indexed((1 << 53) - 100000, (1 << 53) + 5, LAST_INDEX, (1 << 53) - 111)
    check_spline(p, first, LAST_INDEX + 1)
    assert.equal(p[LAST_INDEX], ps.nth_prime(LAST_INDEX))
    assert.equal(LAST_INDEX, math.floor(ps.pinv(2 ^ 53 - 1)))
    local xs = ps.linspace(LAST_INDEX - 20, LAST_INDEX + 12, 1025)
    for _, spline in ipairs { ps.spline {}, ps.spline { kind = "cubic" } } do
      local ys = spline:p(xs)
      for i = 600, #xs do
        assert.equal(spline:p(xs[i]), ys[i])
        expect.near(ys[i - 1], ys[i], 12)
        expect.near(xs[i], spline:pinv(ys[i]), 0.3)
      end
    end
  end)
end)
