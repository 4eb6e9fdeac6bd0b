-- The primes and the paper's formulas by the plainest means, to check the module against.

local naive = {}

---The primes of [lo, hi], by crossing off the multiples of every odd number.
function naive.primes(lo, hi)
  local composite, found = {}, { lo <= 2 and hi >= 2 and 2 or nil }
  for d = 3, math.floor(math.sqrt(hi)), 2 do
    for multiple = math.max(d * d, (lo + d - 1) // d * d), hi, d do composite[multiple - lo] = true end
  end
  for n = math.max(lo, 3) | 1, hi, 2 do
    if not composite[n - lo] then found[#found + 1] = n end
  end
  return found
end

---Section 3. `p` maps indices to primes. Returns the value less p(i), the slope, and i.
function naive.parabolic(p, x)
  local i = math.floor(x + 0.5)
  if x <= i then
    local a = p[i] - p[i - 1] - 1
    return -2 * a * (x - i) ^ 2 + (x - i), 4 * a * (i - x) + 1, i
  end
  local a, u = p[i + 1] - p[i] - 1, x - i - 0.5
  return 2 * a * u ^ 2 + (2 * a + 1) * u + (p[i + 1] - p[i]) / 2, 4 * a * (x - i) + 1, i
end

---Section 2. Returns the value and the slope.
function naive.cubic(p, x)
  local i = math.floor(x + 0.5)
  local a, b, u = (p[i + 1] - p[i - 1]) / 2 - 1, p[i + 1] - p[i] - 1, x - i - 0.5
  return 2 * (a * u ^ 2 + b * u + (p[i] + p[i + 1]) / 2) * (x - i) - 2 * p[i] * u,
    2 * (2 * a * u + b) * (x - i) + 2 * a * u ^ 2 + 2 * b * u - p[i] + p[i + 1]
end

function naive.asymptote(x)
  local L = math.log(x)
  local M = math.log(L)
  return x * (L + M + (M - 2) / L - (M ^ 2 / 2 - 3 * M + 5.5) / L ^ 2 - 1)
end

function naive.uniform(lo, hi) return lo + (hi - lo) * math.random() end

return naive
