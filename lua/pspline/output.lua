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
  return require "pspline.csv"(path, columns)
end

return output
