-- Questions from forums, olympiads, the OEIS and bug reports. Each has the count of its solutions and
-- the sum of all their coordinates modulo 2^64, both from PARI/GP, then `over`, `box` and the constraints.

local ps = require "pspline"

local QUESTIONS = {
  { 1, 5, "primes", { 2, 10000 }, "is_square(p - q)", "is_square(p*q - q)" },
  { 1, 12, "primes", { 2, 2000 }, "is_square(r^2 - q^2 - p^2)", "p < q < r" },
  { 91, 1406017, "integers", { 1, 100000 }, "divides(totient(n), n)" },
  { 1, 1, "integers", { 1, 100000 }, "(powmod(3, n, n) - powmod(2, n, n)) % n = 0" },
  { 3, 65556, "integers", { 3, 100000 }, "powmod(2, n, n) = 0", "(powmod(2, n, n - 1) - 1) % (n - 1) = 0",
    "(powmod(2, n, n - 2) - 2) % (n - 2) = 0" },
  { 1, 14, "primes", { 2, 10000 }, "is_prime(p - q)", "is_prime(p - r)", "is_prime(q - r)" },
  { 18, 11486, "integers", { 1, 2000 }, "divides(a*b^2 + b + 7, a^2*b + a + b)" },
  { 1032, 133680, { a = "integers", b = "integers", p = "primes" }, { 1, 100 }, "divides(p^3, (a + b)^p - a^p - b^p)",
    "a < p", "b < p" },
  { 1, 180180, "integers", { 1, 200000 }, "divisor_count(n^2) > 1999" },
  { 20, 9223, "integers", { 1, 1000 }, "is_prime(k^27*(k^27 + 1) + 1)" },
  { 156, 5310500, "integers", { 1, 100000 }, "n = a^2 + b^2 + c^2 + d^2", "n % 8 = 7", "1 <= b - a <= 2",
    "1 <= c - b <= 2", "1 <= d - c <= 2" },
  { 90, 810, "integers", { a = { 1, 3 }, b = { 1, 3 }, c = { 1, 9 }, t = { 0, 1 } }, "not (t = 1) or c = a*b" },
  { 0, 0, "integers", { -5, 5 }, "a % b = b" },
  { 40, 28440, "primes", { 2, 200 }, "d + e + f = a + b + c", "g + h + i = a + b + c", "a + d + g = a + b + c",
    "b + e + h = a + b + c", "c + f + i = a + b + c", "a + e + i = a + b + c", "c + e + g = a + b + c",
    "distinct(a, b, c, d, e, f, g, h, i)" },
  { 3, 16, "integers", { 1, 1000 }, "is_square(factorial(n) + 1)" },
  { 1, 38, "integers", { 0, 9 },
    "1000*s + 100*e + 10*n + d + 1000*m + 100*o + 10*r + e = 10000*m + 1000*o + 100*n + 10*e + y", "m > 0", "s > 0",
    "distinct(d, e, m, n, o, r, s, y)" },
  { 4, 1301, "integers", { 100, 999 }, "(n // 100)^3 + (n // 10 % 10)^3 + (n % 10)^3 = n" },
  { 142, 1384, "integers", { -30, 30 }, "a // b + a % b = 3" },
  { 107, 249462, "integers", { 1, 100000 }, "floor(sqrt(n)) = ceil(n/50)" },
  { 14, 1614, "integers", { -1000, 1000 }, "max(a, b)^2 - min(a, b)^3 = 17" },
  { 4, 3124, "integers", { k = { 1, 40 }, n = { 1, 3003 } }, "binomial(n, k) = 3003", "2*k <= n" },
  { 1499, 74685919, "integers", { 1, 100000 }, "moebius(n) + moebius(n + 1) + moebius(n + 2) = 3" },
  { 6, 97, "integers", { 1, 100000 }, "digit_sum(n^3) = n" },
  { 73, 217772617, "primes", { 2, 5000000 }, "next_prime(p + 1) - p >= 100" },
  { 9, 19605, "integers", { 1, 100000 }, "nth_prime(n) % n = 1" },
  { 245, 81367077, "integers", { 2, 1000000 }, "powmod(2, n - 1, n) = 1 and not is_prime(n)" },
  { 8, 50, "integers", { 1, 1000 }, "(x^2 + y^2) % (x*y - 6)^2 = 0" },
  { 148933, 142913828922, "primes", { 2, 2000000 }, "p < 2000000" },
  { 440312, 41205774636932, "primes", { 2, 100000000 }, "q = p + 2" },
  { 28388, 50214184130256, "primes", { 2, 1000000000 }, "q = p + 2", "r = p + 6", "s = p + 8" },
  { 794, 1580009661796414276, "primes", { 1000000000000000000, 1000000000001000000 }, "q = p + 2" },
  { 56032, 781011374965, "primes", { 2, 20000000 }, "q = 2*p + 1" },
  { 408, 2171630378389864448, "primes", { p = { 2, 100000 }, q = { 2, 1000000000000000000 } },
    "p + q = 1000000000000000000" },
  { 42615, 426192615, "primes", { 2, 10001 }, "p + q + r = 10001", "p <= q <= r" },
  { 54110, 16998663997575892, { n = "integers", p = "primes" }, { n = { 1, 1000000 }, p = { 2, 1000000000001 } },
    "p = n^2 + 1" },
  { 2, 4604, "primes", { 2, 10000000 }, "powmod(2, p - 1, p^2) = 1" },
  { 52, 27812038, "integers", { 1, 3000000 }, "(2^n + 1) % n = 0" },
  { 3, 581, "primes", { 2, 10000 }, "(factorial(p - 1) + 1) % p^2 = 0" },
  { 17, 7372, "primes", { 2, 2300 }, "is_prime(2^p - 1)" },
  { 91, 60728817, "integers", { 1, 3000000 }, "totient(n) = totient(n + 1)" },
}

describe("the question", function()
  for _, question in ipairs(QUESTIONS) do
    local count, sum, over, box = table.unpack(question)
    it(question[5] .. " is answered in full" .. (count > 50000 and " #slow" or ""), function()
      local found, total = ps.solve { over = over, box = box, table.unpack(question, 5) }, 0
      for _, solution in ipairs(found) do
        for _, value in ipairs(solution) do total = total + value end
      end
      assert.same({ count, sum, "complete" }, { #found, total, found.status })
    end)
  end
end)
