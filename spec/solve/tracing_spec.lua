local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"
local solutions = require "spec.support.solutions"

local function over_integers(f, method)
  return ps.solve { f = f, vars = { "x" }, over = "integers", box = { 0, 300 }, method = method }
end

describe("tracing", function()
  it("follows any Lua that does not look at an unknown", function()
    local found = over_integers(function(...)
      local terms, sum = table.pack(select(1, ...)), 0
      table.insert(terms, (assert(terms[1])))
      for i, term in ipairs(terms) do sum = sum + (i % 2 == 0 and term or 2 * term) end
      return { sum + ps.p(terms[1]) - (terms[3] or 41) }
    end)
    assert.is_true(found.stats.traced)
    solutions.exactly({}, found) -- 3 x + p(x) is 38 at 7, and 43 at 8
    solutions.exactly({ { 8 } }, over_integers(function(x) return 3 * x + ps.p(x) - 43 end))
  end)

  -- Each is x - 2, except that it is also 0 at one other integer, which no probe would hit.
  local special, wanted, yes = { [77] = true }, 77, true
  local function is_77(t)
    while true do t = coroutine.yield(t[1] == 77) end
  end
  local wrapped, created = coroutine.wrap(is_77), coroutine.create(is_77)
  for name, f in pairs {
    ["== with a small literal"] = function(x) return x == 77 and 0 or x - 2 end,
    ["== with a large literal"] = function(x) return 1000 * x == 77000 and 0 or x - 2 end,
    ["~= with a variable"] = function(x) return wanted ~= x and x - 2 or 0 end,
    ["== between unknowns"] = function(x) return x + x == x + 77 and 0 or x - 2 end,
    ["a table look-up"] = function(x) return special[x] and 0 or x - 2 end,
    ["a table key"] = function(x) return ({ [x] = 0 })[77] or x - 2 end,
    ["rawequal"] = function(x) return rawequal(x, 77) and 0 or x - 2 end,
    ["type"] = function(x) return type(x) == "number" and (x - 2) * (x - 77) or x - 2 end,
    ["tostring"] = function(x) return tostring(x):find("^77") and 0 or x - 2 end,
    ["a caught error"] = function(x)
      return select(2, pcall(function() return x // 1 == 77 end)) == true and 0 or x - 2
    end,
    ["a loop's bound"] = function(x)
      local turns = 0
      pcall(function() for _ = 76, x do turns = turns + 1 end end)
      return turns == 2 and 0 or x - 2
    end,
    ["an older coroutine"] = function(x) return wrapped { x } and 0 or x - 2 end,
    ["an older coroutine, resumed"] = function(x) return select(2, coroutine.resume(created, { x })) and 0 or x - 2 end,
    ["a coroutine that drops its hook"] = function(x)
      return coroutine.wrap(function() debug.sethook() return x == 77 end)() and 0 or x - 2
    end,
    ["a coroutine with another hook"] = function(x)
      local thread = coroutine.create(is_77)
      debug.sethook(thread, function() end, "c")
      return select(2, coroutine.resume(thread, { x })) and 0 or x - 2
    end,
    ["an error that pcall swallows"] = function(x)
      return select(2, pcall(table.concat, { x })):find "^77" and 0 or x - 2
    end,
    ["an error that xpcall swallows"] = function(x)
      return select(2, xpcall(table.concat, function() return "" end, { x })):find "^77" and 0 or x - 2
    end,
    ["an error that ends a coroutine"] = function(x)
      return select(2, coroutine.resume(coroutine.create(table.concat), { x })):find "^77" and 0 or x - 2
    end,
    ["a condition's truth"] = function(x) return ps.distinct(x, 77) and x - 2 or 0 end,
    ["a condition's negation"] = function(x) return ({ [true] = 0 })[not ps.distinct(x, 77)] or x - 2 end,
    ["a condition as a value"] = function(x)
      local truth = ps.distinct(x, 77)
      local kept = truth or 0
      return kept == 0 and 0 or x - 2
    end,
    ["a condition beside a boolean"] = function(x) return ps.distinct(x, 77) == yes and x - 2 or 0 end,
    ["a coroutine"] = function(x) return coroutine.wrap(function() return x == 77 end)() and 0 or x - 2 end,
  } do
    it("notices a branch by " .. name, function()
      local found = over_integers(f)
      assert.same({ { 2 }, { 77 } }, solutions.rows(found))
      assert.same({ false, "complete" }, { found.stats.traced, found.status })
    end)
  end

  it("follows pcall and coroutines where it sees all that they do", function()
    local found = over_integers(function(x)
      return select(2, pcall(function() return coroutine.wrap(function() return x - 2 end)() end))
    end)
    assert.same({ true, { { 2 } } }, { found.stats.traced, solutions.rows(found) })
  end)

  it("follows the whole language, past Lua's integers", function()
    for expected, f in pairs {
      ["1 3 9 27 81 171 243"] = function(n) return (2 ^ n + 1) % n end,
      ["153"] = function(n) return (n // 100) ^ 3 + (n // 10 % 10) ^ 3 + (n % 10) ^ 3 - n, ps.sign(n // 100) - 1 end,
      ["4 5 7"] = function(n) return ps.is_square(ps.factorial(n) + 1) end,
      ["10 20 30 40 50 60 70 80 90"] = function(n) return ps.floor(ps.log(n, 10)) - 1, n % 10 end,
      ["6 28"] = function(n) return ps.sigma(n) - 2 * n end,
      ["2 3 5 7 13 17 19 31 61 89 107 127"] = function(n) return ps.is_prime(2 ^ n - 1) - 1 end,
      ["30 150 210"] = function(n) return ps.gcd(n, 60, 120, 180) - 30, ps.distinct(n, 90, 270), true end,
    } do
      local found, listed = over_integers(f), {}
      for i, s in ipairs(found) do listed[i] = s.x end
      assert.same({ true, "complete", expected }, { found.stats.traced, found.status, table.concat(listed, " ") })
    end
  end)

  it("reads a plain decimal, fraction or multiple of pi as that, whatever its last bits", function()
    local function is_read_as(value, text)
      local found = ps.solve { "x = (c - " .. text .. ") * 1e400", constants = { c = value }, over = "integers",
        box = { 0, 0 } }
      return #found == 1
    end
    local with_zero_bits = 0
    for digits = 1, 60000 do
      local text = digits .. "e-" .. digits % 7 * 6
      if string.unpack("i8", string.pack("d", tonumber(text))) & 0xFFF == 0 and digits % 7 > 0 or digits % 600 == 1 then
        with_zero_bits = with_zero_bits + 1
        assert(is_read_as(tonumber(text), text), text)
      end
    end
    assert.is_true(with_zero_bits > 100)
    math.randomseed(1)
    for _ = 1, 100 do
      local a, b = math.random(-999, 999), math.random(1, 999)
      assert(is_read_as(a / b, a .. "/" .. b))
      for _, value in ipairs { a * math.pi / b, a / b * math.pi, math.pi / b * a } do
        assert(is_read_as(value, a .. "*pi/" .. b))
      end
    end
    for text, value in pairs { ["11*pi/19"] = 11 * math.pi / 19, ["1e23"] = 1e23, ["6.62607015e-34"] = 6.62607015e-34,
      ["2^-70"] = 2 ^ -70, ["2^200"] = 2 ^ 200, ["(1 + 2^-30)"] = 1 + 2 ^ -30, ["123456789012.5"] = 123456789012.5,
      ["2*pi/86400"] = 2 * math.pi / 86400, ["2^-1074"] = 2 ^ -1074 } do
      assert(is_read_as(value, text), text)
    end
    assert.is_false(is_read_as(math.sqrt(2), "6369051672525773/2^52"))
  end)

  it("says why a function cannot be traced", function()
    local function over_reals(f) return ps.solve { f = f, box = { 0, 1 }, method = "complete" } end
    expect.error("it compares an unknown", over_reals, function(x) return x < 1 and x or 1 end)
    expect.error("use ps.sin for math.sin", over_reals, function(x) return math.sin(x) end)
    expect.error("'shard' needs", ps.solve,
      { f = function(x) return math.fmod(x, 2) end, box = { 0, 1 }, shard = { 1, 2 } })
  end)

  it("notices a function that depends on more than its arguments", function()
    local calls = 0
    local function drifting(x)
      calls = calls + 1
      return x - calls
    end
    expect.error("depends on more than its arguments", over_integers, drifting, "complete")
    local target = 5
    expect.error("no longer gives the values", ps.solve, { f = function(x) return x ^ 2 - target end,
      box = { -3, 3 }, on_solution = function() target = 6 end })
  end)
end)

describe("a misbehaving callback", function()
  ---Solves with `act` run inside f, the Jacobian, on_solution or progress, from its `first` call on.
  local function solve_with(place, act, method, first)
    local calls = 0
    local function tick(here)
      if here ~= place then return end
      calls = calls + 1
      if calls >= (first or 1) and calls < (first or 1) + 3 then act() end
    end
    local description = { box = { -2, 2 }, method = method, max_evaluations = 2000,
      on_solution = function() tick "on_solution" end, progress = function() tick "progress" end }
    function description.f(x)
      tick "f"
      return (method == "extractor" and math.abs(x) or x) ^ 2 - 2
    end
    function description.jacobian(x)
      tick "jacobian"
      return { { 2 * x } }
    end
    return ps.solve(description)
  end

  for _, case in ipairs {
    { "f", "extractor" }, { "f", "extractor", 2 }, { "f", "extractor", 30 }, { "jacobian", "extractor" },
    { "on_solution", "extractor" }, { "progress", "extractor" },
    { "f", "complete", 2 }, { "f", "complete", 3 }, { "on_solution", "complete" }, { "progress", "complete" },
  } do
    local place, method, first = table.unpack(case)
    describe(("in %s, from call %d, under %s"):format(place, first or 1, method), function()
      it("raises its error whole", function()
        local thrown = setmetatable({}, {})
        local ok, caught = pcall(solve_with, place, function() error(thrown) end, method, first)
        assert.is_true(not ok and rawequal(thrown, caught))
      end)

      it("cannot yield", function()
        expect.error("yield", coroutine.wrap(solve_with), place, coroutine.yield, method, first)
      end)

      it("may solve, sieve and collect garbage", function()
        local found = solve_with(place, function()
          assert(ps.solve { f = function(y) return y * y - 9 end, box = { 0, 5 } }[1].y == 3)
          assert(ps.nth_prime(100000) == 1299709)
          collectgarbage()
        end, method, first)
        solutions.match({ -2 ^ 0.5, 2 ^ 0.5 }, found)
      end)
    end)
  end

  it("may solve a problem that depends on the outer unknown", function()
    local found = ps.solve { box = { 1, 9 }, max_solutions = 1, f = function(a)
      return ps.newton { f = function(x) return x ^ 2 - a end, x0 = 1 }.x - 2
    end }
    solutions.match({ 4 }, found)
  end)

  it("gets an error for the wrong number or kind of values", function()
    local function with(f, jacobian) return { f = f, jacobian = jacobian, vars = { "x" }, box = { 0, 1 } } end
    expect.error("at least one residual", ps.solve, with(function() end))
    expect.error("at least one residual", ps.solve, with(function() return {} end))
    expect.error("value 2 is '1'", ps.solve, with(function(x) return x, "1" end))
    expect.error("value 1 is nil", ps.solve, with(function() return nil end))
    expect.error("value 1 is a table", ps.solve, with(function(x) return { { x } } end))
    expect.error("as many residuals", ps.solve, with(function(x) return x < 0.5 and { x } or { x, x } end))
    expect.error("1 rows, each of 1 numbers", ps.solve, with(math.cos, function() return { 1 } end))
    expect.error("'jacobian' must return numbers", ps.solve,
      with(math.cos, function() return { { true } } end))
    assert.equal(0, #ps.solve(with(function() return 0 / 0 end)))
  end)

  it("gets an error for an unknown that it kept", function()
    local seen = {}
    ps.solve { box = { 0, 1 }, f = function(x)
      seen[#seen + 1] = x
      return x
    end }
    collectgarbage()
    assert.equal("userdata", type(seen[2]))
    expect.error("kept and used after", function() return seen[2] + 1 end)
    expect.error("kept and used after", ps.sin, seen[2])
    expect.error("kept and used after", ps.solve, { f = function(x) return x + seen[2] end, box = { 0, 1 } })
  end)

  it("is stopped by Ctrl-C, in a search or in a trace", function()
    for _, call in ipairs {
      'ps.solve { "x < y", over = "primes", box = { 2, 1e15 }, method = "extractor" }',
      "ps.solve { box = { 0, 1 }, f = function(_) n = n + 1 while n == 2 do end return 1 end }",
    } do
      local source = 'ps, n = require "pspline", 0 print(pcall(function() ' .. call .. " end))"
      local output = script.run(source, nil, "timeout --foreground --preserve-status -k 20 -s INT 1")
      assert.matches("^false.*interrupted!", output)
    end
  end)
end)
