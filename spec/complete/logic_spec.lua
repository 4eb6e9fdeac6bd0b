-- The techniques for `or` and `distinct`, against the search without them.

local ps = require "pspline"
local trials = require "spec.support.trials"

local ROUNDS = tonumber(os.getenv "PSPLINE_ROUNDS") or 1
local SEED = tonumber(os.getenv "PSPLINE_SEED") or 1
local random, pick, solve, assert_same = math.random, trials.pick, trials.solve, trials.assert_same

describe("cases", function()
  before_each(function() math.randomseed(SEED) end)

  it("are searched one by one, and give each solution once", function()
    local templates = { "x^2 + y^2 = N^2", "x*y = N", "x*y = N", "x + N = y^2", "x = N and y % 1000 = 1",
      "N/(x - 5) = y", "is_square(x^3 + N) and y = 7", "x^2 - y^2 = N", "is_prime(N - x) and divides(y, 6)" }
    for _ = 1, 12 * ROUNDS do
      local problem = { over = { x = "integers", y = pick { "integers", "primes" } }, threads = random(2),
        box = { x = { -300, 3000 }, y = { 2, 3000 } } }
      local cases, n = {}, pick { 60, 65, 720, 1105 }
      for i = 1, random(2, 4) do cases[i] = pick(templates):gsub("N", n) end
      problem[1], problem[2] = table.concat(cases, " or "), pick { "x ~= y", "x % 3 ~= 1", "x < 9 or y < 2000" }
      local found, status = solve(problem)
      assert_same(solve(problem, { "cases" }), found, problem)
      assert_same("complete", status, problem)
      assert.equal(select(2, found:gsub(",", "")),
        (ps.count { over = problem.over, box = problem.box, table.unpack(problem) }))
    end
  end)

  it("each get their own technique", function()
    assert.equal("1,1000000007 1000000007,1 158070671986249,15140424455100",
      (solve { "x*y = 1000000007 or x^2 - 109*y^2 = 1", over = { x = "integers", y = "integers" },
        box = { x = { 1, 1 << 60 }, y = { 1, 1 << 60 } } }))
  end)
end)

describe("distinct unknowns", function()
  before_each(function() math.randomseed(SEED) end)

  it("are narrowed without the loss of a solution", function()
    for _ = 1, 60 * ROUNDS do
      local names = { table.unpack({ "a", "b", "c", "d", "e", "f" }, 1, random(3, 6)) }
      local centre, kind = pick { 2, 2, -4, math.maxinteger - 7 }, pick { "integers", "primes", "either" }
      local problem = { "distinct(" .. table.concat(names, ", ") .. ")", pick { "a < b", "a ~= c" },
        over = {}, box = {} }
      if random(2) == 1 then problem[1] = problem[1]:gsub("a, ", "") end
      for _, name in ipairs(names) do
        local over = centre ~= 2 and "integers" or kind == "either" and pick { "integers", "primes" } or kind
        local first = centre + random(0, 3)
        problem.over[name] = over
        problem.box[name] = { first, first + (over == "primes" and random(9) or random(0, 4)) }
      end
      assert_same(solve(problem, { "distinct", "scan" }), solve(problem, { "scan" }), problem)
    end
  end)

  it("do not fit fewer values than there are of them", function()
    local names = {}
    for i = 1, 26 do names[i] = "x" .. i end
    for over, last in pairs { integers = 25, primes = 100 } do
      local found = ps.solve { "distinct(" .. table.concat(names, ", ") .. ")", over = over, box = { 1, last },
        max_evaluations = 100 }
      assert.same({ 0, "complete" }, { #found, found.status })
    end
  end)
end)
