---@meta

---@class pspline
local ps = {}

---`{ f }`, `{ ys }`, `{ xs, f }`, `{ xs, ys }` or, for a heat map, `{ xs, ys, values }`.
---@class pspline.PlotSeries
---@field [integer] any
---@field label? string
---@field style? "line"|"dashed"|"steps"|"points"|"heatmap"
---@field color? string an SVG colour name or "#rrggbb"

---@class pspline.PlotOptions
---@field [integer] pspline.PlotSeries|fun(x: number): number
---@field from? number
---@field to? number
---@field ymin? number
---@field ymax? number
---@field xscale? "linear"|"log"
---@field yscale? "linear"|"log"
---@field title? string
---@field xlabel? string
---@field ylabel? string
---@field width? integer pixels
---@field height? integer pixels
---@field file? string

---Draws functions and data as SVG, and writes it to `file` if that is given.
---@param options pspline.PlotOptions
---@return string? svg
---@return string? message why the file could not be written
function ps.plot(options) end

---Writes columns as CSV: `{ x = xs, y = ys }` or `{ xs, ys, header = { "x", "y" } }`.
---@param path string
---@param columns table
---@return true?
---@return string? message why the file could not be written
function ps.write_csv(path, columns) end
