local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"
local writer = require "spec.support.list_writer"

local path = script.folder() .. "/t.csv"

---The columns as plain tables, with the header; or the message without the path.
local function read(text, options)
  local columns, message = ps.read_csv(script.write(path, text), options)
  if not columns then return message:sub(#path + 3) end
  local plain = { header = columns.header }
  for i, column in ipairs(columns) do plain[i] = type(column) == "table" and column or column:totable() end
  return plain
end

describe("read_csv", function()
  local XY = { { 1, 2 }, { 2.5, -1250.75 }, header = { "x", "y" } }
  for name, text in pairs {
    ["commas"] = "x,y\n1,2.5\n2,-1250.75\n",
    ["semicolons and decimal commas"] = "x;y\r\n1;2,5\r\n2;-1.250,75",
    ["quotes and thousands"] = '"x", "y"\r"1", "2.5"\r"2", "-1,250.75"\r',
    ["typographic signs"] = "x\ty\n1\t2.5\n2\t\u{2212}1\u{202F}250.75\n",
    ["titles, empty rows and a total"] = 'A "first" try\nRun 7,\n\nx,y\n,\n1,2.5\n\n2,-1250.75\nTotal,-1248.25\n',
    ["NumPy's layout"] = "# made today\n# x y\n1.0e+00 2.5e+00\n# aside\n2.0e+00 -1.25075e+03\n",
    ["Markdown"] = "| x | y |\n|---|--:|\n| 1 | 2.5 |\n| 2 | -1250.75 |\n",
    ["Excel's hint and a repeated header"] = "\u{FEFF}sep=:\nx:y\n1:2.5\nx:y\n2:-1250.75\n",
    ["UTF-16"] = writer.widen("\u{FEFF}x,y,\n1,2.5,\n2,-1250.75,\n", "<I2"),
  } do
    it("reads " .. name, function() assert.same(XY, read(text)) end)
  end

  it("gives arrays for numbers, NaN for an empty cell, and strings otherwise", function()
    local t = assert(ps.read_csv(script.write(path, 'n,note\n1,NA\n,"a,""b""\nc"\n#N/A,3\n')))
    assert.same({ { "1", "", "#N/A" }, { "NA", 'a,"b"\nc', "3" } }, { t.n, t[2] })
    t = assert(ps.read_csv(script.write(path, "n,m\n1,\n2,5\n")))
    assert.same({ 3, 1 }, { t.n:sum(), t.m:eq(t.m):sum() })
  end)

  it("finds the header of a single column below a title and a quoted empty row", function()
    assert.same({ { 1.5, 2 }, header = { "x" } }, read 'Report\n""\nx\n1.5\n2\n')
  end)

  it("decodes text", function()
    assert.same({ { "Köln €" }, header = { "city" } }, read "city\nK\xF6ln \x80\n")
    assert.same({ { "😀" }, header = { "a" } }, read "\xFF\xFEa\0\n\0\x3D\xD8\x00\xDE")
  end)

  it("keeps long integers exact", function()
    local n = read("n\n9007199254740993\n-9223372036854775807\n0.5\n")[1]
    assert.same({ 9007199254740993, -9223372036854775807, 0.5 }, n)
  end)

  it("reads back what write_csv wrote, and writes back what it read", function()
    local written = { { 0.1, 5e-324 }, { "=1+1", "'-x" }, { 1.234, math.huge }, header = { "2020", "-", "a b" } }
    assert(ps.write_csv(path, written))
    local text = script.read(path)
    assert.same(written, read(text))
    assert(ps.write_csv(path, assert(ps.read_csv(path))))
    assert.equal(text, script.read(path))
    assert.same({ { 1, 2 }, { 500, 250 } }, read "1,500\n2,250\n")
  end)

  it("names the line of what is ambiguous, which an option then settles", function()
    for _, case in ipairs {
      { "a;b\n1;2\n3;1.234\n", "line 3: '1.234' may be 1.234 or 1234", { decimal = "," }, { 2, 1234 } },
      { 'a,b\n1,"1,234"\n', "line 2: '1,234' may be 1234 or 1.234", { decimal = "." }, { 1234 } },
      { "a\n1,5\n2,25\n", "line 2: '1,5' may be one number or several", { decimal = "," }, { 1.5, 2.25 } },
      { "a\n1,5\n2,25\n", "line 2: '1,5' may be one number or several", { delimiter = "," }, { 5, 25 } },
      { "a,b\nm,s\n1,2\n3,4\n5,6\n", "line 1: this row or the next", { header = 2 }, { 2, 4, 6 } },
    } do
      assert.matches(case[2], read(case[1]), 1, true)
      local columns = read(case[1], case[3])
      assert.same(case[4], columns[#columns])
    end
    assert.same({ { "a", "b" } }, read("a\nb\n", { header = false }))
  end)

  it("refuses what is malformed", function()
    for text, message in pairs {
      ["a,b\n1,2\n3\n4,5\n"] = "line 3: the row has 1 cell, and the table 2",
      ['a,b\n1,2\n3,4\n5,"6\n'] = "line 4: a quote is never closed",
      ["a,a\n1,2\n"] = "line 1: two columns are named 'a'",
      ["a;b\n1;2.5\n2;3,5\n"] = "line 3: '3,5' has another decimal mark than '2.5' above it",
      ["a,b\n1,2\nstop here\n3,4\n"] = "line 3: 'stop' stands in the midst of the table",
      ["a,b\n1,\xD1\xE5\xE1\n"] = "line 2: the text is neither UTF-8 nor Western European; save the file as UTF-8",
      [" \n"] = "the file is empty",
    } do
      assert.equal(message, read(text))
    end
    assert.matches("No such file", select(2, ps.read_csv(path .. "x")))
    expect.error("did you mean 'decimal'", ps.read_csv, path, { decimals = "," })
  end)
end)
