local expect = require "spec.support.expect"
local ps = require "pspline"

local harmonic = ps.harmonic

local function noise(n)
  local values = {}
  for j = 1, n do values[j] = math.random() - 0.5 end
  return values
end

local function direct(re, im, k)
  local n, sum_re, sum_im = #re, 0, 0
  for j = 0, n - 1 do
    local angle = -2 * math.pi * (j * k % n) / n
    sum_re = sum_re + re[j + 1] * math.cos(angle) - im[j + 1] * math.sin(angle)
    sum_im = sum_im + re[j + 1] * math.sin(angle) + im[j + 1] * math.cos(angle)
  end
  return sum_re, sum_im
end

local function check_bins(n, bins)
  local re, im = noise(n), noise(n)
  local out_re, out_im = harmonic.fft(re, im)
  for i = 1, bins do
    local k = bins == n and i - 1 or math.random(0, n - 1)
    local sum_re, sum_im = direct(re, im, k)
    expect.near(sum_re, out_re[k + 1], 1e-15 * (n + 10), "size " .. n)
    expect.near(sum_im, out_im[k + 1], 1e-15 * (n + 10), "size " .. n)
  end
end

describe("harmonic.fft", function()
  before_each(function() math.randomseed(1) end)

  it("is the defining sum at every small size", function()
    for n = 1, 100 do check_bins(n, n) end
  end)

  it("is the defining sum at large sizes, smooth or prime", function()
    for _, n in ipairs { 2048, 4 * 3 ^ 7 // 1, 10000, 10007, 1 << 16 } do check_bins(math.tointeger(n), 5) end
  end)

  it("turns a delayed impulse into a spiral, at a size that takes several batches", function()
    local n, delay = 1200000, 777777
    local impulse = ps.array(n)
    impulse[delay + 1] = 1
    local re, im = harmonic.fft(impulse)
    for k = 0, n - 1, 9973 do
      expect.near(math.cos(2 * math.pi * (k * delay % n) / n), re[k + 1], 1e-14)
      expect.near(-math.sin(2 * math.pi * (k * delay % n) / n), im[k + 1], 1e-14)
    end
  end)

  it("is undone by ifft", function()
    for _, n in ipairs { 1, 37, 360 } do
      local re, im = noise(n), noise(n)
      local back_re, back_im = harmonic.ifft(harmonic.fft(re, im))
      for j = 1, n do
        expect.near(re[j], back_re[j], 1e-14)
        expect.near(im[j], back_im[j], 1e-14)
      end
    end
  end)

  it("refuses what is not two equal lists of numbers", function()
    expect.error("'re' must be a sequence", harmonic.fft)
    expect.error("'re' has 0 entries", harmonic.fft, {})
    expect.error("'re[2]' must be a number", harmonic.ifft, { 1, "2" })
    expect.error("'re' has 2 entries but 'im' has 1", harmonic.fft, { 1, 2 }, { 1 })
  end)
end)
