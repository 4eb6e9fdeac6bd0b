---@meta

---@class pspline
local ps = {}

---What an integer function takes, and returns in kind. A traced unknown passes for an integer.
---@alias pspline.Integers integer|integer[]|pspline.Array

---A boolean for numbers, and 0 or 1 for each item of a list.
---@alias pspline.Truths boolean|integer[]|pspline.Array

---The inverse sine, from -pi/2 to pi/2.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Reals
function ps.asin(x, out) end

---The inverse cosine, from 0 to pi.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Reals
function ps.acos(x, out) end

---The inverse tangent, between -pi/2 and pi/2.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Reals
function ps.atan(x, out) end

---The hyperbolic sine.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Reals
function ps.sinh(x, out) end

---The hyperbolic cosine.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Reals
function ps.cosh(x, out) end

---The hyperbolic tangent.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Reals
function ps.tanh(x, out) end

---x rounded down: an integer, if it fits one.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Integers
function ps.floor(x, out) end

---x rounded up: an integer, if it fits one.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Integers
function ps.ceil(x, out) end

----1, 0 or 1.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Integers
function ps.sign(x, out) end

---The least argument, item by item.
---@param a pspline.Reals
---@param b pspline.Reals
---@param ... pspline.Reals
---@return pspline.Reals
function ps.min(a, b, ...) end

---The greatest argument, item by item.
---@param a pspline.Reals
---@param b pspline.Reals
---@param ... pspline.Reals
---@return pspline.Reals
function ps.max(a, b, ...) end

---The greatest common divisor, never negative.
---@param a pspline.Integers
---@param b pspline.Integers
---@param ... pspline.Integers
---@return pspline.Integers
function ps.gcd(a, b, ...) end

---The least common multiple, never negative.
---@param a pspline.Integers
---@param b pspline.Integers
---@param ... pspline.Integers
---@return pspline.Integers
function ps.lcm(a, b, ...) end

---The square root of n >= 0, rounded down.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.isqrt(n, out) end

---n!, for 0 <= n <= 20; in a trace, for any n >= 0.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.factorial(n, out) end

---n choose k, for n >= 0. It is 0 for k outside 0..n.
---@param n pspline.Integers
---@param k pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.binomial(n, k, out) end

---a^e % m. A negative e takes the inverse of a modulo m.
---@param a pspline.Integers
---@param e pspline.Integers
---@param m pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.powmod(a, e, m, out) end

---The greatest k such that p^k divides n, for n ~= 0 and p >= 2.
---@param n pspline.Integers
---@param p pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.valuation(n, p, out) end

---The Kronecker symbol (a / n).
---@param a pspline.Integers
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.kronecker(a, n, out) end

---The sum of the digits of |n|, in base 10 by default.
---@param n pspline.Integers
---@param base? pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.digit_sum(n, base, out) end

---Euler's function, for n >= 1.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.totient(n, out) end

---The sum of the k-th powers of the divisors, for n >= 1 and k >= 0. k is 1 by default.
---@param n pspline.Integers
---@param k? pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.sigma(n, k, out) end

---The number of divisors of n >= 1.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.divisor_count(n, out) end

---Moebius's function, for n >= 1.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.moebius(n, out) end

---The number of distinct prime factors of n >= 1.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.omega(n, out) end

---The n-th prime, up to 2^53.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Integers
function ps.nth_prime(n, out) end

---log p if n is a power of the prime p, and else 0.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Reals
function ps.mangoldt(n, out) end

---The number of primes up to y, for y <= 2^53.
---@param y pspline.Reals
---@param out? pspline.Array
---@return pspline.Integers
function ps.prime_pi(y, out) end

---The least prime above n.
---@param n pspline.Reals
---@param out? pspline.Array
---@return pspline.Integers
function ps.next_prime(n, out) end

---The greatest prime below n, for n > 2.
---@param n pspline.Reals
---@param out? pspline.Array
---@return pspline.Integers
function ps.prev_prime(n, out) end

---Whether n is prime, with certainty.
---@param n pspline.Integers
---@param out? pspline.Array
---@return pspline.Truths
function ps.is_prime(n, out) end

---Whether n is the square of an integer.
---@param n pspline.Reals
---@param out? pspline.Array
---@return pspline.Truths
function ps.is_square(n, out) end

---Whether n is p^k, for a prime p and k >= 1.
---@param n pspline.Reals
---@param out? pspline.Array
---@return pspline.Truths
function ps.is_prime_power(n, out) end

---Whether x is an integer.
---@param x pspline.Reals
---@param out? pspline.Array
---@return pspline.Truths
function ps.is_integer(x, out) end

---Whether a and b are integers, and b is an integer times a.
---@param a pspline.Reals
---@param b pspline.Reals
---@param out? pspline.Array
---@return pspline.Truths
function ps.divides(a, b, out) end

---Whether no two arguments are equal.
---@param a pspline.Reals
---@param b pspline.Reals
---@param ... pspline.Reals
---@return pspline.Truths
function ps.distinct(a, b, ...) end

---The prime factors of n >= 1, as rising pairs {prime, exponent}.
---@param n integer
---@return integer[][]
function ps.factor(n) end

---The divisors of n >= 1, rising.
---@param n integer
---@return integer[]
function ps.divisors(n) end
