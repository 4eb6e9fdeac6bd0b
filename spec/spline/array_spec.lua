local expect = require "spec.support.expect"
local naive = require "spec.support.naive"
local ps = require "pspline"
local script = require "spec.support.script"

local FUNCTIONS = { "p", "dp", "pinv", "dpinv", "sin_p", "cos_p", "tan_p", "exp_neg_p", "log_p" }

local function identical(a, b) return a == b or a ~= a and b ~= b end

describe("an array", function()
  it("is made from a length, a sequence or another array", function()
    assert.same({ 0, 0, 0 }, ps.array(3):totable())
    assert.same({}, ps.array {}:totable())
    local a = ps.array { 1, 2.5 }
    local copy = ps.array(a)
    a[1] = 7
    assert.same({ 7, 2.5, 1, 2 }, { a[1], a[2.0], copy[1], #copy })
    assert.equal("array(2){7.0, 2.5}", tostring(a))
    assert.matches("^array%(9%){0.0, .*, %.%.%.}$", tostring(ps.array(9)))
  end)

  it("is walked by ipairs and pairs, and is nil outside", function()
    local a = ps.array { 4, 5, 6 }
    for _, walk in ipairs { ipairs, pairs } do
      local seen = {}
      for i, value in walk(a) do seen[i] = value end
      assert.same({ 4, 5, 6 }, seen)
    end
    for _, key in ipairs { 0, 4, -1, 1.5, 0 / 0, "1", math.mininteger } do assert.is_nil(a[key]) end
  end)

  it("is evenly spaced by linspace, with exact ends", function()
    assert.same({ 0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1 }, ps.linspace(0, 1, 11):totable())
    assert.same({ 0.7, 0.1 }, ps.linspace(0.7, 0.1, 2):totable())
    assert.same({ 3 }, ps.linspace(3, 9, 1):totable())
    assert.equal(0, #ps.linspace(3, 9, 0))
    assert.same({ -1e308, 0, 1e308 }, ps.linspace(-1e308, 1e308, 3):totable())
  end)

  it("has Lua's arithmetic, item by item", function()
    local left, right = { 7.5, -7.5, 0.0, 3.0, 1 / 0, -2.0 }, { 2.0, 2.0, -3.0, -0.5, 2.0, 1 / 0 }
    for operator in ("+ - * / // % ^"):gmatch("%S+") do
      local f = load("local a, b = ... return a " .. operator .. " b")
      local both, mixed = f(ps.array(left), ps.array(right)), f(left, ps.array(right))
      local by_number, of_number = f(ps.array(left), 3), f(3, ps.array(right))
      for i = 1, #left do
        assert(identical(f(left[i], right[i]), both[i]) and identical(both[i], mixed[i]), operator)
        assert(identical(f(left[i], 3), by_number[i]) and identical(f(3, right[i]), of_number[i]), operator)
      end
    end
    assert.same({ -1, 2 }, (-ps.array { 1, -2 }):totable())
  end)

  it("refuses misuse", function()
    local a = ps.array(2)
    for _, n in ipairs { -1, 0.5, 0 / 0, 1e12, math.maxinteger } do
      expect.error("from 0 to 1073741824", ps.array, n)
      expect.error("from 0 to 1073741824", ps.linspace, 0, 1, n)
    end
    expect.error("a length, a sequence or an array, not nil", ps.array)
    expect.error("item 2 is '2'", ps.array, { 1, "2" })
    expect.error("has no item 1", ps.array, { n = 5 })
    expect.error("'b' must be a finite number", ps.linspace, 0, math.huge, 3)
    expect.error("'index' must be an integer from 1 to 2, not 3", function() a[3] = 0 end)
    expect.error("'item' must be a number, not nil", function() a[1] = nil end)
    expect.error("lengths differ: 2 and 3", function() return a + ps.array(3) end)
    expect.error("'operand' must be", function() return a + true end)
    expect.error("pspline.array expected", a.totable, io.stdout)
  end)
end)

describe("a function of one real", function()
  before_each(function() math.randomseed(6) end)

  it("returns the kind that it is given, or fills an array", function()
    assert.same({ 2, 97 }, ps.p { 1, 25 })
    assert.same({}, ps.p {})
    assert.equal(0, #ps.p(ps.array(0)))
    local xs, out = ps.array { 1, 25 }, ps.array(2)
    assert.equal(out, ps.p(xs, out))
    assert.same({ { 1, 25 }, { 2, 97 } }, { xs:totable(), out:totable() })
    assert.same({ 2, 97 }, ps.p(xs, xs):totable())
  end)

  it("is as in math, where math has it", function()
    for _, name in ipairs { "sin", "cos", "tan", "exp", "log", "sqrt", "abs" } do
      for _, x in ipairs { -2.5, 0, 3, 1e300 } do
        assert(identical(math[name](x), ps[name](x)) and identical(math[name](x), ps[name]({ x })[1]), name)
      end
    end
    assert.equal("integer", math.type(ps.abs(-3)))
    assert.equal(2 ^ 63, ps.abs(math.mininteger))
    assert.same({ 3, 3, math.log(5, 7) }, { ps.log(8, 2), ps.log(1000, 10), ps.log(5, 7) })
    assert.same({ math.log(5, 7) }, ps.log({ 5 }, 7))
    assert.same({ 3 }, ps.log(ps.array { 1000 }, 10):totable())
  end)

  it("refuses anything else", function()
    for _, name in ipairs { "sin", "log", "abs", "asymptote", "pinv_newton", table.unpack(FUNCTIONS) } do
      for _, bad in ipairs { "5", true, print, io.stdout, { "5" } } do
        expect.error("ps." .. name .. ": '", ps[name], bad)
      end
      expect.error("not nil", ps[name])
      expect.error("'out' must have the argument's length, 2, not 3", ps[name], ps.array(2), ps.array(3))
    end
    expect.error("'out' must be an array", ps.p, ps.array(2), {})
    expect.error("'base' must be a number", ps.log, 2, "e")
  end)

  local function agrees(spline, name, xs)
    local found = ps.array(xs)
    spline[name](spline, found, found)
    for i, x in ipairs(xs) do
      if not identical(spline[name](spline, x), found[i]) then error(("%s differs at %a"):format(name, x)) end
    end
  end

  it("gives an array the bits that it gives a number", function()
    local odd = { 0 / 0, 1 / 0, -1 / 0, -5, 0, 1, 2, 2.5, 3, 97, 1e300, 3e8 }
    local splines = { ps.spline {}, ps.spline { count = 500 }, ps.spline { kind = "cubic" } }
    for _, from in ipairs { 0, 11078000, 199999000, 1e9 } do
      for _, length in ipairs { 1, 3, 4, 261, 2000 } do
        local xs = {}
        for i = 1, length do
          local x = naive.uniform(from, from + 2000)
          xs[i] = math.random(300) == 1 and odd[math.random(#odd)] or i % 5 == 0 and x // 0.5 / 2 or x
        end
        for _, spline in ipairs(splines) do
          for _, name in ipairs(FUNCTIONS) do agrees(spline, name, xs) end
        end
      end
    end
  end)

  it("gives the same bits on any number of threads and on the portable path", function()
    local source = [[
      local ps = require "pspline"
      ps.set_threads(tonumber(arg[1]))
      local scattered = ps.linspace(-9, 3e6, 2200001) * 7919 % 3e6
      for _, xs in ipairs { scattered, ps.linspace(1e9, 1e9 + 1e5, 200003) } do
        for name in ("p dp pinv dpinv sin_p cos_p tan_p"):gmatch("%S+") do
          local values, hash = ps[name](xs), 0
          for i = #values, 1, -29 do hash = hash * 31 + string.unpack("j", string.pack("n", values[i])) end
          print(hash)
        end
      end]]
    assert.equal(script.run(source, { 1 }, "PSPLINE_VECTOR=portable"), (script.run(source, { 3 })))
  end)
end)

describe("build_info", function()
  it("tells the libraries, the vector path and the threads", function()
    local before = ps.set_threads(5)
    local info = ps.build_info()
    assert.same({ 5, 5 }, { info.threads, ps.set_threads(before) })
    for _, library in ipairs { "primesieve", "primecount" } do
      assert(info[library] == false or info[library]:match("^%d+%.%d+"))
    end
    local source = "io.write(require('pspline').build_info().vector)"
    assert.equal("portable", (script.run(source, {}, "PSPLINE_VECTOR=portable")))
    expect.error("from 1 to 256", ps.set_threads, 0)
  end)
end)

describe("a finalizer", function()
  it("that runs after the module's gets a clear error", function()
    assert.matches("shutting down", (script.run [[
      local ps
      KEPT = setmetatable({}, { __gc = function() print(pcall(ps.p, 25)) end })
      ps = require "pspline"
      ps.p(25)]]))
  end)
end)
