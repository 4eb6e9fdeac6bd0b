-- Fuzzes the readers of prime and zero lists. From the project's root:
--   lua5.4 spec/fuzz/lists.lua [seed [rounds]]
-- The writer knows what each file holds, which makes it the oracle.

local ps = require "pspline"
local writer = require "spec.support.list_writer"

local seed, rounds = math.tointeger(arg[1]) or 1, math.tointeger(arg[2]) or 400
local path = os.tmpname()

local PRIMES, ZEROS = {}, {}
for n = 2, 5000 do
  local divisor = 2
  while n % divisor ~= 0 do divisor = divisor + 1 end
  if divisor == n then PRIMES[#PRIMES + 1] = tostring(n) end
end
for i, t in ipairs(ps.zeta_zeros(700)) do ZEROS[i] = ("%.9f"):format(t) end

local KINDS = {
  { values = PRIMES, read = require("pspline.lists.primes").read },
  { values = ZEROS, read = ps.read_zeros },
}

---The count read, or nil and the line blamed. Zeros must be the true ones, to `tolerance`.
local function read(kind, bytes, tolerance)
  local file = assert(io.open(path, "wb"))
  assert(file:write(bytes) and file:close())
  local result, message = kind.read(path)
  if not result then
    assert(message:find(path, 1, true) == 1 and utf8.len(message), "a malformed message")
    return nil, tonumber(message:match(": line (%d+):")), message
  end
  for i, t in ipairs(type(result) == "table" and result or {}) do
    assert(math.abs(t - ZEROS[i]) <= (tolerance or 0), "a wrong ordinate")
  end
  return type(result) == "table" and #result or result
end

local trials = {}

function trials.sound(kind, values)
  local count, _, message = read(kind, writer.encode((writer.text(values))))
  assert(count == #values, message or "a wrong count")
end

function trials.faulty(kind, values)
  local i, fault = math.random(6, #values - 1), math.random(4)
  if fault == 1 then table.remove(values, i) end
  if fault == 2 then table.insert(values, i, values[i - 1]) end
  if fault == 3 then values[i] = values[i]:gsub("^%d+", function(whole) return whole + 1 end) end
  if fault == 4 then values[i] = values[i] .. "x" end
  local text, places = writer.text(values)
  local count, line, message = read(kind, writer.encode(text))
  assert(not count, "a faulty list was accepted")
  assert(line == places[i].line, ("line %d is at fault, but: %s"):format(places[i].line, message))
end

-- A cut that leaves no trace may pass, but then with exactly the values that are whole.
function trials.cut(kind, values)
  local text, places = writer.text(values)
  local length, whole = math.random(places[5].last, #text), #values
  while places[whole].last > length do whole = whole - 1 end
  local count = read(kind, text:sub(1, length))
  assert(not count or count == whole, "a cut list was misread")
end

-- Damage that comes before the last lines may be harmless or refused, but may lose no value.
function trials.damaged(kind, values)
  local text, places = writer.text(values)
  local at = math.random(places[#values].last)
  local damage = math.random(2) == 1 and string.char(math.random(0, 255)) or text:sub(-math.random(#text), -1)
  damage = damage:match("^.?[^\n]?[^\n]?")
  local count = read(kind, text:sub(1, at - 1) .. damage .. text:sub(at + math.random(0, 2)), 0.11)
  local early = places[#values].line - select(2, text:sub(1, at):gsub("\n", "")) > 3
  assert(not count or count == #values or count < #values and not early, "a damaged list was misread")
end

local SCRAPS = { "2", "3", "5", "14.1347", "1e999", "0", ",", ".", " ", "\n", "\r", "\t", '"', "[", "]", "(*",
  "/*", "#", "end", "=", ":", ";", "+", "-", "\0", "\xFF\xFE", "\xA0", "\u{A0}", "_", "9999999999999999999" }

function trials.noise(kind)
  local parts = {}
  for i = 1, math.random(0, 30) do parts[i] = SCRAPS[math.random(#SCRAPS)] end
  local text = table.concat(parts)
  local count = read(kind, text, 0.11)
  assert(not count or count <= select(2, text:gsub("[235]", "")), "values came from nowhere")
end

local NAMES = { "sound", "sound", "faulty", "cut", "damaged", "noise" }

for round = 1, rounds do
  math.randomseed(seed, round)
  local kind, name = KINDS[math.random(#KINDS)], NAMES[math.random(#NAMES)]
  local size = math.random(8, math.random(2) == 1 and 40 or #kind.values)
  local ok, finding = pcall(trials[name], kind, table.move(kind.values, 1, size, 1, {}))
  if not ok then
    print(("lists: seed %d, round %d, %s: %s\nThe file is kept: %s"):format(seed, round, name, finding, path))
    os.exit(1, true)
  end
end
os.remove(path)
print(("lists: seed %d, %d rounds, nothing found"):format(seed, rounds))
