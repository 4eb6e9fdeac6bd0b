local script = require "spec.support.script"
local solutions = require "spec.support.solutions"

local function rows_of(output, pattern)
  local rows = {}
  for line in output:gmatch("[^\n]+") do
    local row = { line:match(pattern) }
    for i, cell in ipairs(row) do row[i] = tonumber(cell) end
    if #row > 0 then rows[#rows + 1] = row end
  end
  return rows
end

local function triples(condition)
  return solutions.brute_force("primes", { { 2, 100 }, { 2, 100 }, { 2, 100 } },
    function(x, y, z) return x * x + y * y == z * z + 1 and condition(x, z) end)
end

local THREE_COLUMNS = "^ *(%d+) +(%d+) +(%d+)$"

describe("the solver's examples", function()
  it("print the paper's 34 triples", function()
    local output = script.run "examples/paper_example_1.lua"
    assert.same(triples(function() return true end), rows_of(output, THREE_COLUMNS))
    assert.matches("34 solutions", output)
  end)

  it("print the five with twin primes, both ways", function()
    local output = script.run "examples/paper_example_2.lua"
    local twins = triples(function(x, z) return z - x == 2 end)
    assert.same(twins, rows_of(output, THREE_COLUMNS))
    assert.same(twins, rows_of(output, "x = (.*), y = (.*), z = (.*)"))
  end)

  it("split an even number", function()
    local expected = solutions.brute_force("primes", { { 2, 500 }, { 500, 1000 } },
      function(p, q) return p + q == 1000 end)
    assert.same(expected, rows_of(script.run "examples/goldbach.lua", "= (%d+) %+ (%d+)"))
  end)

  it("find the stationary points of Himmelblau's function", function()
    solutions.match(require("spec.support.real_roots")[1].roots,
      rows_of(script.run "examples/real_roots.lua", "x = (.*), y = (.*), residual"))
  end)
end)
