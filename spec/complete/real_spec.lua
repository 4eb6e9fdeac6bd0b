local ps = require "pspline"
local solutions = require "spec.support.solutions"

local solve, match, covered = solutions.solve, solutions.match, solutions.covered
local pi = math.pi

local function complete(roots, description, tolerance)
  local found = solve(description)
  match(roots, found, tolerance, description[1])
  assert.equal("complete", found.status, description[1])
  return found
end

describe("the complete search over the reals", function()
  for _, case in ipairs((require "spec.support.real_roots")) do
    it("proves the roots of " .. case.name, function()
      local found = complete(case.roots, solutions.describe(case))
      for _, info in ipairs(found.info) do assert.is_true(info.proved) end
    end)
  end

  for _, case in ipairs((require "spec.support.awkward_roots")) do
    it("copes with " .. case.name, function()
      local found = ps.solve(solutions.describe(case))
      match(case.roots, found, case.tolerance)
      assert.is_true(#found.undecided <= 4)
    end)
  end

  it("returns and marks a root within rounding of the edge", function()
    local found = complete({ 0, pi, 2 * pi }, { "sin(x) = 0", box = { 0, 2 * pi } })
    assert.same({ true, false, true }, { found.info[1].on_edge, found.info[2].on_edge, found.info[3].on_edge })
    assert.equal(2 * pi, found[3].x)
    complete({}, { "x^2 = 2", box = { 0, math.sqrt(2) - 1e-13 } })
  end)

  it("separates close roots, and roots of very different sizes", function()
    complete({ 1, 1 + 1e-9 }, { "(x - 1)*(x - 1.000000001) = 0", box = { -1e6, 1e6 } }, 1e-13)
    local found = solve { "(x - 1e-20)*(x + 1e-20)*(x - 1e100) = 0", box = { -1e101, 1e101 } }
    assert.equal("complete", found.status)
    for i, root in ipairs { -1e-20, 1e-20, 1e100 } do assert.near(1, found[i].x / root, 1e-12) end
  end)

  it("finds thousands of roots, each once", function()
    local found = solve { "sin(x) = 0", box = { 1, 10000 } }
    assert.same({ "complete", 3183 }, { found.status, #found })
    for k, root in ipairs(found) do assert.near(k * pi, root.x, 1e-10) end
  end)

  it("applies inequalities, also where they are tight", function()
    local root = math.sqrt(2)
    complete({ root }, { "x^2 = 2", "x > 0", box = { -2, 2 } })
    complete({ 1 }, { "x^3 = x", "x > 0", box = { -2, 2 } })
    complete({ 0, 1 }, { "x^3 = x", "x >= 0", box = { -2, 2 } })
    complete({ { -root, -root }, { -root, root }, { root, root } }, { "x^2 = 2", "y^2 = 2", "x <= y", box = { -2, 2 } })
    match({ { -root, root } }, solve { "x^2 = 2", "y^2 = 2", "x < y", box = { -2, 2 } })
  end)

  it("takes more equations than unknowns", function()
    local found = complete({ { 3, 4 } }, { "x^2 + y^2 = 25", "x + y = 7", "y - x = 1", box = { -9, 9 } })
    assert.is_true(found.info[1].proved)
    complete({}, { "x^2 + y^2 = 25", "x + y = 7", "y - x = 1.000000001", box = { -9, 9 } })
    complete({}, { "x = 1", "x = 1 + 1e-20", box = { 0, 2 } })
    complete({ { 0, math.sqrt(2) } }, { "x = 0", "y^2 = 2", "x*y = 0", box = { 0, 2 } })
  end)

  it("mixes reals with integers and primes", function()
    local roots = {}
    for _, n in ipairs { 2, 3, 5, 7 } do roots[#roots + 1] = { n, n ^ (1 / 3) } end
    complete(roots, { "x^3 = n", over = { n = "primes", x = "reals" }, box = { 0, 10 } })
    complete({ { 3, 4, math.log(7) } },
      { "a^2 + b^2 = 25", "a < b", "exp(x) = a + b", over = { "integers", "integers", "reals" }, box = { 1, 9 } })
  end)

  it("proves roots beside a part that is at the end of its domain, but constant", function()
    local over, root = { n = "integers", x = "reals" }, math.sqrt(2)
    complete({ { 0, -root }, { 0, root } }, { "x^2 = 2 + sqrt(n)", over = over, box = { n = { 0, 0 }, x = { -5, 5 } } })
    complete({ { 1, 0 }, { 2, -1 }, { 2, 0 } }, { "x^n + x = 0", over = over, box = { n = { 1, 2 }, x = { -5, 5 } } })
  end)

  it("gives an expanded polynomial's roots all their digits", function()
    local coefficients, terms, roots = { [0] = 1 }, {}, {}
    for k = 1, 15 do -- times x - k/7, kept in integers as 7x - k
      for i = k, 0, -1 do coefficients[i] = 7 * (coefficients[i - 1] or 0) - k * (coefficients[i] or 0) end
      roots[k] = k / 7
    end
    for i = 0, 15 do terms[i + 1] = ("(%d)*x^%d"):format(coefficients[i], i) end
    complete(roots, { table.concat(terms, " + ") .. " = 0", box = { 0, 3 }, max_evaluations = 1e5 }, 1e-13)
    complete({}, { "x + 1e13 = 1e13 + 1.002", box = { 0, 1 } })
  end)

  it("holds an unknown whose side is one point", function()
    complete({ { 2, math.sqrt(2) } }, { "y^2 = x", box = { x = { 2, 2 }, y = { 0, 3 } } })
  end)

  it("never loses a planted root of any function", function()
    math.randomseed(5)
    local domains = {
      sin = { -30, 30 }, cos = { -30, 30 }, tan = { -9, 9 }, exp = { -40, 40 }, log = { 0, 50 }, sqrt = { 0, 50 },
      abs = { -9, 9 }, p = { -5, 3000 }, dp = { 2, 30 }, pinv = { -5, 30000 }, dpinv = { 3, 100 },
      sin_p = { 0, 30 }, cos_p = { 0, 30 }, tan_p = { 0, 15 }, exp_neg_p = { 0, 9 }, log_p = { 0, 300 },
      asymptote = { 2, 1e4 }, dasymptote = { 2, 1e4 }, li = { 0, 9 }, Li = { 0, 1e3 }, R = { 0, 50 },
    }
    local names = {}
    for name in pairs(domains) do names[#names + 1] = name end
    table.sort(names)
    for _, name in ipairs(names) do
      local f, lo, hi = ps[name], table.unpack(domains[name])
      for _ = 1, 10 do
        local planted = lo + (hi - lo) * math.random() ^ 2
        local level = f(planted)
        local found = solve { f = function(x) return f(x) - level end, box = { lo - 1, hi } }
        local label, nearest = ("%s at %.17g"):format(name, planted), math.huge
        for _, root in ipairs(found) do
          nearest = math.min(nearest, math.abs(root[1] - planted))
          assert.near(level, f(root[1]), 1e-8 * math.max(1, level ^ 2), label)
        end
        assert.is_true(nearest <= 1e-9 * math.max(1, planted), label)
      end
    end
  end)

  it("finds a root at each sign change of random expressions, and no false one", function()
    math.randomseed(6)
    local forms = { "(%s + %s)", "(%s - %s)", "(%s * %s)", "(%s / (2 + (%s)^2))", "sin(%s)", "cos(2*%s)",
      "abs(%s)", "sqrt(1 + (%s)^2)", "exp(sin(%s))", "2^cos(%s)", "(2 + sin(%s))^sin(%s)", "p(4*cos(%s))" }
    local function random_text(depth)
      if depth == 0 then return math.random(4) > 1 and "x" or ("%.2f"):format(3 * math.random()) end
      return forms[math.random(#forms)]:format(random_text(depth - 1), random_text(depth - 1))
    end
    local changes = 0
    for _ = 1, 100 * (tonumber(os.getenv("PSPLINE_ROUNDS")) or 1) do
      local text = ("%s - %.4f - x/9"):format(random_text(3), math.random())
      local f, found = load("local x = ... return " .. text, text, "t", ps), solve { text .. " = 0", box = { -4, 4 } }
      for _, root in ipairs(found) do assert.near(0, f(root.x), 1e-10, text) end
      for x = -4, 3.99, 1 / 128 do
        if f(x) * f(x + 1 / 128) < 0 then
          changes = changes + 1
          local seen = false
          for _, root in ipairs(found) do seen = seen or covered(root, { { { x, x + 1 / 128 } } }) end
          assert.is_true(seen, text .. " near " .. x)
        end
      end
    end
    assert.is_true(changes > 100)
  end)
end)

describe("what the complete search cannot settle", function()
  local function area(boxes)
    local total = 0
    for _, box in ipairs(boxes) do total = total + (box[1][2] - box[1][1]) * (box[2][2] - box[2][1]) end
    return total
  end

  it("is one small box for each multiple root", function()
    local found = solve { "x^5 - 7*x^4 + 19*x^3 - 25*x^2 + 16*x - 4 = 0", box = { -3, 3 } } -- (x-1)^3 (x-2)^2
    match({ 1, 2 }, found, 1e-4)
    assert.same({ "undecided", 2 }, { found.status, #found.undecided })
    for i, box in ipairs(found.undecided) do
      assert.is_true(covered({ i }, { box }) and box.x[2] - box.x[1] < 1e-3)
    end
    local roots = {}
    for k = 0, 15 do roots[k + 1] = pi / 2 + 2 * pi * k end
    match(roots, solve { "sin(x) = 1", box = { 0, 100 } }, 1e-7)
    match({ { 1, 1 } }, solve { "x^2 + y^2 = 2", "x*y = 1", box = { 0, 3 } }, 1e-6)
  end)

  it("yields a double root whose noise reaches past its box", function()
    local expanded = "1000000*x^8 - 5132000*x^7 - 35415646*x^6 + 215544000*x^5 + 299457132*x^4 - 2956032000*x^3"
      .. " + 1200587904*x^2 + 13302144000*x - 17066645568 = 0"
    local a, b, c = math.sqrt(18), math.sqrt(12), math.sqrt(2) / 1000 -- (x^2 - 18) (x^2 - 12)^2 ((1000x - 2566)^2 - 2)
    match({ -a, -b, 2.566 - c, 2.566 + c, b, a }, solve { expanded, box = { -10, 10 } }, 1e-6)
  end)

  it("holds no false root at a pole or a hole", function()
    for _, equation in ipairs { "1/(x - 0.3) = 0", "(x - 0.3)^2/(x - 0.3) = 0", "x*log(x) = 0", "abs(x)/x = 0",
      "sin(x)/x = 1", "1/tan(x) + 1/x = 0", "1/(1/x) = 0", "1/tan(x) = 1/x",
      "(x - sin(x))/x^3 = 1/6", "tan(2*x) = 1/cos(2*x)" } do
      local found = solve { equation, box = { -0.9, 0.9 }, max_evaluations = 2e6 }
      match({}, found, nil, equation)
      assert.is_true(found.status ~= "max_evaluations" and #found.undecided <= 3, equation)
    end
  end)

  it("holds no root made by overflow, underflow or a function that levels off", function()
    for _, system in ipairs {
      { "x^2 = 2000000", "2^x <= x^100" }, { "x = 800", "exp(1 - x) = exp(-x)" }, { "exp(-x) = exp(-2*x)" },
      { "x^2 = 2", "(x + 1e17) - 1e17 >= 5" }, { "1/(1 + exp(-x)) = 1" }, { "1/(1 + exp(-99*sin(x/99))) = 1" },
    } do
      match({}, solve { box = { 1, 2000 }, table.unpack(system) }, nil, system[#system])
    end
  end)

  it("holds no multiple root that a strict inequality may exclude", function()
    match({ 0.1 }, solve { "x^2 - 0.2*x + 0.01 = 0", box = { 0, 3 } }, 1e-7)
    match({}, solve { "x^2 - 0.2*x + 0.01 = 0", "x ~= 0.1", box = { 0, 3 } })
    match({}, solve { "x^4 - 4*x^2 + 4 = 0", "x^2 > 2", box = { 0, 3 } })
  end)

  it("still yields a root where the domain ends, or where two borders touch", function()
    for k = 1, 50 do match({ math.sqrt(k) }, solve { ("sqrt(%d - x^2) = 0"):format(k), box = { 0, 10 } }) end
    match({ { 1, 1 } }, solve { "x^2 + y^2 <= 2", "x + y >= 2", box = { -2, 2 }, max_evaluations = 2e6 })
  end)

  it("ends on an identity and on a singular curve, with true points only", function()
    assert.equal("undecided", solve { "sin(x)^2 + cos(x)^2 = 1", box = { 0, 1 }, max_evaluations = 1e5 }.status)
    local function cyclic(a, b, c, d)
      return { a + b + c + d, a * b + b * c + c * d + d * a, a * b * (c + d) + c * d * (a + b), a * b * c * d - 1 }
    end
    local found = solve { f = cyclic, box = { -5, 5 }, max_evaluations = 2e6 }
    assert.is_true(found.status == "undecided" and covered({ 2, 0.5, -2, -0.5 }, found.undecided))
    for _, point in ipairs(found) do
      for _, residual in ipairs(cyclic(table.unpack(point))) do assert.near(0, residual, 1e-12) end
    end
  end)

  it("covers a curve, quickly and closely", function()
    for _, curve in ipairs {
      { "x*y = 0", at = function(t) return t < pi and { 0, math.cos(t) } or { math.cos(t), 0 } end },
      { "x^2 + y^2 = 0.64", at = function(t) return { 0.8 * math.cos(t), 0.8 * math.sin(t) } end },
      { "y = x^3", "2*y = 2*x*x*x", at = function(t) return { math.cos(t), math.cos(t) ^ 3 } end },
    } do
      local found = solve { box = { -1, 1 }, table.unpack(curve) }
      assert.equal("undecided", found.status)
      assert.is_true(found.stats.evaluations < 2e5 and #found.undecided < 50 and area(found.undecided) < 2)
      for t = 0, 2 * pi, 0.01 do assert.is_true(covered(curve.at(t), found.undecided), curve[1]) end
    end
  end)

  it("covers a surface in six dimensions, and a region", function()
    local found = solve { "a^2 + b^2 + c^2 + d^2 + e^2 + f^2 = 1", box = { -1, 1 }, max_evaluations = 1e6 }
    assert.equal("undecided", found.status)
    assert.is_true(covered({ 0.5, -0.5, 0, 0.5, 0, -0.5 }, found.undecided))
    found = solve { "x + y < 1", box = { 0, 1 }, max_evaluations = 1e6 }
    assert.is_true(found.status == "undecided" and covered({ 0.2, 0.7 }, found.undecided))
  end)

  it("does not swallow the simple roots beside a stretch of roots", function()
    local found, simple = solve { "(abs(x) + x) * sin(20*x) = 0", box = { -10, 10 } }, 0
    for _, root in ipairs(found) do
      if root.x > 0.5 then simple = simple + 1 end
    end
    assert.equal(60, simple) -- k pi / 20 for k = 4 .. 63
    assert.is_true(covered({ -7 }, found.undecided))
  end)
end)
