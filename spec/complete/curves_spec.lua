-- The solvers of plane curves, alone and within the search. PSPLINE_ROUNDS=n runs n times as many.

local curves = require "spec.support.curves"
local solutions = require "spec.support.solutions"
local solve_curve = require "oracles.curves"

local ROUNDS = tonumber(os.getenv("PSPLINE_ROUNDS")) or 1
local THEORY = { "divisors", "conics", "thue", "factors", "integer_roots" }
local FAMILIES = { "quadratic", "diagonal", "pell", "parabola", "parallel_lines", "two_factors", "three_factors",
  "line_and_conic", "quotient", "form", "reducible_form", "repeated_form", "shifted_form" }
local pick, rows, sort = curves.pick, solutions.rows, solutions.sort

local function around(centre, width)
  local lo = centre - math.random(0, width)
  return { lo, lo + width }
end

local function show(box) return (" in [%d, %d] x [%d, %d]"):format(box[1][1], box[1][2], box[2][1], box[2][2]) end

local function holds(points, x, y)
  for _, point in ipairs(points) do
    if point[1] == x and point[2] == y then return true end
  end
  return false
end

describe("the solvers of curves", function()
  for seed, family in ipairs(FAMILIES) do
    it("agree with brute force on the family " .. family, function()
      math.randomseed(seed)
      local solved = 0
      for _ = 1, 100 * ROUNDS do
        local far = pick { 3, 12, 300 }
        local x, y = math.random(-far, far), math.random(-far, far)
        local curve = curves.families[family](pick { 2, 5, 30 })
        if math.random(5) > 1 then curve = curves.through(curve, x, y) end
        local box = { around(x, math.random(0, 60)), around(y, math.random(0, 60)) }
        local expected = solutions.brute_force("integers", box, curves.test(curve))
        local answered = false
        for _, solver in ipairs { "product", "conic", "thue" } do
          local points = solve_curve(solver, curve, box)
          if points then assert.same(expected, sort(points), solver .. ": " .. curves.text(curve) .. show(box)) end
          answered = answered or points
        end
        if answered then solved = solved + 1 end
      end
      assert.is_true(solved >= 99 * ROUNDS, solved)
    end)
  end

  it("agree with each other on binary forms, in the largest box", function()
    math.randomseed(21)
    local box, compared = { { math.mininteger, math.maxinteger }, { math.mininteger, math.maxinteger } }, 0
    for _ = 1, 300 * ROUNDS do
      local curve = curves.families[pick { "diagonal", "pell", "reducible_form" }](pick { 5, 40 })
      curve = curves.through(curve, math.random(-30, 30), math.random(30))
      local by_cones = solve_curve("thue", curve, box)
      local other = solve_curve("conic", curve, box) or solve_curve("product", curve, box)
      if by_cones and other then
        assert.same(sort(other), sort(by_cones), curves.text(curve))
        compared = compared + 1
      end
    end
    assert.is_true(compared > 200 * ROUNDS)
  end)
end)

describe("the search over curves", function()
  it("gives the same answers without number theory", function()
    math.randomseed(22)
    local shortened = 0
    for round = 1, 96 * ROUNDS do
      local curve = curves.families[FAMILIES[round % #FAMILIES + 1]](pick { 3, 20 })
      curve = curves.through(curve, pick { 2, 3, 5, 13, 61 }, pick { 2, 3, 7, 11, 97 })
      local problem = { curves.text(curve) .. " = 0", pick { "x <= y", "x ~= 3", "x + y > -50" }, vars = { "x", "y" },
        over = { pick { "integers", "integers", "primes" }, "integers" },
        box = { around(0, 3000), around(0, 3000) }, without = THEORY }
      problem.box[1][2] = problem.box[1][2] + 2
      local plain = solutions.solve(problem)
      problem.without = { "rows", "join" }
      local found = solutions.solve(problem)
      solutions.exactly(rows(plain), found, problem[1] .. show(problem.box))
      if found.stats.evaluations <= 4 * #found + 50 then shortened = shortened + 1 end
    end
    assert.is_true(shortened > 48 * ROUNDS, shortened)
  end)

  it("gives the same answers when a third unknown has to be fixed", function()
    math.randomseed(23)
    for round = 1, 48 * ROUNDS do
      local curve = curves.families[FAMILIES[round % #FAMILIES + 1]](3)
      local rest = pick { "k", "k^2 - 4", "2^k", "k*x*y", "k*y^2 + 1", "6/k", "(k - 1)*x + k" }
      local problem = { curves.text(curve) .. " = " .. rest, vars = { "k", "x", "y" },
        over = { pick { "integers", "primes" }, "integers", "integers" },
        box = { { -3, 12 }, around(0, 300), around(0, 300) }, without = THEORY }
      local plain = solutions.solve(problem)
      problem.without = { "rows", "join" }
      solutions.exactly(rows(plain), solutions.solve(problem), problem[1])
    end
  end)

  it("finds planted points in huge boxes", function()
    math.randomseed(24)
    local sizes = { quadratic = 1 << 40, diagonal = 1 << 45, two_factors = 1 << 45, three_factors = 1 << 28,
      line_and_conic = 1 << 28, quotient = 1 << 20, form = 1 << 9, reducible_form = 1 << 9, repeated_form = 1 << 9,
      shifted_form = 1 << 9 }
    local complete = 0
    for round = 1, 60 * ROUNDS do
      local family = FAMILIES[round % #FAMILIES + 1]
      if sizes[family] then
        local curve = curves.families[family](30)
        local x, y = math.random(-sizes[family], sizes[family]), math.random(-sizes[family], sizes[family])
        local equation = curves.text(curve) .. " = " .. curves.text(curve, ("(%d)"):format(x), ("(%d)"):format(y))
        -- A few curves degenerate into lines, which have points without end.
        local found = solutions.solve { equation, over = "integers", vars = { "x", "y" }, max_solutions = 5000,
          box = { math.mininteger, math.maxinteger }, max_evaluations = 20000 }
        if found.status == "complete" then
          assert.is_true(holds(found, x, y), equation)
          complete = complete + 1
        end
      end
    end
    assert.is_true(complete >= 40 * ROUNDS, complete)
  end)

  it("finds points next to 2^63", function()
    math.randomseed(25)
    for round = 1, 48 * ROUNDS do
      local curve = curves.families[FAMILIES[round % #FAMILIES + 1]](5)
      curve = curves.through(curve, math.random(-9, 9), math.random(-9, 9))
      local x, y = math.maxinteger - 20, math.mininteger + 20
      local expected = solutions.brute_force("integers", { { -40, 20 }, { -20, 40 } }, curves.test(curve))
      for _, row in ipairs(expected) do row[1], row[2] = row[1] + x, row[2] + y end
      local equation = curves.text(curve, ("(x - %d)"):format(x), ("(y + %d)"):format(-y)) .. " = 0"
      solutions.exactly(expected, solutions.solve { equation, over = "integers", vars = { "x", "y" },
        box = { { x - 40, x + 20 }, { y - 20, y + 40 } }, without = { "rows", "join" } }, equation)
    end
  end)
end)

describe("integer roots", function()
  it("are the planted ones, multiple or next to each other, at any size", function()
    math.randomseed(26)
    for _ = 1, 150 * ROUNDS do
      local factors, expected, seen, root = {}, {}, {}, 0
      for k = 1, math.random(6) do
        local size = 1 << pick { 2, 8, 19 }
        root = math.random(3) == 1 and root + math.random(-1, 1) or math.random(-size, size)
        factors[k] = pick { "(x - (%d))", "(x - (%d))", "(2*x - 2*(%d) + 1)", "((x - (%d))^2 + 1)" }:format(root)
        if factors[k]:find("^%(x") and not seen[root] then expected[#expected + 1], seen[root] = { root }, true end
      end
      -- Terms that cancel leave intervals nothing to see.
      local equation = table.concat(factors, "*") .. " + 3*x^7 = x^7 + 2*x^7"
      solutions.exactly(sort(expected), solutions.solve { equation, over = "integers",
        box = { -(1 << 20), 1 << 20 } }, equation)
    end
  end)

  it("take coefficients of hundreds of digits", function()
    local found = solutions.solve { "7^n*x^3 + 5^n*x = 7^n*4000000000000000000^3 + 5^n*4000000000000000000",
      over = "integers", box = { n = { 300, 302 }, x = { math.mininteger, math.maxinteger } } }
    local x = 4000000000000000000
    solutions.exactly({ { 300, x }, { 301, x }, { 302, x } }, found)
  end)
end)

describe("a product of several unknowns", function()
  it("has the solutions that brute force finds", function()
    math.randomseed(27)
    for _ = 1, 30 * ROUNDS do
      local k = { curves.coefficient(5), curves.coefficient(5), curves.coefficient(5), math.random(3) }
      local text = pick { "(%d + a)*(%d + b)*(%d + %d*c)", "(%d + a^2)*(%d + b*c + %d*b + %d*c)",
        "(%d + a)*(b*c + %d) + %d*a^%d" }:format(table.unpack(k))
      text = text:gsub("%^(%d)", function(n) return ("*a"):rep(n - 1) end) -- Lua's ^ gives floats
      local value = assert(load("local a, b, c = ... return " .. text))
      local target, over = value(pick { 2, 3, 5 }, 7, 11), { pick { "integers", "primes" }, "integers", "integers" }
      local box = { { -25, 25 }, { -20, 20 }, { -15, 30 } }
      local expected = solutions.brute_force(over, box, function(...) return value(...) == target end)
      solutions.exactly(expected, solutions.solve { text .. " = " .. target, over = over, box = box,
        without = { "rows", "join", "divisors", "conics", "integer_roots" } }, text)
    end
  end)
end)

describe("a linear factor in three unknowns", function()
  it("leaves the solutions that fixing one unknown finds", function()
    math.randomseed(28)
    local shortened = 0
    for _ = 1, 12 * ROUNDS do
      local function small() return curves.coefficient(3) end
      local rest = pick { "a^2 + b^2 + c^2 - a*b - b*c - a*c", "a*b + b*c + a*c", "(a + b)*(b + 2*c)", "a - b + 3*c",
        "a^2 - 2*c^2 + b" }
      local text = ("(a + (%d)*b + (%d)*c + (%d))*(%s)"):format(small(), pick { 1, -2, 3 }, small(), rest)
      local target = assert(load("local a, b, c = ... return " .. text))(math.random(40), 7, math.random(-40, 40))
      local problem = { text .. " = " .. (target == 0 and 6 or target), vars = { "a", "b", "c" },
        over = { "integers", pick { "integers", "primes" }, "integers" }, box = { -3000, 3000 } }
      local found = solutions.solve(problem)
      problem.without = { "planes" }
      local plain = solutions.solve(problem)
      solutions.exactly(rows(plain), found, problem[1])
      if found.stats.evaluations < plain.stats.evaluations then shortened = shortened + 1 end
    end
    assert.is_true(shortened >= 3 * ROUNDS, shortened)
  end)
end)

describe("a condition that hides a curve", function()
  local REACHES_5040 = "(B % 16)*(x % 16) + (B % 9)*(x % 9) + (B % 5)*(x % 5) + (B % 7)*(x % 7) == 0"

  it("holds where brute force says so", function()
    math.randomseed(29)
    for _ = 1, 150 * ROUNDS do
      local function polynomial(degree)
        local k = {}
        for i = 1, 3 do k[i] = i + degree < 3 and 0 or curves.coefficient(i == 3 and 500 or 9) end
        return ("((%d)*x*x + (%d)*x + (%d) + k)"):format(table.unpack(k))
      end
      local a, b, rest = polynomial(2), polynomial(math.random(2)), math.random(0, 2)
      local condition, test = table.unpack(pick {
        { "is_square(A)", "A >= 0 and math.sqrt(A) % 1 == 0" },
        { "is_square(A/2)", "A >= 0 and math.sqrt(A/2) % 1 == 0" },
        { "is_integer((A/3)/(B/2))", "B ~= 0 and 2*A % (3*B) == 0" },
        { "A % B = R", "B ~= 0 and A % B == R" },
        { "divides(B, A*x)", "B ~= 0 and A*x % B == 0" },
        { "lcm(B, 6, x) = 5040", "B*x ~= 0 and 5040 % B == 0 and 5040 % x == 0 and " .. REACHES_5040 },
        { "is_square(binomial(x + R, 2) + k)", "x + R >= 0 and math.sqrt((x + R)*(x + R - 1)//2 + k) % 1 == 0" },
      })
      local words, box = { A = a, B = b, R = rest }, { { 0, math.random(0, 2) }, around(0, 600) }
      local expected = solutions.brute_force("integers", box,
        assert(load("local k, x = ... return " .. test:gsub("%u", words))))
      condition = condition:gsub("%u", words)
      solutions.exactly(expected, solutions.solve { condition, test:find("B") and b .. " ~= 0" or "k >= 0",
        over = "integers", box = box, without = { "scan" } }, condition)
    end
  end)

  it("is solved in the largest box", function()
    local box = { 1, math.maxinteger }
    -- The solutions of Pell's equation follow from the least, here 3^2 - 8 = 1. Their x pass 2^63.
    local expected, y, earlier = {}, 1, 0
    while y > 0 and y * 1.0 < 2 ^ 63 do
      expected[#expected + 1] = { y }
      y, earlier = 6.0 * y - earlier < 2 ^ 63 and 6 * y - earlier or 0, y
    end
    solutions.exactly(expected, solutions.solve { "is_square(8*y^2 + 1)", over = "integers", box = box })
    solutions.exactly({ { 1 }, { 998244353 }, { 1000000007 }, { 998244359987710471 } },
      solutions.solve { "998244353*1000000007 % n = 0", over = "integers", box = box })
    -- Each of the two primes has 2*9 + 1 pairs of exponents whose greater is 9.
    assert.equal(19 * 19, #solutions.solve { "lcm(a, b) = 10^9", over = "integers", box = box })
    -- n (n - 1)/2 = y^2 is 8 y^2 + 1 = (2 n - 1)^2.
    local triangular = solutions.solve { "binomial(n, 2) = y^2", over = "integers", box = box }
    for i = 1, #expected - 1 do assert.equal(expected[i][1], triangular[i].y) end
  end)
end)
