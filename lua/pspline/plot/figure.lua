-- ps.plot: puts the parts of a figure together.

local core = require "pspline.core"
local curve = require "pspline.plot.curve"
local heatmap = require "pspline.plot.heatmap"
local layout = require "pspline.plot.layout"
local marks = require "pspline.plot.marks"
local read_options = require "pspline.plot.options"
local svg = require "pspline.plot.svg"

-- Okabe and Ito's palette for colour-blind readers, less its yellow, which is faint on white.
local COLORS = { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }
local DASHES = { "7 5", "1 4", "9 4 1 4" }
local TITLE_SIZE = 16

-- What each style draws, and its key in the legend.
local POINTS = { path = curve.points, style = "points", key = "M%s %sh0", indent = 16 }
local LAYERS = {
  line = { { path = curve.line, key = "M%s %sh24", indent = 0 } },
  points = { POINTS },
  bars = { { path = marks.bars, key = "M%s %sm0 -5h24v10h-24z", indent = 0 } },
  stems = { { path = marks.stems, style = "thin", key = "M%s %sv8", indent = 16 }, POINTS },
}

---@param series pspline.Series
---@param number integer its place among the series
---@return string
local function color_of(series, number) return series.color or COLORS[(number - 1) % #COLORS + 1] end

---@param series pspline.Series
---@param number integer
---@param path string
---@param style? string in place of the series' own
---@return string
local function stroke(series, number, path, style)
  local color = color_of(series, number)
  style = style or series.style
  if style == "points" then
    local size = #series.xs > 1000 and 3 or 6
    return svg.format('<path stroke="%s" stroke-width="%s" d="%s"/>', color, size, path)
  end
  if style == "bars" then return svg.format('<path fill="%s" fill-opacity="0.75" d="%s"/>', color, path) end
  if style == "thin" then
    return svg.format('<path stroke="%s" stroke-width="1.1" d="%s"/>', series.style == "bars" and "#222" or color, path)
  end
  -- Once the colours are used up, dashes tell the lines apart.
  local dashes = DASHES[((number - 1) // #COLORS + (style == "dashed" and 1 or 0)) % (#DASHES + 1)]
  local dashing = dashes and (' stroke-dasharray="%s"'):format(dashes) or ""
  return svg.format('<path stroke="%s"%s d="%s"/>', color, dashing, path)
end

---@param add fun(element: string)
---@param frame pspline.Frame
local function draw_ticks(add, frame)
  local lines = {}
  for _, tick in ipairs(frame.x.ticks) do
    local x = frame.x.pixel(tick.value)
    lines[#lines + 1] = svg.format("M%s %sV%s", x, frame.top, frame.bottom + 4)
    add(svg.text(x, frame.bottom + 19, "middle", tick.label))
  end
  for _, tick in ipairs(frame.y.ticks) do
    local y = frame.y.pixel(tick.value)
    lines[#lines + 1] = svg.format("M%s %sH%s", frame.left - 4, y, frame.right)
    add(svg.text(frame.left - 7, y + 4.5, "end", tick.label))
  end
  add(svg.format('<path fill="none" stroke="#ddd" d="%s"/>', table.concat(lines)))
end

---@param add fun(element: string)
---@param frame pspline.Frame
local function draw_minor_ticks(add, frame)
  local ticks = {}
  for _, x in ipairs(frame.x.minor_ticks) do
    ticks[#ticks + 1] = svg.format("M%s %sv-4", frame.x.pixel(x), frame.bottom)
  end
  for _, y in ipairs(frame.y.minor_ticks) do
    ticks[#ticks + 1] = svg.format("M%s %sh4", frame.left, frame.y.pixel(y))
  end
  if #ticks > 0 then add(svg.format('<path fill="none" stroke="#666" d="%s"/>', table.concat(ticks))) end
end

---@param add fun(element: string)
---@param plot pspline.Plot
---@param frame pspline.Frame
local function draw_captions(add, plot, frame)
  if plot.title then
    local size = math.min(TITLE_SIZE, svg.FONT_SIZE * plot.width / svg.text_width(plot.title))
    add(svg.text(plot.width / 2, 24, "middle", plot.title, svg.format('font-size="%s"', size)))
  end
  if plot.x.label then
    add(svg.text((frame.left + frame.right) / 2, frame.height - 12, "middle", plot.x.label))
  end
  if plot.y.label then add(svg.upright_text(20, (frame.top + frame.bottom) / 2, plot.y.label)) end
  for i, series in ipairs(plot.series) do
    local place = frame.legend[i]
    if place then add(svg.text(place.text_x, place.y + 4.5, "start", series.label)) end
  end
end

---@param add fun(element: string)
---@param plot pspline.Plot
---@param frame pspline.Frame
local function draw_series(add, plot, frame)
  add('<g fill="none" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round">')
  for i, series in ipairs(plot.series) do
    local place = frame.legend[i]
    for _, layer in ipairs(LAYERS[series.style] or LAYERS.line) do
      local path = layer.path(series, frame)
      if path ~= "" then add(stroke(series, i, path, layer.style)) end
      if place then add(stroke(series, i, svg.format(layer.key, place.x + layer.indent, place.y), layer.style)) end
    end
    local error_bars = series.errors and marks.error_bars(series, frame) or ""
    if error_bars ~= "" then add(stroke(series, i, error_bars, "thin")) end
  end
  add("</g>")
end

---@param plot pspline.Plot
---@return string
local function draw(plot)
  local frame, elements = layout(plot), {}
  local function add(element) elements[#elements + 1] = element end
  add(svg.format('<svg xmlns="http://www.w3.org/2000/svg" width="%s" height="%s" viewBox="0 0 %s %s" '
    .. 'font-family="sans-serif" font-size="%s" fill="#222">',
    plot.width, frame.height, plot.width, frame.height, svg.FONT_SIZE))
  if plot.title then add("<title>" .. svg.escape(plot.title) .. "</title>") end
  add('<rect width="100%" height="100%" fill="#fff"/>')
  draw_ticks(add, frame)
  if plot.heatmap then
    add(heatmap.picture(plot.heatmap, frame))
    add(heatmap.bar(plot.heatmap, frame))
  end
  add(svg.format('<rect x="%s" y="%s" width="%s" height="%s" fill="none" stroke="#666"/>',
    frame.left, frame.top, frame.right - frame.left, frame.bottom - frame.top))
  draw_minor_ticks(add, frame)
  local guides = marks.guides(plot, frame)
  if guides ~= "" then add(svg.format('<path fill="none" stroke="#555" stroke-dasharray="4 3" d="%s"/>', guides)) end
  draw_series(add, plot, frame)
  draw_captions(add, plot, frame)
  add("</svg>\n")
  return table.concat(elements, "\n")
end

---@param options table
---@return string? svg
---@return string? message
return function(options)
  local plot = read_options(options)
  local picture = draw(plot)
  if plot.file then
    local written, message = core.replace_file(plot.file, picture)
    if not written then return nil, message end
  end
  return picture
end
