local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"

local path = script.folder() .. "/table.csv"

local function written(columns)
  assert.is_true(ps.write_csv(path, columns))
  return script.read(path)
end

describe("write_csv", function()
  it("takes columns by name or in order", function()
    local xs, ys = { 1, 2 }, ps.array { 0.5, -3 }
    for _, columns in ipairs {
      { y = ys, x = xs },
      { xs, ys, header = { "x", "y" } },
      { { "x", xs }, { "y", ys } },
      { { 1, 2, label = "x" }, { ys, label = "y" } },
    } do assert.equal("x,y\n1,0.5\n2,-3\n", written(columns)) end
    assert.equal("1,0.5\n2,-3\n", written { xs, ys })
    assert.equal("x\n", written { x = {} })
  end)

  it("loses no digit", function()
    local numbers = { 0.1, 1 / 3, math.maxinteger, 5e-324, 2 ^ 53 }
    local i = 0
    for line in written { numbers }:gmatch("[^\n]+") do
      i = i + 1
      assert.equal(numbers[i], tonumber(line))
    end
    assert.equal(#numbers, i)
    assert.equal("nan\ninf\ntrue\n", written { { 0 / 0, math.huge, true } })
  end)

  it("keeps text as text", function()
    local formulas = { ["=name"] = { "=1+1", "+1", "-1", "@A1", " =1" } }
    assert.equal("'=name\n'=1+1\n'+1\n'-1\n'@A1\n' =1\n", written(formulas))
    assert.equal('"a,b"\n"a;=1"\n"""a"""\n"a\nb"\n""\n', written { { "a,b", "a;=1", '"a"', "a\nb", "" } })
  end)

  it("names what is wrong, and writes nothing", function()
    script.write(path, "earlier")
    for words, columns in pairs {
      ["'columns' is empty"] = {},
      ["column y has 1 cells, and the first has 2"] = { x = { 1, 2 }, y = { 1 } },
      ["row 2 of column x must be"] = { x = { 1, print } },
      ["'column 1' must be a sequence"] = { 1, 2 },
      ["'header' has 2 names for 1 columns"] = { { 1 }, header = { "a", "b" } },
      ["did you mean 'header'"] = { { 1 }, headers = { "a" } },
    } do expect.error(words, ps.write_csv, path, columns) end
    expect.error("'path' must be a file name", ps.write_csv, nil, { { 1 } })
    assert.equal("earlier", script.read(path))
  end)
end)
