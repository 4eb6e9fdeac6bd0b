-- The extractor search beside the paper's own figures, and beside itself without extractors.

local ps = require "pspline"

local SEEDS = 100
local PAPER_EVALUATIONS = 9093 -- for 20 of Example 1's solutions

local function solve(problem, options)
  options.method = "extractor"
  for key, value in pairs(problem) do options[key] = value end
  return ps.solve(options)
end

local function example_1(limit) return { "x^2 + y^2 = z^2 + 1", over = "primes", box = { 2, limit } } end

---The median of the evaluations needed to reach the last of `count` solutions.
local function median_cost(problem, count, seeds, extractors)
  local costs = {}
  for seed = 1, seeds do
    local found = solve(problem, { seed = seed, max_solutions = count, extractors = extractors })
    costs[seed] = #found == count and found.stats.evaluations or math.huge
  end
  table.sort(costs)
  return costs[seeds // 2 + 1]
end

---Default searches must list just what the complete one does.
local function check_against_complete(problem, count, seeds)
  local expected = tostring(ps.solve(problem)):match("^(.*)\n")
  for seed = 1, seeds do
    local found = solve(problem, { seed = seed })
    assert(#found == count and tostring(found):match("^(.*)\n") == expected, "incomplete for seed " .. seed)
  end
end

local function broyden(n)
  local problem = { box = { -100, 100 } }
  for i = 1, n do
    problem[i] = ("(3 - 2*x%d)*x%d + 1 = %s + 2*%s"):format(i, i, i > 1 and "x" .. i - 1 or 0,
      i < n and "x" .. i + 1 or 0)
  end
  return problem
end

local function yamamura(n)
  local problem, names = { box = { -1e8, 1e8 } }, {}
  for i = 1, n do
    names[i], problem[i] = "x" .. i, ("2.5*X^3 - 10.5*X^2 + 11.8*X + v = " .. i):gsub("X", "x" .. i)
  end
  problem[n + 1] = table.concat(names, " + ") .. " = v"
  return problem
end

---The fewest roots that a default search finds with any of five seeds.
local function sparse_systems(bench)
  for _, case in ipairs { { "Broyden's tridiagonal system, 30", broyden(30), 2 },
    { "Yamamura's cubics, 30", yamamura(30), 9 } } do
    local fewest = math.maxinteger
    for seed = 1, 5 do fewest = math.min(fewest, #solve(case[2], { seed = seed })) end
    bench.row { name = case[1] .. ": the worst of 5 seeds", product = fewest, peer = case[3], peer_name = "all",
      unit = "roots" }
  end
end

return function(bench)
  local example_2 = example_1(100)
  example_2[2] = "z - x = 2"
  check_against_complete(example_1(100), 34, SEEDS)
  check_against_complete(example_2, 5, SEEDS)
  check_against_complete(example_1(1000), 216, 3)

  local cost = median_cost(example_1(100), 34, SEEDS, true)
  bench.row { name = "Example 1: all 34, median of 100 seeds", product = cost, peer = PAPER_EVALUATIONS,
    peer_name = "the paper's 20", unit = "points", within = 1 }

  local function compare(name, measure, unit)
    bench.row { name = name, product = measure(true), peer = measure(false), peer_name = "no extractors",
      unit = unit }
  end
  compare("  the same", function(on) return median_cost(example_1(100), 34, SEEDS, on) end, "points")
  compare("Example 1 to 1000: all 216", function(on) return median_cost(example_1(1000), 216, 9, on) end,
    "points")

  local cases, total = dofile "spec/support/real_roots.lua", 0
  for _, case in ipairs(cases) do total = total + #case.roots end
  local function sum_over_cases(term)
    return function(on)
      local sum = 0
      for _, case in ipairs(cases) do sum = sum + term({ f = case.f, box = case.box }, #case.roots, on) end
      return sum
    end
  end
  compare(("%d real systems: all %d roots"):format(#cases, total),
    sum_over_cases(function(problem, count, on) return median_cost(problem, count, 21, on) end), "points")
  compare("  roots missed from one fixed start", sum_over_cases(function(problem, count, on)
    local x0 = {}
    for j, side in ipairs(problem.box) do x0[j] = side[1] + (side[2] - side[1]) * (0.6 + j / 100) end
    return count - #solve(problem, { x0 = x0, max_starts = 1, extractors = on })
  end), "roots")
  sparse_systems(bench)
end
