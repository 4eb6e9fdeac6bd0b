local compare = require "oracles.ball"

describe("ball arithmetic", function()
  for name in ("+ - * / ^ abs sqrt exp log sin cos tan"):gmatch "%S+" do
    it("holds MPFR's value of " .. name .. ", and closely", function()
      local wrong, known, sharp = compare(name, 1, 300 * (tonumber(os.getenv "PSPLINE_ROUNDS") or 1))
      assert.equal(0, wrong)
      assert.is_true(known > 25 and sharp > 0.75 * known, known .. " known, " .. sharp .. " sharp")
    end)
  end
end)
