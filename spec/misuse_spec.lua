-- Gives every public function awkward values, as arguments and as options. Each call must return,
-- or raise an error of the module's own making. A child process does it, so a crash is a failure.

local script = require "spec.support.script"

local SWEEP = "spec/support/misuse_sweep.lua"

describe("awkward values", function()
  it("get an answer or a clear error", function()
    assert.matches("^%d%d%d%d+ calls\n$", (script.run(SWEEP)))
  end)

  it("do so under a decimal comma too", function()
    assert.matches("^%d%d%d%d+ calls\n$", (script.run(SWEEP, { "comma" }, script.WITH_COMMA_LOCALE)))
  end)
end)

describe("require", function()
  it("makes no globals and sieves nothing", function()
    assert.equal("0\t0\n", (script.run [[
      local function count() local n = 0 for _ in pairs(_G) do n = n + 1 end return n end
      local before = count()
      local ps = require "pspline"
      local windows = ps.cache_info().windows
      ps.solve { "x = 1", box = { 0, 2 } }
      print(count() - before, windows)
    ]]))
  end)
end)
