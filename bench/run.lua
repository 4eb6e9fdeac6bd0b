-- Runs the suites in bench/suites/ (all, or those named) and prints one table.
-- A suite is a function that times the module and a peer, and reports rows.

local SUITES = { "spline", "far", "riemann", "extractor", "newton", "complete", "questions", "real",
  "searches", "arrays", "harmonic", "scale" }

local bench = {}
local rows = {}

---The least processor time of each function over several rounds. They take turns, so that a
---noisy moment hurts them alike.
---@param rounds integer
---@param ... fun()
---@return number ... seconds
function bench.time(rounds, ...)
  local best = {}
  for _ = 1, rounds do
    for i, f in ipairs { ... } do
      collectgarbage()
      local start = os.clock()
      f()
      best[i] = math.min(best[i] or math.huge, os.clock() - start)
    end
  end
  return table.unpack(best)
end

---Runs a shell command, which must succeed.
---@param command string
---@return string output
---@return number seconds on the wall clock
function bench.shell(command)
  local clock = "date +%s.%N"
  local pipe = assert(io.popen(("%s && (%s) && echo && %s"):format(clock, command, clock)))
  local start, output, finish = pipe:read("a"):match("^(%S+)\n(.*)\n(%S+)\n$")
  assert(pipe:close(), "failed: " .. command)
  return output, tonumber(finish) - tonumber(start)
end

---Runs Lua source in a fresh interpreter, for cold starts and peak memory.
---@param source string
---@return string output
---@return number peak megabytes
function bench.fresh(source)
  local path = os.tmpname()
  local file = assert(io.open(path, "w"))
  file:write(source, '\nio.write("\\n", io.open("/proc/self/status"):read("a"):match("VmHWM:%s*(%d+)"))')
  file:close()
  local output, kilobytes = bench.shell(arg[-1] .. " " .. path):match("^(.*)\n(%d+)$")
  os.remove(path)
  return output, tonumber(kilobytes) / 1024
end

---@class bench.Row
---@field name string
---@field product number
---@field peer number
---@field peer_name string
---@field unit? string default: seconds
---@field faster? number the target, if peer / product must be at least this
---@field within? number the target, if product / peer must be at most this

---@param row bench.Row
function bench.row(row)
  rows[#rows + 1] = row
  io.stderr:write(".")
end

---Three significant digits.
local function rounded(value) return ("%.10g"):format(("%.3g"):format(value)) end

local function quantity(value, unit)
  if unit then return (math.type(value) == "integer" and value or rounded(value)) .. " " .. unit end
  for _, scale in ipairs { { 1e-6, 1e9, "ns" }, { 1e-3, 1e6, "µs" }, { 1, 1e3, "ms" } } do
    if value < scale[1] then return quantity(value * scale[2], scale[3]) end
  end
  return quantity(value, "s")
end

local function ratio_and_target(row)
  local share = row.product / row.peer
  if row.faster then
    return "1 / " .. rounded(1 / share), "≤ 1 / " .. row.faster .. (1 / share >= row.faster and "" or " MISSED")
  end
  local target = row.within and "≤ " .. row.within .. (share <= row.within and "" or " MISSED") or ""
  return share < 0.1 and "1 / " .. rounded(1 / share) or rounded(share), target
end

local function print_table(lines)
  local widths = {}
  for _, line in ipairs(lines) do
    for i, cell in ipairs(line) do widths[i] = math.max(widths[i] or 3, utf8.len(cell)) end
  end
  table.insert(lines, 2, { "---", "---", "---", "---", "---" })
  for _, line in ipairs(lines) do
    for i, cell in ipairs(line) do line[i] = cell .. (" "):rep(widths[i] - utf8.len(cell)) end
    print("| " .. table.concat(line, " | ") .. " |")
  end
end

for _, suite in ipairs(#arg > 0 and arg or SUITES) do
  dofile("bench/suites/" .. suite .. ".lua")(bench)
end

local lines = { { "work", "pspline", "peer", "pspline / peer", "target" } }
for i, row in ipairs(rows) do
  local peer = quantity(row.peer, row.unit) .. ", " .. row.peer_name
  lines[i + 1] = { row.name, quantity(row.product, row.unit), peer, ratio_and_target(row) }
end
io.stderr:write("\n")
print_table(lines)
