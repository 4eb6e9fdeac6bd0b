local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"

---The numbers that the pattern captures, line by line. The example must also draw its plots.
local function run(name, pattern, ...)
  local output, folder = script.run("examples/" .. name .. ".lua")
  for _, plot in ipairs { name, ... } do
    assert.matches("</svg>", script.read(folder .. "/" .. plot .. ".svg"))
  end
  local rows = {}
  for line in output:gmatch("[^\n]+") do
    local row = { line:match(pattern) }
    for i, word in ipairs(row) do row[i] = tonumber(word) end
    rows[#rows + 1] = row[1] and row
  end
  return rows, output
end

describe("the harmonic example", function()
  it("spectrum finds nearly all power below twice the gap of 72", function()
    local rows = run("spectrum", "([%d.]+)%% .* (%d+)$", "spectrogram_sin_p", "spectrogram_cos_p")
    assert.equal(2, #rows)
    for _, row in ipairs(rows) do assert.is_true(row[1] > 99 and row[2] == 2 * 72 - 1) end
  end)

  it("prime_harmonics shows each basis winning once", function()
    -- exp(h cos t) has the coefficients 2 I_k(h), so 12 terms leave sqrt(2) I_13(h).
    local rows = run("prime_harmonics", "prime (%S+), Fourier (%S+)")
    expect.near(math.sqrt(2) * 1.9956e-14, rows[1][1], 3e-14)
    expect.relative(math.sqrt(2) * 1.7245e-10, rows[2][2], 0.01)
    assert.is_true(rows[1][2] > 1e-3 and rows[2][1] > 1e-3)
  end)

  it("rational_peaks finds |mu(q)| / phi(q)", function()
    local rows = run("rational_peaks", "height (%S+),.* = (%S+)$")
    for i, law in ipairs { 1, 1 / 2, 0, 1 / 4, 1 / 2, 1 / 6, 0, 0, 1 / 4, 1 / 10, 0 } do
      expect.near(law, rows[i][1], 0.01)
      expect.near(law, rows[i][2], 0.001)
    end
  end)

  it("zeros_from_primes finds the first ten zeta zeros", function()
    local rows = run("zeros_from_primes", "peak at (%S+),")
    for k, zero in ipairs { 14.1347, 21.0220, 25.0109, 30.4249, 32.9351, 37.5862, 40.9187, 43.3271,
      48.0052, 49.7738 } do
      expect.near(zero, rows[k][1], 0.05)
    end
  end)

  it("sin_p_equation finds every x with p(x) = pi/6 or 5 pi/6, modulo 2 pi", function()
    local rows, output = run("sin_p_equation", "x = (%S+),")
    local expected = {}
    for sixths = 4, 70 do -- p runs from 2 to 37
      if sixths % 12 == 1 or sixths % 12 == 5 then expected[#expected + 1] = ps.pinv(sixths * math.pi / 6) end
    end
    assert.matches(#expected .. " solutions", output)
    for i, x in ipairs(expected) do expect.near(x, rows[i][1], 1e-11) end
  end)
end)
