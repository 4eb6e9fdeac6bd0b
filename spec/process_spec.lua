-- The module as a guest in someone's process. spec/host/ forks it.

local ps = require "pspline"
local script = require "spec.support.script"

describe("the module's threads", function()
  it("default to the processors that the process may use", function()
    local first = script.shell("taskset -cp $$"):match ": (%d+)"
    assert.equal("1\n", (script.run("print(require('pspline').build_info().threads)", nil, "taskset -c " .. first)))
  end)

  -- The hook runs while the calling thread waits for the count.
  it("are as few in a far count as set_threads says", function()
    local most = script.run [[
      local ps, most = require "pspline", 0
      ps.set_threads(1)
      debug.sethook(function()
        most = math.max(most, tonumber(io.open("/proc/self/status"):read("a"):match "Threads:%s*(%d+)"))
      end, "", 1)
      assert(ps.prime_pi(1e13) == 346065536839)
      print(most)
    ]]
    assert.equal(ps.build_info().primecount and "2\n" or "1\n", most)
  end)

  it("let a far count be abandoned, and the module works afterwards", function()
    assert.equal("false\tenough\n455052511\n", (script.run [[
      local ps = require "pspline"
      debug.sethook(function()
        if os.clock() > 0.3 then debug.sethook() error("enough", 0) end
      end, "", 1)
      print(pcall(ps.prime_pi, 2 ^ 53))
      print(ps.prime_pi(1e10))
    ]]))
  end)
end)
