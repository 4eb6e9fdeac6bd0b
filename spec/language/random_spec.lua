local script = require "spec.support.script"

describe("random expressions of the whole language", function()
  it("have the solutions that brute force finds, and damaged ones are refused", function()
    local compared, undecided = script.run("spec/fuzz/equations.lua", { "1", "200" })
      :match "(%d+) compared, (%d+) of them undecided, no finding"
    assert.is_true(tonumber(compared) > 180 and tonumber(undecided) < 4)
  end)
end)
