local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"
local solutions = require "spec.support.solutions"

local rows, covered = solutions.rows, solutions.covered

local EXAMPLE = { equations = { "x^2 + y^2 = z^2 + 1" }, over = "primes", box = { 2, 10000 } }
local TAXICAB = { equations = { "a^3 + b^3 = c^3 + d^3", "a <= b", "a < c <= d" }, over = "integers", box = { 1, 200 } }
local WAVES = { equations = { "sin(x*y) = 0.3", "cos(x + 2*y) = 0.1" }, box = { -12, 12 } }
local CURVE = { equations = { "x^2 + y^2 + z^2 = 1", "x*y = z" }, box = { -1, 1 } }
local BITS = { equations = { "a + 2*b + 3*c + 4*d + 5*e + 6*f = 9" }, over = "integers", box = { 0, 1 } }
local ENDLESS = { equations = { "x^3 + y^3 + z^3 = 114" }, over = "integers", box = { -1e9, 1e9 } }

local function solve(case, options) return solutions.solve(solutions.describe(case, options)) end

describe("a complete search that is cut short", function()
  local function check(case, status, options)
    local whole, found = solve(case), solve(case, options)
    assert.equal(status, found.status)
    local seen = {}
    for _, point in ipairs(found) do seen[("%.9g %.9g"):format(point[1], point[2])] = true end
    for _, point in ipairs(whole) do
      assert.is_true(seen[("%.9g %.9g"):format(point[1], point[2])] or covered(point, found.undecided))
    end
    return found
  end

  for name, case in pairs { rows = EXAMPLE, joins = TAXICAB, reals = WAVES } do
    it("leaves every missing solution in a box: " .. name, function()
      assert.equal(7, #check(case, "max_solutions", { max_solutions = 7 }))
      for _, limit in ipairs { 1, 50, 230 } do
        assert.is_true(check(case, "max_evaluations", { max_evaluations = limit }).stats.evaluations <= limit)
      end
      check(case, "timeout", { timeout = 1e-9 })
      for threads = 1, 3, 2 do
        local calls = 0
        local function third_stops() calls = calls + 1 return calls < 3 end
        assert.equal(3, #check(case, "stopped", { on_solution = third_stops, threads = threads }))
        assert.equal(3, calls)
      end
    end)
  end

  it("can be taken up again from its boxes", function()
    local first, all = solve(EXAMPLE, { max_solutions = 500 }), {}
    for _, point in ipairs(first) do all[table.concat(point, " ")] = true end
    for _, box in ipairs(first.undecided) do
      for _, point in ipairs(solve(EXAMPLE, { box = box })) do all[table.concat(point, " ")] = true end
    end
    for _, point in ipairs(solve(EXAMPLE)) do assert.is_true(all[table.concat(point, " ")]) end
  end)

  it("reports a rising share to a progress callback, which can stop it", function()
    local shares = {}
    local found = solve(ENDLESS, { box = { -1e6, 1e6 }, progress = function(share)
      shares[#shares + 1] = share
      return share <= shares[1] or #shares < 3
    end })
    assert.equal("stopped", found.status)
    for i = 2, #shares do assert.is_true(shares[i - 1] <= shares[i] and shares[i] < 1) end
  end)

  it("passes on a callback's error whole, with threads running", function()
    local thrown, calls = {}, 0
    local ok, caught = pcall(solve, EXAMPLE, { box = { 2, 1e5 }, threads = 4, on_solution = function()
      calls = calls + 1
      if calls == 3000 then error(thrown) end
    end })
    assert.is_true(not ok and caught == thrown)
  end)

  it("answers Ctrl-C", function()
    local output = script.run([[
      local ps = require "pspline"
      print(pcall(ps.solve, { "x^3 + y^3 + z^3 = 114", over = "integers", box = { -1e9, 1e9 }, threads = 2 }))
    ]], {}, "timeout --foreground --preserve-status -s INT -k 20 1")
    assert.matches("^false.*interrupted", output)
  end)
end)

describe("threads", function()
  it("give the very same result as one thread", function()
    for _, case in ipairs { EXAMPLE, TAXICAB, WAVES, CURVE } do
      local one = solve(case, { threads = 1 })
      for _, threads in ipairs { 2, 7 } do
        local many = solve(case, { threads = threads })
        assert.same({ one.status, rows(one), rows(one.undecided) }, { many.status, rows(many), rows(many.undecided) })
      end
    end
  end)
end)

describe("shards", function()
  local function merged(case, count)
    local all, largest = {}, 0
    for i = 1, count do
      local part = solve(case, { shard = { i, count } })
      assert.equal("complete", part.status)
      table.move(rows(part), 1, #part, #all + 1, all)
      largest = math.max(largest, #part)
    end
    return solutions.sort(all), largest
  end

  it("are disjoint and together whole", function()
    for _, count in ipairs { 1, 2, 7, 100 } do
      for _, case in ipairs { EXAMPLE, BITS } do assert.same(rows(solve(case)), (merged(case, count))) end
    end
    assert.same(rows(solve(TAXICAB)), (merged(TAXICAB, 3)))
    solutions.match(rows(solve(WAVES)), (merged(WAVES, 5)))
    solutions.match({ -2, -1, 0, 1, 2 }, (merged({ equations = { "sin(pi*x) = 0" }, box = { -2, 2 } }, 4)))
  end)

  it("do not each return a multiple root that their cuts run through", function()
    local count = 0
    for i = 1, 64 do
      count = count + #ps.solve { "x^4 - 4*x^3 + 6*x^2 - 4*x + 1 = 0", box = { 0.99, 1.01 }, shard = { i, 64 } }
    end
    assert.equal(1, count)
  end)

  it("are of like size", function()
    assert.is_true(select(2, merged(EXAMPLE, 4)) < 1546 / 2)
  end)

  it("need a function that can be traced", function()
    expect.error("trace", ps.solve, { f = function(x) return math.sin(x) end, box = { 0, 1 }, shard = { 1, 2 } })
  end)

  it("are spread by GNU parallel in the example", function()
    assert.matches("^3724 solutions from 4 shards", (script.run("examples/parallel_search.lua")))
    local output, succeeded = script.shell 'lua=$(command -v lua5.4); PATH=/nowhere "$lua" examples/parallel_search.lua'
    assert.is_true(not succeeded and output:find "apt install parallel" ~= nil)
  end)
end)

describe("the method auto", function()
  local function broyden(...)
    local x, r = { ... }, {}
    for i = 1, #x do r[i] = (3 - 2 * x[i]) * x[i] - (x[i - 1] or 0) - 2 * (x[i + 1] or 0) + 1 end
    return r
  end

  it("proves what the extractor finds in a system too large to search #slow", function()
    local box = {}
    for i = 1, 60 do box[i] = { -50, 50 } end
    local found = ps.solve { f = broyden, box = box, max_solutions = 1 }
    assert.same({ 1, true }, { #found, found.info[1].proved })
    for _, residual in ipairs(broyden(table.unpack(found[1]))) do assert.near(0, residual, 1e-12) end
  end)

  it("solves the paper's literal system exactly", function()
    local found = ps.solve { box = { 2, 100 }, f = function(x, y, z)
      return x ^ 2 + y ^ 2 - z ^ 2 - 1, ps.prime_condition(x, y, z)
    end }
    assert.same(rows(solve(EXAMPLE, { box = { 2, 100 } })), rows(found))
  end)
end)
