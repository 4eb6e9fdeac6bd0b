-- What the solver returns: points that answer to the unknowns' names, and the list of them.

local text = require "pspline.text"

local result = {}

local SHOWN_ROWS = 1000

-- Past this many, singular values take longer than the search, and wait until they are read.
local EAGER_SINGULAR_VALUES = 50

---@param value number|number[] a coordinate, or the ends of a range
---@return string
local function show(value)
  if type(value) ~= "table" then return type(value) == "number" and text.number(value) or tostring(value) end
  return ("[%s, %s]"):format(show(value[1]), show(value[2]))
end

---The metatable of a problem's solutions and undecided boxes.
---@param problem pspline.Compiled
---@return metatable
function result.point_metatable(problem)
  local names, position = problem.names, problem.position
  problem.point_metatable = problem.point_metatable or {
    __index = function(point, name) return rawget(point, position[name]) end,
    __tostring = function(point)
      local parts = {}
      for i, name in ipairs(names) do
        parts[i] = name .. (type(point[i]) == "table" and " in " or " = ") .. show(point[i])
      end
      return table.concat(parts, ", ")
    end,
  }
  return problem.point_metatable
end

---Gives a report the field singular_values, and if asked, nullity.
---@param report table
---@param problem pspline.Compiled
---@param point number[]
---@param with_nullity boolean
---@return table report
function result.add_conditioning(report, problem, point, with_nullity)
  local function compute()
    report.singular_values, report.nullity = problem.core:conditioning(point, with_nullity)
    return setmetatable(report, nil)
  end
  if math.min(problem.equation_count, #problem.names) <= EAGER_SINGULAR_VALUES then return compute() end
  return setmetatable(report, {
    __index = function(_, key)
      if key == "singular_values" or key == "nullity" then return compute()[key] end
    end,
  })
end

---@param found pspline.Result
---@param names string[]
---@return string[] lines
local function table_lines(found, names)
  local rows, widths, lines = { names }, {}, {}
  for i = 1, math.min(#found, SHOWN_ROWS) do
    rows[i + 1] = {}
    for j = 1, #names do rows[i + 1][j] = show(found[i][j]) end
  end
  for _, row in ipairs(rows) do
    for j, cell in ipairs(row) do widths[j] = math.max(widths[j] or 0, #cell) end
  end
  for i, row in ipairs(rows) do
    local cells = {}
    for j, cell in ipairs(row) do cells[j] = (" "):rep(widths[j] - #cell) .. cell end
    lines[i] = table.concat(cells, "  ")
  end
  if #found > SHOWN_ROWS then lines[#lines + 1] = ("... and %d more"):format(#found - SHOWN_ROWS) end
  return lines
end

---@param found pspline.Result
---@param names string[]
---@return string
local function describe(found, names)
  local lines, boxes = #found > 0 and table_lines(found, names) or {}, #found.undecided
  lines[#lines + 1] = ("%d solution%s (%s)%s"):format(#found, #found == 1 and "" or "s", found.status,
    boxes == 0 and "" or (", %d undecided box%s"):format(boxes, boxes == 1 and "" or "es"))
  for _, note in ipairs(found.notes) do lines[#lines + 1] = "Note: " .. note end
  return table.concat(lines, "\n")
end

---Makes the core's list printable, and gives it `vars` and an `info` that is built when first read.
---@param found table
---@param count integer of its solutions, which are added here
---@param problem pspline.Compiled
---@param is_partial? boolean the problem lacks its function, and so its Jacobian
---@return pspline.Result
function result.finish(found, count, problem, is_partial)
  found.vars = table.move(problem.names, 1, #problem.names, 1, {})
  local own = problem.notes or {}
  found.notes = table.move(found.notes, 1, #found.notes, #own + 1, table.move(own, 1, #own, 1, {}))
  found.stats.traced = not problem.refusal
  setmetatable(found, {
    __tostring = function() return describe(found, problem.names) end,
    __index = function(_, key)
      if key ~= "info" then return nil end
      local info = {}
      for i = 1, count do
        local evidence, point = problem.core:evidence(i)
        info[i] = is_partial and evidence or result.add_conditioning(evidence, problem, point, true)
      end
      found.info = info
      return info
    end,
  })
  -- This comes last: after millions of tables, the next allocation makes the collector visit them all.
  if count > 0 then problem.core:add_solutions(found, result.point_metatable(problem)) end
  return found
end

return result
