-- The inked cells of the plot area. Its path has a bounded size, however much is drawn.

local svg = require "pspline.plot.svg"

---@class pspline.Grid
---@field frame pspline.Frame
---@field cell number the side, in pixels
---@field columns integer
---@field inked table<integer, true>
local Grid = {}
Grid.__index = Grid

---@param frame pspline.Frame
---@param cell number
---@return pspline.Grid
function Grid.new(frame, cell)
  local columns = (frame.right - frame.left) // cell + 3 -- a blank one ends each row's last run
  return setmetatable({ frame = frame, cell = cell, columns = math.tointeger(columns), inked = {} }, Grid)
end

---@param x number
---@param y number
---@return number
function Grid:index(x, y)
  local frame, cell = self.frame, self.cell
  return ((y - frame.top) / cell + 0.5) // 1 * self.columns + ((x - frame.left) / cell + 0.5) // 1
end

---@param x number
---@param y number
function Grid:point(x, y)
  self.inked[self:index(x, y)] = true
end

---A long segment is skipped if a few probes along it find ink, or a scribble would take minutes.
---@param x0 number
---@param y0 number
---@param x1 number
---@param y1 number
function Grid:segment(x0, y0, x1, y1)
  local inked, dx, dy = self.inked, x1 - x0, y1 - y0
  local steps = math.max(dx, -dx, dy, -dy) // self.cell + 1
  local covered = steps > 8
  for probe = 0, covered and 4 or -1 do
    covered = covered and inked[self:index(x0 + dx * probe / 4, y0 + dy * probe / 4)]
  end
  for step = 0, covered and -1 or steps do self:point(x0 + dx * step / steps, y0 + dy * step / steps) end
end

---One horizontal stroke for each run of inked cells.
---@return string
function Grid:path()
  local frame, cell, inked, strokes = self.frame, self.cell, self.inked, {}
  for row = 0, (frame.bottom - frame.top) // cell + 1 do
    local pen, start
    for column = 0, self.columns - 1 do
      if inked[row * self.columns + column] then
        start = start or column
      elseif start then
        local move = pen and svg.format("m%s 0", (start - pen) * cell)
          or svg.format("M%s %s", frame.left + start * cell, frame.top + row * cell)
        strokes[#strokes + 1] = move .. "h" .. svg.number((column - 1 - start) * cell)
        pen, start = column - 1, nil
      end
    end
  end
  return table.concat(strokes)
end

return Grid
