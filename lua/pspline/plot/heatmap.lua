-- A heat map and its colour bar.

local axis = require "pspline.plot.axis"
local png = require "pspline.plot.png"
local svg = require "pspline.plot.svg"

local heatmap = {}

local CELL, LEVELS, BAR_GAP, BAR_WIDTH = 2, 128, 14, 14

-- Stops of viridis, whose lightness rises evenly for every kind of colour vision.
local RAMP = { 0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725 }

---@return string
local function palette()
  local bytes = {}
  for level = 0, LEVELS - 1 do
    local stop, share = math.modf((level + 0.5) / LEVELS * (#RAMP - 1))
    for shift = 16, 0, -8 do
      local from, to = RAMP[stop + 1] >> shift & 255, RAMP[stop + 2] >> shift & 255
      bytes[#bytes + 1] = math.floor(from + (to - from) * share + 0.5)
    end
  end
  return string.char(table.unpack(bytes))
end

---@param rows integer[][]
---@param left number
---@param right number
---@param frame pspline.Frame
---@return string
local function image(rows, left, right, frame)
  return svg.format('<image x="%s" y="%s" width="%s" height="%s" preserveAspectRatio="none" '
    .. 'image-rendering="optimizeSpeed" style="image-rendering:pixelated" href="%s"/>',
    left, frame.top, right - left, frame.bottom - frame.top, png(rows, palette()))
end

---The cells of the picture that each sample covers: it reaches halfway to its neighbours.
---@param values number[]
---@param pixel fun(value: number): number
---@param first number pixel
---@param last number pixel
---@return integer[][] spans first and last cell of each sample
---@return integer cells
local function spans_of(values, pixel, first, last)
  local cells, spans = math.ceil((last - first) / CELL), {}
  local function place(i) return (pixel(values[i] or 0 / 0) - first) / (last - first) * cells end
  for i = 1, #values do
    local here, before, after = place(i), place(i - 1), place(i + 1)
    if before ~= before then before = after == after and 2 * here - after or here - 2 * cells end
    if after ~= after then after = 2 * here - before end
    spans[i] = { 1, 0 }
    if here == here then
      local lo, hi = (here + math.min(before, after)) / 2, (here + math.max(before, after)) / 2
      local from, to = math.floor(lo + 1.5), math.floor(hi + 0.5)
      if from > to then from, to = math.floor(here + 1), math.floor(here + 1) end
      spans[i] = { math.max(from, 1), math.min(to, cells) }
    end
  end
  return spans, cells
end

---The axis of the colour bar.
---@param series pspline.Series
---@return pspline.Axis
function heatmap.scale(series)
  local lo, hi = math.huge, -math.huge
  for i = 1, #series.xs do
    local row = series.values[i]
    for j = 1, #row do
      local value = row[j]
      if value - value == 0 then lo, hi = value < lo and value or lo, value > hi and value or hi end
    end
  end
  return axis.new({ lo = lo, hi = hi }, {}, false, 0)
end

---Where several samples share a cell the highest shows, so that thin peaks are not lost.
---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function heatmap.picture(series, frame)
  local across, width = spans_of(series.xs, frame.x.pixel, frame.left, frame.right)
  local down, height = spans_of(series.ys, frame.y.pixel, frame.top, frame.bottom)
  local rows, half_lo, half_span = {}, frame.z.lo / 2, frame.z.hi / 2 - frame.z.lo / 2
  for y = 1, height do
    rows[y] = {}
    for x = 1, width do rows[y][x] = 0 end
  end
  for i, columns in ipairs(across) do
    local values = series.values[i]
    for j, lines in ipairs(down) do
      local share = (values[j] / 2 - half_lo) / half_span
      local level = share >= 1 and LEVELS or share > 0 and math.ceil(share * LEVELS) or share <= 0 and 1 or 0
      for y = lines[1], lines[2] do
        local row = rows[y]
        for x = columns[1], columns[2] do
          if level > row[x] then row[x] = level end
        end
      end
    end
  end
  return image(rows, frame.left, frame.right, frame)
end

---The room that the colour bar takes, right of the frame.
---@param series pspline.Series
---@param scale pspline.Axis
---@return number pixels
function heatmap.bar_room(series, scale)
  return BAR_GAP + BAR_WIDTH + 10 + axis.label_width(scale) + (series.label and 22 or 0)
end

---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function heatmap.bar(series, frame)
  local rows, left = {}, frame.right + BAR_GAP
  for level = LEVELS, 1, -1 do rows[#rows + 1] = { level } end
  local parts = { image(rows, left, left + BAR_WIDTH, frame) }
  for _, tick in ipairs(frame.z.ticks) do
    parts[#parts + 1] = svg.text(left + BAR_WIDTH + 5, frame.z.pixel(tick.value) + 4.5, "start", tick.label)
  end
  if series.label then
    local x = frame.right + heatmap.bar_room(series, frame.z) - 8
    parts[#parts + 1] = svg.upright_text(x, (frame.top + frame.bottom) / 2, series.label)
  end
  return table.concat(parts, "\n")
end

return heatmap
