local expect = require "spec.support.expect"
local far = require "spec.support.far_gaps"
local ps = require "pspline"
local script = require "spec.support.script"

local fit = ps.harmonic.fit

local function scattered(count, f)
  local x, y = {}, {}
  for i = 1, count do
    x[i] = 100 * math.random() - 5
    y[i] = f(ps.p(x[i]))
  end
  return x, y
end

describe("harmonic.fit", function()
  before_each(function() math.randomseed(4) end)

  it("recovers known coefficients from scattered samples", function()
    local function f(p) return 3 + 2 * math.cos(0.5 * p) - math.sin(1.25 * p) end
    local x, y = scattered(1000, f)
    local s = fit { x = x, y = y, frequencies = { 0.5, 1.25, 2 } }
    expect.near(3, s.a0, 1e-13)
    for k, pair in ipairs { { 2, 0 }, { 0, -1 }, { 0, 0 } } do
      expect.near(pair[1], s.a[k], 1e-13)
      expect.near(pair[2], s.b[k], 1e-13)
    end
    assert.equal(7, s.rank)
    assert.is_true(s.error < 1e-12)
    expect.near(f(ps.p(123.4)), s(123.4), 1e-12)
  end)

  it("leaves a residual orthogonal to every column, and reports its size", function()
    local x, y = scattered(300, function() return math.random() end)
    local s = fit { x = x, y = y, frequencies = { 0.1, 1 } }
    local squares, along_one, along_sine = 0, 0, 0
    for i = 1, #x do
      local miss = y[i] - s(x[i])
      squares, along_one = squares + miss ^ 2, along_one + miss
      along_sine = along_sine + miss * ps.sin_p(x[i])
    end
    expect.near(0, along_one, 1e-12)
    expect.near(0, along_sine, 1e-12)
    expect.relative(math.sqrt(squares), s.residual, 1e-13)
    expect.relative(math.sqrt(squares / #x), s.error, 1e-13)
  end)

  it("separates close frequencies that the normal equations could not", function()
    local x, y = scattered(500, math.sin)
    local s = fit { x = x, y = y, frequencies = { 1, 1 + 1e-10 } }
    assert.equal(5, s.rank)
    assert.is_true(s.singular_values[5] < 1e-7 * s.singular_values[1])
    expect.near(1, s.b[1], 1e-5)
    expect.near(0, s.b[2], 1e-5)
  end)

  it("shares a coefficient between frequencies that coincide, and lowers the rank", function()
    local x, y = scattered(500, math.sin)
    for _, options in ipairs { { frequencies = { 1, 1 } }, { frequencies = { 1, 1 + 1e-15 } },
      { frequencies = { 1, 1 + 1e-10 }, cutoff = 1e-6 } } do
      options.x, options.y = x, y
      local s = fit(options)
      assert.equal(3, s.rank)
      expect.near(0.5, s.b[1], 1e-7)
      expect.near(0.5, s.b[2], 1e-7)
      local squares = 0
      for i = 1, #x do squares = squares + (y[i] - s(x[i])) ^ 2 end
      expect.near(math.sqrt(squares), s.residual, 1e-12)
    end
  end)

  it("takes frequency 0, no frequencies, and fewer samples than unknowns", function()
    assert.equal(1, fit { x = { 1, 2, 3 }, y = { 1, 2, 6 }, frequencies = { 0 } }.rank)
    expect.near(3, fit { x = { 1, 2, 3 }, y = { 1, 2, 6 }, frequencies = {} }(9), 1e-14)
    local s = fit { x = { 3, 4.5 }, y = { 1e-200, -2e-200 }, frequencies = ps.linspace(1, 2, 40) }
    assert.equal(2, s.rank)
    expect.relative(-2e-200, s(4.5), 1e-13)
  end)

  it("does not round p(x) far out", function()
    local x, y = {}, {}
    for i = 1, 50 do
      x[i] = far.index + 2 * math.random() - 1
      y[i] = far.sine(x[i] - far.index, 2.5)
    end
    local s = fit { x = x, y = y, frequencies = { 2.5 } }
    expect.near(1, s.b[1], 1e-13)
    assert.is_true(s.error < 1e-13)
  end)

  it("fits a million samples without forming their matrix #slow", function()
    local output = script.run [[
      local ps = require "pspline"
      local function peak() return io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)") // 1024 end
      local x = ps.linspace(1, 1000, 1e6)
      local y, before = ps.sin_p(x), peak()
      local s = ps.harmonic.fit { x = x, y = y, frequencies = ps.linspace(1, 20, 20) }
      print(math.abs(s.b[1] - 1) < 1e-12, s.rank, peak() - before < 64)]]
    assert.equal("true\t41\ttrue\n", output)
  end)
end)
