---@meta

---@class pspline
local ps = {}

---`{ f }`, `{ ys }`, `{ xs, f }`, `{ xs, ys }`, `{ spectrum }` or, for a heat map, `{ xs, ys, values }`.
---@class pspline.PlotSeries
---@field [integer] any
---@field label? string
---@field style? "line"|"dashed"|"steps"|"points"|"bars"|"stems"|"heatmap"
---@field errors? pspline.Reals half the length of each error bar
---@field color? string an SVG colour name or "#rrggbb"

---@class pspline.PlotOptions
---@field [integer] pspline.PlotSeries|pspline.Spectrum|fun(x: number): number
---@field from? number
---@field to? number
---@field ymin? number
---@field ymax? number
---@field xscale? "linear"|"log"
---@field yscale? "linear"|"log"
---@field hlines? pspline.Reals levels to mark
---@field vlines? pspline.Reals places to mark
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

---@class pspline.CsvOptions
---@field delimiter? string one character; " " stands for any run of blanks
---@field decimal? "."|","
---@field header? boolean|integer whether there is one, or its line

---Columns by position and by name.
---@class pspline.Columns
---@field [integer|string] pspline.Array|string[]|number[]
---@field header? string[] the names in order

---Reads a table.
---@param path string
---@param options? pspline.CsvOptions for a file that is ambiguous
---@return pspline.Columns?
---@return string? message with the line and the cause
function ps.read_csv(path, options) end
