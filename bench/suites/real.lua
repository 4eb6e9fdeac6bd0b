-- The complete search over the reals: polynomial families beside PHCpack, which follows every complex
-- root; and each technique beside the search without it.
-- PSPLINE_REAL_CASES may name a Lua file that returns more systems, with the times that ibex took:
-- { { name, vars, box, equations, count, ibex_status, ibex_seconds }, ... }.

local ps = require "pspline"
local families = dofile "bench/families.lua"

local PATIENCE = 10 -- seconds of processor time

local POLYNOMIAL = { { "brown", 10 }, { "cyclic", 5 }, { "cyclic", 6 }, { "economics", 8 }, { "katsura", 7 },
  { "noonburg", 5 }, { "reimer", 5 }, { "yamamura", 6 } }

local TECHNIQUES = { { "propagation", "broyden_banded", 16 }, { "relaxation", "yamamura", 12 },
  { "shaving", "brent", 9 }, { "blocks", "freudenstein", 200 }, { "interval_newton", "boundary", 200 } }

local BANDED = { "boundary", "broyden_banded", "broyden_tridiagonal", "trigexp", "troesch" }

---@return table result, number seconds
local function solve(problem, options)
  local start = os.clock()
  local call = { method = "complete", threads = 1, progress = function() return os.clock() - start < PATIENCE end }
  for key, value in pairs(problem) do call[key] = value end
  for key, value in pairs(options or {}) do call[key] = value end
  return ps.solve(call), os.clock() - start
end

local function solve_fully(problem, name, options)
  local found, seconds = solve(problem, options)
  assert(found.status == "complete", name .. " ends as " .. found.status)
  return #found, seconds
end

-- PHCpack appends the roots to its input. One with a zero coordinate may be listed twice.
local function count_real(listing)
  local seen, count = {}, 0
  for solution in listing:gmatch "the solution for t :(.-)==" do
    local key, is_real = "", true
    for real, imaginary in solution:gmatch "x%d+ :%s*(%S+)%s+(%S+)" do
      key, is_real = key .. " " .. math.floor(real * 1e6 + 0.37), is_real and math.abs(tonumber(imaginary)) < 1e-8
    end
    if is_real and not seen[key] then seen[key], count = true, count + 1 end
  end
  return count
end

---@return integer real_roots, number seconds of processor time
local function phc(bench, problem)
  local input = os.tmpname()
  local file = assert(io.open(input, "w"))
  file:write(#problem, "\n", (table.concat(problem, ";\n"):gsub(" = 0", "")), ";\n")
  file:close()
  local output = bench.shell(("phc -b -0 %s %s.out >/dev/null && cat %s && times"):format(input, input, input))
  os.remove(input)
  os.remove(input .. ".out")
  local minutes, seconds = output:match "(%d+)m([%d.]+)s %S+%s*$"
  return count_real(output), 60 * minutes + seconds
end

local function beside_ibex(bench, path)
  local finished, by_ibex, logs = 0, 0, { product = 0, peer = 0, count = 0 }
  for _, case in ipairs(dofile(path)) do
    local found, seconds = solve(case.equations, { vars = case.vars, box = case.box })
    local done, ibex_done = found.status ~= "stopped", case.ibex_status ~= "timeout"
    assert(not done or not case.count or #found == case.count, case.name .. " has another count of roots")
    finished, by_ibex = finished + (done and 1 or 0), by_ibex + (ibex_done and 1 or 0)
    if ibex_done then
      logs.count = logs.count + 1
      logs.product = logs.product + math.log(seconds)
      logs.peer = logs.peer + math.log(math.max(case.ibex_seconds, 0.001))
    end
  end
  bench.row { name = "the file's systems ended in 10 s", product = finished, peer = by_ibex, peer_name = "ibex",
    unit = "systems" }
  bench.row { name = "  geometric mean, where ibex ends", product = math.exp(logs.product / logs.count),
    peer = math.exp(logs.peer / logs.count), peer_name = "ibex, as recorded" }
end

return function(bench)
  for _, job in ipairs(POLYNOMIAL) do
    local name, problem = table.concat(job, "-"), families[job[1]](job[2])
    local count, seconds = solve_fully(problem, name)
    local peer_count, peer_seconds = phc(bench, problem)
    assert(count == peer_count, ("%s: %d real roots, and PHCpack has %d"):format(name, count, peer_count))
    bench.row { name = ("%s: %d real roots"):format(name, count), product = seconds, peer = peer_seconds,
      peer_name = "PHCpack" }
  end

  for _, job in ipairs(TECHNIQUES) do
    local name, problem = job[2] .. "-" .. job[3], families[job[2]](job[3])
    local count, seconds = solve_fully(problem, name)
    local peer_count, peer_seconds = solve_fully(problem, name, { without = { job[1] } })
    assert(count == peer_count, name .. " depends on " .. job[1])
    bench.row { name = name, product = seconds, peer = peer_seconds, peer_name = "no " .. job[1] }
  end

  for _, name in ipairs(BANDED) do
    local _, small = solve_fully(families[name](100), name)
    local _, large = solve_fully(families[name](1000), name)
    bench.row { name = name .. "-1000", product = large, peer = small, peer_name = "at 100" }
  end

  local long = families.katsura(8)
  local one, two = solve(long).stats.seconds, solve(long, { threads = 2 }).stats.seconds
  bench.row { name = "katsura-8 on two threads, by the wall", product = two, peer = one, peer_name = "one",
    faster = 1.7 }

  local path = os.getenv "PSPLINE_REAL_CASES"
  if path then beside_ibex(bench, path) end
end
