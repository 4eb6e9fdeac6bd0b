-- Chooses a plot's axes, and shares its area between the frame, the legend and the labels.

local axis = require "pspline.plot.axis"
local heatmap = require "pspline.plot.heatmap"
local marks = require "pspline.plot.marks"
local svg = require "pspline.plot.svg"

---@class pspline.Frame
---@field left integer
---@field right integer
---@field top integer
---@field bottom integer
---@field height integer of the whole picture
---@field x pspline.Axis
---@field y pspline.Axis
---@field z? pspline.Axis the colour bar's
---@field legend table<integer, { x: number, y: number, text_x: number }> by series

local EDGE, LINE, KEY_WIDTH, LEAST_SIDE, MARGIN = 12, 20, 32, 60, 0.04

---Widens the range to those `values` whose `keys` lie within `limits`.
---@param range { lo: number, hi: number }
---@param log boolean
---@param values number[]
---@param keys number[]
---@param limits { lo: number?, hi: number? }
local function widen(range, log, values, keys, limits)
  local lo, hi, floor, huge = range.lo, range.hi, log and 0 or -math.huge, math.huge
  local least, most = limits.lo or -huge, limits.hi or huge
  for i = 1, #values do
    local value = values[i]
    local widens = (value < lo or value > hi) and floor < value and value < huge
    if widens and least <= keys[i] and keys[i] <= most then
      lo, hi = math.min(lo, value), math.max(hi, value)
    end
  end
  range.lo, range.hi = lo, hi
end

---Widens the range to a heat map's outer cells, which reach half a step past their samples.
---@param range { lo: number, hi: number }
---@param log boolean
---@param values number[]
local function widen_to_cells(range, log, values)
  widen(range, log, values, values, {})
  if #values < 2 then return end
  local function edge(last, inner) return log and last * math.sqrt(last / inner) or last * 1.5 - inner / 2 end
  local edges = { edge(values[1], values[2]), edge(values[#values], values[#values - 1]) }
  widen(range, log, edges, edges, {})
end

---@param plot pspline.Plot
---@return pspline.Axis x
---@return pspline.Axis y
local function axes(plot)
  local x, y, x_margin = { lo = math.huge, hi = -math.huge }, { lo = math.huge, hi = -math.huge }, 0
  for _, series in ipairs(plot.series) do
    widen(x, plot.x.log, series.xs, series.xs, {})
    local worth = series.worth_showing
    widen(y, plot.y.log, series.ys, worth and series.ys or series.xs, worth or plot.x)
    if series.style == "points" or series.style == "stems" or series.errors then x_margin = MARGIN / 2 end
    local beyond_xs, beyond_ys = marks.reach(series, plot.x.log)
    widen(x, plot.x.log, beyond_xs, beyond_xs, {})
    for _, ys in ipairs(beyond_ys) do widen(y, plot.y.log, ys, series.xs, plot.x) end
  end
  for _, series in ipairs(y.lo > y.hi and plot.series or {}) do -- lines may cross between their points
    widen(y, plot.y.log, series.ys, series.xs, {})
  end
  widen(x, plot.x.log, plot.vlines, plot.vlines, {})
  widen(y, plot.y.log, plot.hlines, plot.hlines, {})
  if plot.heatmap then
    widen_to_cells(x, plot.x.log, plot.heatmap.xs)
    widen_to_cells(y, plot.y.log, plot.heatmap.ys)
  end
  local share = plot.heatmap and 0 or 1
  return axis.new(x, plot.x, plot.x.log, share * x_margin), axis.new(y, plot.y, plot.y.log, share * MARGIN)
end

---The legend stands in rows above the frame, where it hides no data.
---@param plot pspline.Plot
---@param top number
---@return table places
---@return number bottom
local function legend_places(plot, top)
  local places, left, widths, total, widest = {}, 5 * EDGE, {}, 0, 0
  for i, series in ipairs(plot.series) do
    widths[i] = series.label and KEY_WIDTH + svg.text_width(series.label) + LINE
    total, widest = total + (widths[i] or 0), math.max(widest, widths[i] or 0)
  end
  local x, y, right = math.huge, top, plot.width - EDGE + LINE
  for i = 1, #plot.series do
    local width = widths[i] and (left + total > right and widest or widths[i]) -- several rows line up
    if width then
      if x + width > right then x, y = left, y + LINE end
      places[i], x = { x = x, y = y - LINE / 2, text_x = x + KEY_WIDTH }, x + width
    end
  end
  return places, y
end

---@param plot pspline.Plot
---@return pspline.Frame
return function(plot)
  local frame = {}
  frame.x, frame.y = axes(plot)
  frame.legend, frame.top = legend_places(plot, plot.title and EDGE + LINE + 2 or EDGE / 2)
  frame.top = math.floor(frame.top + EDGE / 2)
  local below = EDGE + LINE + (plot.x.label and LINE or 0)
  frame.bottom = math.max(plot.height - below, frame.top + LEAST_SIDE)
  frame.height = frame.bottom + below
  axis.place(frame.y, frame.bottom, frame.top)
  frame.left = math.ceil(EDGE + (plot.y.label and LINE or 0) + axis.label_width(frame.y) + 6)

  axis.place(frame.x, frame.left, math.max(plot.width - EDGE, frame.left + LEAST_SIDE))
  local beside = math.max(EDGE, axis.label_width(frame.x) / 2 + 4)
  frame.left = math.max(frame.left, math.ceil(beside))
  if plot.heatmap then
    frame.z = heatmap.scale(plot.heatmap)
    axis.place(frame.z, frame.bottom, frame.top)
    beside = math.max(beside, heatmap.bar_room(plot.heatmap, frame.z))
  end
  frame.right = math.max(math.floor(plot.width - beside), frame.left + LEAST_SIDE)
  axis.place(frame.x, frame.left, frame.right)
  return frame
end
