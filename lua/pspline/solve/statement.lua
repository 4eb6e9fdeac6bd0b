-- The first record of a checkpoint, which says what the problem is: how it is written and read.
-- It holds the user's own text, so that any release can compile it afresh.

local core = require "pspline.core"

local statement = {}

---@class pspline.Probe
---@field point number[]
---@field values string[] f's first residuals there, as they are written

---@class pspline.Statement
---@field release string
---@field names string[]
---@field ranges table[] {domain, lo, hi}, with members of the domain as ends
---@field equations string[]
---@field constants table<string, number|string>
---@field probes pspline.Probe[] none unless there is a function f
---@field trace? string the fingerprint of the whole problem, if f was traced
---@field shard integer[]

-- A function is known by its values. So many points are tried at the least and at the most, within a
-- few pages of numbers and a tenth of a second.
local FEWEST_PROBES, MOST_PROBES, MOST_NUMBERS, PROBING_TIME = 3, 100, 1000, 0.1
local MOST_RESIDUALS = 50 -- that are written for one point

local DOMAINS = { reals = true, integers = true, primes = true }

---@param x number
---@return string exact, and the same in every locale
local function spell(x)
  if math.type(x) == "integer" then return ("%d"):format(x) end
  if x ~= x then return "nan" end
  if math.abs(x) == math.huge then return x > 0 and "inf" or "-inf" end
  return (("%a"):format(x):gsub("[^%w+-]+", "."))
end

---@param word? string
---@return number?
function statement.number(word)
  if word == "inf" or word == "-inf" then return word == "inf" and math.huge or -math.huge end
  if word == ("%d"):format(math.mininteger) then return math.mininteger end
  return word and (word:find "^%-?%d+$" or word:find "^%-?0x[%x.]+p[+-]%d+$") and tonumber(word) or nil
end

---@param text string
---@param class string the characters to escape
---@return string
local function escape(text, class)
  return (text:gsub(class, function(c) return ("\\%03d"):format(c:byte()) end))
end

local function escape_line(text) return escape(text, "[\0-\31\\]") end
local function escape_word(text) return escape(text, "[\0-\32\\]") end

local function unescape(text)
  return (text:gsub("\\(%d%d%d)", function(code) return string.char(tonumber(code) % 256) end))
end

---@param n integer
---@param step integer
---@return integer prime the first from n on; there must be one
local function nearest_prime(n, step)
  local is_prime = require("pspline").is_prime
  while not is_prime(n) do n = n + step end
  return n
end

---@param range table
---@return table range in the one form that all ways to write it share
local function normal(range)
  local domain, lo, hi = table.unpack(range)
  if domain == "reals" then return { domain, lo + 0.0, hi + 0.0 } end
  if domain == "integers" then return range end
  return { domain, nearest_prime(math.max(lo, 2), 1), hi == math.huge and hi or nearest_prime(hi, -1) }
end

---A member of the range: by turns near its least in size, where floats are exact, and anywhere.
---@param range table
---@param u number in [0, 1)
---@param turn integer
---@return number
local function member(range, u, turn)
  local domain, lo, hi = table.unpack(range)
  local reach = turn % 2 == 1 and 4 * turn or hi - 0.0 - lo < math.huge and math.huge or 1e6
  local centre = math.min(math.max(0, lo), hi) + 0.0
  local x = (1 - u) * math.max(lo, centre - reach) + u * math.min(hi, centre + reach)
  if domain ~= "reals" then x = math.floor(x + 0.5) end
  x = x <= lo and lo or x >= hi and hi or x
  return domain == "primes" and nearest_prime(math.tointeger(x) or lo, -1) or x
end

---@param value any what f has returned, or a part of that
---@param words string[]
local function add_words(value, words)
  if type(value) == "table" or type(value) == "userdata" then
    for i = 1, math.min(#value, MOST_RESIDUALS - #words) do add_words(value[i], words) end
  else
    words[#words + 1] = type(value) == "number" and spell(value) or value == true and "0" or value == false and "1"
      or "nan"
  end
end

---@param f function
---@param point number[]
---@return string[] values
function statement.values_at(f, point)
  local outcome, words = { pcall(f, table.unpack(point)) }, {}
  if table.remove(outcome, 1) then
    add_words(outcome, words)
  elseif type(outcome[1]) ~= "string" or outcome[1]:find "interrupted!" or outcome[1] == "not enough memory" then
    error(outcome[1], 0)
  end
  return words
end

---A point at which f is slow is left out, unless it is the first: a search may never get that far.
---@param f function
---@param ranges table[]
---@return pspline.Probe[]
local function take_probes(f, ranges)
  local probes, numbers, random, deadline = {}, 0, 1, core.seconds() + PROBING_TIME
  for turn = 1, MOST_PROBES do
    local probe = { point = {} }
    for i, range in ipairs(ranges) do
      random = random * 6364136223846793005 + 1442695040888963407 -- not math.random, which is the script's
      probe.point[i] = member(range, (random >> 11) * 2.0 ^ -53, turn)
    end
    local function take() probe.values = statement.values_at(f, probe.point) end
    local by = turn == 1 and math.huge or turn <= FEWEST_PROBES and core.seconds() + PROBING_TIME or deadline
    if core.finishes_by(by, take) then probes[#probes + 1], numbers = probe, numbers + #ranges + #probe.values end
    if turn >= FEWEST_PROBES and (numbers >= MOST_NUMBERS or core.seconds() > deadline) then break end
  end
  return probes
end

---@param description pspline.Problem
---@param problem pspline.Compiled
---@param shard integer[]
---@return pspline.Statement
function statement.of(description, problem, shard)
  local ranges = {}
  for i, range in ipairs(problem.ranges) do ranges[i] = normal(range) end
  return {
    release = require("pspline")._VERSION or "unknown",
    names = problem.names,
    ranges = ranges,
    equations = table.move(description, 1, #description, 1, {}),
    constants = #description > 0 and description.constants or {},
    probes = description.f and take_probes(description.f, ranges) or {},
    trace = description.f and not problem.refusal and problem.core:fingerprint() or nil,
    shard = shard,
  }
end

---@param said pspline.Statement
---@return string[] lines for its equations and constants
function statement.text_lines(said)
  local lines = {}
  for name, value in pairs(said.constants) do
    lines[#lines + 1] = ("constant %s %s"):format(escape_word(name),
      type(value) == "string" and "text " .. escape_line(value) or "number " .. spell(value))
  end
  table.sort(lines)
  for _, equation in ipairs(said.equations) do lines[#lines + 1] = "equation " .. escape_line(equation) end
  return lines
end

---@param said pspline.Statement
---@param i integer
---@return string
function statement.unknown_line(said, i)
  local domain, lo, hi = table.unpack(said.ranges[i])
  return ("unknown %s %s %s %s"):format(escape_word(said.names[i]), domain, spell(lo), spell(hi))
end

---@param said pspline.Statement
---@return string
function statement.write(said)
  local lines, text = { "release " .. said.release }, statement.text_lines(said)
  for i = 1, #said.names do lines[#lines + 1] = statement.unknown_line(said, i) end
  table.move(text, 1, #text, #lines + 1, lines)
  lines[#lines + 1] = said.trace and "trace " .. said.trace
  for _, probe in ipairs(said.probes) do
    local words = { "probe" }
    for i, x in ipairs(probe.point) do words[i + 1] = spell(x) end
    words[#words + 1] = "="
    lines[#lines + 1] = table.concat(table.move(probe.values, 1, #probe.values, #words + 1, words), " ")
  end
  lines[#lines + 1] = ("shard %d %d\n"):format(said.shard[1], said.shard[2])
  return table.concat(lines, "\n")
end

---@param text string
---@return string[]
local function words_of(text)
  local words = {}
  for word in text:gmatch "[^ ]+" do words[#words + 1] = word end
  return words
end

-- Each takes the rest of its line, and says whether that is well formed.
---@type table<string, fun(said: pspline.Statement, rest: string): any>
local READERS = { ["end"] = function() return true end }

function READERS.release(said, rest)
  said.release = rest
  return true
end

function READERS.unknown(said, rest)
  local name, domain, lo, hi = rest:match "^([^ ]*) (%a+) ([^ ]+) ([^ ]+)$"
  lo, hi = statement.number(lo), statement.number(hi)
  if not (DOMAINS[domain] and lo and hi) then return false end
  table.insert(said.names, unescape(name))
  table.insert(said.ranges, { domain, lo, hi })
  return true
end

function READERS.constant(said, rest)
  local name, kind, value = rest:match "^([^ ]+) (%a+) (.*)$"
  value = kind == "text" and unescape(value) or kind == "number" and statement.number(value)
  if value then said.constants[unescape(name)] = value end
  return value
end

function READERS.equation(said, rest)
  table.insert(said.equations, unescape(rest))
  return true
end

function READERS.trace(said, rest)
  said.trace = rest
  return true
end

function READERS.probe(said, rest)
  local point, values = rest:match "^([^=]*)=(.*)$"
  point = words_of(point or "")
  for i, word in ipairs(point) do
    point[i] = statement.number(word)
    if not point[i] then return false end
  end
  table.insert(said.probes, { point = point, values = words_of(values or "") })
  return #point == #said.names
end

function READERS.shard(said, rest)
  local i, n = rest:match "^(%d+) (%d+)$"
  said.shard = i and { math.tointeger(tonumber(i)), math.tointeger(tonumber(n)) }
  return said.shard and said.shard[1] and said.shard[2]
end

---@param record string
---@return pspline.Statement?
---@return string? message
function statement.read(record)
  local said, number = { names = {}, ranges = {}, equations = {}, constants = {}, probes = {} }, 1
  for line in record:gmatch "([^\n]*)\n" do
    local word, rest = line:match "^(%a+) (.*)$"
    number = number + 1
    if not (READERS[word] and READERS[word](said, rest)) then
      return nil, ("the checkpoint is damaged: line %d does not describe a problem"):format(number)
    end
  end
  if said.shard and #said.names > 0 and #said.equations + #said.probes > 0 then return said end
  return nil, "the checkpoint is damaged: it does not say what its problem is"
end

return statement
