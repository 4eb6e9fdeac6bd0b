local ps = require "pspline"
local solutions = require "spec.support.solutions"

local function called_back(f, box, over)
  local found = ps.solve { f = function(...) return (...) >= math.mininteger and f(...) end, box = box,
    over = over or "integers" }
  assert.is_false(found.stats.traced)
  local firsts = {}
  for i, s in ipairs(found) do firsts[i] = s[1] end
  return firsts, found
end

describe("a called-back function's own arithmetic", function()
  for _, case in ipairs {
    { "a square that wraps", function(x) return x * x % 10 end, { 5000000001, 5000000009 } },
    { "a multiple that wraps", function(x) return x * 1000000000007 % 3 end, { 100000000, 100000001 } },
    { "a sum that wraps", function(x) return (x + math.maxinteger) % 3 end, { 3, 4 } },
    { "a power that wraps to 0", function(x) return x * x * x * x end, { 65536, 65540 } },
    { "a comparison after a wrap", function(x) return x * x < 0 end, { 3037000500, 3037000510 } },
    { "a lost unit", function(n) return (2 ^ n + 1) % n end, { 54, 80 } },
    { "a root that rounds to an integer", function(n) return math.sqrt(n * n + 1) % 1 == 0 end, { 1e8, 1e8 + 9 } },
    { "an absorbed term", function(n) return 1 / (1 + math.exp(-n)) - 1 end, { 1, 99 } },
    { "an integer that a float cannot hold", function(n) return n - 1e18 end, { 10 ^ 18 // 1 | 1, 10 ^ 18 // 1 | 9 } },
    { "an underflow", function(n) return 2 ^ -n end, { 1000, 1200 } },
  } do
    it("gives no solution through " .. case[1], function() assert.same({}, (called_back(case[2], { case[3] }))) end)
  end

  it("is trusted where it is exact, or coarse", function()
    assert.same({ 1, 3, 9, 27 }, (called_back(function(n) return (2 ^ n + 1) % n end, { { 1, 52 } })))
    assert.same({ 153, 370, 371, 407 }, (called_back(function(n)
      return math.floor(n / 100) ^ 3 + (math.floor(n / 10) % 10) ^ 3 + (n % 10) ^ 3 - n
    end, { { 100, 999 } })))
    assert.same({ 10000000000 }, (called_back(function(n) return math.sqrt(n) % 1 end, { { 1e10 - 9, 1e10 + 9 } })))
    assert.same({ 30 }, (called_back(function(n) return 0.1 * n - 3 end, { { 1, 99 } })))
    assert.same({ 2000000 }, (called_back(function(n) return ps.p(n) - 32452843 end, { { 1999990, 2000010 } })))
  end)

  it("has its one zero among a million points", function()
    assert.same({ 65536 }, (called_back(function(n) return n == 65536 and 0 or 1 end, { { 3, 1000000 } })))
  end)

  it("may wrap in sums and products, if floats rule out a multiple of 2^64", function()
    assert.same({ 3000001 }, (called_back(function(x) return x * x * x - 3000001 * x * x end, { { 3e6, 3e6 + 9 } })))
  end)

  it("leaves what it cannot tell undecided", function()
    local _, found = called_back(function(n) return (2 ^ n + 1) % n end, { { 60, 70 } })
    assert.is_true(found.status == "undecided" and solutions.covered({ 64 }, found.undecided))
  end)

  it("gives no root of a mixed problem after a wrap", function()
    local function f(n, x) return x - n * n * n * n end
    assert.same({}, (called_back(f, { { 65536, 65536 }, { -1, 1 } }, { "integers", "reals" })))
  end)

  it("may use coroutines and the solver itself", function()
    local function f(n)
      local inner = ps.solve { f = function(k) return k > 0 and k - n end, over = "integers", box = { 1, 9 } }
      return coroutine.wrap(function() return inner[1].k - 4 end)()
    end
    assert.same({ 4 }, (called_back(f, { { 1, 9 } })))
  end)
end)
