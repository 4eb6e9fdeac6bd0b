-- The functions that make arrays. See docs/arrays.md.

local core = require "pspline.core"

return {
  array = core.array,
  linspace = core.linspace,
  range = core.range,
  prime_array = core.prime_array,
  histogram = core.histogram,
}
