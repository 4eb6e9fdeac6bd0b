local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"
local solutions = require "spec.support.solutions"
local with = require "spec.support.with"

local rows, covered = solutions.rows, solutions.covered

local folder, files = script.folder(), 0
local function new_path()
  files = files + 1
  return ("%s/%d"):format(folder, files)
end

local function cube(lo, hi, n) return { table.unpack({ { lo, hi }, { lo, hi }, { lo, hi }, { lo, hi } }, 1, n) } end

local TRIPLES = { "x^2 + y^2 = z^2 + 1", over = "primes", box = { 2, 200 } }
local ALL_TRIPLES = solutions.brute_force("primes", cube(2, 200, 3),
  function(x, y, z) return x * x + y * y == z * z + 1 end)
local function is_low(s) return s[1] < s[2] end

-- Each with the solutions that brute force or mathematics gives.
local function case(problem, n, holds)
  return { problem, solutions.brute_force(problem.over, cube(problem.box[1], problem.box[2], n), holds) }
end
local function hits(x, y) return math.fmod(x * x + 3 * y, 17) == 5 end
local DISCRETE = {
  rows = { TRIPLES, ALL_TRIPLES },
  joins = case({ "a^3 + b^3 = c^3 + d^3", "a < c", over = "integers", box = { -6, 12 } }, 4,
    function(a, b, c, d) return a ^ 3 + b ^ 3 == c ^ 3 + d ^ 3 and a < c end),
  substitution = case({ "z = x*y - 7", "(x + z) % 5 = 1", over = "integers", box = { -20, 20 } }, 3,
    function(x, y, z) return z == x * y - 7 and (x + z) % 5 == 1 end),
  ["a called-back function"] = case({ f = function(x, y) return hits(x, y) end, over = "primes", box = { 2, 150 } }, 2,
    hits),
  where = case(with(TRIPLES, { where = is_low }), 3, function(x, y, z) return x * x + y * y == z * z + 1 and x < y end),
}

---Calls `solver` with small limits, and the same file, until it has run out.
local function in_steps(solver, problem, path)
  for calls = 1, 2000 do
    local answer, status = assert(solver(with(problem, { checkpoint = path, max_evaluations = math.random(10, 150) })))
    status = status or answer.status
    if status ~= "max_evaluations" then return answer, status, calls end
  end
  error "the search does not get on"
end

local function refusal(words, problem, path)
  local before = script.read(path)
  local found, message = ps.solve(with(problem, { checkpoint = path }))
  assert.is_nil(found)
  assert.matches("ps.solve: " .. path .. ": ", message, 1, true)
  assert.matches(words, message, 1, true)
  assert.equal(before, script.read(path))
end

---A file of a few records, with work left.
local function half_done(problem)
  local path = new_path()
  for count = 2, 4, 2 do assert(ps.solve(with(problem, { checkpoint = path, max_solutions = count }))) end
  return path
end

describe("a checkpoint", function()
  before_each(function() math.randomseed(15) end)

  for name, known in pairs(DISCRETE) do
    it("lets a search and a count go on in steps: " .. name, function()
      local problem, truth, path = known[1], known[2], new_path()
      solutions.exactly(truth, (in_steps(ps.solve, problem, path)))
      solutions.exactly(truth, ps.merge { path })
      local again = ps.solve(with(problem, { checkpoint = path }))
      assert.same({ truth, 0 }, { rows(again), problem.f and 0 or again.stats.evaluations })
      assert.same({ #truth, "complete" }, { ps.count(with(problem, { checkpoint = path })) })
      local count, status = in_steps(ps.count, problem, new_path())
      assert.same({ #truth, "complete" }, { count, status })
    end)
  end

  it("lets a search with no box go on", function()
    local problem = { "x^2 - y^2 = 45", over = "integers" }
    solutions.exactly(case(with(problem, { box = { -23, 23 } }), 2, function(x, y) return x * x - y * y == 45 end)[2],
      (in_steps(ps.solve, problem, new_path())))
    local twins, path = { "q = p + 2", over = "primes", max_evaluations = 300 }, new_path()
    local before = ps.solve(with(twins, { checkpoint = path }))
    local after = ps.solve(with(twins, { checkpoint = path }))
    assert.is_true(#after > #before and covered({ 1e30, 1e30 }, ps.merge { path }.undecided))
  end)

  it("holds reals exactly, with what is known of them", function()
    local waves, path = { "sin(x) * (x - 1)^2 = 0", "y^2 = 2e-10", box = { -7, 7 } }, new_path()
    assert.equal(3, #ps.solve(with(waves, { checkpoint = path, max_solutions = 3 })))
    local found, truth = ps.solve(with(waves, { checkpoint = path })), {}
    for _, x in ipairs { -2 * math.pi, -math.pi, 0, 1, math.pi, 2 * math.pi } do
      for sign = -1, 1, 2 do truth[#truth + 1] = { x, sign * math.sqrt(2e-10) } end
    end
    solutions.match(truth, rows(found))
    for _, again in ipairs { ps.solve(with(waves, { checkpoint = path })), ps.merge { path } } do
      assert.same({ found.status, rows(found), rows(found.undecided), found.info },
        { again.status, rows(again), rows(again.undecided), again.info })
    end
  end)

  it("spells every size of integer", function()
    for digits = 1, 19 do
      local power, path = math.tointeger(10 ^ (digits - 1)), new_path()
      local box = { { power - 1, power + 1 }, { -power * 9 - 1, -power * 9 }, { math.mininteger, math.mininteger } }
      local found = ps.solve { "y < x", "z < y", over = "integers", box = box, checkpoint = path }
      assert.matches(("\n%d %d %d\n"):format(power, -power * 9, math.mininteger), script.read(path), 1, true)
      assert.same({ 6, rows(found) }, { #found, rows(ps.merge { path }) })
    end
  end)

  it("asks a new 'where' about all that it holds", function()
    local path = new_path()
    solutions.exactly(DISCRETE.where[2], ps.solve(with(TRIPLES, { checkpoint = path, where = is_low })))
    solutions.exactly(ALL_TRIPLES, ps.solve(with(TRIPLES, { checkpoint = path })))
    solutions.exactly(ALL_TRIPLES, ps.merge { path })
  end)

  it("goes on to more of the first, and keeps to max_solutions", function()
    local path = new_path()
    for _, first in ipairs { 3, 10, 5 } do
      local found = ps.solve(with(TRIPLES, { checkpoint = path, first = first }))
      assert.same({ "first", { table.unpack(ALL_TRIPLES, 1, first) } }, { found.status, rows(found) })
    end
    local found = ps.solve(with(TRIPLES, { checkpoint = path, max_solutions = 2 }))
    assert.same({ "max_solutions", 2, true }, { found.status, #found, covered(ALL_TRIPLES[3], found.undecided) })
  end)

  it("loses no find to an error in a callback", function()
    for _, option in ipairs { "where", "on_solution" } do
      local path, calls = new_path(), 0
      expect.error("tenth", ps.solve, with(TRIPLES, { checkpoint = path, [option] = function()
        calls = calls + 1
        return calls < 10 or error "tenth"
      end }))
      assert.is_true(#ps.merge { path } >= 9)
      solutions.exactly(ALL_TRIPLES, ps.solve(with(TRIPLES, { checkpoint = path })))
    end
  end)

  it("does not grow with what is no longer left", function()
    local endless, path, largest = { "x^3 + y^3 + z^3 + w^3 = 10^30 + 1", over = "integers", box = { 1, 1e11 },
      max_evaluations = 200, checkpoint = new_path() }, ("%s/%d"):format(folder, files), 0
    local shrank = false
    for _ = 1, 200 do
      assert(ps.solve(endless))
      local size = #script.read(path)
      shrank, largest = size < largest, math.max(largest, size)
      if shrank then break end
    end
    assert.is_true(shrank)
    assert.equal("max_evaluations", ps.solve(endless).status)
  end)
end)

describe("a checkpoint's problem", function()
  it("is known by what it means", function()
    for _, same in ipairs {
      { "y^2+x*x - 1 == z^2" }, { "z^2 + c = x^2 + y^2", constants = { c = "2 - 1" } },
      { TRIPLES[1], box = { 0, 210 } }, { f = function(x, y, z) return (x - z) * (x + z) + y ^ 2 - 1 end },
    } do
      local problem = with({ over = "primes", box = TRIPLES.box, checkpoint = half_done(TRIPLES) }, same)
      solutions.exactly(ALL_TRIPLES, assert(ps.solve(problem)))
    end
  end)

  it("is told from any other", function()
    local path = half_done(TRIPLES)
    for _, other in ipairs {
      { "x^2 + y^2 = z^2 + 2" }, { "x^2 + y^2 <= z^2 + 1" }, { TRIPLES[1], "x < y" }, { "x^2 + y^2 = z^2 + 2^61" },
      { "x^2 + y^2 = z^2 + 1 + 1e-40" }, { "x^2 + y^2 = z^2 + (x - 7)/(x - 7)" },
    } do
      refusal("of another problem: its equations differ", with(TRIPLES, other), path)
    end
    refusal("its unknowns are 'x, y, z'", with(TRIPLES, { vars = { "z", "y", "x" } }), path)
    refusal("x is over the primes from 2 to 199, not the integers", with(TRIPLES, { over = "integers" }), path)
    refusal("it is shard 1 of 1, not 1 of 2", with(TRIPLES, { shard = { 1, 2 } }), path)
    local rare = { "n % 1000003 = c", constants = { c = 5 }, over = "integers", box = { 1, 1e7 } }
    refusal("constants differ", with(rare, { constants = { c = 6 } }), half_done(rare))
  end)

  it("is told from another function, traced or called back", function()
    local function traced(c) return { f = function(x, y) return x ^ 2 - y ^ 2 - c end, over = "integers",
      box = { 1e9, 1e9 + 9 } } end
    refusal("its function 'f'", traced(1), half_done(traced(0)))
    local function called(holds) return { f = function(n) return holds(n) == true end, over = "integers",
      box = { 1, 1e5 } } end
    local path = half_done(called(function(n) return n % 20000 == 7777 end))
    refusal("its function 'f'", called(function(n) return n % 2 == 1 end), path)
    refusal("'f' is not 0 at a solution", called(function(n) return n % 20000 == 7778 end), path)
  end)

  it("is known by the values of its function, if another release traced it", function()
    local problem, release = with(TRIPLES, { "x > 0", f = function(x, y, z) return x * x + y * y - z * z - 1 end }),
      ps._VERSION
    finally(function() ps._VERSION = release end)
    local path = half_done(problem)
    ps._VERSION = "99.0.0"
    refusal("its function 'f'", with(problem, { f = function(x, y, z) return x * x + y * y - z * z end }), path)
    problem.f = function(x, y, z) return ps.abs(x) * x + y * y - z * z - 1 end -- the same values, by another tape
    solutions.exactly(ALL_TRIPLES, assert(ps.solve(with(problem, { checkpoint = path }))))
  end)

  it("is not probed for long where f is slow", function()
    local found = ps.solve { over = "integers", box = { 1, math.huge }, first = 2, checkpoint = new_path(),
      f = function(n)
        while n > 1000 do n = n + 0 end
        return n % 7 == 0
      end }
    assert.same({ { 7 }, { 14 } }, rows(found))
  end)

  it("is no count's", function()
    local path = new_path()
    ps.count(with(TRIPLES, { checkpoint = path }))
    refusal("holds a count and no solutions", TRIPLES, path)
  end)
end)

describe("a checkpoint's file", function()
  local small = with(TRIPLES, { box = { 2, 30 } })
  local truth = case(small, 3, function(x, y, z) return x * x + y * y == z * z + 1 end)[2]

  it("may be torn anywhere", function()
    local text, path = script.read(half_done(small)), new_path()
    for length = 0, #text do
      script.write(path, text:sub(1, length) .. (length % 7 == 0 and length > 30 and ("\0"):rep(20) or ""))
      solutions.exactly(truth, assert(ps.solve(with(small, { checkpoint = path }))))
      solutions.exactly(truth, assert(ps.merge { path }))
    end
  end)

  it("is refused, and left whole, if any byte is changed", function()
    local text, path = script.read(half_done(small)), new_path()
    for at = 1, #text - 1 do
      script.write(path, text:sub(1, at - 1) .. string.char(text:byte(at) ~ 1) .. text:sub(at + 1))
      refusal(at < 20 and "not a checkpoint" or "damaged", small, path)
    end
  end)

  it("survives an editor or a transfer as text", function()
    local text, path = script.read(half_done(small)), new_path()
    for _, typed in ipairs { text:gsub("\n", "\r\n"), "\u{FEFF}" .. text, text .. " \n\n", text:sub(1, -2) } do
      assert.equal(4, #assert(ps.merge { script.write(path, typed) }))
      solutions.exactly(truth, assert(ps.solve(with(small, { checkpoint = path }))))
      solutions.exactly(truth, assert(ps.merge { path }))
    end
  end)

  it("is refused if it is newer, was recoded, or is something else", function()
    local text, path = script.read(half_done(small)), new_path()
    refusal("format version 2, which needs a newer", small, script.write(path, (text:gsub("1", "2", 1))))
    refusal("UTF-16", small, script.write(path, "\xFF\xFE" .. text:gsub(".", "%0\0")))
    refusal("not a checkpoint", small, script.write(path, "x,y\n1,2\n"))
    assert.matches("cannot be opened", select(2, ps.solve(with(small, { checkpoint = folder .. "/no/file" }))))
    assert.matches("cannot be opened", select(2, ps.solve(with(small, { checkpoint = folder }))))
    expect.error("'checkpoint' must be a path", ps.solve, with(small, { checkpoint = true }))
    expect.error("'checkpoint' needs a complete search", ps.solve,
      with(small, { checkpoint = path, method = "extractor" }))
    expect.error("'checkpoint' needs a function that can be traced", ps.solve,
      { f = function(x) return math.sin(x) end, box = { 0, 1 }, checkpoint = path })
  end)

  it("stays whole when the disk is full", function()
    local output, where = script.run([[
      print(require "pspline".solve { "x + y = 2000", over = "integers", box = { 1, 1999 }, checkpoint = "saved" })
    ]], nil, "trap '' XFSZ; ulimit -f 4;")
    assert.matches("^nil\tps.solve: saved: the checkpoint cannot be written", output)
    local found = ps.solve { "x + y = 2000", over = "integers", box = { 1, 1999 }, checkpoint = where .. "/saved" }
    assert.same({ 1999, "complete" }, { #found, found.status })
  end)

  it("has one writer at a time, and any readers", function()
    local path, looks = new_path(), 0
    solutions.exactly(truth, ps.solve(with(small, { checkpoint = path, on_solution = function()
      refusal("in use: another search is writing to it", small, path)
      assert.equal("undecided", ps.merge { path }.status)
      looks = looks + 1
    end })))
    assert.equal(#truth, looks)
  end)

  it("of format 1 can always be taken up", function()
    local function copy(name) return script.write(new_path(), script.read("spec/solve/checkpoints/" .. name)) end
    local problem = { "x^2 + y^2 = z^2 + c", "x % 4 = 1 or x > y", constants = { c = 1 }, over = "primes",
      box = { 2, 200 }, checkpoint = copy "primes.txt" }
    assert.equal(7, #ps.merge { problem.checkpoint })
    solutions.exactly(case(problem, 3, function(x, y, z)
      return x * x + y * y == z * z + 1 and (x % 4 == 1 or x > y)
    end)[2], assert(ps.solve(problem)))
    local roots = assert(ps.solve { f = function(x) return ps.sin(x) end, box = { -7, 7 },
      checkpoint = copy "reals.txt" })
    solutions.match({ -2 * math.pi, -math.pi, 0, math.pi, 2 * math.pi }, rows(roots))
    assert.same({ #ALL_TRIPLES, "complete" }, { ps.count(with(TRIPLES, { checkpoint = copy "count.txt" })) })
  end)
end)

describe("a search with a checkpoint", function()
  -- Its first report of a find sleeps until a save is due, and its next sends the signal.
  local SOURCE = [[
    local solver, signal, pause = ...
    local slept
    require "pspline"[solver] { "x^2 + y^2 = z^2", over = "integers", box = { 1, 1e9 }, checkpoint = "saved",
      threads = solver == "solve" and 3 or 1, progress = function(_, count)
        if slept then io.popen("kill -" .. signal .. " $PPID"):close() end
        if count > 0 and not slept then slept = print(count) or os.execute("sleep " .. pause) end
      end }
  ]]

  it("has saved what it had found and what is left, when it is killed or interrupted #slow", function()
    local runs = { { "solve", "KILL", 3 }, { "count", "KILL", 3 }, { "solve", "INT", 0 } }
    for _, run in ipairs(runs) do
      run.folder = script.folder()
      script.write(run.folder .. "/script.lua", SOURCE)
      run.pipe = io.popen(("cd %s && lua5.4 script.lua %s 2>&1"):format(run.folder, table.concat(run, " ")))
    end
    for _, run in ipairs(runs) do
      local reported = run.pipe:read "n"
      run.pipe:read "a"
      assert.falsy(run.pipe:close())
      local saved = assert(ps.merge { run.folder .. "/saved" })
      assert.is_true((run[1] == "count" and saved or #saved) >= reported)
      if run[1] == "solve" then
        local returned = {}
        for _, s in ipairs(saved) do returned[table.concat(s, " ")] = true end
        for m = 2, 30 do
          for n = 1, m - 1 do
            local s = { m * m - n * n, 2 * m * n, m * m + n * n }
            assert.is_true(returned[table.concat(s, " ")] or covered(s, saved.undecided))
          end
        end
      end
    end
  end)
end)

describe("ps.merge", function()
  local function shards(solver, problem, n, options)
    local paths = {}
    for i = 1, n do
      paths[i] = new_path()
      assert(solver(with(with(problem, options or {}), { shard = { i, n }, checkpoint = paths[i] })))
    end
    return paths
  end

  it("joins shards, each solution once, even of different divisions", function()
    for _, known in pairs(DISCRETE) do
      local three, five = shards(ps.solve, known[1], 3), shards(ps.solve, known[1], 5)
      solutions.exactly(known[2], ps.merge(three))
      solutions.exactly(known[2], ps.merge { five[2], three[3], three[1], five[5], three[2], three[1] })
    end
    solutions.exactly({ { 1 } }, ps.merge(shards(ps.solve, { "x = 1", over = "integers", box = { 0, 1 } }, 5)))
  end)

  it("joins real roots", function()
    local problem, truth = { "sin(pi*x) * (x - 0.5)^2 = 0", box = { -3, 3 } }, { -3, -2, -1, 0, 0.5, 1, 2, 3 }
    local paths = shards(ps.solve, problem, 4)
    solutions.match(truth, rows(ps.merge(paths)))
    solutions.match(truth, rows(ps.merge(table.move(shards(ps.solve, problem, 3), 1, 3, 5, paths))))
    assert.equal("complete", ps.merge(shards(ps.solve, { "x^2 + y^2 = 4", "x = y", box = { -3, 3 } }, 7)).status)
  end)

  it("is complete only if the files cover the box, and says what is missing", function()
    local paths = shards(ps.solve, TRIPLES, 4)
    paths[2] = shards(ps.solve, TRIPLES, 4, { max_solutions = 1 })[2]
    local found, returned = ps.merge { paths[1], paths[2], paths[4] }, {}
    assert.same({ "undecided", { "No checkpoint is there for shard 3 of 4.", "Not finished: " .. paths[2] .. "." } },
      { found.status, found.notes })
    for _, s in ipairs(found) do returned[table.concat(s, " ")] = true end
    for _, s in ipairs(ALL_TRIPLES) do assert.is_true(returned[table.concat(s, " ")] or covered(s, found.undecided)) end
    assert.is_true(#found < #ALL_TRIPLES)
  end)

  it("adds up counts that do not overlap", function()
    local paths = shards(ps.count, TRIPLES, 3)
    assert.same({ #ALL_TRIPLES, "complete" }, { ps.merge(paths) })
    assert.equal("undecided", select(2, ps.merge { paths[1], paths[2] }))
    assert.matches("overlaps an earlier one", select(2, ps.merge { paths[1], paths[1] }))
    assert.matches("cannot be merged", select(2, ps.merge { paths[1], half_done(TRIPLES) }))
  end)

  it("names the file that it cannot use", function()
    local path, other = half_done(TRIPLES), half_done(with(TRIPLES, { "x^2 + y^2 = z^2 + 49" }))
    assert.matches(other .. ": the checkpoint is of another problem than " .. path,
      select(2, ps.merge { path, other }), 1, true)
    assert.matches("/none: the checkpoint cannot be opened", select(2, ps.merge { path, folder .. "/none" }))
    expect.error("'paths' must be a sequence of paths", ps.merge, path)
    expect.error("'paths[2]' must be a path", ps.merge, { path, 7 })
  end)
end)
