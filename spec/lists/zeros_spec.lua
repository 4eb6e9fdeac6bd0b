local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"
local text = require "pspline.text"

local ZEROS = ps.zeta_zeros(700) -- the last 51 are above a thousand
local path = script.folder() .. "/zeros.txt"

local function read(bytes) return ps.read_zeros(script.write(path, bytes)) end

local function rows(pattern, format, zeros)
  local parts = {}
  for i, t in ipairs(zeros or ZEROS) do
    parts[i] = pattern:gsub("$(%l)", { i = i, t = text.format(format or "%.9f", t) })
  end
  return table.concat(parts)
end

local LINES = rows "     $t\n"

describe("read_zeros", function()
  for name, case in pairs {
    ["one to a line"] = { 1e-9, LINES },
    ["no last line end"] = { 1e-9, LINES:sub(1, -2) },
    ["every bit"] = { 0, rows("$t\n", "%.17g") },
    ["a hundred decimals"] = { 0, rows("$i $t\n", "%.99f") },
    ["exponents"] = { 0, rows("$t\n", "%.18e") },
    ["Fortran's exponents"] = { 1e-9, rows("$t\n", "%.12e"):gsub("e", "D") },
    ["one decimal"] = { 0.051, rows("$t ", "%.1f") },
    ["a vector"] = { 1e-9, "[" .. rows("$t, "):sub(1, -3) .. "]" },
    ["real and imaginary parts"] = { 1e-9, "n,re,im\n" .. rows "$i,0.5,$t\n" },
    ["complex numbers"] = { 1e-9, rows "0.5 + $ti\n" },
    ["PARI's complex numbers"] = { 1e-9, rows "1/2+$t*I\n" },
    ["decimal commas"] = { 1e-9, (LINES:gsub("%.", ",")) },
    ["commas in thousands"] = { 1e-9, (LINES:gsub("(%d)(%d%d%d%.)", "%1,%2")) },
    ["points in thousands"] = { 1e-9, (rows("$i;$t\n"):gsub("%.", ","):gsub("(%d)(%d%d%d,)", "%1.%2")) },
  } do
    it("reads " .. name, function()
      local zeros = assert(read(case[2]))
      assert.equal(#ZEROS, #zeros)
      for i, t in ipairs(ZEROS) do expect.near(t, zeros[i], case[1]) end
    end)
  end

  it("keeps the file's digits, and stops at a closing line", function()
    assert.same({ 14.13, 21.02, 25.01 }, read "n;t\n1;14.13\n2;21.02\n3;25.01\nSum;60.16\n")
  end)

  for name, case in pairs {
    ["a missing zero"] = { "14.1347\n25.0109\n30.4249\n", "line 2: zero 2, 21.022039639, is missing" },
    ["a repeated zero"] = { "14.1347\n21.0220\n21.0220\n", "line 3: 21.022 is repeated" },
    ["a step back"] = { "14.1347\n21.0220\n14.1347\n", "line 3: 14.1347 is out of order" },
    ["a wrong digit"] = { "14.1347\n21.0320\n", "line 2: 21.032 is not a zero" },
    ["a late start"] = { "21.0220\n25.0109\n", "line 1: the list starts with 21.022" },
    ["primes"] = { "2 3 5 7", "line 1: the list starts with 2" },
    ["infinity"] = { "14.1347\n1e999\n", "line 2: inf is not a zero" },
    ["a cut number"] = { LINES:sub(1, -5), "line 700: the list is cut off" },
    ["a number cut to its first digits"] = { LINES:sub(1, -13), "line 700: the list is cut off" },
  } do
    it("refuses " .. name, function()
      local zeros, message = read(case[1])
      assert.is_nil(zeros)
      assert.matches(path .. ": " .. case[2], message, 1, true)
    end)
  end

  it("notices a missing zero beyond those that it compares #slow", function()
    local zeros = ps.zeta_zeros(101000)
    assert.equal(101000, #assert(read(rows("$t\n", nil, zeros))))
    table.remove(zeros, 100500)
    assert.matches("line 1005%d%d: a zero is missing", select(2, read(rows("$t\n", nil, zeros))))
  end)

  it("wants a file name", function()
    expect.error("'path' must be a file name, not nil", ps.read_zeros)
    expect.error("'path' must be a file name", ps.read_zeros, path .. "\0")
    assert.matches("No such file", select(2, ps.read_zeros(path .. "x")))
  end)
end)
