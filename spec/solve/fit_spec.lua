-- ps.newton on arrays of data and on large sparse systems, and its statistics.

local expect = require "spec.support.expect"
local fitting = require "spec.support.fitting"
local ps = require "pspline"

local list, called_back = fitting.list, fitting.called_back

local function scatter(count, size) return ps.array(list(count, function(i) return size * math.sin(i * i) end)) end

describe("a fit's statistics", function()
  it("are those of the textbook for a straight line", function()
    for _, count in ipairs { 3, 7, 152, 1000 } do
      local t = ps.linspace(1, 4, count)
      local y = 2 * t + 1 + scatter(count, 0.3)
      local st, sy, stt, sty, sum = 0, 0, 0, 0, 0
      for i = 1, count do st, sy, stt, sty = st + t[i], sy + y[i], stt + t[i] ^ 2, sty + t[i] * y[i] end
      local determinant = count * stt - st * st
      local slope, offset = (count * sty - st * sy) / determinant, (stt * sy - st * sty) / determinant
      for i = 1, count do sum = sum + (slope * t[i] + offset - y[i]) ^ 2 end
      local scale = sum / (count - 2) / determinant

      local function whole(a, b) return a * t + b - y end
      local function by_row(a, b) return list(count, function(i) return a * t[i] + b - y[i] end) end
      for way, f in ipairs { whole, by_row, called_back(whole) } do
        local fit, report = ps.newton { f = f, vars = { "a", "b" }, x0 = 0 }
        assert.same({ "minimum", way < 3, count }, { report.status, report.traced, #report.residuals })
        expect.near(slope, fit.a, 1e-9)
        expect.near(slope * t[2] + offset - y[2], report.residuals[2], 1e-9)
        expect.near(1, report.standard_errors.a / math.sqrt(scale * count), 1e-8)
        expect.near(1, report.standard_errors[2] / math.sqrt(scale * stt), 1e-8)
        expect.near(1, report.covariance[1][2] / (-scale * st), 1e-8)
        expect.near(1, report.covariance[2][2] / (scale * stt), 1e-8)
        expect.near(1, report.singular_values[1] * report.singular_values[2] / math.sqrt(determinant), 1e-8)
      end
    end
  end)

  it("are nil without spare residuals or full rank", function()
    local t = ps.linspace(1, 2, 30)
    local y = 3 * t + scatter(30, 0.1)
    for _, f in ipairs { function(a, b) return (a + b) * t - y end, function(a, b) return a * b * t - y end,
      function(a, b) return a * ps.exp(b + t) - y end, function(a, _) return a * t - y end } do
      for _, given in ipairs { f, called_back(f) } do
        local _, report = ps.newton { f = given, x0 = { 1, 0.3 } }
        assert.same({ "minimum" }, { report.status, report.standard_errors, report.covariance })
      end
    end
    assert.is_nil(select(2, ps.newton { "x + y = 1", "x = y", x0 = 0 }).standard_errors)
  end)

  it("leave out an unknown that the box fixes", function()
    local y = ps.array { 1, 2, 6 }
    local _, report = ps.newton { f = function(a, b) return a + b - y end, x0 = 0, box = { b = { 1, 1 } } }
    expect.near(math.sqrt(7 / 3), report.standard_errors.a, 1e-10)
    assert.equal(0, report.standard_errors.b)
  end)

  it("wait until they are read, for many unknowns", function()
    -- Each unknown is measured twice, j apart.
    local n, sum = 60, 0
    for j = 1, n do sum = sum + j * j / 2 end
    local _, report = ps.newton { x0 = ps.linspace(0, 0, n), f = function(...)
      local x = { ... }
      return list(2 * n, function(i) return i <= n and x[i] or x[i - n] - (i - n) end)
    end }
    assert.is_nil(rawget(report, "covariance"))
    expect.near(math.sqrt(sum / n / 2), report.standard_errors.x17, 1e-10)
    expect.near(sum / n / 2, report.covariance[n][n], 1e-9)
    assert.equal(0, report.covariance[1][n])
  end)
end)

describe("a model over arrays", function()
  local t = ps.linspace(0.5, 3, 203)
  local MODELS = {
    function(x, a, b) return a * ps.exp(-b * x) end,
    function(x, a, b) return x * a / (x + b) end,
    function(x, a, b) return a * x ^ b - (x - a) ^ 3 end,
    function(x, a, b) return b ^ x + a / x - (b - x) ^ 2 end,
    function(x, a, b) return ps.sin(x * a) + ps.atan(x / b) + ps.log(a * b + x) end,
    function(x, a, b) return a * ps.max(x, b) + ps.min(a, x, 2) end,
    function(x, a, b) return ps.sqrt(a * (x - 0.5)) + b end,
    function(x, a, b) return (x + 29) % (a + 20) + b * ps.tanh(x) + x // (a + 20) end,
    function(x, a, b) return ps.p(a + x) + ps.li(b * x + 2) + ps.sin_p(b + x) end,
  }

  it("is traced once, and fits as it does row by row", function()
    for k, model in ipairs(MODELS) do
      local y, calls = model(t, 1.5, 0.8) + scatter(#t, 0.01), 0
      local fit, report = ps.newton { x0 = { 1.4, 0.9 }, f = function(a, b)
        calls = calls + 1
        return model(t, a, b) - y
      end }
      local expected, by_row = ps.newton { x0 = { 1.4, 0.9 }, f = called_back(function(a, b)
        return list(#t, function(i) return model(t[i], a, b) - y[i] end)
      end) }
      assert.same({ "minimum", true, 3 }, { report.status, report.traced, calls }, k)
      for j = 1, 2 do
        expect.near(expected[j], fit[j], 1e-7)
        expect.near(1, report.standard_errors[j] / by_row.standard_errors[j], 1e-5)
      end
    end
  end)

  it("may come with other arrays, numbers and text", function()
    local u, v = ps.array { 1, 2, 3 }, ps.array { 4, 8 }
    for _, f in ipairs { function(a, b) return a - u, b - 3, b - v, u end,
      function(a, b) return { a - u, b - 3, b - v, u } end } do
      local fit, report = ps.newton { "a = 6", f = f, x0 = 0 }
      assert.is_true(report.traced)
      for i, residual in ipairs { -3, 2, 1, 0, 2, 1, -3, 1, 2, 3 } do
        expect.near(residual, report.residuals[i], 1e-9)
      end
      expect.near(5, fit.b, 1e-9)
    end
  end)

  it("has a root where the data are exact, but not where one is off", function()
    local many = ps.linspace(0, 5, 60000)
    for _, x in ipairs { t, many } do
      local y = 2.5 * ps.exp(-1.25 * x)
      local function f(a, k) return a * ps.exp(-k * x) - y end
      local fit, report = ps.newton { x0 = 1, f = f }
      assert.equal("root", report.status)
      expect.near(1.25, fit.k, 1e-14)
      y[#y // 3] = y[#y // 3] + 1e-11
      assert.equal("minimum", select(2, ps.newton { x0 = 1, f = f }).status)
    end
  end)

  it("is called back where a trace would be wrong", function()
    local buffer = ps.array { 0, 0, 0 }
    local function reuses(a, b)
      for i = 1, 3 do buffer[i] = i end
      local first = a * buffer
      for i = 1, 3 do buffer[i] = i * i end
      return first + b * buffer - ps.array { 5, 16, 33 }
    end
    local function indexes(a, b)
      local sums = a + b * ps.array { 1, 2 }
      return sums[1] - 5, sums[2] - 8
    end
    local x = ps.array { 0, 1, 2 }
    local function passes_a_pole(a, b) return a * ps.exp(-b / x) - 2 * ps.exp(-3 / x) end
    for _, f in ipairs { reuses, indexes, passes_a_pole } do
      local fit, report = ps.newton { f = f, x0 = 1 }
      assert.is_false(report.traced)
      expect.near(2, fit.a, 1e-9)
      expect.near(3, fit.b, 1e-9)
    end
  end)

  it("is undefined if a datum is, and refuses lengths that differ", function()
    local y = ps.array { 1, 0 / 0 }
    assert.equal("undefined", select(2, ps.newton { f = function(a) return a - y end, x0 = 0 }).status)
    expect.error("lengths differ", ps.newton, { f = function(a) return a * t - y end, x0 = 0 })
  end)

  it("is written out for ps.solve", function()
    local u, y = ps.array { 1, 2, 3 }, ps.array { 5, 11, 21 }
    local function f(a, b) return a * u ^ 2 + b - y, a + b - 5 end
    for _, over in ipairs { "reals", "integers" } do
      local found = ps.solve { "a < b", f = f, box = { -9, 9 }, over = over }
      assert.same({ "complete", true, 1 }, { found.status, found.stats.traced, #found })
      assert.same({ 2, 3 }, { found[1].a, found[1].b })
    end
  end)
end)

describe("a sparse system", function()
  ---Equations with a planted root, where unknown i is coupled to its `neighbours`.
  local function planted(n, neighbours, term)
    local function sides(x)
      return list(n, function(i)
        local sum = 5 * x[i] + x[i] ^ 3
        for _, j in ipairs(neighbours(i)) do sum = sum + (x[j] and term(x[j]) or 0) end
        return sum
      end)
    end
    local root = list(n, math.sin)
    local right, calls = sides(root), 0
    return root, function(...)
      local left = sides { ... }
      calls = calls + 1
      return list(n, function(i) return left[n + 1 - i] - right[n + 1 - i] end)
    end, function() return calls end
  end

  local N = 600
  for name, neighbours in pairs {
    ["in a band"] = function(i) return { i - 2, i - 1, i + 1 } end,
    ["in a ring"] = function(i) return { i % N + 1, (i - 2) % N + 1 } end,
    ["in two coupled halves"] = function(i) return { i - 1, i + N // 2, i - N // 2 } end,
  } do
    it("takes fewer calls than it has unknowns: " .. name, function()
      local root, f, calls = planted(N, neighbours, function(x) return x * x / 2 end)
      for _, given in ipairs { f, called_back(f) } do
        local x, report = ps.newton { f = given, x0 = ps.linspace(0, 0, N) }
        assert.equal("root", report.status)
        for j = 1, N do expect.near(root[j], x[j], 1e-13) end
      end
      assert.is_true(calls() < N)
    end)
  end

  it("notices couplings that the start hides", function()
    local root, f = planted(100, function(i) return { i - 7, i + 1 } end, function(x) return math.max(4 * x, -3) end)
    local x, report = ps.newton { f = f, x0 = ps.linspace(-2, -2, 100) }
    assert.equal("root", report.status)
    for j = 1, 100 do expect.near(root[j], x[j], 1e-12) end
  end)

  it("keeps to a box", function()
    -- A string is pulled below a floor. Where it does not rest on that, the slope of the sum vanishes.
    local n = 200
    local x, report = ps.newton { x0 = ps.linspace(1, 1, n), box = { 0, 9 }, f = function(...)
      local u = { [0] = 1, [n + 1] = 1, ... }
      return list(2 * n + 1, function(i) return i <= n and u[i] + 1 or 10 * (u[i - n] - u[i - n - 1]) end)
    end }
    assert.equal("minimum", report.status)
    for j = 1, n do
      local slope = x[j] + 1 + 100 * (2 * x[j] - (x[j - 1] or 1) - (x[j + 1] or 1))
      assert.is_true(x[j] == 0 and slope > 0 or math.abs(slope) < 1e-7)
    end
  end)
end)
