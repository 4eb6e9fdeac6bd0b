-- Turns a function into points, with its sharp peaks, the ends of its domain and gaps at poles.

local sample = {}

local NAN = 0 / 0
local HALVINGS = 30

---@param y number
---@return boolean
local function finite(y) return y - y == 0 end

---Closes in on the peak of sign * f that is within `reach` of x. The samples beside a peak
---settle as they get nearer, while those beside a pole keep climbing.
---@param f fun(x: number): number
---@param sign 1|-1
---@param x number
---@param reach number
---@param heights number[] sign * f at x - reach, x and x + reach
---@return number x
---@return number y NaN at a pole
local function climb(f, sign, x, reach, heights)
  local left, top, right = table.unpack(heights)
  local relief, shoulders = top - math.min(left, right), {}
  local third = math.floor(math.min(HALVINGS, math.log(reach / math.abs(x), 2) + 50) / 3)
  for round = 1, 3 * third do
    reach = reach / 2
    local before, after = sign * f(x - reach), sign * f(x + reach)
    if not finite(before) then return x - reach, NAN end
    if not finite(after) then return x + reach, NAN end
    if before > top and before >= after then
      x, top, right = x - reach, before, top
    elseif after > top then
      x, left, top = x + reach, top, after
    else
      left, right = before, after
    end
    if top - math.min(left, right) < relief / 1000 then return x, sign * top end
    shoulders[round] = math.max(left, right)
  end
  if third < 2 then return x, sign * top end
  local early, late = shoulders[2 * third] - shoulders[third], shoulders[3 * third] - shoulders[2 * third]
  local pole = early > 0 and late > early / 2 and late > math.abs(shoulders[3 * third]) * 1e-9
  return x, pole and NAN or sign * top
end

---The last point with a value, on the way from `inside` to `outside`.
---@param f fun(x: number): number
---@param inside number
---@param outside number
---@return number x
local function domain_end(f, inside, outside)
  for _ = 1, HALVINGS do
    local middle = inside / 2 + outside / 2
    if finite(f(middle)) then inside = middle else outside = middle end
  end
  return inside
end

---The values worth showing of a curve with poles: all but the outermost twentieths, and a margin.
---@param ys number[]
---@return { lo: number, hi: number }?
function sample.range_without_poles(ys)
  local sorted = {}
  for _, y in ipairs(ys) do sorted[#sorted + 1] = finite(y) and y or nil end
  if #sorted == 0 then return nil end
  table.sort(sorted)
  local lo, hi = sorted[1 + #sorted // 20], sorted[#sorted - #sorted // 20]
  return { lo = lo - (hi - lo) / 4, hi = hi + (hi - lo) / 4 }
end

---Whether the values run away at one end, as tan does at the double nearest to pi / 2.
---@param last number
---@param second number
---@param third number
---@return boolean
local function runs_away(last, second, third)
  return second ~= third and math.abs(last - second) > 1e6 * math.abs(second - third)
end

---Points to add beside the i-th even sample.
---@param f fun(x: number): number
---@param xs number[]
---@param ys number[]
---@param i integer
---@return number? x
---@return number? y
---@return boolean? pole
local function refinement(f, xs, ys, i)
  local before, y, after = ys[i - 1] or ys[i], ys[i], ys[i + 1] or ys[i]
  if not finite(y) then return nil, nil, y == y or finite(before) and finite(after) end
  if not (finite(before) and finite(after)) then
    local x = domain_end(f, xs[i], xs[finite(before) and i + 1 or i - 1])
    local edge, inner = f(x), finite(before) and before or after
    return x, edge, math.abs(edge - y) > 100 * math.abs(y - inner)
  end
  local sign = y > before and y >= after and 1 or y < before and y <= after and -1
  if not sign or i == #xs then return end
  local reach = math.min(xs[i] - xs[i - 1], xs[i + 1] - xs[i])
  local x, peak = climb(f, sign, xs[i], reach, { sign * before, sign * y, sign * after })
  return x, peak, peak ~= peak
end

---@param from number
---@param to number
---@param count integer steps
---@param log boolean
---@return number[]
function sample.evenly(from, to, count, log)
  local xs, a, b = { from + 0.0 }, log and math.log(from) or from, log and math.log(to) or to
  for i = 1, count - 1 do
    local x = a * (1 - i / count) + b * (i / count)
    xs[i + 1] = math.max(xs[i], math.min(log and math.exp(x) or x, to + 0.0))
  end
  xs[count + 1] = to + 0.0
  return xs
end

---Adds to even samples of f.
---@param f fun(x: number): number
---@param xs number[]
---@param ys number[]
---@return number[] xs
---@return number[] ys
---@return boolean has_poles
function sample.refine(f, xs, ys)
  local n, points = #xs, {}
  local has_poles = runs_away(ys[1], ys[2], ys[3]) or runs_away(ys[n], ys[n - 1], ys[n - 2])
  for i = 1, n do
    local x, y, pole = refinement(f, xs, ys, i)
    points[#points + 1] = { xs[i], ys[i] }
    if x then points[#points + 1] = { x, y } end
    has_poles = has_poles or pole or sample.pole_before(xs, ys, i)
  end
  table.sort(points, function(a, b) return a[1] < b[1] end)
  local all_xs, all_ys = {}, {}
  for i, point in ipairs(points) do all_xs[i], all_ys[i] = point[1], point[2] end
  return all_xs, all_ys, has_poles
end

---Whether tabulated values pass through a simple pole between points i - 1 and i: there 1 / y
---runs straight through zero, for three points on either side.
---@param xs number[]
---@param ys number[]
---@param i integer
---@return boolean
function sample.pole_before(xs, ys, i)
  if i < 4 or (ys[i - 1] < 0) == (ys[i] < 0) or i > #ys - 2 then return false end
  local slope = (1 / ys[i] - 1 / ys[i - 1]) / (xs[i] - xs[i - 1])
  for j = i - 2, i + 2 do
    local ratio = (1 / ys[j] - 1 / ys[j - 1]) / (xs[j] - xs[j - 1]) / slope
    if not (0.75 < ratio and ratio < 1.33) then return false end
  end
  return true
end

return sample
