local expect = require "spec.support.expect"
local far = require "spec.support.far_gaps"
local ps = require "pspline"

local harmonic = ps.harmonic
local spectrum, peaks = harmonic.spectrum, harmonic.peaks

local function total(values)
  local sum = 0
  for k = 1, #values do sum = sum + values[k] end
  return sum
end

local function two_tones(x) return 3 * math.cos(20.37 * x) + math.sin(51.91 * x + 1) end

describe("harmonic.spectrum", function()
  before_each(function() math.randomseed(6) end)

  it("shows amplitude A as A^2 / 2 under every window", function()
    for _, window in ipairs { "rectangular", "hann", "hamming", "blackman", "blackman_harris" } do
      local s = spectrum { f = function(x) return 2 + 3 * math.sin(10 * x) end, from = 0, to = 2 * math.pi,
        window = window, samples = 101 }
      assert.same({ 51, 51, 101 }, { #s.frequency, #s.power, s.samples })
      expect.near(10, s.frequency[11], 1e-13)
      expect.near(4.5, s.power[11], 1e-13)
      expect.near(4, s.power[1], 1e-13)
    end
  end)

  it("adds up to the mean square under the rectangular window", function()
    for _, samples in ipairs { { 1, -2, 5, 0.5, 3 }, { 1, -2, 5, 0.5, 3, 0 } } do
      local s = spectrum { f = samples, from = 0, to = 1, window = "rectangular" }
      expect.near(39.25 / #samples, total(s.power), 1e-14)
    end
  end)

  it("samples a wave densely enough to agree with its exact transform", function()
    local s = spectrum { f = "sin_p", from = 1, to = 41 }
    assert.is_true(s.frequency[#s.frequency] > 27) -- the gap of 14 after 113
    local function windowed(x) return ps.sin_p(x) * math.sin(math.pi * (x - 1) / 40) ^ 2 / 20 end
    for k = 10, 200, 37 do
      local re, im = harmonic.transform { f = windowed, from = 1, to = 41, frequencies = { s.frequency[k] } }
      expect.near(math.sqrt(2 * (re[1] ^ 2 + im[1] ^ 2)), math.sqrt(s.power[k]), 1e-4)
    end
  end)

  it("refuses a sampling of a wave that would alias, with the number needed", function()
    local needed = math.ceil(40 * 27 / math.pi)
    for _, f in ipairs { "cos_p", ps.sin_p } do
      expect.error(("at least %d are needed"):format(needed), spectrum,
        { f = f, from = 1, to = 41, samples = needed - 1 })
      assert.equal(needed, spectrum { f = f, from = 1, to = 41, samples = needed }.samples)
    end
    -- This interval stops short of the middle of that gap, where p' is 20.5.
    expect.error("at least 190 are", spectrum, { f = "sin_p", from = 1.375, to = 30.375, samples = 99 })
    expect.error("past the limit of 16777216", spectrum, { f = "sin_p", from = 1, to = 1e13 })
  end)

  it("notices when a function aliases, also onto a constant or under a large mean", function()
    for _, f in ipairs { two_tones, function(x) return math.cos(64 * x) end,
      function(x) return 1e3 + two_tones(x) end } do
      local _, message = pcall(spectrum, { f = f, from = 0, to = 2 * math.pi, samples = 64 })
      local needed = tonumber(message:match("would alias: about (%d+) are needed"))
      assert.equal(needed, spectrum { f = f, from = 0, to = 2 * math.pi, samples = needed }.samples)
    end
    local s = spectrum { f = function(x) return math.sin(x) + 1e-3 * math.sin(900 * x) end,
      from = 0, to = 100 }
    expect.near(900, peaks(s, 2)[2].frequency, 1e-6)
  end)

  it("accepts jumps and noise, which no sampling resolves", function()
    local square = spectrum { f = function(x) return x % 1 < 0.5 and 1 or -1 end, from = 0, to = 20 }
    expect.relative(8 / math.pi ^ 2, peaks(square, 1)[1].power, 1e-4)
    local function noise() return math.random() - 0.5 end
    assert.equal(64, spectrum { f = noise, from = 0, to = 1, samples = 64 }.samples)
    local noisy = spectrum { f = function(x) return math.sin(7 * x) + noise() end, from = 0, to = 20 }
    expect.near(7, peaks(noisy, 1)[1].frequency, 0.01)
    assert.equal(1024, spectrum { f = function() return 0.1 end, from = 0, to = 1 }.samples)
  end)

  it("samples a wave between the doubles far out", function()
    local exact = {}
    for j = 1, 300 do exact[j] = far.sine(-1 + (j - 1) / 150) end
    local expected = spectrum { f = exact, from = -1, to = 1 }
    local s = spectrum { f = "sin_p", from = far.index - 1, to = far.index + 1, samples = 300 }
    for k = 1, #s.power do expect.near(expected.power[k], s.power[k], 1e-14) end
  end)
end)

describe("harmonic.peaks", function()
  it("finds frequency and power between the bins", function()
    for window, tolerance in pairs { hann = 1e-6, blackman = 1e-6, hamming = 1e-3, rectangular = 1e-2 } do
      local found = peaks(spectrum { f = two_tones, from = 0, to = 30, window = window }, 2)
      assert.equal(2, #found)
      for i, tone in ipairs { { 20.37, 4.5 }, { 51.91, 0.5 } } do
        expect.near(tone[1], found[i].frequency, tolerance, window)
        expect.relative(tone[2], found[i].power, 2 * tolerance, window)
        assert.same({ found[i].frequency, found[i].power }, { table.unpack(found[i]) })
      end
    end
  end)

  it("ranks by the refined power, not by the bin's", function()
    local function f(x) return math.cos(100 * x) + 1.05 * math.cos(200.5 * x) end
    expect.near(200.5, peaks(spectrum { f = f, from = 0, to = 2 * math.pi }, 1)[1].frequency, 1e-4)
  end)

  it("fits a parabola to any other data, evenly spaced or not", function()
    local frequency, power = { 0, 1, 2.5, 3, 7 }, {}
    for k, w in ipairs(frequency) do power[k] = -4 - (w - 2.2) ^ 2 end
    local found = peaks({ frequency = frequency, power = power }, 5)
    assert.equal(1, #found)
    expect.near(2.2, found[1].frequency, 1e-14)
    expect.near(-4, found[1].power, 1e-14)
  end)

  it("counts a plateau once, and neither a shoulder nor an end", function()
    local power = { 9, 0, 2, 2, 2, 0, 1, 1, 3, 1, 5 }
    local found = peaks { ps.linspace(1, 11, 11), power }
    assert.same({ { frequency = 9, power = 3 }, { frequency = 4, power = 2 } }, found)
    assert.same({}, peaks({ {}, {} }, 3))
  end)

  it("gives the n highest in order", function()
    math.randomseed(5)
    local power, heights = { 0 }, {}
    for i = 1, 200 do
      heights[i] = math.random()
      power[2 * i], power[2 * i + 1] = heights[i], 0
    end
    table.sort(heights, function(a, b) return a > b end)
    for _, n in ipairs { 0, 1, 17, math.maxinteger } do
      local found = peaks({ ps.linspace(0, 400, 401), power }, n)
      assert.equal(math.min(n, 200), #found)
      for i, peak in ipairs(found) do assert.equal(heights[i], peak.power) end
    end
  end)
end)

describe("harmonic.spectrogram", function()
  local function ridge(s, i) return peaks({ s.frequency, s.power[i] }, 1)[1] end

  it("follows a chirp", function()
    local s = harmonic.spectrogram { f = function(x) return math.sin(x * x) end, from = 20, to = 60,
      width = 1 }
    assert.equal(#s.x, #s.power)
    for i = 1, #s.x, 20 do expect.near(2 * s.x[i], ridge(s, i).frequency, 0.05) end
  end)

  it("keeps the spectrum's normalisation", function()
    local s = harmonic.spectrogram { f = two_tones, from = 0, to = 50 }
    expect.relative(4.5, ridge(s, 7).power, 0.01)
    local levels = s:heatmap(40)[3][7]:totable()
    expect.near(10 * math.log(4.5, 10), math.max(table.unpack(levels)), 0.5)
    expect.near(10 * math.log(4.5, 10) - 40, math.min(table.unpack(levels)), 0.5)
  end)

  it("shows the gap of 72 after the 3385th prime as its highest tooth", function()
    local s = harmonic.spectrogram { f = "sin_p", from = 3375, to = 3395 }
    local highest, where = 0, nil
    for i = 1, #s.x do
      local peak = ridge(s, i)
      if peak and peak.power > 0.01 and peak.frequency > highest then
        highest, where = peak.frequency, s.x[i]
      end
    end
    expect.near(3385.5, where, 0.15)
    assert.is_true(0.75 * 143 < highest and highest < 143)
  end)
end)
