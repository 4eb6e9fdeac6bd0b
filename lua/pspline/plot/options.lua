-- Checks the argument of ps.plot and turns each series into numbers.

local arrays = require "pspline.arrays"
local axis = require "pspline.plot.axis"
local check = require "pspline.check"
local data = require "pspline.data"
local sample = require "pspline.plot.sample"
local text = require "pspline.text"

---@class pspline.Series
---@field xs number[]
---@field ys number[]
---@field values? number[][] of a heat map
---@field style "line"|"dashed"|"steps"|"points"|"bars"|"stems"|"heatmap"
---@field errors? number[] half the length of each error bar
---@field is_sampled? boolean a function from `from` to `to`
---@field label? string
---@field color? string
---@field worth_showing? { lo: number, hi: number } of a function with poles

---@class pspline.Plot
---@field series pspline.Series[]
---@field heatmap? pspline.Series
---@field x { lo: number?, hi: number?, log: boolean, label: string? }
---@field y { lo: number?, hi: number?, log: boolean, label: string? }
---@field hlines number[]
---@field vlines number[]
---@field title? string
---@field file? string
---@field width integer
---@field height integer

local WHERE = "plot"
local OPTIONS = {
  "from", "to", "ymin", "ymax", "xscale", "yscale", "title", "xlabel", "ylabel", "width", "height", "file",
  "hlines", "vlines",
}
local STYLES = { "line", "dashed", "steps", "points", "bars", "stems", "heatmap" }
local SCALES = { "linear", "log" }
local SYNONYMS = { lines = "line", step = "steps", point = "points", bar = "bars", stem = "stems" }
local MARKED = { points = true, bars = true, stems = true } -- styles that draw each sample by itself
local OTHER_FORMATS = { png = "png", pdf = "pdf", eps = "eps", ps = "ps", jpg = "png", jpeg = "png", gif = "png" }
local SAMPLES_PER_PIXEL, MARKER_STEPS = 4, 100

---@param name string
---@param value any
---@return string?
local function caption(name, value)
  if type(value) == "number" then return text.number(value) end
  return value ~= nil and check.type(WHERE, name, value, "string") or nil
end

---@param options table
---@param letter "x"|"y"
---@param lo_name string
---@param hi_name string
---@return table
local function axis_options(options, letter, lo_name, hi_name)
  local scale, label = letter .. "scale", letter .. "label"
  local log = options[scale] ~= nil and check.choice(WHERE, scale, options[scale], SCALES) == "log"
  for _, name in ipairs { lo_name, hi_name } do
    local value = options[name]
    if value ~= nil then
      check.finite(WHERE, name, value)
      check.that(axis.shows(value, log), WHERE, name, "positive on a logarithmic axis", value)
    end
  end
  local lo, hi = options[lo_name], options[hi_name]
  if lo and hi then check.that(lo < hi, WHERE, hi_name, ("greater than '%s'"):format(lo_name), hi) end
  return { lo = lo, hi = hi, log = log, label = caption(label, options[label]) }
end

---@param series pspline.Series
---@param name string
---@param given function
---@param plot pspline.Plot
local function tabulate(series, name, given, plot)
  local function f(x)
    local y = given(x)
    if type(y) ~= "number" then
      check.fail(WHERE, "the function of %s returned %s at %s, not a number (0/0 makes a gap)", name,
        text.describe(y), text.number(x))
    end
    return y + 0.0
  end
  local refine = not series.xs and not MARKED[series.style]
  if not series.xs then
    if not (plot.x.lo and plot.x.hi) then
      check.fail(WHERE, "%s is a function: give 'from' and 'to'", name)
    end
    local steps = refine and SAMPLES_PER_PIXEL * plot.width or MARKER_STEPS
    series.xs = sample.evenly(plot.x.lo, plot.x.hi, steps, plot.x.log)
  end
  local ys, has_poles = {}, false
  for i = 1, #series.xs do ys[i] = f(series.xs[i]) end
  series.ys, series.is_sampled = ys, refine
  if refine then series.xs, series.ys, has_poles = sample.refine(f, series.xs, ys) end
  if has_poles then series.worth_showing = sample.range_without_poles(ys) end
end

---@param name string
---@param values number[]
local function check_ordered(name, values)
  local rising = #values < 2 or values[1] < values[2]
  for i = 1, #values do
    local value = values[i]
    if value - value ~= 0 or i > 1 and (value == values[i - 1] or (values[i - 1] < value) ~= rising) then
      check.fail(WHERE, "'%s' of a heat map must be finite and in order, but entry %d is not", name, i)
    end
  end
end

---@param series pspline.Series
---@param name string
---@param entry table
local function read_heatmap(series, name, entry)
  series.xs = data.numbers(WHERE, name .. ": xs", entry[1])
  series.ys = data.numbers(WHERE, name .. ": ys", entry[2])
  series.values = check.type(WHERE, name .. ": values", entry[3], "table")
  check_ordered(name .. ": xs", series.xs)
  check_ordered(name .. ": ys", series.ys)
  if #series.values ~= #series.xs then
    check.fail(WHERE, "%s has %d rows of values for %d xs", name, #series.values, #series.xs)
  end
  for i = 1, #series.xs do
    local count = #data.numbers(WHERE, ("%s: values[%d]"):format(name, i), series.values[i])
    if count ~= #series.ys then
      check.fail(WHERE, "%s has %d values in row %d for %d ys", name, count, i, #series.ys)
    end
  end
end

---Reads { f }, { ys }, { xs, f } or { xs, ys }.
---@param series pspline.Series
---@param name string
---@param entry table
---@param plot pspline.Plot
local function read_curve(series, name, entry, plot)
  if #entry < 1 or #entry > 2 then
    check.fail(WHERE, "%s must be { f } or { xs, ys }, but it has %d entries", name, #entry)
  end
  if #entry == 2 then series.xs = data.numbers(WHERE, name .. ": xs", entry[1]) end
  if data.is_callable(entry[#entry]) then return tabulate(series, name, entry[#entry], plot) end
  series.ys = data.numbers(WHERE, name .. ": ys", entry[#entry])
  if not series.xs then
    series.xs = {}
    for i = 1, #series.ys do series.xs[i] = i end
  elseif #series.xs ~= #series.ys then
    check.fail(WHERE, "%s has %d xs but %d ys", name, #series.xs, #series.ys)
  end
end

---@param series pspline.Series
---@param name string
---@param errors any one number for all, or a list
local function read_errors(series, name, errors)
  name = name .. ": errors"
  series.errors = type(errors) == "number" and arrays.array(#series.xs, errors) or data.numbers(WHERE, name, errors)
  if #series.errors ~= #series.xs then check.fail(WHERE, "%s has %d entries for %d ys", name, #errors, #series.xs) end
  for i, size in ipairs(series.errors) do
    if size < 0 then check.that(false, WHERE, ("%s[%d]"):format(name, i), "at least 0", size) end
  end
end

---A spectrum stands for its frequencies and powers, and may be given the fields of a series.
---@param entry table
---@return table
local function unwrap_spectrum(entry)
  local spectrum = entry.frequency and entry or #entry == 1 and entry[1]
  if type(spectrum) ~= "table" or not (spectrum.frequency and spectrum.power) then return entry end
  local series = { spectrum.frequency, spectrum.power }
  for key, value in pairs(entry) do
    if key ~= 1 and key ~= "frequency" and key ~= "power" and key ~= "samples" then series[key] = value end
  end
  return series
end

---@param name string
---@param entry any
---@param plot pspline.Plot
---@return pspline.Series
local function read_series(name, entry, plot)
  if data.is_callable(entry) then entry = { entry } end
  check.that(type(entry) == "table", WHERE, name, "{ f } or { xs, ys }", entry)
  entry = check.options(WHERE, unwrap_spectrum(entry), { "label", "style", "color", "errors" }, true)
  local style, color = entry.style == nil and "line" or SYNONYMS[entry.style] or entry.style, entry.color
  local is_color = type(color) == "string"
    and (color:find("^[A-Za-z]+$") or color:find("^#%x+$") and (#color == 4 or #color == 7))
  check.that(color == nil or is_color, WHERE, "color", "a name or '#rrggbb'", color)
  local series = {
    style = check.choice(WHERE, "style", style, STYLES),
    label = caption("label", entry.label),
    color = color,
  }
  if style == "heatmap" then read_heatmap(series, name, entry) else read_curve(series, name, entry, plot) end
  if entry.errors ~= nil then
    if style == "heatmap" then check.fail(WHERE, "%s is a heat map, which has no 'errors'", name) end
    read_errors(series, name, entry.errors)
  end
  return series
end

---@param name string
---@param places any one number, or a list
---@return number[]
local function guide_lines(name, places)
  if places == nil then return {} end
  if type(places) == "number" then return { check.finite(WHERE, name, places) } end
  for i, place in ipairs(data.numbers(WHERE, name, places)) do
    check.finite(WHERE, ("%s[%d]"):format(name, i), place)
  end
  return places
end

---@param path any
---@return string
local function svg_path(path)
  local stem, extension = data.path(WHERE, "file", path):match("^(.*)%.(%a+)$")
  local format = extension and OTHER_FORMATS[extension:lower()]
  if format then
    check.fail(WHERE, "a plot is SVG, so 'file' cannot end in .%s; write %s.svg, and convert it with "
      .. "rsvg-convert -f %s -o %s.%s %s.svg", extension, stem, format, stem, format, stem)
  end
  return path
end

---@param options any
---@return pspline.Plot
return function(options)
  if type(options) == "table" and options.frequency and options.power then options = { options } end
  check.options(WHERE, options, OPTIONS, true)
  local plot = {
    series = {},
    x = axis_options(options, "x", "from", "to"),
    y = axis_options(options, "y", "ymin", "ymax"),
    title = caption("title", options.title),
    file = options.file ~= nil and svg_path(options.file) or nil,
    hlines = guide_lines("hlines", options.hlines),
    vlines = guide_lines("vlines", options.vlines),
    width = options.width == nil and 760 or check.integer(WHERE, "width", options.width, 200, 4000),
    height = options.height == nil and 460 or check.integer(WHERE, "height", options.height, 150, 4000),
  }
  if #options == 0 then check.fail(WHERE, "nothing to draw: give a series, { f } or { xs, ys }") end
  for i, entry in ipairs(options) do
    local series = read_series("series " .. i, entry, plot)
    if series.style ~= "heatmap" then
      plot.series[#plot.series + 1] = series
    elseif plot.heatmap then
      check.fail(WHERE, "series %d is a second heat map; a plot has room for one", i)
    else
      plot.heatmap = series
    end
  end
  return plot
end
