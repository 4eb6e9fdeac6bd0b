-- Diophantine problems with the count of their solutions and the sum of all coordinates, both from
-- exact brute force. Unknowns are in alphabetical order.

local function case(name, count, sum, over, box, ...)
  return { name = name, count = count, sum = sum, over = over, box = box, equations = { ... } }
end

local example = "x^2 + y^2 = z^2 + 1"

return {
  case("Example 1", 34, 3948, "primes", { 2, 100 }, example),
  case("Example 2", 5, 377, "primes", { 2, 100 }, example, "z - x = 2"),
  case("Example 1 to 1000", 216, 214374, "primes", { 2, 1000 }, example),
  case("Example 1 to 10000", 1546, 16003412, "primes", { 2, 10000 }, example),
  case("Example 1 to 30000", 3724, 114192030, "primes", { 2, 30000 }, example),
  case("Example 1 in integers", 41, 2437, "integers", { 2, 40 }, example),
  case("Pythagorean primes", 0, 0, "primes", { 2, 1000 }, "x^2 + y^2 = z^2"),
  case("Goldbach", 5402, 5402000000, "primes", { 2, 1000000 }, "p + q = 1000000", "p <= q"),
  case("a shifted circle", 16, 16, "integers", { -100, 100 }, "10*x^2 - 6*x + 10*y^2 - 14*y = 52548"),
  case("Pell", 1, 9741707, "integers", { x = { 1, 100000000 }, y = { 1, 1000000 } }, "x^2 - 109*y^2 = -1"),
  case("taxicab", 258, 131030, "integers", { 1, 300 }, "a^3 + b^3 = c^3 + d^3", "a <= b", "c <= d", "a < c"),
  case("Ramanujan-Nagell", 5, 235, "integers", { n = { 1, 100 }, x = { 1, 1000000000000000 } },
    "2^n - 7 = x^2"),
  case("Erdos-Straus", 7, 79007, "integers", { 1, 100000 }, "4/73 = 1/x + 1/y + 1/z", "x <= y <= z"),
  case("past 32 bits", 0, 0, "integers", { 1, 10 }, "214748365*x - y >= 2147483650"),
  case("a square past 53 bits", 1, 94906267, "integers", { 1, 1000000000 }, "x^2 = 9007199515875289"),
  case("a non-square past 53 bits", 0, 0, "integers", { 1, 1000000000 }, "x^2 = 9007199515875288"),
  case("a near miss past 128 bits", 0, 0, "integers",
    { x = { 3967, 4007 }, y = { 4345, 4385 }, z = { 4452, 4492 } }, "x^12 + y^12 = z^12"),
  case("equal powers past 128 bits", 13, 1118, "integers", { 2, 200 }, "x^30 = y^15"),
}
