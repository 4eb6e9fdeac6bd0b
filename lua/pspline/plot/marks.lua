-- Bars, stems, error bars and guide lines as SVG path data, and the room that they need.

local arrays = require "pspline.arrays"
local svg = require "pspline.plot.svg"

local marks = {}

local BAR_GAP, CAP = 0.5, 3 -- pixels, to either side
local LEAST_GAPPED_BAR = 4 -- pixels; narrower bars touch
local MOST_SEGMENTS = 2000 -- past this, those in one column of pixels are drawn as one

---The last of given steps is as wide as the one before it.
---@param series pspline.Series
---@param log boolean
---@return number?
function marks.end_of_steps(series, log)
  local xs = series.xs
  if series.is_sampled or #xs < 2 then return nil end
  local last, before = xs[#xs] + 0.0, xs[#xs - 1]
  return log and last * (last / before) or last + (last - before)
end

---A bar is centred on its x, and reaches halfway to the nearer of its neighbours.
---@param series pspline.Series
---@param log boolean
---@return fun(x: number): number, number
local function bar_sides(series, log)
  local sorted, nearest = arrays.array(series.xs):sorted(), {}
  local function distance(a, b) return log and math.log(b / a) or b - a end
  for i = 2, #sorted do
    local left, right = sorted[i - 1], sorted[i]
    local gap = distance(left, right)
    if gap > 0 and gap < math.huge then nearest[left], nearest[right] = math.min(nearest[left] or gap, gap), gap end
  end
  return function(x)
    local half = (nearest[x + 0.0] or 1) / 2
    if log then return x / math.exp(half), x * math.exp(half) end
    return x - half, x + half
  end
end

---What a series covers besides its own points.
---@param series pspline.Series
---@param log boolean of the x axis
---@return number[] xs
---@return number[][] lists of ys, each as long as the series
function marks.reach(series, log)
  local xs, lists = {}, {}
  if series.style == "steps" then xs[1] = marks.end_of_steps(series, log) end
  if series.style == "bars" then
    local sides = bar_sides(series, log)
    for i, x in ipairs(series.xs) do xs[2 * i - 1], xs[2 * i] = sides(x) end
  end
  if series.style == "bars" or series.style == "stems" then lists[1] = arrays.array(#series.xs) end
  if series.errors then
    local ys = arrays.array(series.ys)
    lists[#lists + 1], lists[#lists + 2] = ys - series.errors, ys + series.errors
  end
  return xs, lists
end

---@param value number
---@param lo number
---@param hi number
---@return number
local function clamp(value, lo, hi) return math.max(lo, math.min(value, hi)) end

---The pixel of a level, where all that a logarithmic axis cannot show lies below the frame.
---@param frame pspline.Frame
---@param y number
---@return number
local function level(frame, y) return frame.y.log and y <= 0 and math.huge or frame.y.pixel(y) end

---@param frame pspline.Frame
---@param x number
---@return boolean
local function is_across(frame, x) return frame.left - 0.01 <= x and x <= frame.right + 0.01 end

---Calls `draw` for each upright span that meets the frame, cut to it.
---@param series pspline.Series
---@param frame pspline.Frame
---@param ends fun(i: integer): number, number
---@param draw fun(i: integer, x: number, top: number, bottom: number): string|false
---@return string
local function uprights(series, frame, ends, draw)
  local spans, columns = {}, {}
  for i, x in ipairs(series.xs) do
    local a, b = ends(i)
    x, a, b = frame.x.pixel(x), level(frame, a), level(frame, b)
    local top, bottom = math.max(math.min(a, b), frame.top), math.min(math.max(a, b), frame.bottom)
    local shows = a == a and b == b and top <= bottom and x == x
    if shows and is_across(frame, x) then
      local column = columns[x // 1] or { top, bottom }
      columns[x // 1], column[1], column[2] = column, math.min(column[1], top), math.max(column[2], bottom)
    end
    local span = shows and #spans <= MOST_SEGMENTS and draw(i, x, top, bottom)
    if span then spans[#spans + 1] = span end
  end
  if #spans <= MOST_SEGMENTS then return table.concat(spans) end
  spans = {}
  for x = frame.left, frame.right do
    local column = columns[x]
    if column then spans[#spans + 1] = svg.format("M%s %sV%sh1V%sz", x, column[1], column[2], column[1]) end
  end
  return table.concat(spans)
end

---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function marks.bars(series, frame)
  local sides = bar_sides(series, frame.x.log)
  return uprights(series, frame, function(i) return 0, series.ys[i] end, function(i, _, top, bottom)
    local left, right = sides(series.xs[i])
    left, right = frame.x.pixel(left), frame.x.pixel(right)
    local gap = right - left >= LEAST_GAPPED_BAR and BAR_GAP or math.min(0, right - left - 1) / 2
    left, right = clamp(left + gap, frame.left, frame.right), clamp(right - gap, frame.left, frame.right)
    return left < right and top < bottom and svg.format("M%s %sV%sH%sV%sz", left, bottom, top, right, bottom)
  end)
end

---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function marks.stems(series, frame)
  return uprights(series, frame, function(i) return 0, series.ys[i] end, function(_, x, top, bottom)
    return is_across(frame, x) and svg.format("M%s %sV%s", x, bottom, top)
  end)
end

---An end that the frame cuts off has no cap.
---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function marks.error_bars(series, frame)
  local function cap(x, y)
    return frame.top < y and y < frame.bottom and svg.format("M%s %sh%s", x - CAP, y, 2 * CAP) or ""
  end
  local function ends(i) return series.ys[i] - series.errors[i], series.ys[i] + series.errors[i] end
  return uprights(series, frame, ends, function(_, x, top, bottom)
    return is_across(frame, x) and svg.format("M%s %sV%s", x, bottom, top) .. cap(x, top) .. cap(x, bottom)
  end)
end

---@param plot pspline.Plot
---@param frame pspline.Frame
---@return string
function marks.guides(plot, frame)
  local lines, seen = {}, {}
  local function add(line) lines[#lines + 1], seen[line] = not seen[line] and line or nil, true end
  for _, y in ipairs(plot.hlines) do
    y = frame.y.pixel(y)
    local shows = frame.top - 0.01 <= y and y <= frame.bottom + 0.01
    if shows then add(svg.format("M%s %sH%s", frame.left, y, frame.right)) end
  end
  for _, x in ipairs(plot.vlines) do
    x = frame.x.pixel(x)
    if is_across(frame, x) then add(svg.format("M%s %sV%s", x, frame.top, frame.bottom)) end
  end
  return table.concat(lines)
end

return marks
