-- Reads NIST's Statistical Reference Datasets for nonlinear regression, which are not in the project.

---@class bench.Dataset
---@field name string
---@field starts number[][]
---@field certified number[]
---@field deviations number[]
---@field columns number[][] the response, then the predictors
---@field residual fun(M: table): function makes function(y, x, x2, b1, ...), with M's exp and so on

---@param text string
---@param count integer of the parameters
local function read_model(text, count)
  local left, right = text:match("Model:.-\n%s*(l?o?g?%[?y%]?)%s*=(.-)%+%s*e%s")
  local source = ("%s - %s"):format(right, left):gsub("%*%*", "^"):gsub("[][]", { ["["] = "(", ["]"] = ")" })
  local names = {}
  for j = 1, count do names[j] = "b" .. j end
  source = ("return function(y, x, x2, %s) return %s end"):format(table.concat(names, ", "),
    source:gsub("x1", "x"):gsub("arctan", "atan"), nil)
  return function(M)
    return assert(load(source, "=model", "t", setmetatable({ pi = math.pi }, { __index = M })))()
  end
end

---@param path string
---@return bench.Dataset
local function read(path)
  local file <close> = assert(io.open(path))
  local text = file:read("a"):gsub("\r", "")
  local set = { name = path:match("(%w+)%.dat$"), starts = { {}, {} }, certified = {}, deviations = {},
    columns = {} }
  for j, first, second, value, deviation in text:gmatch("\n%s*b(%d+)%s*=%s*(%S+)%s+(%S+)%s+(%S+)%s+(%S+)") do
    j = tonumber(j)
    set.starts[1][j], set.starts[2][j] = tonumber(first) + 0.0, tonumber(second) + 0.0
    set.certified[j], set.deviations[j] = tonumber(value), tonumber(deviation)
  end
  for line in text:match(".*\nData:[^\n]*(.*)"):gmatch("[^\n]+") do
    local k = 0
    for cell in line:gmatch("%S+") do
      k = k + 1
      set.columns[k] = set.columns[k] or {}
      table.insert(set.columns[k], tonumber(cell) + 0.0)
    end
  end
  set.residual = read_model(text, #set.certified)
  return set
end

---@param folder string
---@return bench.Dataset[]
return function(folder)
  local sets = {}
  local listing <close> = assert(io.popen(("ls '%s'/*.dat"):format(folder:gsub("'", "'\\''"))))
  for path in listing:lines() do sets[#sets + 1] = read(path) end
  return sets
end
