local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"

local harmonic = ps.harmonic

local VALID = {
  series = { f = math.sin, from = 1, to = 5, terms = 3 },
  fit = { x = { 1, 2, 3 }, y = { 1, 0, 2 }, frequencies = { 1 }, cutoff = 1e-9 },
  transform = { f = math.sin, from = 1, to = 5, frequencies = { 1 }, tolerance = 1e-6 },
  spectrum = { f = math.sin, from = 1, to = 5, window = "hann", samples = 64 },
  spectrogram = { f = math.sin, from = 1, to = 5, window = "hann", samples = 64, width = 1 },
  prime_sum = { limit = 100, frequencies = { 1 }, scale = "linear", weight = math.log },
}
local CALLBACKS = { series = "f", transform = "f", spectrum = "f", spectrogram = "f", prime_sum = "weight" }

local function call(name, changes)
  local options = {}
  for key, value in pairs(VALID[name]) do options[key] = value end
  for key, value in pairs(changes) do options[key] = value end
  return harmonic[name](options)
end

describe("ps.harmonic, misused,", function()
  it("names the option that has a useless value", function()
    for name, options in pairs(VALID) do
      expect.error("harmonic." .. name .. ": expected a table of options", harmonic[name])
      expect.error("not nil", harmonic[name], {})
      for key in pairs(options) do
        for _, value in ipairs { false, "x", 0 / 0, -math.huge, io.stdout, { 0 / 0 }, { 1, 2, 3, "4" } } do
          expect.error("'" .. key, call, name, { [key] = value })
        end
      end
    end
  end)

  it("answers or refuses extreme numbers in its own words", function()
    local extremes = {
      math.maxinteger, math.mininteger, math.huge, 1e300, -1e300, 5e-324, 0, -1, 1 + 2 ^ -52, {},
    }
    for name, options in pairs(VALID) do
      for key, valid in pairs(options) do
        for _, value in ipairs(extremes) do
          local ok, message = pcall(call, name, { [key] = type(valid) == "table" and { value } or value })
          if not ok then assert.matches("ps.harmonic." .. name .. ": ", message, 1, true) end
        end
      end
    end
  end)

  it("suggests the nearest word", function()
    expect.error("did you mean 'frequencies'", call, "transform", { frequency = { 1 } })
    expect.error("did you mean 'hann'", call, "spectrum", { window = "hanning" })
    expect.error("did you mean 'sin_p'", call, "transform", { f = "sinp" })
    expect.error("did you mean 'log'", call, "prime_sum", { scale = "logarithmic" })
  end)

  it("states its limits", function()
    expect.error("greater than 'from'", call, "series", { to = 1 })
    expect.error("from 0 to 1048576", call, "series", { terms = 1e7 })
    expect.error("limit of 1e+08 knots", call, "series", { to = 1e9 })
    expect.error("limit of 2.5e+14", call, "transform", { to = 1e15 })
    expect.error("limit of 1e+20 radians", call, "prime_sum", { frequencies = { 1e19 } })
    expect.error("limit of 1e+09", call, "prime_sum", { frequencies = { 1e10 }, scale = "log" })
    expect.error("at most 1e+13", call, "prime_sum", { limit = 1e14 })
    expect.error("limit of 1000", call, "fit", { frequencies = ps.array(1001) })
    expect.error("'x' has 3 entries but 'y' has 2", call, "fit", { y = { 1, 2 } })
    expect.error("are empty", call, "fit", { x = {}, y = {} })
    expect.error("raise 'width' or 'samples'", call, "spectrogram", { width = 0.1 })
    expect.error("limit of 1e-100", call, "spectrum", { from = 0, to = 1e-320 })
  end)

  it("refuses what is no spectrum", function()
    expect.error("'spectrum' must be a table", harmonic.peaks)
    expect.error("'frequency' must be a sequence", harmonic.peaks, {})
    expect.error("'power[2]' must be a finite number", harmonic.peaks, { { 1, 2 }, { 1, 0 / 0 } })
    expect.error("'frequency' has 2 entries but 'power' has 1", harmonic.peaks, { { 1, 2 }, { 1 } })
    expect.error("entry 3 does not", harmonic.peaks, { { 1, 2, 2 }, { 1, 2, 1 } })
    expect.error("'n' must be an integer", harmonic.peaks, { {}, {} }, -1)
  end)
end)

for name, key in pairs(CALLBACKS) do
  describe("the callback of harmonic." .. name, function()
    it("may raise any value, which arrives whole", function()
      local thrown = {}
      assert.equal(thrown, select(2, pcall(call, name, { [key] = function() error(thrown) end })))
    end)

    it("must return a finite number", function()
      for said, value in pairs { ["'1'"] = "1", nan = 0 / 0, inf = math.huge, ["1e+200"] = 1e200 } do
        expect.error(("'%s' returned %s at"):format(key, said), call, name,
          { [key] = function() return value end })
      end
      expect.error("returned nil at", call, name, { [key] = function() end })
    end)

    it("gets an error if it yields", function()
      expect.error("attempt to yield", coroutine.wrap(call), name, { [key] = coroutine.yield })
    end)

    it("may call the module again and collect garbage", function()
      local calls = 0
      local function busy(x)
        calls = calls + 1
        if calls == 5 then
          call(name, {})
          ps.p(2e5)
          collectgarbage()
        end
        return VALID[name][key](x)
      end
      local function first_number(result)
        local values = type(result) == "table" and (result.a or result.power) or result
        return tonumber(values[1]) or values[1][1]
      end
      assert.equal(first_number(call(name, {})), first_number(call(name, { [key] = busy })))
    end)
  end)
end

describe("ps.harmonic", function()
  it("lets a hook interrupt every long computation, and works afterwards", function()
    local many = ps.linspace(0, 9, 1e5)
    for _, work in ipairs {
      function() harmonic.prime_sum { limit = 1e12, frequencies = many } end,
      function() harmonic.prime_sum { limit = 1e12, frequencies = { 1 }, scale = "log" } end,
      function() harmonic.transform { f = "sin_p", from = 1, to = 1e7, frequencies = many } end,
      function() harmonic.series { f = "sin_p", from = 1, to = 1e7, terms = 10 } end,
      function() harmonic.fit { x = many, y = many, frequencies = ps.linspace(0, 1, 1000) } end,
      function() harmonic.spectrogram { f = "sin_p", from = 1, to = 1e4 } end,
    } do
      local calls = 0
      local ok, message = pcall(function()
        debug.sethook(function()
          calls = calls + 1
          if calls == 1000 then error("stop", 0) end
        end, "c")
        work()
      end)
      debug.sethook()
      assert.same({ false, "stop" }, { ok, message })
    end
    assert.equal(25, call("prime_sum", { frequencies = { 0 }, weight = function() return 1 end })[1])
  end)

  it("gives the same bits on both vector paths", function()
    local source = [[
      local ps = require "pspline"
      local h, w = ps.harmonic, ps.linspace(0, 9, 1001)
      print(("%a "):rep(5):format(h.prime_sum { limit = 1e5, frequencies = w }[77],
        h.prime_sum { limit = 1e5, frequencies = w, scale = "log" }[77], h.fft(w)[77],
        h.series { f = math.log, from = 1, to = 9, terms = 99 }.error,
        h.fit { x = w, y = w, frequencies = { 1, 2 } }.a0))]]
    assert.equal(script.run(source), (script.run(source, {}, "PSPLINE_VECTOR=portable")))
  end)
end)
