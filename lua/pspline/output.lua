-- Plots and tables. Their code is loaded on first use.

local output = {}

---@param options table
---@return string? svg
---@return string? message
function output.plot(options)
  return require "pspline.plot.figure"(options)
end

---@param path string
---@param columns table
---@return true?
---@return string? message
function output.write_csv(path, columns)
  return require "pspline.csv.write"(path, columns)
end

---@param path string
---@param options? pspline.CsvOptions
---@return pspline.Columns?
---@return string? message
function output.read_csv(path, options)
  return require "pspline.csv.read"(path, options)
end

return output
