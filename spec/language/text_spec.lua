local expect = require "spec.support.expect"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local function value_of(text, constants)
  local found = ps.solve { "x = " .. text, constants = constants, over = "integers", box = { -1e6, 1e6 } }
  assert.equal("complete", found.status, text)
  return found[1] and found[1].x
end

local function have_values(cases)
  for text, value in pairs(cases) do assert.equal(value, value_of(text) or false, text) end
end

local function solve(...) return ps.solve { over = "integers", box = { 0, 4 }, ... } end

local function refuses(words, description)
  if description.box == nil then description.box = { 0, 1 } end
  expect.error(words, ps.solve, description)
end

describe("equation text", function()
  it("has Lua's precedence and exact literals", function()
    have_values { ["-2^2"] = -4, ["2^3^2"] = 512, ["8 * 2^-1"] = 4, ["7 - 2 - 1"] = 4, ["8/2/2"] = 2,
      ["(0.1 + 0.2) * 10"] = 3, ["1e30 + 1 - 1e30"] = 1, ["p(25)"] = 97, ["cos(pi)"] = -1,
      ["-7 // 2"] = -4, ["-7 % 3"] = 2, ["7 % -3"] = -2, ["2 * 7 % 4"] = 2, ["100 // 7 % 4 * 3"] = 6,
      ["10 * (0.7 % 0.2)"] = 1, ["0.6 // 0.2"] = 3, ["1 % 0"] = false, ["1 // 0"] = false }
  end)

  it("takes the signs that come with pasted text", function()
    have_values { ["3 × 4 − 2·5"] = 2, ["−3² + 2³"] = -1, ["2¹⁰ ÷ 4"] = 256, ["8·2⁻¹"] = 4, ["cos(2·π)"] = 1,
      ["1\u{A0}+\u{202F}2"] = 3, ["2^3²"] = 512 }
    solutions.exactly({ { 1 }, { 3 } }, solve("1 ≤ x ≠ 2", "3 ≥ x"))
  end)

  it("keeps and, or and not as names", function()
    solutions.exactly({ { 1, 3, 2 } }, solve("and = 1", "or = 2 * and", "not - or = and"))
    solutions.exactly({ { 1, 2 } }, solve("and = 1 and or = 2"))
  end)

  it("has three-valued logic", function()
    solutions.exactly({ { 0 }, { 2 } }, solve("x = 0 or 2/x = 1"))
    solutions.exactly({ { 0 }, { 1 }, { 3 }, { 4 } }, solve("not (x > 0 and 2/x = 1)"))
    solutions.exactly({ { 1 }, { 3 }, { 4 } }, solve("not (2/x = 1)"))
    solutions.exactly({ { 1 }, { 3 } }, solve("not (x > 3 or 2/x = 1)"))
    solutions.exactly({ { 0 }, { 4 } }, solve("x = 0 or x > 2 and not is_prime(x)"))
    solutions.exactly({ { 1 }, { 3 } }, solve("not x % 2 = 0"))
    solutions.exactly({ { 2 } }, solve("is_prime(x) + is_prime(x + 1) = 2"))
  end)

  it("marks the place of an error", function()
    refuses("equation 2, column 8: expected an operator, found 'x'; a product needs '*'\n"
      .. "  x^2 = 2x\n         ^", { "x = 1", "x^2 = 2x" })
    refuses("column 7: expected an operator, found 'π'; a product needs '*'\n  x² ≤ 2π\n        ^", { "x² ≤ 2π" })
    refuses("column 4: expected a number, a name or '(', found '*'; a power is written '^'", { "x **2 = 1" })
    refuses("column 8: expected ')', found '='", { "(x + 1 = 2" })
    refuses("expected a relation such as '= 0', found the end", { "x + 1" })
    refuses("column 3: expected a relation such as '= 0', found 'and'", { "x and y = 1" })
    refuses("column 11: expected a relation such as '= 0', found the end", { "x = 1 or 2" })
    refuses("how far 'not' reaches", { "not is_prime(x) < x" })
    refuses("'log' takes one argument, not 2", { "log(x, 2) = 0" })
    refuses("'gcd' takes two or more arguments, not 1", { "gcd(x) = 0" })
    refuses("'sigma' takes one or two arguments, not 3", { "sigma(x, 1, 2) = 0" })
    refuses("column 5: 'yy' is not one of the unknowns", { "x = yy", vars = { "x", "y" } })
    refuses("column 3: expected an operator, found '.'", { "os.exit() = 1" })
  end)

  it("explains other notations", function()
    for text, words in pairs {
      ["x = 1, y = 2"] = "a string of its own", ["math.sin(x) = 0"] = "bare names", ["x mod 3 = 1"] = "with '%'",
      ["x = 1 (mod 3)"] = "with '%'", ["x ≡ 1"] = "with '%'", ["n! = 6"] = "factorial(n)", ["a | b"] = "divides(a, b)",
      ["|x| = 1"] = "abs(x)", ["x(x + 1) = 6"] = "a product needs '*'", ["ab(ab + 1) = 6"] = "a product needs '*'",
      ["x = 1 && y = 1"] = "write 'and'", ["x = 1 || y = 1"] = "write 'or'", ["!is_prime(x)"] = "write 'not'",
      ["Sin[x] = 0"] = "round brackets", ["x <> 1"] = "'~='", ["x =< 1"] = "'<='",
      ["x = 1 AND y = 1"] = "lower case", ["sqrt x = 2"] = "as in sqrt(x)", ["log10(x) = 1"] = "log(x) / log(10)",
    } do
      refuses(words, { text })
    end
  end)

  it("suggests a function only if it is near, or another system's name for the same", function()
    for wrong, right in pairs { sine = "sin", isprime = "is_prime", PrimeQ = "is_prime", eulerphi = "totient",
      EulerPhi = "totient", Mod = "%", mod = "%", ln = "log", numdiv = "divisor_count", GCD = "gcd", totent = "totient",
      nextprime = "next_prime", PowerMod = "powmod", primepi = "prime_pi", divisor_sigma = "sigma" } do
      refuses(("unknown function '%s'; did you mean '%s'?"):format(wrong, right), { wrong .. "(x) = 0" })
    end
    for _, name in ipairs { "fibonacci", "zeta", "erf", "less" } do
      refuses("unknown function '" .. name .. "'. The functions are Li, R, abs", { name .. "(x) = 0" })
    end
  end)

  it("notes what is legal but likely a slip", function()
    for text, words in pairs { ["p(p + 1) = 6"] = "p*(...)", ["xy + x = 3"] = "x*y", ["abc = a + b + c"] = "a*b*c",
      ["x ~= y ~= z"] = "distinct", ["n!= 6"] = "factorial", ["is_prime(n) = true"] = "'true'",
      ["sigma(n, -1) = 2"] = "'k'" } do
      local notes = solve(text).notes
      assert.equal(1, #notes, text)
      assert.truthy(notes[1]:find(words, 1, true), notes[1])
    end
    for _, text in ipairs { "p(n) = q", "xy = z", "x1 = x", "sum = s", "x ~= y < z ~= 1", "n != 6", "x ~= (y ~= z)" } do
      assert.same({}, solve(text).notes, text)
    end
  end)
end)

describe("constants", function()
  it("are numbers, read as in a traced function, or text", function()
    assert.equal(3, value_of("30 * c", { c = 0.1 }))
    assert.equal(1, value_of("c - 2^100", { c = "2^100 + 1" }))
    assert.equal(-1, value_of("c - 2^63", { c = math.maxinteger }))
    assert.equal(-1, value_of("cos(3 * c)", { c = math.pi / 3 }))
    assert.equal(0, value_of("c - c", { c = math.sqrt(2) }))
    assert.equal(120, value_of("b", { a = 5, b = "factorial(a)", unused = 1 }))
    assert.equal(6, value_of("c // 10^7 - totient(2^67 - 1) % 2", { c = "nth_prime(4 * 10^6)" }))
    assert.same({ "x" }, ps.solve { "x = c", constants = { c = 1 }, box = { 0, 2 } }.vars)
  end)

  it("are checked", function()
    for words, constants in pairs { ["'constants' must be a table"] = 5, ["goes by name"] = { 1 },
      ["'constants.c' must be a finite number"] = { c = 1 / 0 }, ["not false"] = { c = false },
      ["'constants.c', column 3: expected a number"] = { c = "2^" }, ["'x' is not a constant"] = { c = "x + 1" },
      ["defined by itself"] = { c = "d", d = "2 * c" } } do
      refuses(words, { "x = c", constants = constants })
    end
    refuses("'c' is both", { "x = c", vars = { "x", "c" }, constants = { c = 1 } })
  end)
end)
