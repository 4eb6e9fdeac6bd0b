local expect = require "spec.support.expect"
local script = require "spec.support.script"

local function run(name)
  local output, folder = script.run("examples/" .. name .. ".lua")
  assert.matches("</svg>", script.read(folder .. "/" .. name .. ".svg"))
  return output
end

describe("the array example", function()
  -- There are 664,579 primes up to 9,999,991, and the record gap of 154 follows 4,652,353.
  it("gap_histogram finds the mean, the record and the jumping champion", function()
    local expected = ("mean gap %.2f, widest 154, commonest 6"):format((9999991 - 3) / 664577)
    assert.matches(expected, run "gap_histogram", 1, true)
  end)

  it("prime_race finds Leech's 26861", function() assert.matches("behind at 26861,", run "prime_race", 1, true) end)

  it("chebyshev_psi finds the first three zeta zeros", function()
    local next_frequency = run("chebyshev_psi"):gmatch "frequency (%S+)"
    for _, zero in ipairs { 14.1347, 21.0220, 25.0109 } do expect.near(zero, tonumber(next_frequency()), 0.05) end
  end)

  it("fit_csv recovers the decay that it made up", function()
    local a, a_error, k, k_error = run("fit_csv"):match "a = (%S+) ± (%S+), k = (%S+) ± (%S+)"
    expect.near(3, tonumber(a), math.min(3 * a_error, 0.3))
    expect.near(0.7, tonumber(k), math.min(3 * k_error, 0.1))
  end)
end)
