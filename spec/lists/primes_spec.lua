local ps = require "pspline"
local primes = require "pspline.lists.primes"
local script = require "spec.support.script"
local writer = require "spec.support.list_writer"

local PRIMES = ps.primes(1, 1223) -- 200 of them, the last 32 above a thousand
local path = script.folder() .. "/primes.txt"

local function read(bytes) return primes.read(script.write(path, bytes)) end

---Each prime through a pattern with $i and $p, or $g for the prime with `mark` after its thousands.
local function rows(pattern, mark)
  local parts = {}
  for i, p in ipairs(PRIMES) do
    local grouped = p < 1000 and p or ("%d%s%03d"):format(p // 1000, mark or ",", p % 1000)
    parts[i] = pattern:gsub("$(%a)", { i = i, z = i - 1, p = p, g = grouped })
  end
  return table.concat(parts)
end

local function in_columns(width, label)
  local parts = {}
  for i, p in ipairs(PRIMES) do
    local start = (i - 1) % width == 0 and (label or ""):gsub("$i", i) or ""
    parts[i] = start .. ("%8d"):format(p) .. (i % width == 0 and "\n" or "")
  end
  return table.concat(parts)
end

local function down_the_columns(height, pattern)
  local lines = {}
  for i, p in ipairs(PRIMES) do
    local row = (i - 1) % height + 1
    lines[row] = (lines[row] or "") .. pattern:gsub("$(%a)", { i = i, p = p })
  end
  return table.concat(lines, "\n")
end

local LINES, LIST = rows "$p\n", table.concat(PRIMES, ", ")

describe("a list of primes", function()
  for name, bytes in pairs {
    ["one to a line"] = LINES,
    ["six columns"] = in_columns(6),
    ["a title and an end line"] = " The First 200 Primes\n (to 1223)\n\n" .. in_columns(10) .. "end.\n",
    ["a title that starts with a number"] = "200 primes\n2 is the first\n" .. LINES,
    ["a count as the last line"] = LINES .. "200 primes\n",
    ["comments"] = "# 2 3\n/* 4\n 6 */\n% 8\n" .. rows "$p // number $i\n" .. "(* 9 *)",
    ["index and value"] = rows "$i $p\n",
    ["value and index"] = rows "$p,$i\n",
    ["pairs on one line"] = rows "$i $p  ",
    ["formulas"] = rows "p($i) = $p\n",
    ["a numbered list"] = rows "$i. $p\n",
    ["bullets"] = "primes:\n" .. rows "  - $p\n",
    ["a PARI vector"] = "? primes(200)\n%1 = [" .. LIST .. "]\n",
    ["a PARI column"] = "[" .. LIST .. "]~\n",
    ["a C array"] = "static const int primes[200] = {\n" .. rows "  $p,\n" .. "};\n",
    ["a Lua table"] = "return {" .. LIST .. "}",
    ["JSON"] = '{"count": 200, "primes": [' .. LIST .. '], "last": 1223}',
    ["JSON lines"] = rows '{"n": $i, "p": $p}\n',
    ["R's labelled rows"] = in_columns(12, "[$i]"),
    ["a sentence"] = "Primes: " .. LIST .. ".",
    ["pandas' CSV"] = ",0\n" .. rows "$z,$p\n",
    ["numpy's floats"] = LINES:gsub("%d+", function(p) return ("%.18e"):format(p) end),
    ["decimal commas"] = rows "$i;$p,00\n",
    ["CSV with notes"] = "sep=,\nnote,n,p\n" .. rows '"a, ""b""\nc",$i,$p\n' .. ",,\n",
    ["CSV with a total"] = "n;p\n" .. rows "$i;$p\n" .. "Total;111587\n",
    ["a Markdown table"] = "```\n| n | p |\n|---|--:|\n" .. rows "| $i | $p |\n" .. "```\n",
    ["a database's table"] = " n | p\n---+---\n" .. rows " $i | $p\n" .. "(200 rows)\n",
    ["repeated headings"] = "Primes\n" .. LINES:gsub("\n97\n", "\n\fPage 2\nPrimes\n97\n"),
    ["columns that run down"] = down_the_columns(67, " $p"),
    ["tables side by side"] = down_the_columns(50, "$i,$p,"),
    ["commas in thousands"] = rows "$g ",
    ["commas in thousands and between"] = rows "$g, ",
    ["quoted thousands"] = rows '$i,"$g"\n',
    ["points in thousands"] = rows("$i;$g\n", "."),
    ["spaces in thousands"] = rows("$g\n", " "),
    ["unbreakable spaces in thousands"] = rows("$i $g\n", "\u{202F}"),
    ["a legacy code page"] = "Nombres premiers \xE0 1223\n" .. rows("$g\n", "\xA0"),
    ["unbreakable padding"] = rows "\u{A0}$i\u{A0}\u{A0}$p\n",
    ["CR"] = rows "$p\r",
    ["CR CR LF and Ctrl-Z"] = rows "$p\r\r\n" .. "\26",
    ["a byte-order mark"] = "\u{FEFF}" .. LINES,
    ["UTF-16"] = writer.widen("\u{FEFF}n\t\u{3C0}\r\n" .. rows "$i\t$p\r\n", "<I2"),
    ["UTF-16 with no mark"] = writer.widen(LINES, ">I2"),
  } do
    it("is read with " .. name, function() assert.same({ 200 }, { read(bytes) }) end)
  end

  for name, case in pairs {
    ["a composite"] = { LINES:gsub("\n97\n", "\n91\n"), "line 25: 91 is composite" },
    ["a composite in columns"] = { in_columns(6):gsub(" 97", " 99"), "line 5: 99 is composite" },
    ["a composite on a named line"] = { "primes: 2 3 5 7 9", "line 1: 9 is composite" },
    ["a missing prime"] = { LINES:gsub("\n97\n", "\n"), "line 25: the prime 97 is missing" },
    ["a repeated prime"] = { LINES:gsub("\n97\n", "\n97\n97\n"), "line 26: 97 is repeated" },
    ["a step back"] = { LINES:gsub("\n97\n", "\n83\n"), "line 25: 83 is repeated or out of order" },
    ["a fraction"] = { LINES:gsub("\n97\n", "\n97.5\n"), "line 25: 97.5 is not a whole number" },
    ["a negative number"] = { LINES:gsub("\n97\n", "\n-97\n"), "line 25: '-97' is not a number" },
    ["a word"] = { LINES:gsub("\n97\n", "\nninety\n"), "line 25: 'ninety' is not a number" },
    ["a word before the last values"] = { "2 3 5\noops 7 11", "line 2: 'oops' is not a number" },
    ["an empty cell"] = { rows("$i,$p\n"):gsub(",97\n", ",\n"), "line 25: the row has no value" },
    ["a start at 1"] = { "1\n" .. LINES, "line 1: the list starts with 1, not with 2" },
    ["a start at 1 in columns"] = { "1 " .. in_columns(6), "line 1: the list starts with 1" },
    ["a start at 3"] = { "n p\n" .. rows("$i $p\n"):sub(5), "line 2: the list starts with 3" },
    ["lines that end in CR CR LF"] = { "2\r\r\n3\r\r\n4\r\r\n", "line 3: 4 is composite" },
    ["a fault in a later column"] = { down_the_columns(67, " $p"):gsub("347", "345"), "line 2: 345" },
    ["unquoted thousands in CSV"] = { rows "$i,$g,x\n", "line 169: 1 is not the next prime" },
    ["a cut number"] = { LINES:sub(1, -3), "line 200: the list is cut off" },
    ["a cut row"] = { rows("$i $p\n"):sub(1, -7), "line 200: the list is cut off" },
    ["an open bracket"] = { "[" .. LIST .. "\n", "line 1: the list is cut off" },
    ["PARI's cut"] = { "[2, 3, 5, 7, 1[+++]\n", "line 1: the list is cut off" },
    ["dots"] = { LIST .. ", ...\n", "line 1: the list is cut off" },
    ["half a character"] = { writer.widen(LINES, "<I2"):sub(1, -2), "line 200: the list is cut off" },
    ["nothing"] = { "", "the file is empty" },
    ["only words"] = { "n,prime\n", "found no list of primes" },
    ["gzip"] = { "\x1F\x8B\8\0", "the file is compressed with gzip" },
    ["a zero byte"] = { "2\n3\n5\0\n7", "line 3: binary data" },
  } do
    it("is refused for " .. name, function()
      local count, message = read(case[1])
      assert.is_nil(count)
      assert.matches(path .. ": " .. case[2], message, 1, true)
    end)
  end

  it("may be long, with thousands and millions set apart", function()
    local list = ps.primes(1, 1100000)
    for i, p in ipairs(list) do
      list[i] = tostring(p):reverse():gsub("%d%d%d", "%0,"):reverse():gsub("^,", "")
    end
    assert.same({ 85714 }, { read(table.concat(list, " ")) })
  end)

  it("may come from a pipe", function()
    local source = 'print(require("pspline").spline{ file = "/dev/stdin" }.count)'
    assert.equal("4\n", (script.run(source, nil, "echo 2 3 5 7 |")))
  end)

  it("says why a file cannot be read", function()
    assert.same({ nil, path .. "x: No such file or directory" }, { primes.read(path .. "x") })
    assert.matches("Is a directory", select(2, primes.read(script.folder())))
  end)

  it("is refused at once past the limit", function()
    local file = assert(io.open(path, "wb"))
    assert(file:seek("set", 1 << 30) and file:write("2") and file:close())
    assert.matches("limit of 1 GiB", select(2, primes.read(path)))
  end)

  it("gives a spline its table", function()
    local spline = assert(ps.spline { file = script.write(path, in_columns(6)) })
    assert.same({ 200, 1223 }, { spline.count, spline:p(200) })
  end)
end)
