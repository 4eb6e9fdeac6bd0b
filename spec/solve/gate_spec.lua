local mp = require "oracles.mpfr"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local sqrt, log = math.sqrt, math.log

local function copy(problem, more)
  local all = { max_evaluations = 50000, threads = 1 }
  for key, value in pairs(problem) do all[key] = value end
  for key, value in pairs(more or {}) do all[key] = value end
  return all
end

-- Exactly these roots, each to 12 digits of its own.
local function gives(roots, problem, status)
  local found, label = ps.solve(copy(problem)), tostring(problem[1])
  assert.equal(#roots, #found, label)
  for i, root in ipairs(roots) do
    for j, x in ipairs(type(root) == "table" and root or { root }) do
      assert.near(x, found[i][j], 1e-12 * math.abs(x), label)
    end
  end
  if status then assert.equal(status, found.status, label) end
  return found
end

local function settles(roots, problem)
  local found = gives(roots, problem, "complete")
  for _, info in ipairs(found.info) do assert.is_true(info.proved, problem[1]) end
  return found
end

local function called_back(f) return function(x, y) return x == x and f(x, y) end end

describe("a real root", function()
  it("may be singular for a spare equation", function()
    settles({ { 2, 3 } }, { "y = 3", "x + y = 5", "(x - y + 1)^2 = 0", box = { 0, 10 } })
    settles({ { 3, 1 } }, { "(x-3)^2 + (y-1)^2 = 0", "x + y = 4", "y = 1", box = { 0, 10 } })
    settles({ 3 }, { "(x-3)^2 = 0", "p(2*x - 2) = 7", box = { 0, 10 } })
  end)

  it("is settled where doubles are too coarse", function()
    settles({ 3 }, { "x + 1e16 = 1e16 + 3", box = { -10, 10 } })
    settles({}, { "x + 1e16 = 1e16 + 3", box = { 5, 10 } })
    settles({ 3 }, { "x + 1e17 = 1e17 + 3", "x >= 1", box = { -10, 10 } })
    settles({ 3 }, { "x + 1e5000 = 1e5000 + 3", box = { -10, 10 } })
    settles({ 0, 20 }, { "abs(x - 10) + 1e16 = 1e16 + 10", box = { -200, 200 } })
    settles({ -2, 2 }, { "(x + 1e16)^2 - 1e32 - 2e16*x = 4", box = { -5, 5 } })
    settles({ { 2, sqrt(7) - 4 } }, { "x^3 + 1e30 = 1e30 + 8", "(y + 2*x)^2 + x = 9", box = { -3, 3 } })
    settles({ 100 }, { "x^200 = 1e400", box = { 90, 110 } })
    settles({}, { "x = a^2 - 2*b^2", over = { a = "integers", b = "integers" },
      box = { x = { -0.5, 0.5 }, a = { 131836320, 131836330 }, b = { 93222350, 93222360 } } })
    settles({}, { "x = exp(pi*sqrt(163)) - 640320^3", box = { 0, 1 } })
    settles({ math.exp(1) }, { "x = (1 + 1e-16)^1e16", box = { 0, 10 } })
    settles({ 1 - 1e-10, 1 + 1e-10 }, { "x^2 - 2*x + 1 = 1e-20", box = { 0, 3 } })
    settles({}, { "x^2 - 2*x + 1 = -1e-20", box = { 0, 3 } })
  end)

  it("is settled at and near zero", function()
    settles({ -1e-40, 1e-40 }, { "x^2 = 1e-80", box = { -1, 1 } })
    settles({ -1e-300, 1e-300 }, { "x^2 = 1e-600", box = { -1, 1 } })
    settles({ 1e-40 }, { "x + 1 = 1 + 1e-40", box = { -1, 1 } })
    settles({}, { "x + 1 = 1 - 1e-40", box = { 0, 1 } })
    settles({ { 0, 0, 1, 15 } }, { "7*a + 7*b - 4*c - d + d*a = -19", "9*a + 3*b + 6*c + 2*d + a*d = 36",
      "5*a - b + 4*c - 4*d + d*a = -56", "6*a + 2*b + 4*c + 5*d + a*b = 79",
      box = { { -0.01, 0.01 }, { -0.01, 0.01 }, { 0.99, 1.01 }, { 14.99, 15.01 } } })
  end)

  it("is settled for Wilkinson's polynomial and Hilbert's matrix", function()
    local coefficients, terms, roots = { [0] = mp.new(1) }, {}, {}
    for k = 1, 20 do
      for i = k, 0, -1 do coefficients[i] = (coefficients[i - 1] or 0) - k * (coefficients[i] or mp.new(0)) end
      roots[k] = k
    end
    for i = 0, 20 do -- each is the sum of two doubles
      local head = coefficients[i]:double()
      terms[i + 1] = ("(%.0f + %.0f)*x^%d"):format(head, (coefficients[i] - head):double(), i)
    end
    settles(roots, { table.concat(terms, " + ") .. " = 0", box = { 0, 21 } })

    local hilbert, root = { box = { -5, 5 } }, {}
    for i = 1, 14 do
      for j = 1, 14 do terms[j] = ("(x%d - %d/7)/%d"):format(j, j, i + j - 1) end
      hilbert[i], root[i] = table.concat(terms, " + ", 1, 14) .. " = 0", i / 7
    end
    settles({ root }, hilbert)
  end)

  it("lies within its radius, which is tight", function()
    for text, truth in pairs {
      ["x^2 = 2"] = mp.new(2):sqrt(), ["exp(x) + 1e9 = 1e9 + 3"] = mp.new(3):log(), ["3*x = 1"] = mp.new(1) / 3,
      ["x = exp(pi*sqrt(163)) - 640320^3 - 743"] = (mp.new(-1):acos() * mp.new(163):sqrt()):exp()
        - mp.new(640320) ^ 3 - 743,
      ["p(x) + 1e20 = 1e20 + 4.25"] = 3 - (mp.new(7):sqrt() - 1) / 4,
    } do
      for _, method in ipairs { "complete", "extractor" } do
        local found = ps.solve { text, box = { 0.25, 3 }, method = method }
        assert.equal(1, #found, text)
        assert.is_true((truth - found[1].x):abs() <= found.info[1].radius and found.info[1].radius < 1e-13, text)
      end
    end
    assert.equal(0, ps.solve { "x^2 = 4", box = { 0, 3 } }.info[1].radius)
  end)

  it("stays undecided if rounded constants leave it wide", function()
    local big = 1e14 * sqrt(2)
    local found = gives({}, { f = function(x) return x + big - (big + 3) end, box = { 0, 10 } }, "undecided")
    assert.is_true(solutions.covered({ 3 }, found.undecided))
  end)

  it("meets spare equations and borders beyond the last digit", function()
    for _, method in ipairs { "complete", "extractor" } do
      local function problem(second) return { "exp(x) = 3", second, box = { 0, 2 }, method = method } end
      gives({}, problem "exp(2*x) = 9 + 1e-60")
      gives({}, problem "x <= log(3) - 1e-60")
      gives({}, problem "x > log(3)")
      gives({ log(3) }, problem "x < log(3) + 1e-60")
      assert.is_false(gives({ log(3) }, problem "exp(2*x) = 9").info[1].proved)
    end
  end)

  it("is checked exactly if it is a fraction, a surd or a fraction of pi", function()
    settles({ 1 / 3 }, { "3*x = 1", "9*x^2 = 1", box = { 0, 1 } })
    settles({}, { "x^2 = 0.01", "x > 0.1", box = { 0, 1 } })
    settles({ { -sqrt(2), sqrt(2) } }, { "x^2 = 2", "y^2 = 2", "x < y", box = { -2, 2 } })
    settles({ 2 * math.pi }, { "sin(x) = 0", "x > pi", box = { 0, 7 } })
  end)

  it("has all its digits if it is multiple, and a near miss is none", function()
    local a, b = (sqrt(3) + log(2)) / 2, (sqrt(3) - log(2)) / 2
    for _, case in ipairs {
      { "exp(x)^3 - 9*exp(x)^2 + 27*exp(x) - 27", log(3) }, { "(exp(x) - 3)^20", log(3) },
      { "sqrt(exp(x) - 2)", log(2) },
      { "(x + y - sqrt(3))^2 + 100*(x - y - log(2))^2", { a, b } },
    } do
      gives({ case[2] }, { case[1] .. " = 0", box = { 0, 2 } }, "undecided")
    end
    for _, method in ipairs { "complete", "extractor" } do
      gives({}, { "exp(x)^2 - 6*exp(x) + 9 + 1e-50 = 0", box = { 0, 2 }, method = method })
      gives({}, { "x^2 + x*y + y^2 - x - y + 1/3 + 1e-40 = 0", box = { 0, 1 }, method = method })
      gives({}, { "x - 1 + exp(-1/y^2) = 0", "x - 1 - exp(-1/y^2) = 0", box = { -2, 2 }, method = method })
    end
  end)
end)

describe("steps and conditions over the reals", function()
  for _, case in ipairs {
    { "floor(x) + x = 4", { 2 } }, { "floor(x) + x = 5", {} }, { "ceil(3*x) + 3*x = 2", { 1 / 3 } },
    { "x % 3 = 0", { -3, 0, 3 } }, { "sign(x^2 - 2) = 0", { -sqrt(2), sqrt(2) } },
    { "x^2 = 2 and floor(x^2) = 1", {} }, { "is_integer(x^2) and 2 < x < 2.5", { sqrt(5), sqrt(6) } },
    { "x^2 = 4 and is_prime(x)", { 2 } }, { "x^2 = 2 and (x > 1 or log(-x) > 5)", { sqrt(2) } },
    { "x^2 = 2 and (x^2 < 2 or x > 0)", { sqrt(2) } },
    { "x^2 = 3 or (x^2 = 2 and x > 0)", { -sqrt(3), sqrt(2), sqrt(3) } },
  } do
    it("are settled in " .. case[1], function() settles(case[2], { case[1], box = { -5, 5 } }) end)
  end

  it("give the extractor no root that is only a limit", function()
    gives({}, { "floor(x) + x = 5", box = { -5, 5 }, method = "extractor" })
    gives({ sqrt(2) }, { "x^2 = 2 and (x > 1 or log(-x) > 5)", box = { -5, 5 }, method = "extractor" })
  end)
end)

describe("a discrete point", function()
  it("is decided in ball arithmetic where doubles cannot", function()
    settles({ 5, 12, 14, 30, 38, 42, 44, 45, 55, 58 }, { "floor(pi*10^n) % 10 = 9", over = "integers",
      box = { 1, 60 } })
    settles({}, { "exp(pi*sqrt(n)) = 640320^3 + 744", over = "integers", box = { 1, 200 } })
    local far = { 214112296674600, 214112296674700 } -- the tangent is 3855691461342749.08
    settles({ 214112296674652 }, { "tan(n) > 3855691461342700", over = "integers", box = far })
    settles({}, { "1e15 < tan(n) < 3855691461342700", over = "integers", box = far })
  end)

  it("is not proved by the BPSW test, beside a real unknown either", function()
    for _, problem in ipairs { { box = { n = { 60, 90 } } }, { "x^2 = n", box = { n = { 60, 90 }, x = { 0, 10 } } } } do
      problem[#problem + 1], problem.over = "is_prime(2^n - 1)", { n = "integers" }
      local found = ps.solve(problem)
      assert.same({ 2, 61, 89, true, false },
        { #found, found[1].n, found[2].n, found.info[1].proved, found.info[2].proved })
    end
  end)
end)

describe("a residual that drowns in its rounding", function()
  local function osborne(e, a, b, c, u, v)
    local residuals = {}
    for i, y in ipairs { 0.844, 0.908, 0.932, 0.936, 0.925 } do
      residuals[i] = a + b * e(-10 * (i - 1) * u) + c * e(-10 * (i - 1) * v) - y
    end
    return residuals
  end

  it("is no root of a tape", function()
    gives({}, { "exp(x) - exp(y) = 1", "x = y", box = { 0, 100 } })
    gives({}, { "x^2 - y^2 = 1", "x = y", box = { 0, 1e8 }, method = "extractor" })
    gives({ { 1, 1e7 } }, { "x + y^2 = 1e14 + 1", "y = 1e7", box = { { 0, 2 }, { 0, 2e7 } }, method = "extractor" })
    assert.not_equal("root", select(2, ps.newton { "exp(x) - exp(y) = 1", "x = y", x0 = 50 }).status)
  end)

  it("is no root of a callback", function()
    for _, case in ipairs {
      { function(x) return (math.exp(x) - 1) / x end, { -5, 5 } },
      { function(x) return 1 - math.exp(x) / (1 + math.exp(x)) end, { 0, 100 } },
      { function(x) return sqrt(x) + 1e-8 end, { 0, 1 } }, { function(x) return sqrt(x - 1) + 1e-9 end, { 1, 2 } },
      { function(x) return x + 1 + 1e30 - 1e30 end, { 0, 1 } },
      { function(x) return (x - 2) ^ 3 / (x - 2) end, { 0, 5 } },
      { function(h) return h * ps.array { 5e14, 6e14, 7e14 } - ps.array { 3.3e-19, 4.0e-19, 4.6e-19 } end, { 0, 1 } },
    } do
      gives({}, { f = function(x) return x == x and case[1](x) end, box = case[2] })
    end
    for _, scale in ipairs { 1, 1e-20, 1e20 } do
      gives({}, { f = called_back(function(x, y) return { scale * (math.exp(x) - 1 - math.exp(y)), x - y } end),
        box = { 0, 100 }, max_evaluations = 20000 })
    end
  end)

  it("is no root of Osborne's sums of exponentials", function()
    for _, e in ipairs { ps.exp, math.exp } do
      local found = ps.solve(copy { f = function(a, b, c, u, v) return osborne(e, a, b, c, u, v) end,
        box = { -10, 10 }, method = "extractor" })
      for _, s in ipairs(found) do
        local x = {}
        for j = 1, 5 do x[j] = mp.new(s[j]) end
        for _, r in ipairs(osborne(mp.exp, table.unpack(x))) do assert.near(0, r:double(), 1e-9) end
      end
    end
  end)

  it("is no root of a fit to data of 13 digits", function()
    local function residuals(a, k, b, l)
      local all = {}
      for i = 0, 23 do
        local t = i / 20
        local y = tonumber(("%.12e"):format(0.8607 * math.exp(-3 * t) + 1.5576 * math.exp(-5 * t)))
        all[i + 1] = a * ps.exp(-k * t) + b * ps.exp(-l * t) - y
      end
      return all
    end
    assert.equal("minimum", select(2, ps.newton { f = residuals, x0 = { 0.8, 2.9, 1.6, 5.1 } }).status)
  end)

  it("is told from a true curve of a callback", function()
    local found = ps.solve(copy { f = called_back(function(x, y) return { y - x ^ 3, 2 * y - 2 * x * x * x } end),
      box = { -1, 1 } })
    assert.is_true(#found > 20)
    for _, s in ipairs(found) do assert.near(s.x ^ 3, s.y, 1e-12) end
  end)
end)

describe("a traced function", function()
  it("has its constants read as decimals and multiples of pi", function()
    settles({ 1000000 }, { f = function(x) return 0.003247 * x - 3247 end, over = "integers", box = { 1, 2000000 } })
    settles({ 19 }, { f = function(x) return ps.sin(x * (11 * math.pi / 19)) end, over = "integers", box = { 1, 20 } })
  end)

  it("is called back if its trace may have missed a branch", function()
    local old = coroutine.wrap(function(t) while true do t = coroutine.yield { t[1] == 3 and 0 or t[1] - 5 } end end)
    for _, f in ipairs {
      function(x) return old({ x })[1] end,
      function(x) return select(2, pcall(table.concat, { x })) == "3" and 0 or x - 5 end,
      function(x) return (x == 3 or x == 5) and 0 or 1 end,
    } do
      gives({ 3, 5 }, { f = f, over = "integers", box = { -20, 20 } })
    end
  end)

  it("is exact in remainders", function()
    settles({}, { f = function(x) return x * x % 10 end, over = "integers", box = { 5000000001, 5000000009 } })
    settles({ 1, 3, 9, 27, 81, 171 }, { f = function(n) return (2 ^ n + 1) % n end, over = "integers",
      box = { 1, 200 } })
    settles({ 153, 370, 371, 407 }, { over = "integers", box = { 100, 999 },
      f = function(n) return (n // 100) ^ 3 + (n // 10 % 10) ^ 3 + (n % 10) ^ 3 - n end })
  end)
end)

describe("generated systems with planted roots", function()
  it("get no wrong answer", function()
    local generate, judge = require "spec.soundness.generate", require "spec.soundness.judge"
    for index = 1, 120 do
      local system = generate(99, index)
      for _, way in ipairs(judge.ways(system)) do assert.is_nil((judge.run(system, way)), judge.show(system, way)) end
    end
  end)
end)

describe("a called-back multiple root", function()
  it("is returned once, though the points between its copies round symmetrically", function()
    local found = ps.solve(copy { box = { -10, 10 }, f = function(x, y)
      local line = 7 * (y + x - 2) - 5
      return math.exp(x) - 1 - x, line, line ^ 2
    end })
    assert.equal(1, #found)
    assert.near(19 / 7, found[1].y, 1e-7)
  end)

  it("is returned once from a curved valley, whose equation is also there squared", function()
    for k = 1, 3 do
      local found = ps.solve(copy { box = { -5, 5 }, max_starts = 2, f = function(x, y)
        local valley = 2 * (y + k * x ^ 2)
        return math.exp(x) - 1 - x, valley, valley ^ 2
      end })
      assert.equal(1, #found)
      assert.near(0, found[1].x, 1e-7)
    end
  end)

  it("is returned once where the equations share their noise", function()
    local found = ps.solve(copy { "x < -1", vars = { "x", "y", "n" }, over = { n = "integers" }, max_starts = 12,
      box = { { -10, 10 }, { -10, 10 }, { 0, 2 } }, f = function(x, y, n)
        local u = math.min(x, 99) + 1 - n -- (u^2 - 5)^2 (7 u + 4), multiplied out
        local p = 7 * u ^ 5 + 4 * u ^ 4 - 70 * u ^ 3 - 40 * u ^ 2 + 175 * u + 100
        return p + (y - x + 3 * p), y - x + 3 * p
      end })
    for i = 2, #found do assert.is_true(found[i].x - found[i - 1].x > 0.1) end
    assert.same({ true, false }, { #found > 1, found.stats.traced })
  end)

  it("does not slip past a strict inequality within its smear", function()
    local found = ps.solve(copy { "x < 0", vars = { "x", "y" }, box = { -10, 10 }, max_starts = 12, f = function(x, y)
      local flat = x - math.sin(x)
      local second = ((y - x) ^ 2 - 2) * (3 * (y - x) - 3) - flat
      return flat - second, second
    end })
    assert.equal(0, #found) -- the equations force x = 0
    for multiplicity = 4, 5 do
      assert.equal(0, #ps.solve(copy { "x ~= 0", vars = { "x", "y" }, box = { -3, 2 }, max_starts = 4,
        f = function(x, y)
          local cubic = 7 * math.abs(x + y) ^ 2 * (x + y) - 21 * (x + y)
          return x ^ multiplicity + cubic + 3 * cubic, cubic
        end }))
    end
  end)
end)

describe("a called-back tail that covers the box's corners", function()
  it("is not taken for an equation that always holds", function()
    local found = ps.solve(copy { over = { "reals", "reals", "integers" }, box = { -10, 10 },
      f = function(x, y, n) return x - n, 1 - 1 / (1 + math.exp(-9 * (y + 2 * x ^ 2))) end })
    assert.equal(0, #found)
  end)
end)

describe("ps.count", function()
  it("counts a cell once, though one technique disposes of it while another is the favourite", function()
    for _, limit in ipairs { 30, 300, 2000 } do
      local inside = 0
      for x = 1, limit do inside = inside + math.floor(math.sqrt(limit * limit - x * x)) end
      local problem = { "x^2 + y^2 <= r^2", constants = { r = limit }, over = "integers", box = { 1, limit } }
      assert.same({ inside, "complete" }, { ps.count(problem) })
    end
  end)
end)

describe("the tail of tanh, added to a term that vanishes along a line", function()
  it("is no root, however far out", function()
    local line = "(atan(y - x) - 0.1)"
    local mixed = "(1 - tanh(5*x) - " .. line .. ")"
    for x = 20, 190, 17 do
      local _, report = ps.newton { mixed .. " = 0", line .. " + 3*" .. mixed .. " = 0",
        x0 = { x, x + math.tan(0.1) }, box = { -200, 200 } }
      assert.are_not.equal("root", report.status)
    end
  end)
end)

describe("a called-back double root that an inequality excludes", function()
  it("is not returned from the edge of its smear", function()
    for seed = 1, 40 do
      local found = ps.solve { "x ~= 0", box = { -10, 10 }, method = "extractor", seed = seed, f = function(x, y)
        local double, line = math.exp(x) - 1 - x, y + 2 * x + 1
        return double, (line - 4) * 2 * line + 4 * double
      end }
      assert.equal(0, #found)
    end
  end)
end)

describe("simple roots 2e-6 apart", function()
  it("are each placed to 13 digits", function()
    local pair, line = "1*(x + -2)^2 + 6*(x + -2) + 9 - 1e-12", "14*(y + 2*x^1)^2 + 47*(y + 2*x^1) + 30"
    local mixed = "(" .. pair .. " + 1*(" .. line .. "))"
    local found = ps.solve { mixed .. " = 0", line .. " + 3*" .. mixed .. " = 0", box = { -10, 10 },
      method = "complete" }
    assert.equal(4, #found)
    for i, root in ipairs(found) do
      assert.near(1e-6, math.abs(root.x + 1), 1e-13)
      assert.is_true(found.info[i].radius < 1e-13)
    end
  end)
end)
