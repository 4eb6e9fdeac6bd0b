local compare = require "oracles.ball"

local NAMES = "+ - * / ^ min max abs sqrt exp log sin cos tan asin acos atan sinh cosh tanh floor ceil"

describe("ball arithmetic", function()
  for name in NAMES:gmatch "%S+" do
    it("holds MPFR's value of " .. name .. ", and closely", function()
      local wrong, known, sharp = compare(name, 1, 300 * (tonumber(os.getenv "PSPLINE_ROUNDS") or 1))
      assert.equal(0, wrong)
      assert.is_true(known > 25 and sharp > 0.6 * known, known .. " known, " .. sharp .. " sharp")
    end)
  end
end)
