local expect = require "spec.support.expect"
local ps = require "pspline"
local solutions = require "spec.support.solutions"
local with = require "spec.support.with"

local rows, covered = solutions.rows, solutions.covered
local huge = math.huge

local function those(list, condition)
  local kept = {}
  for _, row in ipairs(list) do
    if condition(row) then kept[#kept + 1] = row end
  end
  return kept
end

local TRIPLES = { "x^2 + y^2 = z^2", over = "integers", box = { 1, 60 } }
local ALL_TRIPLES = solutions.brute_force("integers", { { 1, 60 }, { 1, 60 }, { 1, 60 } },
  function(x, y, z) return x * x + y * y == z * z end)
local function is_odd(s) return s[1] % 2 == 1 end

describe("where", function()
  it("filters every method's solutions, and costs no proof", function()
    local found = ps.solve(with(TRIPLES, { where = is_odd }))
    solutions.exactly(those(ALL_TRIPLES, is_odd), found)
    assert.is_true(found.info[#found].proved)
    for _, method in ipairs { "complete", "extractor" } do
      local roots = ps.solve { "sin(pi*x) = 0", box = { -2.5, 2.5 }, method = method,
        where = function(s) return s.x > 0.5 end }
      solutions.match({ 1, 2 }, rows(roots))
    end
    assert.same({ { 3, 4, 5 }, { 5, 12, 13 } },
      rows(ps.solve(with(TRIPLES, { box = { 1, 13 }, method = "extractor", where = is_odd }))))
  end)

  it("comes before the limits and on_solution", function()
    local seen = 0
    local found = ps.solve(with(TRIPLES, { where = is_odd, max_solutions = 5, on_solution = function(s)
      assert(is_odd(s))
      seen = seen + 1
    end }))
    assert.same({ 5, 5, "max_solutions" }, { #found, seen, found.status })
    assert.same({ table.unpack(those(ALL_TRIPLES, is_odd), 1, 4) },
      rows(ps.solve(with(TRIPLES, { where = is_odd, first = 4 }))))
  end)

  it("passes on its error", function()
    expect.error("no such", ps.solve, with(TRIPLES, { where = function() error "no such" end }))
  end)
end)

describe("ps.count", function()
  it("counts what ps.solve lists", function()
    assert.same({ #ALL_TRIPLES, "complete" }, { ps.count(TRIPLES) })
    assert.same({ #those(ALL_TRIPLES, is_odd), "complete" }, { ps.count(with(TRIPLES, { where = is_odd })) })
    assert.same({ 7, "max_solutions" }, { ps.count(with(TRIPLES, { max_solutions = 7 })) })
    assert.same({ 7, "first" }, { ps.count(with(TRIPLES, { first = 7 })) })
    assert.same({ 7, "complete" }, { ps.count { "sin(x) = 0", box = { -10, 10 } } })
    assert.same({ 0, "complete" }, { ps.count { "x > 0", over = "primes", box = { 24, 28 } } })
    expect.error("ps.count: unknown option", ps.count, { "x = 1", bx = 1 })
  end)

  -- A list drops a solution that a technique reports twice, and a count cannot.
  it("meets each solution once, whatever the technique", function()
    math.randomseed(11)
    for _, form in ipairs {
      "x*y = %d*z + %d", "x^2 - %d*y^2 = z + %d", "%d*x + 7*y - %d*z = 1", "x^3 + y^3 = %d*z^2 + %d",
      "x = %d or y = z or x + y = %d", "is_prime(x^2 + %d) and (x + y) %% %d = 0 and z = x - y",
      "distinct(x, y, z) and x + %d*y = %d*z", "(x - %d)*(y - z)*(x + y - %d) = 0", "1/x + %d/y = %d/z",
    } do
      for _ = 1, 3 do
        local problem = { form:format(math.random(9), math.random(9)), over = "integers",
          box = { math.random(-40, 0), math.random(10, 60) } }
        assert.same({ #ps.solve(problem), "complete" }, { ps.count(problem) }, problem[1])
      end
    end
  end)

  it("gives the same on threads and in shards", function()
    local disc, points = { "x^2 + y^2 <= 200^2", over = "integers", box = { -200, 200 } }, 0
    for x = -200, 200 do points = points + 2 * math.floor(math.sqrt(200 ^ 2 - x * x)) + 1 end
    assert.equal(points, (ps.count(with(disc, { threads = 3 }))))
    local sum = 0
    for i = 1, 3 do sum = sum + ps.count(with(disc, { shard = { i, 3 }, threads = 2 })) end
    assert.equal(points, sum)
  end)
end)

describe("first", function()
  it("gives the least, and the rest of the box as undecided", function()
    local seen = {}
    local found = ps.solve(with(TRIPLES, { first = 6, on_solution = function(s) seen[#seen + 1] = s end }))
    assert.same({ "first", { table.unpack(ALL_TRIPLES, 1, 6) } }, { found.status, rows(found) })
    assert.same(rows(found), rows(seen))
    for i, triple in ipairs(ALL_TRIPLES) do assert.equal(i > 6, covered(triple, found.undecided)) end
    solutions.exactly(ALL_TRIPLES, ps.solve(with(TRIPLES, { first = 1000 })))
  end)
end)

describe("notes", function()
  it("name the unknowns that 'over' leaves real, and are printed", function()
    local found = ps.solve { "x + y = 3", "x - y = 1", over = { x = "integers" }, box = { 0, 5 } }
    assert.same({ "'over' does not name y, so it is real." }, found.notes)
    assert.matches("\nNote: 'over' does not name y", tostring(found))
    assert.same({}, ps.solve(TRIPLES).notes)
  end)
end)

describe("a called-back function of discrete unknowns", function()
  local function opaque(condition) return function(...) return condition(...) == true and 0 or 1 end end
  local function remainder(n, m) return math.tointeger(math.fmod(n, m)) end

  it("is tried at every point of a small box", function()
    local found = ps.solve { f = function(n) return n == 65536 and 0 or 1 end, over = "integers", box = { 3, 1e5 } }
    solutions.exactly({ { 65536 } }, found)
    assert.same({ false, false }, { found.stats.traced, found.info[1].proved })
    assert.matches("as Lua computes it", found.notes[1])
  end)

  it("agrees with brute force, whole, in shards and when cut short", function()
    math.randomseed(10)
    for _ = 1, 40 do
      local over, box, m = math.random(2) == 1 and "primes" or "integers", {}, math.random(3, 40)
      for i = 1, math.random(3) do
        local lo = math.random(-10, 200)
        box[i] = { lo, lo + math.random(0, 25) }
      end
      local function holds(x, y, z) return remainder(x * x + 3 * (y or 1) * (z or 2), m) == 1 end
      local truth, problem = solutions.brute_force(over, box, holds), { f = opaque(holds), over = over, box = box }
      solutions.exactly(truth, ps.solve(problem))
      assert.equal(#truth, (ps.count(problem)))
      assert.same({ table.unpack(truth, 1, math.min(3, #truth)) }, rows(ps.solve(with(problem, { first = 3 }))))
      local all = {}
      for i = 1, 3 do
        local part = rows(ps.solve(with(problem, { shard = { i, 3 } })))
        table.move(part, 1, #part, #all + 1, all)
      end
      assert.same(truth, solutions.sort(all))
      local limit = math.random(300)
      local cut = ps.solve(with(problem, { max_evaluations = limit }))
      assert.is_true(cut.stats.evaluations <= limit)
      assert.same({ table.unpack(truth, 1, #cut) }, rows(cut))
      for i, row in ipairs(truth) do assert.equal(i > #cut, covered(row, cut.undecided)) end
    end
  end)

  it("works outward with no bound", function()
    local found = ps.solve { f = opaque(function(p) return remainder(p, 100) == 1 end), over = "primes", first = 4,
      vars = { "p" } }
    assert.same({ "first", { { 101 }, { 401 }, { 601 }, { 701 } }, { 709, huge } },
      { found.status, rows(found), found.undecided[1][1] })
    found = ps.solve { f = opaque(function(x, y) return math.abs(x) + math.abs(y) == 3 end), vars = { "x", "y" },
      over = "integers", max_evaluations = 1000 }
    assert.same({ 12, "max_evaluations" }, { #found, found.status })
    assert.is_true(covered({ -1e30, 5 }, found.undecided) and not covered({ 2, 2 }, found.undecided))
  end)

  it("may return truths", function()
    solutions.exactly({ { 7 } }, ps.solve { f = function(n) return n == 7 end, over = "integers", box = { 0, 9 } })
  end)
end)

describe("timeout", function()
  local function spin(seconds)
    local start = os.clock()
    repeat until os.clock() - start >= seconds
  end

  it("counts from the call, and ends even a probe that never would", function()
    local found = ps.solve { box = { 0, 1 }, timeout = 0, f = function(x) return spin(math.huge) or x end }
    assert.same({ "timeout", 0, { "x" }, { { 0, 1 } } }, { found.status, #found, found.vars, rows(found.undecided[1]) })
    assert.is_nil(debug.gethook())
  end)

  it("is noticed soon when f turns slow", function()
    local slow_calls = 0
    local found = ps.solve { over = "integers", box = { 1, 1e9 }, method = "complete", timeout = 0.2, f = function(n)
      if n > 5000 and n < 6000 then slow_calls = slow_calls + 1 spin(0.02) end
      return n == 3
    end }
    assert.same({ "timeout", true }, { found.status, slow_calls <= 24 })
  end)

  it("ends a long call that f makes, even if f catches that", function()
    local found = ps.solve { over = "integers", box = { 1, 1e6 }, timeout = 0.05, f = function(n)
      if n ~= 5 then return 1 end
      return pcall(ps.count, { "x^3 + y^3 + z^3 = 114", over = "integers", box = { -1e9, 1e9 } }) and 1 or 0
    end }
    assert.same({ "timeout", 0, true }, { found.status, #found, covered({ 5 }, found.undecided) })
  end)

  it("does not wait for a slow 'where' to see every find", function()
    local calls = 0
    local found = ps.solve(with(TRIPLES, { timeout = 0.01, where = function()
      calls = calls + 1
      spin(0.06)
      return true
    end }))
    assert.same({ "timeout", calls }, { found.status, #found })
    assert.is_true(calls <= 2)
    local returned = {}
    for _, s in ipairs(found) do returned[table.concat(s, " ")] = true end
    for _, s in ipairs(ALL_TRIPLES) do assert.is_true(returned[table.concat(s, " ")] or covered(s, found.undecided)) end
  end)
end)

describe("a long search", function()
  it("gives count and line hooks their turn", function()
    for _, hook in ipairs { { "", 100 }, { "", 1e6 }, { "l", 0 } } do
      local searching = false
      debug.sethook(function()
        if searching and debug.getinfo(2, "S").source == "=pspline" then error("hooked", 0) end
      end, hook[1], hook[2])
      local outcome = { pcall(ps.solve, { "x^3 + y^3 + z^3 = 114", over = "integers", box = { -1e9, 1e9 },
        timeout = 60, threads = 1, progress = function() searching = true end }) }
      debug.sethook()
      assert.same({ false, "hooked" }, outcome)
    end
  end)
end)
