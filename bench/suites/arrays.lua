-- Reductions and scans of ten million values, beside NumPy.

local ps = require "pspline"

local COUNT, ROUNDS = 10000000, 5

-- Each has a name, the call here, and the same in Python. Both sides get the same values.
local WORK = {
  { "sum", function(a) return a:sum() end, "a.sum()" },
  { "mean", function(a) return a:mean() end, "a.mean()" },
  { "std", function(a) return a:std() end, "a.std(ddof=1)" },
  { "dot", function(a, b) return a:dot(b) end, "a.dot(b)" },
  { "min with its index", function(a) return select(2, a:min()) - 1 end, "a.argmin()" },
  { "max", function(a) return (a:max()) end, "a.max()" },
  { "cumsum", function(a) return a:cumsum()[COUNT] end, "a.cumsum()[-1]" },
  { "diff", function(a) return a:diff()[9] end, "np.diff(a)[8]" },
  { "sorted", function(a) return a:sorted()[COUNT // 3] end, ("np.sort(a)[%d]"):format(COUNT // 3 - 1) },
  { "select by a comparison", function(a, b) return #a:select(a:lt(b)) end, "len(a[a < b])" },
  { "histogram", function(a) return select(2, ps.histogram(a, 100))[7] end, "np.histogram(a, 100)[0][6]" },
}

local PYTHON = [[
import sys, time, numpy as np
n = np.arange(1.0, %d + 1)
a, b = n * 0.6180339887498949 %% 1, n * 0.7548776662466927 %% 1
def timed(code):
    start = time.process_time()
    return eval(code), time.process_time() - start
for code in sys.argv[1:]:
    rounds = [timed(code) for _ in range(%d)]
    print(float(rounds[0][0]), min(seconds for _, seconds in rounds))
]]

return function(bench)
  local command = { "OPENBLAS_NUM_THREADS=1 /usr/bin/python3 -c '" .. PYTHON:format(COUNT, ROUNDS) .. "'" }
  for i, work in ipairs(WORK) do command[i + 1] = "'" .. work[3] .. "'" end
  local next_line = bench.shell(table.concat(command, " ")):gmatch "(%S+) (%S+)"
  local n = ps.range(1, COUNT)
  local a, b = n * 0.6180339887498949 % 1, n * 0.7548776662466927 % 1
  for _, work in ipairs(WORK) do
    local expected, seconds = next_line()
    local ours = bench.time(ROUNDS, function()
      assert(math.abs(work[2](a, b) - expected) <= 1e-9 * math.abs(expected + 0), work[1])
    end)
    bench.row { name = work[1] .. ", 1e7 values", product = ours, peer = tonumber(seconds), peer_name = "NumPy",
      within = 2 }
  end
end
