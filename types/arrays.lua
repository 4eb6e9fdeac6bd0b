---@meta

---@class pspline
local ps = {}

---Packed doubles, from index 1, with arithmetic item by item.
---@class pspline.Array
---@field [integer] number
---@operator len: integer
---@operator unm: pspline.Array
---@operator add(pspline.Reals): pspline.Array
---@operator sub(pspline.Reals): pspline.Array
---@operator mul(pspline.Reals): pspline.Array
---@operator div(pspline.Reals): pspline.Array
---@operator idiv(pspline.Reals): pspline.Array
---@operator mod(pspline.Reals): pspline.Array
---@operator pow(pspline.Reals): pspline.Array
local Array = {}

---The items as a Lua sequence.
---@return number[]
function Array:totable() end

---A compensated sum.
---@return number
function Array:sum() end

---NaN if the array is empty.
---@return number
function Array:mean() end

---The standard deviation, with the divisor n - 1.
---@return number
function Array:std() end

---A compensated sum of products.
---@param b number[]|pspline.Array
---@return number
function Array:dot(b) end

---The first least item.
---@return number value
---@return integer index
function Array:min() end

---The first greatest item.
---@return number value
---@return integer index
function Array:max() end

---The running sums.
---@return pspline.Array
function Array:cumsum() end

---Each item less the one before it.
---@return pspline.Array
function Array:diff() end

---A rising copy, with NaN last.
---@return pspline.Array
function Array:sorted() end

---Items i to j, counted as by string.sub.
---@param i? integer
---@param j? integer
---@param step? integer
---@return pspline.Array
function Array:slice(i, j, step) end

---f of each item; true and false become 1 and 0.
---@param f fun(x: number): number|boolean
---@return pspline.Array
function Array:map(f) end

---The items where the mask is not 0 or false.
---@param mask number[]|boolean[]|pspline.Array
---@return pspline.Array
function Array:select(mask) end

---1 where a < b, else 0.
---@param b pspline.Reals
---@return pspline.Array
function Array:lt(b) end

---1 where a <= b, else 0.
---@param b pspline.Reals
---@return pspline.Array
function Array:le(b) end

---1 where a > b, else 0.
---@param b pspline.Reals
---@return pspline.Array
function Array:gt(b) end

---1 where a >= b, else 0.
---@param b pspline.Reals
---@return pspline.Array
function Array:ge(b) end

---1 where a == b, else 0.
---@param b pspline.Reals
---@return pspline.Array
function Array:eq(b) end

---1 where a ~= b, else 0.
---@param b pspline.Reals
---@return pspline.Array
function Array:ne(b) end

---An array of n equal values, or a copy of the items.
---@param n_or_items integer|number[]|pspline.Array
---@param value? number default 0
---@return pspline.Array
function ps.array(n_or_items, value) end

---n evenly spaced values from a to b.
---@param a number
---@param b number
---@param n integer
---@return pspline.Array
function ps.linspace(a, b, n) end

---from, from + step, ... as far as `to`, which is included.
---@param from number
---@param to number
---@param step? number default 1
---@return pspline.Array
function ps.range(from, to, step) end

---The primes from lo to hi, ends included.
---@param lo number
---@param hi number
---@return pspline.Array
function ps.prime_array(lo, hi) end

---Counts values into bins, as NumPy does.
---@param values number[]|pspline.Array
---@param bins? integer|number[]|pspline.Array their number (default 10), or their edges
---@return pspline.Array centres
---@return pspline.Array counts
function ps.histogram(values, bins) end
