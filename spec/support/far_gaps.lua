-- The spline over the two gaps around the 1e10-th prime, from the known primes, in terms of
-- t = x - index: nothing large is ever rounded.

local far = { index = 1e10, prime = 252097800623 }

local GAP_BEFORE, GAP_AFTER = 12, 6

---p(index + t) - prime, for t in [-1, 1].
function far.rise(t)
  local gap, s = t < 0 and GAP_BEFORE or GAP_AFTER, math.abs(t)
  local near = math.min(s, 1 - s)
  local part = near + 2 * (gap - 1) * near ^ 2
  return (t < 0 and -1 or 1) * (s < 0.5 and part or gap - part)
end

---sin(w p(index + t)), for a w whose product with the prime is exact.
function far.sine(t, w)
  local whole, part = (w or 1) * far.prime, (w or 1) * far.rise(t)
  return math.sin(whole) * math.cos(part) + math.cos(whole) * math.sin(part)
end

return far
