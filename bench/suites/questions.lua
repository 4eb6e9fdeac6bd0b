-- Questions about integers and primes, each beside a PARI/GP program, on one thread.
-- QUESTIONS names another file of cases in the form of bench/questions.lua, ONLY is a pattern for
-- their names, and PEER_TIMES is a file that keeps PARI's times from one run to the next.

local ps = require "pspline"

local NOTICEABLE = 0.01 -- seconds; quicker cases measure start-up alone
local ENOUGH = 0.2 -- seconds of rounds for one case

local function peer_seconds(bench, prelude, case)
  local path = os.tmpname()
  local file = assert(io.open(path, "w"))
  file:write(prelude, "\nT0=getabstime();RN=0;\n")
  -- gp's clock ticks in milliseconds, so a quick program is repeated. It may define functions.
  file:write(("until(getabstime()-T0>%d,CN=CS=0;RN++;foreach([%s],LN,eval(LN)));\n"):format(
    1000 * ENOUGH / 4, (case.peer:gsub('[\\"]', "\\%0"):gsub("[^\n]+", '"%0"'):gsub("\n", ","))))
  file:write('print(CN," ",centerlift(Mod(CS,2^64))," ",(getabstime()-T0)*1000\\RN)\n')
  file:close()
  local output = bench.shell("gp -q -f -s 1G -D nbthreads=1 < " .. path)
  os.remove(path)
  local count, sum, microseconds = output:match "(%d+) (%-?%d+) (%d+)"
  assert(tonumber(count) == case.count and tonumber(sum) == case.sum, case.name .. ": gp says " .. output)
  return math.max(tonumber(microseconds), 1) / 1e6
end

local function own_seconds(case)
  local best, spent = math.huge, 0
  for _ = 1, 5 do
    collectgarbage()
    local start = os.clock()
    local found = ps.solve { over = case.over, box = case.box, threads = 1, method = "complete",
      timeout = tonumber(os.getenv "TIMEOUT") or 60, table.unpack(case.equations) }
    local seconds, sum = os.clock() - start, 0
    if found.status ~= "complete" then return seconds, found.status end
    for _, solution in ipairs(found) do
      for _, value in ipairs(solution) do sum = sum + value end
    end
    assert(#found == case.count and sum == case.sum, ("%s: %d solutions, of sum %d"):format(case.name, #found, sum))
    best, spent = math.min(best, seconds), spent + seconds
    if spent > ENOUGH then break end
  end
  return best
end

local function load_times(path)
  local chunk = path and loadfile(path, "t", {})
  return chunk and chunk() or {}
end

local function save_times(path, times)
  local lines = {}
  for name, seconds in pairs(times) do lines[#lines + 1] = ("  [%q] = %g,\n"):format(name, seconds) end
  table.sort(lines)
  assert(io.open(path, "w")):write("return {\n", table.concat(lines), "}\n"):close()
end

local function mean_row(bench, name, rows)
  local own, peer = 0, 0
  for _, row in ipairs(rows) do own, peer = own + math.log(row.product), peer + math.log(row.peer) end
  if #rows == 0 then return end
  bench.row { name = ("%s, geometric mean of %d over 10 ms"):format(name, #rows), faster = 5,
    product = math.exp(own / #rows), peer = math.exp(peer / #rows), peer_name = "PARI/GP" }
end

local function quadruplets(bench)
  local problem = { "q = p + 2", "r = p + 6", "s = p + 8", over = "primes", box = { 2, 1e9 }, threads = 1 }
  local count = require "peers.quadruplets"
  local own, peer = bench.time(3, function() assert(#ps.solve(problem) == 28388) end,
    function() assert(count(1e9) == 28388) end)
  bench.row { name = "prime quadruplets to 1e9", product = own, peer = peer, peer_name = "primesieve", within = 5 }
end

return function(bench)
  local cases = dofile(os.getenv "QUESTIONS" or "bench/questions.lua")
  local only, times_path = os.getenv "ONLY" or "", os.getenv "PEER_TIMES"
  local times, language, all = load_times(times_path), {}, {}
  local function wanted(name)
    for pattern in (only .. ","):gmatch "([^,]*)," do
      if name:find(pattern) then return true end
    end
  end
  for _, case in ipairs(cases) do
    if wanted(case.name .. (case.language and " language" or " structure")) then
      if not times[case.name] then
        times[case.name] = peer_seconds(bench, cases.prelude, case)
        if times_path then save_times(times_path, times) end
      end
      local seconds, failure = own_seconds(case)
      local row = { name = case.name .. (failure and " (" .. failure .. ")" or ""), product = seconds,
        peer = times[case.name], peer_name = "PARI/GP" }
      if math.max(seconds, row.peer) > NOTICEABLE and not case.theorem then
        all[#all + 1] = row
        if case.language then language[#language + 1] = row end
        row.within = case.language and 1.5 or seconds > 2 * NOTICEABLE and 3 or nil
      end
      bench.row(row)
    end
  end
  mean_row(bench, "the language", language)
  mean_row(bench, "all questions", all)
  if wanted "primesieve" then quadruplets(bench) end
end
