-- Solves a generated system in several ways, and holds each result against the planted roots.
local ps = require "pspline"

local judge = {}

-- Soundness does not depend on how far a search gets, so only a few of them are given long.
local BRIEF, LONG, FEW_STARTS, MANY_STARTS = 2500, 20000, 2, 12

local LIBM = setmetatable({ tanh = function(x) return 1 - 2 / (math.exp(2 * x) + 1) end,
  floor = function(x) return x // 1 end }, { __index = math })

local function as_function(system, is_called_back)
  local parameters = table.concat(system.vars, ", ") .. (system.is_mixed and ", n" or "")
  local source = ("return function(%s) %s return %s end"):format(parameters,
    is_called_back and "if x ~= x then return end" or "", table.concat(system.equations, ", "))
  return assert(load(source, source, "t", is_called_back and LIBM or ps))()
end

---@param way table its `method`, and its `form`: "text", "traced" or "called back"
function judge.describe(system, way)
  local problem = { method = way.method, vars = { table.unpack(system.vars) }, box = {}, threads = 1,
    max_evaluations = system.is_thorough and LONG or BRIEF }
  for i = 1, #system.vars do problem.box[i] = system.box end
  if system.is_mixed then
    table.insert(problem.vars, "n")
    table.insert(problem.box, { 0, 2 })
    problem.over = { n = "integers" }
  end
  for _, text in ipairs(way.form == "text" and system.equations or {}) do problem[#problem + 1] = text .. " = 0" end
  for _, text in ipairs(system.conditions) do problem[#problem + 1] = text end
  if way.form ~= "text" then problem.f = as_function(system, way.form == "called back") end
  if way.method == "extractor" then problem.max_starts = system.is_thorough and MANY_STARTS or FEW_STARTS end
  return problem
end

local function distance(point, root)
  local largest = point.n == root.n and 0 or math.huge
  for j, x in ipairs(root) do largest = math.max(largest, math.abs((x - point[j]):double())) end
  return largest
end

-- Among roots that differ only in a tiny coordinate, that coordinate's own digits decide.
local function nearest(point, roots)
  local best, least = nil, math.huge
  for _, root in ipairs(roots) do
    local score = distance(point, root)
    for j, x in ipairs(root) do
      score = score + 1e-14 * math.abs((x - point[j]):double()) / (math.abs(x:double()) + math.abs(point[j]) + 1e-200)
    end
    if score < least then best, least = root, score end
  end
  return best, best and distance(point, best) or math.huge
end

-- Doubles place a root of multiplicity k to about 1/k of their digits. The tape is not held to doubles.
local function tolerance(root, way)
  local size = 1
  for _, x in ipairs(root) do size = math.max(size, math.abs(x:double())) end
  return size * (way.form ~= "called back" and 1e-12 or root.multiplicity == 1 and 1e-5
    or 10 * 1e-11 ^ (1 / root.multiplicity))
end

local function fault_of_point(point, info, system, way, seen)
  local root, off = nearest(point, system.roots)
  if not root or off > tolerance(root, way) then return ("%s is no solution (%.3g off)"):format(point, off) end
  if info.radius and off > info.radius + 1e-200 then return ("%s is %.3g off, past its radius"):format(point, off) end
  if info.radius and info.radius > tolerance(root, way) then return ("%s has a wide radius"):format(point) end
  if seen[root] then return ("%s is returned twice"):format(point) end
  seen[root] = true
end

local function is_covered(root, boxes)
  for _, box in ipairs(boxes) do
    local inside = not root.n or box.n[1] <= root.n and root.n <= box.n[2]
    for j, x in ipairs(root) do inside = inside and box[j][1] - x <= 1e-200 and x - box[j][2] <= 1e-200 end
    if inside then return true end
  end
  return false
end

local function solve(system, way)
  local results = {}
  for shard = 1, way.shards or 1 do
    local problem = judge.describe(system, way)
    problem.shard = way.shards and { shard, way.shards }
    results[shard] = ps.solve(problem)
  end
  return results
end

local function try_newton(system, way)
  local problem = judge.describe(system, way)
  local x0 = {}
  for j = 1, #system.vars do x0[j] = system.box[1] + (system.box[2] - system.box[1]) * math.random() end
  problem.x0, problem.method, problem.threads = x0, nil, nil
  local point, report = ps.newton(problem)
  return report.status == "root" and fault_of_point(point, {}, system, way, {}) or nil
end

---@return string? fault
---@return integer? missing how many roots an exhaustive search has left in `undecided`
---@return string? status
function judge.run(system, way)
  if way.method == "newton" then return try_newton(system, way) end
  local seen, undecided, status = {}, {}, "complete"
  for _, found in ipairs(solve(system, way)) do
    if found.stats.traced == (way.form == "called back") then return "it is not " .. way.form end
    for i, point in ipairs(found) do
      local fault = fault_of_point(point, found.info[i], system, way, seen)
      if fault then return fault end
    end
    if found.status == "complete" and #found.undecided > 0 then return "it is complete, with boxes left" end
    table.move(found.undecided, 1, #found.undecided, #undecided + 1, undecided)
    status = found.status ~= "complete" and found.status or status
  end
  if way.method == "extractor" then return end
  local missing = 0
  for _, root in ipairs(system.roots) do
    if not seen[root] and not root.may_be_absent then
      if not is_covered(root, undecided) then return ("the root with x = %.17g is lost"):format(root[1]:double()) end
      missing = missing + 1
    end
  end
  return nil, missing, status
end

local WAYS = {
  { method = "complete", form = "traced" }, { method = "complete", form = "text", shards = 3 },
  { method = "auto", form = "text" }, { method = "extractor", form = "text" }, { method = "extractor",
    form = "traced" },
  { method = "extractor", form = "called back" }, { method = "newton", form = "text" }, { method = "newton",
    form = "called back" },
}

---The complete search on the text, and one other way that suits the system.
function judge.ways(system)
  while true do
    local way = WAYS[math.random(#WAYS)]
    local unfit = way.form == "called back" and system.delicate or way.method == "newton"
      and (system.is_mixed or #system.conditions > 0)
    if not unfit then return { { method = "complete", form = "text" }, way } end
  end
end

function judge.show(system, way)
  return ("%s, %s%s, in [%g, %g]:\n  %s\n  %s"):format(way.method, way.form, way.shards and ", in shards"
    or "", system.box[1], system.box[2],
    table.concat(system.equations, " = 0\n  ") .. " = 0", table.concat(system.conditions, "\n  "))
end

return judge
