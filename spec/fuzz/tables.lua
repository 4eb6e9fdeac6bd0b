-- Fuzzes ps.read_csv. From the project's root:
--   lua5.4 spec/fuzz/tables.lua [seed [rounds]]
-- Tables are written by write_csv and in other dialects, and must read back. Damaged ones must give
-- columns of one length, or a message.

local ps = require "pspline"
local writer = require "spec.support.list_writer"

local seed, rounds = math.tointeger(arg[1]) or 1, math.tointeger(arg[2]) or 400
local path = os.tmpname()

local function pick(list) return list[math.random(#list)] end

local PIECES = { "a", "word", "Ünï", "–", "😀", " ", ",", ";", "\t", '"', "'", "=", "-", "|", "\n", "\r\n", "7", "." }
local function awkward_text()
  local parts = {}
  for i = 1, math.random(0, 4) do parts[i] = pick(PIECES) end
  table.insert(parts, math.random(#parts + 1), "x")
  return table.concat(parts)
end

local NUMBERS = {
  function() return math.random(-999, 999) end,
  function() return math.random(-99999, 99999) / 100 end,
  function() return (math.random() - 0.5) * 10.0 ^ math.random(-320, 308) end,
  function() return pick { 0 / 0, math.huge, -math.huge, 0, 1.234, math.maxinteger, math.mininteger } end,
}

local function random_table(kinds, name)
  local columns, rows = { header = {} }, math.random(1, 12)
  for i = 1, math.random(1, 5) do
    local draw = pick(kinds)
    columns[i], columns.header[i] = {}, name() .. i
    for row = 1, rows do columns[i][row] = draw() end
  end
  return columns
end

local function read(bytes)
  if bytes then assert(io.open(path, "wb")):write(bytes):close() end
  local columns, message = ps.read_csv(path)
  assert(columns or message:find(path, 1, true) == 1 and utf8.len(message), "a malformed message")
  return columns, message
end

local function compare(written, columns, message)
  assert(#assert(columns, message) == #written, "another number of columns")
  for i, column in ipairs(written) do
    assert(#columns[i] == #column, "another number of rows")
    assert(not written.header or columns[written.header[i]] == columns[i], "another name")
    for row, cell in ipairs(column) do
      assert(columns[i][row] == cell or cell ~= cell and columns[i][row] ~= columns[i][row], "another cell")
    end
  end
end

local trials = {}

function trials.round_trip()
  local bare = math.random(4) == 1
  local written = random_table({ bare and NUMBERS[1] or awkward_text, table.unpack(NUMBERS) }, awkward_text)
  if bare then written.header = nil end
  assert(ps.write_csv(path, written))
  compare(written, read())
end

local function in_a_dialect()
  local written = random_table({ NUMBERS[1], NUMBERS[2], function() return pick { "north", "süd" } end },
    function() return "name" end)
  written[#written + 1], written.header[#written + 1] = ps.range(1, #written[1]), "row"
  local delimiter, quote = pick { ",", ";", "\t", " ; ", "|", "  " }, pick { "", "", '"' }
  local point = delimiter:find "[;\t]" and pick { ".", "," } or "."
  local lines = { pick { "", "Results of the run\n\n", "# made today\n" } .. table.concat(written.header, delimiter) }
  for row = 1, #written[1] do
    local texts = {}
    for i, column in ipairs(written) do texts[i] = quote .. tostring(column[row]):gsub("%.", point) .. quote end
    lines[#lines + 1] = table.concat(texts, delimiter) .. pick { "", "", "", "\n" }
  end
  return written, table.concat(lines, "\n") .. pick { "", "\n", "\n\nend.\n" }
end

function trials.dialect()
  local written, text = in_a_dialect()
  compare(written, read(writer.encode(text)))
end

function trials.damaged()
  local _, text = in_a_dialect()
  for _ = 1, math.random(4) do
    local at = math.random(#text + 1)
    text = text:sub(1, at - 1) .. pick { pick(PIECES), string.char(math.random(0, 255)), "#", "" }
      .. text:sub(at + pick { 0, 1, 9, 999 })
  end
  local columns = read(text) or {}
  for _, column in ipairs(columns) do assert(#column == #columns[1], "ragged columns") end
end

local passed, failed = 0, 0
for round = 1, rounds do
  for _, name in ipairs { "round_trip", "dialect", "damaged" } do
    math.randomseed(seed, round)
    local ok, message = pcall(trials[name])
    passed, failed = passed + (ok and 1 or 0), failed + (ok and 0 or 1)
    if not ok and failed <= 5 then
      print(("%s, round %d: %s\n%q"):format(name, round, message, io.open(path):read "a"))
    end
  end
end
os.remove(path)
print(("%d passed, %d failed"):format(passed, failed))
os.exit(failed == 0)
