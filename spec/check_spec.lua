local check = require "pspline.check"
local expect = require "spec.support.expect"
local text = require "pspline.text"

describe("argument checks", function()
  local known = { "box", "over", "max_solutions", "timeout" }

  it("suggest the nearest option", function()
    for wrong, right in pairs { bxo = "box", Over = "over", solutions = "max_solutions", time = "timeout" } do
      expect.error("did you mean '" .. right .. "'", check.options, "f", { [wrong] = 1 }, known)
    end
  end)

  it("list the options when none is near", function()
    expect.error("The options are box, over", check.options, "f", { domain = 1 }, known)
  end)

  it("refuse a hole among positional entries", function()
    expect.error("an entry before it is nil", check.options, "f", { "a", nil, "c" }, known, true)
  end)

  it("blame the caller's line", function()
    expect.error("check_spec.lua:", function() check.finite("f", "x", 0 / 0) end)
  end)

  it("take whole floats as integers, and nothing else", function()
    assert.equal("integer", math.type(check.integer("f", "n", 1e6, 1)))
    for _, bad in ipairs { 0, 1.5, "3", math.huge, {} } do
      expect.error("'n' must be an integer of at least 1", check.integer, "f", "n", bad, 1)
    end
  end)
end)

describe("text.number", function()
  it("writes the shortest text that reads back", function()
    assert.equal("0.1", text.number(0.1))
    assert.equal("0.30000000000000004", text.number(0.1 + 0.2))
    assert.equal("-9223372036854775808", text.number(math.mininteger))
  end)
end)
