-- The functions of the language, as Lua calls them.

local expect = require "spec.support.expect"
local oracle = require "oracles.language"
local ps = require "pspline"

local random = math.random

local CONDITIONS = { is_prime = true, is_square = true, is_prime_power = true, is_integer = true, divides = true }

local function random_integer(name)
  local bits = ({ 3, 3, 6, 8, 20, 31, 63 })[random(7)]
  if name == "nth_prime" or name == "prime_pi" then bits = math.min(bits, 8) end
  local n = bits == 63 and random(3) == 1 and math.maxinteger - random(0, 2) or random(0, ~(-1 << bits))
  return random(5) == 1 and -n - random(0, 1) or n
end

local function range(from, to)
  local list = {}
  for n = from, to do list[#list + 1] = n end
  return list
end

describe("an integer function", function()
  for _, record in ipairs(oracle.records()) do
    local name, arity, is_discrete = table.unpack(record)
    if is_discrete and ps[name] and name ~= "abs" then
      it(name .. " gives exact integers or an error, for numbers and lists", function()
        math.randomseed(1)
        local columns, values = { {}, {}, {} }, {}
        for _ = 1, 300 do
          local x = { random_integer(name), random_integer(), random_integer() }
          local expected = oracle.exact(name, table.unpack(x, 1, arity))
          if math.type(expected) == "integer" then
            local value = ps[name](table.unpack(x, 1, arity))
            if CONDITIONS[name] then value = ({ [true] = 1, [false] = 0 })[value] end
            assert(value == expected and math.type(value) == "integer", table.concat(x, " "))
            values[#values + 1] = value
            for k = 1, arity do columns[k][#values] = x[k] end
          elseif expected ~= false then
            expect.error(expected and "limit" or "' must ", ps[name], table.unpack(x, 1, arity))
          end
        end
        assert.is_true(#values > 30)
        assert.same(values, ps[name](table.unpack(columns, 1, arity)))
      end)
    end
  end

  it("gives a dense list what it gives each item", function()
    math.randomseed(1)
    local shuffled = range(1, 34000)
    for i = 1, #shuffled do shuffled[i] = random(1, 270000) end
    local function sigma_0(n) return ps.sigma(n, 0) end
    for _, f in ipairs { ps.totient, ps.sigma, sigma_0, ps.divisor_count, ps.moebius, ps.omega, ps.mangoldt,
      ps.is_prime, ps.is_prime_power, ps.next_prime } do
      for _, list in ipairs { range(1, 34000), range(1 << 32, (1 << 32) + 2000), shuffled } do
        local sequence, array = f(list), f(ps.array(list))
        for i = 1, #list, 3 do
          local value = f(list[i])
          value = value == true and 1 or value or 0
          assert(sequence[i] == value and array[i] == value, list[i])
        end
      end
    end
    local before = ps.prev_prime(range(3, 1000))
    for n = 3, 1000 do assert.equal(oracle.exact("prev_prime", n), before[n - 2]) end
    expect.error("'n' must be above 2, where 'n[1]' is 2", ps.prev_prime, range(2, 1000))
    assert.equal(ps.prime_pi(1000), ps.is_prime(ps.range(-100, 1000, 0.5)):sum())
    expect.error("'n[101]' must be an integer of at least 1, not 0", ps.totient, ps.range(100, -5, -1))
  end)

  it("takes several arguments, of mixed kinds", function()
    assert.same({ 6, 360, -2, 7.5 },
      { ps.gcd(12, 18, 30), ps.lcm(8, 9, 5, 4), ps.min(3, -2, 0.5), ps.max(3, 7.5, 1, 0) })
    assert.same({ true, false }, { ps.distinct(1, 2.5, 3, 4), ps.distinct(1, 2, 3, 1.0) })
    assert.is_true(ps.distinct(1 << 60, (1 << 60) + 1))
    assert.equal((1 << 60) + 1, ps.min((1 << 60) + 1, math.huge))
    assert.same({ 1, 4, 6, 4, 1, 0 }, ps.binomial(4, range(0, 5)))
    assert.same({ 2, 3 }, ps.gcd(ps.array { 4, 9 }, { 6, 6 }, 12):totable())
    assert.same({ 28, 210, 15, 8 }, { ps.sigma(12), ps.sigma(12, 2), ps.digit_sum(-555), ps.digit_sum(255, 2) })
    local out = ps.array(2)
    assert.equal(out, ps.powmod(2, { 10, 20 }, 1000, out))
    assert.same({ 24, 576 }, out:totable())
  end)

  it("takes reals where they mean something", function()
    assert.equal("-3 3 -1 1e+300",
      table.concat({ ps.floor(-2.5), ps.ceil(2.1), ps.sign(-1e-300), ps.floor(1e300) }, " "))
    assert.same({ 3, 2, { 4, 0 } }, { ps.next_prime(2.5), ps.prev_prime(2.5), ps.prime_pi { 10.5, -1e300 } })
    assert.same({ false, false, true, false },
      { ps.is_square(6.25), ps.divides(0.5, 1), ps.is_integer(1e300), ps.is_integer(0 / 0) })
    local nan = ps.floor(ps.array { 0 / 0 })[1]
    assert.is_true(nan ~= nan)
  end)

  it("names the argument and the cause", function()
    expect.error("ps.gcd: 'x2' must be an integer, not 1.5", ps.gcd, 3, 1.5)
    expect.error("ps.gcd: expected two or more", ps.gcd, 3)
    expect.error("'k' must be a number, a sequence or an array, not nil", ps.binomial, 3)
    expect.error("'n[2]' must be a number, not 'x'", ps.isqrt, { 1, "x" })
    expect.error("'k' must have the length of the lists before it, 2, not 1", ps.binomial, { 1, 2 }, { 1 })
    expect.error("64-bit integers, where 'n[2]' is 21", ps.factorial, { 20, 21 })
    expect.error("an array's limit, 2^53", ps.next_prime, ps.array { 2 ^ 60 })
    expect.error("'n' must be an integer within the limit of 64 bits", ps.digit_sum, 1e30)
    expect.error("'a' must have an inverse", ps.powmod, 2, -1, 4)
    expect.error("'n' must be above 2", ps.prev_prime, 1.5)
  end)
end)

describe("the factors of an integer", function()
  it("are rising pairs of a prime and its exponent", function()
    assert.same({}, ps.factor(1))
    assert.same({ { 2, 3 }, { 3, 2 }, { 5, 1 } }, ps.factor(360))
    assert.same({ { 998244353, 1 }, { 1000000007, 1 } }, ps.factor(998244353 * 1000000007))
    assert.same({ { 7, 2 }, { 73, 1 }, { 127, 1 }, { 337, 1 }, { 92737, 1 }, { 649657, 1 } },
      ps.factor(math.maxinteger))
    expect.error("'n' must be an integer", ps.factor, 0)
  end)

  it("give its divisors, rising", function()
    for n = 1, 200 do
      local divisors = {}
      for d = 1, n do divisors[#divisors + 1] = n % d == 0 and d or nil end
      assert.same(divisors, ps.divisors(n))
    end
    assert.equal(103680, #ps.divisors(897612484786617600))
  end)

  it("give von Mangoldt's function, whose sum over the divisors is log n", function()
    for n = 1, 200 do expect.near(math.log(n), ps.mangoldt(ps.array(ps.divisors(n))):sum(), 1e-14) end
  end)
end)

describe("a real function", function()
  it("takes numbers, sequences and arrays", function()
    for _, name in ipairs { "asin", "acos", "atan", "sinh", "cosh", "tanh" } do
      local expected = oracle.bracket(name, 0.3)
      for _, value in ipairs { ps[name](0.3), ps[name]({ 0.3 })[1], ps[name](ps.array { 0.3 })[1] } do
        expect.relative(expected, value, 1e-15)
      end
    end
  end)
end)
