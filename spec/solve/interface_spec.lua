local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"
local solutions = require "spec.support.solutions"

local function value_of(text)
  return ps.solve { "x = " .. text, over = "integers", box = { -1e6, 1e6 } }[1].x
end

local function refuses(words, description)
  if description.box == nil then description.box = { 0, 1 } end
  expect.error(words, ps.solve, description)
end

describe("the unknowns", function()
  local function names(description) return table.concat(ps.solve(description).vars, " ") end
  local unit = { 0, 0 }

  it("are named by vars, the text, the parameters or the box", function()
    assert.equal("a x x2 x10", names { "x10 + x2 = x + a", box = unit })
    assert.equal("y x z", names { "x = y", vars = { "y", "x", "z" }, box = unit })
    assert.equal("v u", names { "u <= 1", f = function(v, u) return u - v end, box = { u = unit, v = unit } })
    assert.equal("a b", names { f = function(...) return ... end, box = { b = unit, a = unit } })
    assert.equal("x1 x2", names { f = function(...) return ... end, box = { unit, unit } })
  end)

  it("take the members of their domain that the box holds", function()
    solutions.exactly({ { 2 }, { 3 } }, ps.solve { "x > 0", over = "integers", box = { 1.5, 3.5 } })
    solutions.exactly({ { 2 }, { 3 } }, ps.solve { "x < 9", over = "primes", box = { -50, 4 } })
    solutions.exactly({}, ps.solve { "x > 0", over = "primes", box = { 24, 28 } })
    local top = math.maxinteger
    solutions.exactly({}, ps.solve { "x > 0", over = "primes", box = { top - 9, top } })
  end)
end)

describe("the result", function()
  it("prints as a table", function()
    assert.equal(" x   y\n-1  10\n 1  10\n2 solutions (complete)",
      tostring(ps.solve { "x^2 = 1", "y = 10", over = "integers", box = { -20, 20 } }))
    assert.equal("0 solutions (complete)", tostring(ps.solve { "x = 2", box = { 0, 1 } }))
  end)

  it("has undecided boxes that can be searched again", function()
    local box = ps.solve { "x*y = 0", box = { -1, 1 } }.undecided[1]
    assert.equal(box[2], box.y)
    assert.equal("undecided", ps.solve { "x*y = 0", box = box }.status)
  end)
end)

describe("the extractor's controls", function()
  local function run(options)
    local problem = { equations = { "x^2 + y^2 = z^2 + 1" }, over = "primes", box = { 2, 100 } }
    options.method = "extractor"
    return ps.solve(solutions.describe(problem, options))
  end

  it("keep to the limits", function()
    local found = run { max_solutions = 3 }
    assert.same({ "max_solutions", 3 }, { found.status, #found })
    found = run { max_evaluations = 500 }
    assert.same({ "max_evaluations", 500 }, { found.status, found.stats.evaluations })
    assert.equal("timeout", run { timeout = 0 }.status)
  end)

  it("repeat a run for a seed", function()
    local function first(seed) return tostring(run { seed = seed, max_solutions = 5 }) end
    assert.equal(first(), first())
    assert.not_equal(first(1), first(2))
  end)

  it("stop when a callback returns false", function()
    local seen = {}
    local found = run { on_solution = function(s)
      seen[#seen + 1] = { s.x, s.y, s.z }
      return #seen < 4
    end }
    assert.equal("stopped", found.status)
    assert.same(solutions.sort(seen), solutions.rows(found))
    assert.equal("stopped", run { progress = function() return false end }.status)
  end)

  it("draw a progress bar", function()
    assert.matches("^\r%[%-+%]   0%%  0 found.*\r%[#+%] 100%%  1 found\n$",
      (script.run [[require("pspline").solve { "x = 1", box = { 0, 2 }, method = "extractor",
        progress = true }]]))
  end)
end)

describe("misuse of ps.solve", function()
  it("names the argument and the cause", function()
    expect.error("expected a table of options", ps.solve, "x = 1")
    expect.error("'box' must be {lo, hi}", ps.solve, { "x = 1", box = 3 })
    refuses("nothing to solve", {})
    refuses("have no unknown", { "1 = 1" })
    refuses("goes under the name 'f'", { math.sin })
    refuses("did you mean 'max_solutions'?", { "x = 1", max_solution = 1 })
    refuses("did you mean 'primes'?", { "x = 1", over = "prime" })
    refuses("did you mean 'complete'?", { "x = 1", method = "compete" })
    refuses("'box' must have lo <= hi", { "x = 1", box = { 2, 1 } })
    refuses("'box[2]' must be a finite number", { "x = 1", box = { 2, -math.huge } })
    refuses("'y' has no bound", { "x = y", box = { x = { 0, 1 } }, method = "extractor" })
    refuses("for 'naturals', use over = 'integers' with box = {1, math.huge}", { "x = 1", over = "naturals" })
    refuses("'first' is for integers and primes, and 'x' is real", { "x = 1", first = 1 })
    refuses("'without[1]' must be the name of a technique", { "x = 1", without = { "luck" } })
    refuses("'box' names 'xx', which is not an unknown", { "x = 1", box = { xx = { 0, 1 } } })
    refuses("'box' has 1 entries for 2 unknowns (x, y)", { "x = y", box = { { 0, 1 } } })
    refuses("'vars' holds 'x' twice", { "x = 1", vars = { "x", "x" } })
    refuses("cannot tell how many unknowns", { f = function(...) return ... end })
    refuses("'jacobian' needs a function 'f'", { "x = 1", jacobian = print })
    refuses("'shard[1]' must be an integer from 1 to 2", { "x = 1", shard = { 3, 2 } })
  end)

  it("answers or explains, whatever an option holds", function()
    local odd = { false, true, "", "1", {}, { {} }, { 0 / 0, 1 }, { x = "x" }, print, io.stdout,
      ps.array(0), 0 / 0, math.huge, -math.huge, -1, 0, 0.5, math.mininteger, math.maxinteger }
    for name, options in pairs {
      solve = "f jacobian vars box over method max_solutions max_evaluations max_starts timeout seed "
        .. "threads x0 extractors on_solution shard",
      newton = "f jacobian vars box over x0 eps0 max_iterations max_evaluations",
    } do
      for option in options:gmatch("%S+") do
        for _, value in ipairs(odd) do
          local description = { "x = 1", box = { 0, 2 }, x0 = 0 }
          description[option] = value == print and os.clock or value
          local ok, answer = pcall(ps[name], description)
          if not ok then assert.matches("ps." .. name .. ": ", answer, 1, true) end
          if ok and name == "solve" then assert.is_true(#answer == 0 or answer[1].x == 1) end
        end
      end
    end
  end)

  it("names the limit that is passed", function()
    local terms, box = {}, {}
    for i = 1, 5001 do terms[i], box[i] = "x" .. i, { 0, 1 } end
    refuses("5001 unknowns pass the limit of 5000", { table.concat(terms, " + ") .. " = 1" })
    refuses("5001 unknowns pass the limit of 5000", { f = function(...) return ... end, box = box })
    box[5001] = nil
    refuses("pass the limit of 33554432", { f = function() return ps.array(10000) end, box = box })
    assert.equal(1, value_of(("("):rep(1000) .. "1" .. (")"):rep(1000)))
    for _, opening in ipairs { "(", "-", "sin(", "2^" } do
      refuses("nesting passes the limit of 1000 levels", { opening:rep(100000) .. "x = 1" })
    end
    refuses("passes the limit of 65536 bits", { "x = 1e99999999999999999999" })
    refuses("passes the limit of 65536 bits", { "x = " .. ("9"):rep(100000) })
    refuses("passes the limit of the 64-bit integers", { "x = 1", over = "integers", box = { 0, 2 ^ 63 } })
  end)

  it("reads and prints alike under a decimal comma", function()
    local output = script.run([[
      assert(os.setlocale("comma"))
      print(require("pspline").solve { "x = 0.25e1", "X = x/5", box = { 0, 3 } })
    ]], nil, script.WITH_COMMA_LOCALE)
    assert.equal("  X    x\n0.5  2.5\n1 solution (complete)\n", output)
  end)
end)

describe("the paper's conditions", function()
  it("are sums of squared sines", function()
    assert.equal(0, ps.integer_condition(-3, 0, 1e15))
    assert.equal(0, ps.prime_condition { 2, 97, 7919 })
    expect.near(1.5, ps.integer_condition(0.5, 7.25), 1e-15)
    expect.near(1, ps.prime_condition(9), 1e-15) -- halfway from 7 to 11
    expect.error("expected at least one number", ps.prime_condition)
    expect.error("'x2' must be a number, not nil", ps.integer_condition, 1, nil)
  end)
end)
