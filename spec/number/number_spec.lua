local check = require "oracles.number"
local ps = require "pspline"

local scale = tonumber(os.getenv "PSPLINE_ROUNDS") or 1

describe("the number layer, beside GMP", function()
  -- Each row has a check, then pairs of a size in bits and a number of rounds.
  for _, row in ipairs {
    { "arithmetic", 8, 500, 63, 2000, 64, 2000, 129, 3000, 400, 2000, 6000, 30, 75000, 2 },
    { "euclid", 4, 500, 63, 2000, 64, 2000, 200, 2000, 2000, 30 },
    { "roots", 6, 200, 63, 2000, 64, 2000, 128, 4000, 300, 1000, 5000, 30 },
    { "powers", 5, 500, 63, 2000, 64, 500, 128, 1000, 400, 500, 1500, 500 },
    { "modular_roots", 8, 500, 32, 500, 64, 500 },
    { "polynomial_roots", 3, 2000, 10, 300 },
    { "primality", 12, 1000, 32, 1000, 41, 1000, 64, 1000, 128, 200, 300, 30 },
    { "many_primes", 14, 50, 32, 50, 41, 50, 64, 50 },
    { "factors", 20, 500, 44, 500, 64, 200, 90, 50, 128, 6 },
    { "divisors", 14, 200 },
    { "many_powers", 4, 200, 32, 300, 60, 300, 64, 300 },
    { "products", 6, 300, 11, 300, 13, 50, 62, 100 },
    { "digits", 64, 1000, 200, 1000, 6000, 100 },
    { "no_allocations", 40000, 3, 70400, 3 },
  } do
    it("agrees on " .. row[1]:gsub("_", " "), function()
      for i = 2, #row, 2 do
        local rounds = row[i + 1] * scale
        assert.equal(rounds, check(row[1], row[i], rounds))
      end
    end)
  end
end)

describe("the test of a word for being prime", function()
  it("is not fooled by the least composites that pass its sets of bases", function()
    for _, factors in ipairs { { 48781, 97561 }, { 611557, 1834669 }, { 149491, 747451, 34233211 }, { 1093, 1093 } } do
      assert.is_false(ps.is_prime(factors[1] * factors[2] * (factors[3] or 1)))
    end
  end)
end)
