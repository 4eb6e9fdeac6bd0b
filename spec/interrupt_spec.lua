-- Ctrl-C reaches a script as an error in a hook. Every long call must let that hook run soon, pass
-- its error on, and leave the module working. Time is the processor's, so a busy machine does no harm.

local ps = require "pspline"
local script = require "spec.support.script"

local HEAD_START, PATIENCE = 0.1, 1 -- seconds; the manual's bound is far lower, but this also runs under ASan

local function solving(problem)
  problem.threads = 1
  return function() return ps.solve(problem) end
end

local function repeatedly(f, ...)
  local arguments = table.pack(...)
  return function()
    while true do f(table.unpack(arguments, 1, arguments.n)) end
  end
end

local function dense_system(n)
  local problem = { box = { -9, 9 }, method = "complete" }
  for i = 1, n do
    local terms = {}
    for j = 1, n do terms[j] = ("sin(%d*x%d*x%d)"):format(i + j, j, (i + j) % n + 1) end
    problem[i] = table.concat(terms, " + ") .. " = 1"
  end
  return problem
end

local function knapsack(n)
  local terms, weight = {}, 1
  for i = 1, n do
    weight = weight * 6364136223846793005 + 1
    terms[i] = ("%d*x%d"):format(weight >> 4, i)
  end
  return { table.concat(terms, " + ") .. " = 2^64 + 1", over = "integers", box = { 0, 1 } }
end

local function wave(n) return ps.sin(ps.range(1, n)) end

local CALLS = {
  ["a scan"] = solving { "totient(n) = totient(n + 7) + 1", over = "integers", box = { 1e12, 1e15 } },
  ["a scan of long numbers"] = solving { "is_prime(3^n + 2)", over = "integers", box = { 20000, 40000 } },
  ["factoring"] = solving { "omega(2^250 + n) = 40", over = "integers", box = { 1, 1e6 } },
  ["a long factorial"] = solving { "factorial(n) % (n^2 + 1) = 7", over = "integers", box = { 1e9, 2e9 } },
  ["prime tuples"] = solving { "q = p + 2", "r = p + 6", "s = p + 8", over = "primes", box = { 1e17, 9e18 } },
  ["conics"] = solving { "x^2 - d*y^2 = 7", over = "integers",
    box = { x = { 1, 1e18 }, y = { 1, 1e18 }, d = { 1e8, 1e9 } } },
  ["divisors"] = solving { "x^3 + y^3 + z^3 = 33", over = "integers", box = { -1e12, 1e12 } },
  ["a lattice"] = solving(knapsack(62)),
  ["no box"] = solving { "x^3 + y^3 + z^3 = 42", over = "integers" },
  ["the first solutions"] = solving { "powmod(2, n - 1, n^2) = 1", over = "primes", first = 3 },
  ["a real system"] = solving(dense_system(12)),
  ["a checkpointed search"] = solving { "x^3 + y^3 + z^3 = 33", over = "integers", box = { -1e12, 1e12 },
    checkpoint = script.folder() .. "/saved" },
  ["a called-back box"] = solving { f = function(n) return math.sin(n) - 2 end, over = "integers", box = { 1, 1e15 },
    method = "complete" },
  ["a count"] = function()
    return ps.count { "gcd(x, y) = 1", over = "integers", box = { 1, 1e9 }, threads = 1 }
  end,
  ["a fit"] = function()
    local t = ps.range(1, 2e6) / 1e6
    repeatedly(ps.newton, { x0 = { 1, 1 }, f = function(a, k) return a * ps.sin(k * t) - t end })()
  end,
  ["a function of an array"] = function() return ps.totient(ps.range(1, 1e6) * 9e9 + 1) end,
  ["sorting"] = function() repeatedly(ps.array(0).sorted, wave(3e6))() end,
  ["a periodogram"] = function()
    return ps.harmonic.periodogram { x = ps.range(1, 1e5) ^ 2, y = wave(1e5), frequencies = wave(1e6), phase = "x" }
  end,
  ["peaks"] = function() repeatedly(ps.harmonic.peaks, ps.harmonic.spectrum { f = ps.sin(ps.range(1, 3e5) ^ 2) })() end,
  ["even frequencies"] = function()
    return ps.harmonic.prime_sum { limit = 1e12, frequencies = ps.linspace(0, 1, 1e5) }
  end,
}

describe("an error in a hook stops", function()
  for name, call in pairs(CALLS) do
    it(name, function()
      local due, token = os.clock() + HEAD_START, {}
      local function hook()
        if os.clock() < due then return end
        debug.sethook()
        error(token)
      end
      local ok, raised = pcall(function()
        debug.sethook(hook, "", 20)
        call()
      end)
      debug.sethook()
      assert.same({ false, true }, { ok, raised == token or raised })
      assert.is_true(os.clock() - due < PATIENCE, ("after %.1f s"):format(os.clock() - due))
      assert.equal(2, #ps.solve { "x^2 = 4", over = "integers" })
    end)
  end
end)
