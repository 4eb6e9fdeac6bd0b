-- The sanitizers reserve more address space than the cap allows, hence the tag.

local script = require "spec.support.script"

local function under_cap(kilobytes, source)
  return (script.run('local ps = require "pspline"\n' .. source, nil, "ulimit -v " .. kilobytes .. ";"))
end

describe("under a cap on memory #ulimit", function()
  for limit, call in pairs {
    ["1073741824"] = "ps.array(2 ^ 31)",
    ["100000000 primes"] = "ps.primes(1, 1e12)",
    ["252252704148404"] = "ps.spline { count = 1e15 }",
    ["2^53"] = "ps.prime_pi(1e17)",
    ["1000000"] = "ps.zeta_zeros(1e9)",
    ["limit of 5000"] = "local box = {} for i = 1, 1e5 do box[i] = { 0, 1 } end ps.solve { f = math.max, box = box }",
    ["1000 levels"] = "ps.solve { ('('):rep(1e6) .. 'x = 1', box = { 0, 1 } }",
    ["4194304 characters"] = "ps.solve { ('x+'):rep(1e7) .. 'x = 1', box = { 0, 1 } }",
    ["65536 bits"] = "ps.solve { 'x = 1e999999', box = { 0, 1 } }",
    ["16777216"] = "ps.harmonic.spectrum { f = 'sin_p', from = 1, to = 1e9 }",
  } do
    it("a refusal names the limit: " .. limit, function()
      assert.matches(limit, under_cap(4000000, "print(select(2, pcall(function() " .. call .. " end)))"), 1, true)
    end)
  end

  it("a long trace meets the limit on operations #slow", function()
    assert.matches("limit of 4194304 operations", under_cap(4000000, [[
      print(pcall(ps.solve, { f = function(x) for _ = 1, 5e6 do x = -x end return x end, box = { 0, 1 } }))
    ]]))
  end)

  it("running out is an ordinary error", function()
    assert.equal("not enough memory\nnot enough memory\n2\n", under_cap(150000, [[
      print(select(2, pcall(ps.array, 2 ^ 30)))
      print(select(2, pcall(ps.solve, { "x + y > 0", over = "integers", box = { 1, 1e9 }, threads = 1 })))
      collectgarbage()
      print(#ps.solve { "x + y = 3", over = "integers", box = { 1, 1e9 } })
    ]]))
  end)
end)
