local expect = require "spec.support.expect"
local ps = require "pspline"

local h, TURN = ps.harmonic, 2 * math.pi

local function noise(n, size)
  return ps.array(n):map(function() return (math.random() - 0.5) * size end)
end

---The manual's formula, by a direct sum under the Hann window.
local function hann_power(samples, cycles)
  local angles = ps.range(0, #samples - 1) * (TURN / #samples)
  local weighted = samples * (1 - ps.cos(angles)) / #samples
  return 2 * (weighted:dot(ps.cos(angles * cycles)) ^ 2 + weighted:dot(ps.sin(angles * cycles)) ^ 2)
end

before_each(function() math.randomseed(14) end)

describe("harmonic.spectrum", function()
  it("pads, detrends and averages as direct sums do", function()
    local values, index = noise(101, 1), ps.range(1, 24) - 12.5
    local s = h.spectrum { f = values + 50 + 3 * ps.range(1, 101), pad = 2.5, detrend = "linear", segments = 7 }
    assert.equal(31, #s.power)
    for k = 1, 29 do
      local sum = 0
      for segment = 0, 6 do
        local part = values:slice(12 * segment + 1, 12 * segment + 24)
        sum = sum + hann_power(part - part:mean() - index * (part:dot(index) / index:dot(index)), k / 2.5)
      end
      expect.relative(sum / 7, s.power[k + 1], 1e-10)
      expect.relative(TURN * k / 60, s.frequency[k + 1], 1e-14)
    end
    expect.near(0, h.spectrum { f = ps.array(16, 1e9), detrend = "mean" }.power:max(), 0)
    expect.error("would hold 2 samples", h.spectrum, { f = values, segments = 99 })
    expect.error("at least 1", h.spectrum, { f = values, pad = 0.5 })
  end)
end)

describe("harmonic.peaks", function()
  it("are the tones, and no side lobes of them or of the mean", function()
    for _, window in ipairs { "hann", "hamming", "blackman", "blackman_harris", "rectangular" } do
      for _, options in ipairs { {}, { pad = 8 }, { segments = 3, pad = 4 } } do
        local w, v = 20 + 20 * math.random(), 70 + 20 * math.random()
        options.f = function(x) return 1000 + math.sin(w * x) + 0.1 * math.cos(v * x) end
        options.from, options.to, options.window = 0, 2 * TURN, window
        local found = h.peaks(h.spectrum(options))
        expect.near(w, found[1].frequency, 0.02, window)
        expect.near(v, found[2].frequency, 0.1, window)
        assert.is_true(not found[3] or found[3].power < 0.01 * found[2].power, window)
      end
    end
    assert.same({}, h.peaks(h.spectrum { f = ps.array(64, math.pi) }))
  end)

  it("find a maximum that no bin shows", function()
    local function f(x) return math.cos(10.5 * x) + 0.8 * math.cos(12 * x) end
    local top = h.peaks(h.spectrum { f = f, from = 0, to = TURN, samples = 64, window = "rectangular" }, 1)[1]
    expect.near(10.517, top.frequency, 1e-3)
  end)

  it("start with the highest value of the formula", function()
    for _ = 1, 20 do
      local samples, highest = noise(math.random(30, 50), 1), 0
      for cycles = 0, #samples / 2, 0.05 do highest = math.max(highest, hann_power(samples, cycles)) end
      local top = h.peaks(h.spectrum { f = samples }, 1)[1]
      expect.relative(hann_power(samples, top.frequency * #samples / TURN), top.power, 1e-9)
      local at_an_end = math.max(hann_power(samples, 0), hann_power(samples, #samples / 2)) > 0.9 * highest
      assert.is_true(at_an_end or top.power >= highest)
    end
  end)

  it("follow a spectrum that was rescaled or edited", function()
    local s = h.spectrum { f = function(x) return 2 * math.sin(9.5 * x) + math.sin(30 * x) end, from = 0, to = TURN }
    for k = 1, #s.power do s.power[k], s.frequency[k] = 3 * s.power[k], s.frequency[k] / 2 end
    expect.near(4.75, h.peaks(s, 1)[1].frequency, 1e-3)
    expect.near(6, h.peaks(s, 1)[1].power, 1e-2)
    for k = 1, 25 do s.power[k] = 0 end
    expect.near(15, h.peaks(s, 1)[1].frequency, 1e-2)
  end)
end)

describe("harmonic.periodogram", function()
  it("is the power of a least-squares fit at each frequency", function()
    local x, y = noise(300, 40) + 30, noise(300, 2) + 1e6
    for _, frequencies in ipairs { noise(50, 9) + 6, ps.linspace(1, 3, 20000), ps.linspace(1, 900, 9000) } do
      local power = h.periodogram { x = x, y = y, frequencies = frequencies }.power
      for k = 1, #frequencies, #frequencies // 7 do
        local fit = h.fit { x = x, y = y - 1e6, frequencies = { frequencies[k] } }
        expect.near((fit.a[1] ^ 2 + fit.b[1] ^ 2) / 2, power[k], 1e-10)
      end
    end
  end)

  it("gives a sinusoid A^2/2 at any scale, and nothing to a wave that the samples cannot see", function()
    for _, scale in ipairs { 1e-100, 1, 1e100 } do
      local x = (noise(99, 1) + 7) * scale
      local s = h.periodogram { x = x, y = 4 + 3 * ps.cos(x * (50 / scale) + 1), phase = "x",
        frequencies = { 50 / scale, 0, 1e-9 / scale } }
      expect.near(4.5, s.power[1], 1e-9)
      assert.same({ 0, 0 }, { s.power[2], s.power[3] })
    end
    local n = ps.range(1, 100) -- at the highest frequency only the cosine shows
    expect.near(2, h.periodogram { x = n, y = 2 * (-1) ^ n, frequencies = { math.pi }, phase = "x" }.power[1], 1e-9)
    assert.equal(0, h.periodogram { x = { 3 }, y = { 5 }, frequencies = { 1 } }.power[1])
  end)
end)

describe("harmonic.autocorrelation", function()
  it("is the direct sum, at any scale and offset", function()
    for _, n in ipairs { 2, 3, 17, 100 } do
      local values = noise(n, 1e4) // 1
      local d = values - values:mean()
      for _, variant in ipairs { values, values + 2 ^ 50, values * 1e-200, values * 1e200 } do
        local r = h.autocorrelation(variant)
        assert.same({ n, 1 }, { #r, r[1] })
        for lag = 0, n - 1 do expect.near(d:slice(1, n - lag):dot(d:slice(lag + 1)) / d:dot(d), r[lag + 1], 1e-13) end
      end
      assert.equal(2, #h.autocorrelation(values, 1))
    end
    expect.error("two different numbers", h.autocorrelation, { 3, 3 })
    expect.error("from 0 to 1", h.autocorrelation, { 3, 4 }, 2)
  end)
end)

describe("harmonic.prime_sum", function()
  local function character(p) return math.cos(p % 5), math.sin(p % 7) end

  it("takes complex weights, and the logarithm by name", function()
    local primes = ps.prime_array(2, 3000)
    local a, b = ps.cos(primes % 5), ps.sin(primes % 7)
    for _, scale in ipairs { "linear", "log" } do
      for _, frequencies in ipairs { noise(3, 4), noise(3000, 4) } do
        local re, im = h.prime_sum { limit = 3000, frequencies = frequencies, scale = scale, weight = character }
        local angles = (scale == "log" and ps.log(primes) or primes) * frequencies[2]
        expect.near(a:dot(ps.cos(angles)) - b:dot(ps.sin(angles)), re[2], 1e-9)
        expect.near(a:dot(ps.sin(angles)) + b:dot(ps.cos(angles)), im[2], 1e-9)
      end
    end
    expect.relative(math.log(210), h.prime_sum { limit = 10, frequencies = { 0 }, weight = "log" }[1], 1e-15)
    local function undefined() return 1, 0 / 0 end
    expect.error("returned nan at 2", h.prime_sum, { limit = 9, frequencies = { 1 }, weight = undefined })
  end)

  -- A few frequencies at a time are summed directly.
  it("gives evenly spaced frequencies the sums that they have by themselves", function()
    for _, case in ipairs {
      { "linear", 1e6, 0, TURN, 30001 }, { "linear", 2e4, 0.5, -0.1, 20000 }, { "linear", 1e5, 1e3, 1e3 + 9, 9999 },
      { "linear", 50, 3, 3, 5000 }, { "log", 1e5, 0, 60, 8192 }, { "log", 1e4, -3e4, 3e4, 50000 },
    } do
      local frequencies = ps.linspace(table.unpack(case, 3))
      local places = { 1, 2, math.random(#frequencies), #frequencies // 2 + 1, #frequencies // 3 + 1, #frequencies }
      local options = { scale = case[1], limit = case[2], frequencies = frequencies, weight = character }
      local re, im = h.prime_sum(options)
      options.frequencies = ps.array(places):map(function(k) return frequencies[k] end)
      local direct_re, direct_im = h.prime_sum(options)
      for i, k in ipairs(places) do
        expect.near(direct_re[i], re[k], 1e-10 * ps.prime_pi(case[2]))
        expect.near(direct_im[i], im[k], 1e-10 * ps.prime_pi(case[2]))
      end
    end
  end)
end)
