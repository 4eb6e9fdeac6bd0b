-- What the specs of ps.newton share.

local fitting = {}

---@param count integer
---@param item fun(i: integer): any
---@return table
function fitting.list(count, item)
  local items = {}
  for i = 1, count do items[i] = item(i) end
  return items
end

---The same function, in a form that cannot be traced.
---@param f function
---@return function
function fitting.called_back(f) return function(...) return math.type((...)) and f(...) end end

return fitting
