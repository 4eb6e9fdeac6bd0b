-- make soundness ARGS="seed count first": judges the solver on generated systems, numbered from
-- `first`. A system depends on the seed and its number alone, so one can be run again by itself.
local generate = require "spec.soundness.generate"
local judge = require "spec.soundness.judge"
local ps = require "pspline"
local solutions = require "spec.support.solutions"

local function argument(i, name, default)
  if arg[i] == nil then return default end
  return math.tointeger(tonumber(arg[i])) or error(("the %s must be an integer, not '%s'"):format(name, arg[i]), 0)
end

local seed, count, first = argument(1, "seed", 1), argument(2, "count", 8000), argument(3, "first number", 1)
local passed, failed, tallies, families = 0, 0, {}, {}

local function tally(system, missing, status)
  if not tallies[system.family] then families[#families + 1] = system.family end
  local t = tallies[system.family] or { systems = 0, undecided = 0, roots = 0, missing = 0 }
  t.systems, t.roots, t.missing = t.systems + 1, t.roots + #system.roots, t.missing + missing
  t.undecided = t.undecided + (status == "complete" and 0 or 1)
  tallies[system.family] = t
end

for index = first, first + count - 1 do
  local system, is_sound = generate(seed, index), true
  for i, way in ipairs(judge.ways(system)) do
    local ran, fault, missing, status = pcall(judge.run, system, way)
    if fault or not ran then
      is_sound = false
      print(("system %d of seed %d: %s\n%s"):format(index, seed, fault, judge.show(system, way)))
      io.stdout:flush()
    elseif i == 1 then
      tally(system, missing, status)
    end
  end
  if is_sound then passed = passed + 1 else failed = failed + 1 end
end

print "family          systems  not complete  roots not returned"
table.sort(families)
for _, family in ipairs(families) do
  local t = tallies[family]
  print(("%-14s %8d %12.2f%% %18.2f%%"):format(family, t.systems, 100 * t.undecided / t.systems,
    100 * t.missing / math.max(t.roots, 1)))
end

-- Only a multiple root, a pole or the end of a domain may leave a box in the published cases.
local MAY_BE_UNDECIDED = 4
local cases, undecided = 0, 0
for _, file in ipairs { "real_roots", "awkward_roots" } do
  for _, case in ipairs(require("spec.support." .. file)) do
    cases, undecided = cases + 1, undecided + (#ps.solve(solutions.describe(case)).undecided > 0 and 1 or 0)
  end
end
print(("published cases: %d of %d leave a box undecided, and %d may"):format(undecided, cases, MAY_BE_UNDECIDED))
if undecided > MAY_BE_UNDECIDED then failed = failed + 1 else passed = passed + 1 end

print(("%d passed, %d failed"):format(passed, failed))
os.exit(failed == 0)
