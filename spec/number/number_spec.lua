local check = require "oracles.number"

local scale = tonumber(os.getenv "PSPLINE_ROUNDS") or 1

describe("the number layer, beside GMP", function()
  -- Each row has a check, then pairs of a size in bits and a number of rounds.
  for _, row in ipairs {
    { "arithmetic", 8, 500, 63, 2000, 64, 2000, 129, 3000, 400, 2000, 6000, 30, 75000, 2 },
    { "euclid", 4, 500, 63, 2000, 64, 2000, 200, 2000, 2000, 30 },
    { "roots", 6, 200, 63, 2000, 64, 2000, 128, 4000, 300, 1000, 5000, 30 },
    { "powers", 5, 500, 63, 2000, 64, 500, 128, 1000, 400, 500, 1500, 500 },
    { "modular roots", 8, 500, 32, 500, 64, 500 },
    { "primality", 12, 1000, 32, 1000, 64, 1000, 128, 200, 300, 30 },
    { "many primes", 14, 50, 32, 50, 64, 50 },
    { "factors", 20, 500, 44, 500, 64, 200, 90, 50, 128, 6 },
    { "divisors", 14, 200 },
    { "no allocations", 40000, 3, 70400, 3 },
  } do
    it("agrees on " .. row[1], function()
      for i = 2, #row, 2 do
        local rounds = row[i + 1] * scale
        assert.equal(rounds, check(row[1], row[i], rounds))
      end
    end)
  end
end)
