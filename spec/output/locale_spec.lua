local script = require "spec.support.script"

describe("a locale with a decimal comma", function()
  it("changes no plot, table or list", function()
    local output = script.run([[
      local ps = require "pspline"
      local function everything()
        assert(ps.write_csv("zeros.csv", { t = ps.zeta_zeros(20) }))
        assert(ps.write_csv("again.csv", { t = assert(ps.read_zeros("zeros.csv")) }))
        io.open("bad.txt", "w"):write("14.13\n21.5\n"):close()
        return io.open("again.csv"):read("a") .. select(2, ps.read_zeros("bad.txt"))
          .. ps.plot { { math.tan, label = 0.5 }, from = 0.1, to = 2.2, title = "\u{3C0}" }
      end
      local plain = everything()
      assert(os.setlocale("comma"))
      print(0.5, everything() == plain)
    ]], nil, script.WITH_COMMA_LOCALE)
    assert.equal("0,5\ttrue\n", output)
  end)
end)
