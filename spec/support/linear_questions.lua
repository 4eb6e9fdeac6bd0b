-- Questions with linear systems or defined unknowns.

return {
  euler_135 = {
    count = 1883345, sum = 1178523691162, over = "integers",
    box = { 1, 999999 },
    equations = {
      "(z + 2*d)^2 - (z + d)^2 - z^2 = n",
    },
  },
  A087126 = {
    count = 4958, sum = 1405966415120206, over = { k = "integers", p = "primes", q = "primes" },
    box = { k = { 2, 40 }, p = { 2, 1000000 }, q = { 2, 1000000000000 } },
    equations = {
      "q = p^k - p^(k - 1) + 1",
    },
  },
  A243577 = {
    count = 156, sum = 5310500, over = "integers",
    box = { 1, 100000 },
    equations = {
      "n = a^2 + b^2 + c^2 + d^2", "n % 8 = 7", "1 <= b - a <= 2", "1 <= c - b <= 2", "1 <= d - c <= 2",
    },
  },
  frobenius_hard_5 = {
    count = 0, sum = 0, over = "integers",
    box = { 0, 10000 },
    equations = {
      "12223*x1 + 12224*x2 + 36674*x3 + 61119*x4 + 85569*x5 = 89643481",
    },
  },
  dense_10x10 = {
    count = 1, sum = -14, over = "integers",
    box = { -100, 100 },
    equations = {
      "8*x1 - 4*x2 + 6*x3 + 1*x4 - 4*x5 - 7*x6 + 6*x7 - 1*x8 + 7*x9 + 8*x10 = 399",
      "7*x1 + 2*x2 - 7*x3 + 2*x4 + 9*x5 - 8*x6 + 0*x7 + 2*x8 + 8*x9 - 1*x10 = -1584",
      "6*x1 - 1*x2 + 0*x3 + 1*x4 - 4*x5 + 9*x6 - 9*x7 + 6*x8 + 8*x9 - 1*x10 = -855",
      "1*x1 - 1*x2 + 5*x3 + 0*x4 + 7*x5 + 2*x6 + 2*x7 - 1*x8 + 2*x9 + 4*x10 = -217",
      "2*x1 - 4*x2 + 5*x3 + 2*x4 + 1*x5 + 7*x6 - 5*x7 + 7*x8 - 4*x9 - 3*x10 = -420",
      "2*x1 + 6*x2 + 0*x3 - 7*x4 + 4*x5 - 4*x6 + 9*x7 + 7*x8 + 4*x9 + 0*x10 = 527",
      "8*x1 - 1*x2 - 9*x3 - 3*x4 - 4*x5 + 9*x6 + 5*x7 - 4*x8 - 2*x9 - 4*x10 = -1226",
      "-8*x1 + 6*x2 - 2*x3 - 4*x4 - 8*x5 - 5*x6 - 6*x7 + 1*x8 - 4*x9 + 6*x10 = 1820",
      "-3*x1 + 8*x2 - 8*x3 + 4*x4 + 5*x5 + 2*x6 + 3*x7 - 7*x8 + 9*x9 - 3*x10 = -755",
      "-2*x1 + 2*x2 - 9*x3 + 2*x4 + 3*x5 - 1*x6 + 4*x7 - 6*x8 + 8*x9 + 2*x10 = -546",
    },
  },
  dense_6x8 = {
    count = 1, sum = 387, over = "integers",
    box = { 0, 100 },
    equations = {
      "20*x1 + 5*x2 + 19*x3 + 2*x4 + 12*x5 + 18*x6 + 4*x7 + 1*x8 = 3103",
      "15*x1 + 2*x2 + 20*x3 + 16*x4 + 2*x5 + 1*x6 + 19*x7 + 14*x8 = 4628",
      "4*x1 + 14*x2 + 17*x3 + 20*x4 + 15*x5 + 20*x6 + 19*x7 + 8*x8 = 5340",
      "18*x1 + 4*x2 + 3*x3 + 19*x4 + 3*x5 + 2*x6 + 3*x7 + 15*x8 = 4325",
      "10*x1 + 17*x2 + 18*x3 + 3*x4 + 9*x5 + 4*x6 + 13*x7 + 10*x8 = 3672",
      "9*x1 + 15*x2 + 10*x3 + 10*x4 + 1*x5 + 11*x6 + 17*x7 + 16*x8 = 4589",
    },
  },
  magic_primes_200 = {
    count = 40, sum = 28440, over = "primes",
    box = { 2, 200 },
    equations = {
      "d + e + f = a + b + c", "g + h + i = a + b + c", "a + d + g = a + b + c", "b + e + h = a + b + c",
      "c + f + i = a + b + c", "a + e + i = a + b + c", "c + e + g = a + b + c",
      "distinct(a, b, c, d, e, f, g, h, i)",
    },
  },
  send_more_money = {
    count = 1, sum = 38, over = "integers",
    box = { 0, 9 },
    equations = {
      "1000*s + 100*e + 10*n + d + 1000*m + 100*o + 10*r + e = 10000*m + 1000*o + 100*n + 10*e + y", "m > 0", "s > 0",
      "distinct(d, e, m, n, o, r, s, y)",
    },
  },
  men_women_babies = {
    count = 4, sum = 80, over = "integers",
    box = { 0, 20 },
    equations = {
      "2*m + 3/2*w + 1/2*b = 20", "m + w + b = 20",
    },
  },
  two_fractions = {
    count = 454, sum = 31099, over = "integers",
    box = { -10000, 10000 },
    equations = {
      "p1 = -(4*x - 300)/11", "p2 = -(35*x - 1800)/44",
    },
  },
  z3_756 = {
    count = 10201, sum = 61705849, over = "integers",
    box = { i = { 0, 100 }, j = { 0, 100 }, n = { -1000, 1000 }, s = { -100000, 100000 }, t = { -100000, 100000 } },
    equations = {
      "s = j*(j + 1)/2", "t = (n - i + 1)*(i + n)/2", "i + j = n + 1",
    },
  },
  coins_200 = {
    count = 73682, sum = 5126810, over = "integers",
    box = { 0, 200 },
    equations = {
      "1*x1 + 2*x2 + 5*x3 + 10*x4 + 20*x5 + 50*x6 + 100*x7 + 200*x8 = 200",
    },
  },
}
