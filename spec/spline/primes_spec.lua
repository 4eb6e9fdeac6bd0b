local expect = require "spec.support.expect"
local naive = require "spec.support.naive"
local ps = require "pspline"

describe("the primes", function()
  local small = naive.primes(2, 300000)
  before_each(function() math.randomseed(1) end)

  it("are numbered and counted", function()
    for n, prime in ipairs(small) do
      assert(ps.nth_prime(n) == prime and ps.prime_pi(prime) == n and ps.prime_pi(prime - 0.5) == n - 1, n)
    end
    assert.equal("integer", math.type(ps.nth_prime(1e3)))
    assert.equal("integer", math.type(ps.prime_pi(1e3)))
    assert.equal(104395337, ps.nth_prime(6000002))
    assert.equal(5761455, ps.prime_pi(1e8))
    for _, y in ipairs { 1.999, 0, -7, -1e300, -math.huge, math.mininteger } do
      assert.equal(0, ps.prime_pi(y))
    end
  end)

  it("are recognised", function()
    local next_index = 1
    for n = -70, 300000 do
      assert(ps.is_prime(n) == (n == small[next_index]), n)
      if n == small[next_index] then next_index = next_index + 1 end
    end
    for _, prime in ipairs { (1 << 31) - 1, (1 << 61) - 1, (1 << 53) - 111, math.maxinteger - 24 } do
      assert.is_true(ps.is_prime(prime))
    end
    assert.is_false(ps.is_prime(math.maxinteger) or ps.is_prime(math.mininteger))
  end)

  it("exclude the strong pseudoprimes", function()
    for _, n in ipairs { 829 * 1657, 2251 * 11251, 151 * 751 * 28351, 48781 * 97561, 6763 * 10627 * 29947,
      10670053 * 32010157, 149491 * 747451 * 34233211, 3037000493 * 3037000493 } do
      assert.is_false(ps.is_prime(n))
    end
  end)

  it("are listed with both ends, whichever sieve a range goes to", function()
    assert.same(small, ps.primes(-5, 300000))
    assert.same({ 3, 5, 7 }, ps.primes(2.5, 7.9))
    assert.same({ 2 }, ps.primes(-math.huge, 2))
    for _, range in ipairs { { 24, 28 }, { 7, 5 }, { math.huge, 9 }, { math.maxinteger, math.mininteger } } do
      assert.same({}, ps.primes(range[1], range[2]))
    end
    for _ = 1, 60 do
      local lo = math.floor(10 ^ naive.uniform(0, 11))
      local hi = lo + math.floor(10 ^ naive.uniform(0, 5))
      assert.same(naive.primes(lo, hi), ps.primes(lo, hi))
    end
  end)

  it("are listed up to the largest integer", function()
    for _, hi in ipairs { 1 << 53, 1 << 60, math.maxinteger } do
      local tested = {}
      for n = hi - 30000, hi do tested[#tested + 1] = ps.is_prime(n) and n or nil end
      assert.same(tested, ps.primes(hi - 30000, hi))
    end
    assert.same({ math.maxinteger - 24 }, ps.primes(math.maxinteger - 100, math.maxinteger))
  end)

  it("refuse what has no exact answer", function()
    for _, n in ipairs { 0, -1, 2.5, 0 / 0, "7", math.mininteger } do
      expect.error("ps.nth_prime: 'n' must be an integer", ps.nth_prime, n)
    end
    for _, n in ipairs { 252252704148405, 1e300, math.huge, math.maxinteger } do
      expect.error("at most 252252704148404", ps.nth_prime, n)
    end
    for _, y in ipairs { (1 << 53) + 1, math.huge } do expect.error("limit, 2^53", ps.prime_pi, y) end
    expect.error("'y' must be a number, not nan", ps.prime_pi, 0 / 0)
    for _, n in ipairs { 7.5, 2 ^ 63, 0 / 0, "7" } do
      expect.error("'n' must be an integer", ps.is_prime, n)
    end
    expect.error("'hi' must be a number, not nil", ps.primes, 10)
    expect.error("limit, 2^63", ps.primes, 2, math.huge)
    expect.error("limit of 100000000 primes", ps.primes, math.mininteger, math.maxinteger)
  end)
end)
