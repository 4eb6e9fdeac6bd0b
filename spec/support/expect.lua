-- Assertions that many specs share.

local assert = require "luassert"

local expect = {}

---|actual - expected| <= tolerance; NaN never passes.
function expect.near(expected, actual, tolerance, label)
  local close = actual == expected or math.abs(actual - expected) <= tolerance
  if not close then
    error(("%sexpected %.17g, got %.17g (off by %.3g, allowed %.3g)"):format(
      label and label .. ": " or "", expected, actual, math.abs(actual - expected), tolerance), 2)
  end
end

function expect.relative(expected, actual, tolerance, label)
  expect.near(expected, actual, tolerance * math.abs(expected), label)
end

---f(...) raises a message that contains `words`.
function expect.error(words, f, ...)
  local ok, message = pcall(f, ...)
  assert.is_false(ok, "expected an error with: " .. words)
  assert.matches(words, tostring(message), 1, true)
end

return expect
