-- Lines, steps and points as SVG path data, thinned to what the picture can show.

local Grid = require "pspline.plot.grid"
local marks = require "pspline.plot.marks"
local sample = require "pspline.plot.sample"
local svg = require "pspline.plot.svg"

local curve = {}

-- Past these counts the ink is collected in a grid.
local MAX_VERTICES, MAX_MARKERS = 12000, 5000

---@param frame pspline.Frame
---@param x number
---@param y number
---@return boolean
local function inside(frame, x, y)
  return frame.left - 0.01 <= x and x <= frame.right + 0.01
    and frame.top - 0.01 <= y and y <= frame.bottom + 0.01
end

---Narrows [enter, leave] to the t for which start + t * change is in [lo, hi].
---@param enter number
---@param leave number
---@param start number
---@param change number
---@param lo number
---@param hi number
---@return number enter
---@return number leave
local function narrow(enter, leave, start, change, lo, hi)
  if change == 0 then return enter, lo <= start and start <= hi and leave or -1 end
  local a, b = (lo - start) / change, (hi - start) / change
  return math.max(enter, math.min(a, b)), math.min(leave, math.max(a, b))
end

---A pen that takes points, NaN for a gap, and passes on the parts of the line inside the frame.
---@param frame pspline.Frame
---@param emit fun(x: number, y: number, starts: boolean)
---@return fun(x: number, y: number)
local function clipping_pen(frame, emit)
  local x0, y0, was_inside
  return function(x, y)
    if x ~= x or y ~= y then
      x0 = nil
      return
    end
    local is_inside = inside(frame, x, y)
    if is_inside and (was_inside or not x0) then
      emit(x, y, not x0)
    elseif x0 then
      local dx, dy = x - x0, y - y0
      local enter, leave = narrow(0, 1, x0, dx, frame.left, frame.right)
      enter, leave = narrow(enter, leave, y0, dy, frame.top, frame.bottom)
      if enter <= leave then
        if not was_inside then emit(x0 + enter * dx, y0 + enter * dy, true) end
        emit(x0 + leave * dx, y0 + leave * dy, false)
      elseif is_inside then
        emit(x, y, true)
      end
    end
    x0, y0, was_inside = x, y, is_inside
  end
end

---@param series pspline.Series
---@param frame pspline.Frame
---@param emit fun(x: number, y: number, starts: boolean)
local function trace(series, frame, emit)
  local pen, xs, ys = clipping_pen(frame, emit), series.xs, series.ys
  local x_pixel, y_pixel, steps = frame.x.pixel, frame.y.pixel, series.style == "steps"
  local level = 0 / 0
  for i = 1, #xs do
    local x, y = x_pixel(xs[i]), y_pixel(ys[i])
    if steps then
      pen(x, level)
    elseif sample.pole_before(xs, ys, i) then
      pen(x, 0 / 0)
    end
    pen(x, y)
    level = y
  end
  local last_edge = steps and marks.end_of_steps(series, frame.x.log)
  if last_edge then pen(x_pixel(last_edge), level) end
end

---Of the vertices in one column of pixels, the first, lowest, highest and last make the picture.
---@param series pspline.Series
---@param frame pspline.Frame
---@return table[]? vertices each { x, y, starts }; nothing if there are too many
local function thinned_vertices(series, frame)
  local vertices, column = {}, nil
  local low_x, low, high_x, high, low_is_later, last_x, last_y
  local function keep(x, y, starts)
    local last = vertices[#vertices]
    if #vertices <= MAX_VERTICES and (starts or x ~= last[1] or y ~= last[2]) then
      vertices[#vertices + 1] = { x, y, starts }
    end
  end
  local function finish_column()
    if not column then return end
    if low_is_later then keep(high_x, high) end
    keep(low_x, low)
    if not low_is_later then keep(high_x, high) end
    keep(last_x, last_y)
  end
  trace(series, frame, function(x, y, starts)
    if starts or x // 1 ~= column then
      finish_column()
      keep(x, y, starts)
      column, low_x, low, high_x, high = x // 1, x, y, x, y
    elseif y < low then
      low_x, low, low_is_later = x, y, true
    elseif y > high then
      high_x, high, low_is_later = x, y, false
    end
    last_x, last_y = x, y
  end)
  finish_column()
  return #vertices <= MAX_VERTICES and vertices or nil
end

---Whether the segment from vertex `first` to vertex `last` passes through those between.
---@param vertices table[]
---@param first integer
---@param last integer
---@return boolean
local function is_straight(vertices, first, last)
  local x0, y0 = vertices[first][1], vertices[first][2]
  local dx, dy = vertices[last][1] - x0, vertices[last][2] - y0
  local square = dx * dx + dy * dy
  for i = first + 1, last - 1 do
    local x, y = vertices[i][1] - x0, vertices[i][2] - y0
    local along, across = x * dx + y * dy, x * dy - y * dx
    if along < 0 or along >= square or across * across > 0.01 * square then return false end
  end
  return true
end

---@param vertices table[]
---@return string
local function polyline(vertices)
  local commands, anchor = {}, 1
  for i, vertex in ipairs(vertices) do
    local starts, ends = vertex[3], i == #vertices or vertices[i + 1][3]
    if starts or ends or i - anchor > 200 or not is_straight(vertices, anchor, i + 1) then
      local pattern = starts and ends and "M%s %sh0" or starts and "M%s %s" or "L%s %s"
      commands[#commands + 1], anchor = svg.format(pattern, vertex[1], vertex[2]), i
    end
  end
  return table.concat(commands)
end

---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function curve.line(series, frame)
  local vertices = thinned_vertices(series, frame)
  if vertices then return polyline(vertices) end
  local grid, x0, y0 = Grid.new(frame, 1.5), nil, nil
  trace(series, frame, function(x, y, starts)
    if starts then grid:point(x, y) else grid:segment(x0, y0, x, y) end
    x0, y0 = x, y
  end)
  return grid:path()
end

---Each marker is a stroke of no length with round ends.
---@param series pspline.Series
---@param frame pspline.Frame
---@return string
function curve.points(series, frame)
  local grid, markers, xs, ys = Grid.new(frame, 2), {}, series.xs, series.ys
  for i = 1, #xs do
    local x, y = frame.x.pixel(xs[i]), frame.y.pixel(ys[i])
    if inside(frame, x, y) then
      grid:point(x, y)
      if #markers <= MAX_MARKERS then markers[#markers + 1] = svg.format("M%s %sh0", x, y) end
    end
  end
  return #markers <= MAX_MARKERS and table.concat(markers) or grid:path()
end

return curve
