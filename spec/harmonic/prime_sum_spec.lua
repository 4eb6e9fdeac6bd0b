local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"

local prime_sum = ps.harmonic.prime_sum

-- Frequencies have few bits, so that their products with the primes are exact here.
local function random_frequencies(count, lo, hi)
  local frequencies = {}
  for k = 1, count do frequencies[k] = (lo + (hi - lo) * math.random()) * 2 ^ 24 // 1 / 2 ^ 24 end
  return frequencies
end

local function compare_with_loop(options, tolerance)
  local re, im = prime_sum(options)
  local primes, count = ps.primes(2, options.limit), #options.frequencies
  assert.equal(count, #re)
  for k = 1, count, math.max(count // 6, 1) do
    local sum_re, sum_im, size = 0, 0, 0
    for _, p in ipairs(primes) do
      local angle = options.frequencies[k] * (options.scale == "log" and math.log(p) or p)
      local weight = options.weight and options.weight(p) or 1
      sum_re, sum_im = sum_re + weight * math.cos(angle), sum_im + weight * math.sin(angle)
      size = size + math.abs(weight)
    end
    expect.near(sum_re, re[k], tolerance * size)
    expect.near(sum_im, im[k], tolerance * size)
  end
end

describe("harmonic.prime_sum", function()
  before_each(function() math.randomseed(2) end)

  local function signed(p) return (p % 4 - 2) * math.log(p) / math.sqrt(p) end

  for _, scale in ipairs { "linear", "log" } do
    for _, case in ipairs {
      { "a few frequencies", 3, -50, 50 },
      { "many frequencies", 3000, -50, 50 },
      { "a narrow band", 3000, 40, 40.001 },
      { "one frequency many times", 500, 3, 3 },
      { "a wide band", 3000, 0, 2000 },
    } do
      it(("is the defining sum on the %s scale, for %s"):format(scale, case[1]), function()
        local frequencies = random_frequencies(table.unpack(case, 2))
        compare_with_loop({ limit = 200000, frequencies = frequencies, scale = scale }, 1e-12)
        compare_with_loop({ limit = 30011, frequencies = frequencies, scale = scale, weight = signed }, 1e-12)
      end)
    end
  end

  it("counts the primes at frequency 0, the limit included", function()
    for limit, count in pairs { [-5] = 0, [1] = 0, [2] = 1, [96.9] = 24, [97] = 25, [1e6] = 78498 } do
      assert.equal(count, prime_sum { limit = limit, frequencies = { 0 } }[1])
    end
    assert.equal(0, #prime_sum { limit = 100, frequencies = {} })
  end)

  -- One prime alone has weight, so no error can average out. Values from mpmath at 50 digits.
  it("keeps the phase of a large prime at a high frequency", function()
    local function only(p) return p == 1999993 and 1 or 0 end
    for _, case in ipairs {
      { "linear", 123456789.123, -0.6148297768648774, -0.7886598414273958 },
      { "log", 987654321.123, 0.2510634492522502, -0.9679706320181222 },
    } do
      for _, count in ipairs { 1, 400 } do
        local frequencies = {}
        for k = 1, count do frequencies[k] = case[2] - (k - 1) / 7 end
        local re, im = prime_sum { limit = 2e6, frequencies = frequencies, scale = case[1], weight = only }
        expect.near(case[3], re[1], 2e-10)
        expect.near(case[4], im[1], 2e-10)
      end
    end
  end)

  it("hands the weight each prime once, in order, as an integer", function()
    local seen = {}
    prime_sum { limit = 5000, frequencies = { 1, 2 }, weight = function(p)
      assert(math.type(p) == "integer")
      seen[#seen + 1] = p
      return 1
    end }
    assert.same(ps.primes(2, 5000), seen)
  end)

  it("lets no rounding pile up when millions of primes fall on the same cells", function()
    local re = prime_sum { limit = 1e8, frequencies = ps.array(100), scale = "log" }
    expect.relative(5761455, re[1], 3e-11)
  end)

  it("streams the primes to 1e9 in little memory #slow", function()
    local output = script.run [[
      local ps = require "pspline"
      local function peak() return io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)") // 1024 end
      local before = peak()
      local re = ps.harmonic.prime_sum { limit = 1e9, frequencies = { 0, math.pi } }
      print(math.floor(re[1] + 0.5), math.floor(re[2] + 0.5), peak() - before < 64)]]
    assert.equal("50847534\t-50847532\ttrue\n", output)
  end)
end)
