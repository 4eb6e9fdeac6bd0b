-- Argument checks, and errors that point at the line of the user's script.
-- `where` is always the public function's name, and `name` the argument's or option's.

local text = require "pspline.text"

local check = {}

local getinfo = debug and debug.getinfo
local own_folder = getinfo and getinfo(1, "S").source:match("^(.*)check%.lua$")

---The first stack level, as the caller counts them, that runs a script and not this module.
---@return integer
local function script_level()
  for level = 2, own_folder and 200 or 0 do
    local frame = getinfo(level, "S")
    if not frame then break end
    if frame.what ~= "C" and frame.source:sub(1, #own_folder) ~= own_folder then return level - 1 end
  end
  return 0
end

---Raises "script.lua:7: ps.where: message".
---@param where string
---@param message string a pattern for string.format
---@param ... any
function check.fail(where, message, ...)
  error("ps." .. where .. ": " .. message:format(...), script_level())
end

---Calls a function of the core that checks its own arguments, and blames the script for its errors.
---@param f function
---@param ... any
---@return any
function check.relay(f, ...)
  local ok, result = pcall(f, ...)
  if ok then return result end
  error(result, type(result) == "string" and result:find "^ps%." and script_level() or 0)
end

---Edits from a to b, where swapping two neighbours counts as one.
---@param a string
---@param b string
---@return integer
local function edit_distance(a, b)
  local cost = {}
  for i = 0, #a do
    cost[i] = { [0] = i }
    for j = 1, #b do
      local best = j
      if i > 0 then
        local replace = cost[i - 1][j - 1] + (a:byte(i) == b:byte(j) and 0 or 1)
        best = math.min(replace, cost[i - 1][j] + 1, cost[i][j - 1] + 1)
        if i > 1 and j > 1 and a:byte(i) == b:byte(j - 1) and a:byte(i - 1) == b:byte(j) then
          best = math.min(best, cost[i - 2][j - 2] + 1)
        end
      end
      cost[i][j] = best
    end
  end
  return cost[#a][#b]
end

---Whether `part` starts `whole`, or starts one of its words.
---@param part string
---@param whole string
---@return boolean
local function starts_word(part, whole) return #part >= 3 and ("_" .. whole):find("_" .. part, 1, true) ~= nil end

---The candidate that a misspelt word most likely means. It is close if at most a third is changed.
---@param word string
---@param candidates string[]
---@return string
---@return boolean is_close
function check.nearest(word, candidates)
  word = word:sub(1, 40):lower()
  local best, best_is_close, least = candidates[1], false, math.huge
  for _, candidate in ipairs(candidates) do
    local lower = candidate:sub(1, 40):lower()
    local distance = edit_distance(word, lower)
    local is_close = distance <= (math.max(#word, #lower) + 1) // 3
    if starts_word(word, lower) or starts_word(lower, word) then
      distance, is_close = math.min(distance, 1.5), true
    end
    if is_close == best_is_close and distance < least or is_close and not best_is_close then
      best, best_is_close, least = candidate, is_close, distance
    end
  end
  return best, best_is_close
end

---"; did you mean 'box'?" if some candidate is close, and else nothing.
---@param word any
---@param candidates string[]
---@return string
function check.suggestion(word, candidates)
  if type(word) ~= "string" then return "" end
  local meant, is_close = check.nearest(word, candidates)
  return is_close and ("; did you mean '%s'?"):format(meant) or ""
end

---Raises unless `ok`, saying what was wanted and what came.
---@generic T
---@param ok any
---@param where string
---@param name string
---@param wanted string
---@param value T
---@return T value
function check.that(ok, where, name, wanted, value)
  if not ok then check.fail(where, "'%s' must be %s, not %s", name, wanted, text.describe(value)) end
  return value
end

local sets = setmetatable({}, { __mode = "k" })

---@param names string[]
---@return table<string, true>
local function set_of(names)
  if sets[names] then return sets[names] end
  local set = {}
  for _, name in ipairs(names) do set[name] = true end
  sets[names] = set
  return set
end

---A table whose keys are all known, or positions 1, 2, ... where those are allowed.
---@param where string
---@param options any
---@param known string[]
---@param positional? boolean
---@return table options
function check.options(where, options, known, positional)
  if type(options) ~= "table" then
    check.fail(where, "expected a table of options, got %s", text.describe(options))
  end
  local allowed, count = set_of(known), 0
  while positional and rawget(options, count + 1) ~= nil do count = count + 1 end
  for key in pairs(options) do
    if type(key) == "string" and not allowed[key] then
      local hint = check.suggestion(key, known)
      check.fail(where, "unknown option %s%s", text.describe(key),
        hint ~= "" and hint or ". The options are " .. table.concat(known, ", ") .. ".")
    elseif not (allowed[key] or math.type(key) == "integer" and key >= 1 and key <= count) then
      local cause = positional and "an entry before it is nil" or "options go by name"
      check.fail(where, "unexpected entry [%s]: %s", text.describe(key), cause)
    end
  end
  return options
end

---@param where string
---@param name string
---@param value any
---@param kind type
---@return any value
function check.type(where, name, value, kind)
  return check.that(type(value) == kind, where, name, "a " .. kind, value)
end

---@param where string
---@param name string
---@param value any
---@return number
function check.finite(where, name, value)
  local finite = type(value) == "number" and -math.huge < value and value < math.huge
  return check.that(finite, where, name, "a finite number", value)
end

---A whole number in [least, most]; 1e6 will do for 1000000.
---@param where string
---@param name string
---@param value any
---@param least integer
---@param most? integer
---@return integer
function check.integer(where, name, value, least, most)
  local n = type(value) == "number" and math.tointeger(value)
  if not (n and least <= n and n <= (most or n)) then
    local range = most and ("from %d to %d"):format(least, most) or ("of at least %d"):format(least)
    check.that(false, where, name, "an integer " .. range, value)
  end
  return n
end

---@param where string
---@param name string
---@param value any
---@param choices string[]
---@return string
function check.choice(where, name, value, choices)
  for _, choice in ipairs(choices) do
    if value == choice then return choice end
  end
  check.fail(where, "'%s' must be one of '%s', not %s%s", name, table.concat(choices, "', '"),
    text.describe(value), check.suggestion(value, choices))
end

return check
