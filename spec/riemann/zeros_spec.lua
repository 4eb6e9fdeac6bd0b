local core = require "pspline.core"
local expect = require "spec.support.expect"
local ps = require "pspline"

describe("zeta_zeros", function()
  it("skips none where Gram's law fails or zeros lie close", function()
    local zeros = ps.zeta_zeros(10000)
    assert.equal(10000, #zeros)
    for k, t in pairs { -- from mpmath
      14.134725141734695, 21.022039638771556, [100] = 236.5242296658162, [126] = 279.22925092774517,
      [127] = 282.4651147650521, [1000] = 1419.4224809459956, [6709] = 7005.062866174921,
      [6710] = 7005.100564672647, [10000] = 9877.782654005501,
    } do expect.near(t, zeros[k], 1e-10) end
    for k = 2, #zeros do assert(zeros[k] - zeros[k - 1] > 0.03) end
  end)

  it("reaches the millionth", function()
    expect.near(600269.677012445, core.zeta_zeros(1000000, 1000000)[1], 1e-9)
  end)

  it("gives the same bits wherever the search starts", function()
    local zeros = core.zeta_zeros(1, 300)
    for k = 1, 300 do assert.equal(zeros[k], core.zeta_zeros(k, k)[1]) end
  end)

  it("returns a sequence of the caller's own", function()
    ps.zeta_zeros(2)[1] = 0
    expect.near(14.134725, ps.zeta_zeros(1)[1], 1e-6)
    assert.same({}, ps.zeta_zeros(0))
  end)

  it("names its limit", function()
    for _, k in ipairs { -1, 2.5, 0 / 0, math.huge, math.maxinteger, "3", 1000001 } do
      expect.error("'k' must be an integer from 0 to 1000000", ps.zeta_zeros, k)
    end
  end)
end)

describe("riemann_pi", function()
  it("agrees with mpmath", function()
    for _, row in ipairs { -- x, pairs of zeros, value
      { 2.5, 10, 0.9150847156111666 }, { 11, 100, 4.491195223192788 }, { 12, 100, 5.016637533963823 },
      { 100, 10, 25.28503994943973 }, { 1000, 100, 167.62853334089863 },
      { 1.01, 10, 54.722729900208755 }, { 1.2, 10, -0.4169840408450264 },
      { 2, 10, 0.43251956557307875 }, { 4, 10, 2.0069910720056474 },
      { 1e+06, 10, 78516.81923631004 }, { 1e+15, 10, 29844570632612.008 },
    } do expect.relative(row[3], ps.riemann_pi(row[1], row[2]), 1e-13, "at " .. row[1]) end
  end)

  it("counts the primes, given enough zeros", function()
    for x = 10.5, 200 do expect.near(ps.prime_pi(x), ps.riemann_pi(x, 2000), 0.1, "at " .. x) end
  end)

  it("takes sequences and arrays for both arguments", function()
    local zeros, value = ps.zeta_zeros(10), ps.riemann_pi(100, 10)
    assert.same({ value, 0 }, ps.riemann_pi({ 100, 1 }, ps.array(zeros)))
    assert.equal(value, ps.riemann_pi(ps.array { 100 }, zeros)[1])
    assert.equal(ps.riemann_pi(100, 0), ps.riemann_pi(100, {}))
  end)

  it("is defined on the whole line", function()
    assert.same({ 0, 0, 0, math.huge }, ps.riemann_pi({ -math.huge, 0, 1, math.huge }, 5))
    expect.relative(ps.li(1e308), ps.riemann_pi(1e308, 5), 1e-13)
    local nan = ps.riemann_pi(0 / 0, 5)
    assert.is_true(nan ~= nan)
  end)

  it("names a wrong argument", function()
    expect.error("'x' must be", ps.riemann_pi, "x", 5)
    expect.error("'zeros' must be a count of pairs or a list", ps.riemann_pi, 10)
    expect.error("'zeros' must be an integer from 0 to", ps.riemann_pi, 10, -1)
    expect.error("'zeros[2]' must be an ordinate", ps.riemann_pi, 10, { 14.1, -21 })
    expect.error("'zeros[1]' must be an ordinate", ps.riemann_pi, 10, { 0 / 0 })
  end)
end)

describe("a long computation with the zeros", function()
  -- Ctrl-C arrives as a hook that raises; this one lets the first few calls pass.
  local function interrupted(f, ...)
    local calls = 0
    debug.sethook(function()
      calls = calls + 1
      if calls == 50 then error("interrupted") end
    end, "c")
    local _, message = pcall(f, ...)
    debug.sethook()
    assert.matches("interrupted", tostring(message))
  end

  it("answers Ctrl-C", function()
    interrupted(ps.zeta_zeros, 1000000)
    interrupted(core.riemann_pi, ps.linspace(2, 1000, 100000), ps.zeta_zeros(1000))
  end)
end)
