-- A file of the first primes. Each is compared with the sieve, so only their count is news.

local reader = require "pspline.lists.reader"
local source = require "pspline.lists.source"
local spline = require "pspline.spline"
local text = require "pspline.text"

local primes = {}

local LARGEST_WINDOW = 1 << 20

---@param value number
---@return boolean
local function is_prime(value)
  local n = math.tointeger(value)
  return n ~= nil and spline.is_prime(n)
end

---@type pspline.ListKind
local KIND = {
  name = "primes",
  starts = function(a, b) return a == 2 and (b or 3) == 3 end,
  follows = function(a, b)
    if not (a < b and b - a < 300 and is_prime(a) and is_prime(b)) then return false end
    for between = math.tointeger(a) + 1, b - 1 do
      if spline.is_prime(between) then return false end
    end
    return true
  end,
}

---@param value number
---@param expected integer
---@param previous integer?
---@param is_last boolean whether nothing follows the value in the file
---@return string
local function fault(value, expected, previous, is_last)
  local shown = text.number(value)
  if not previous then return ("the list starts with %s, not with 2"):format(shown) end
  if value == previous then return shown .. " is repeated" end
  if is_last and tostring(expected):find(shown, 1, true) == 1 then
    return ("the list is cut off: it ends with %s where %d is due"):format(shown, expected)
  end
  if value ~= value // 1 then return ("%s is not a whole number; expected %d"):format(shown, expected) end
  if is_prime(value) and value > expected then
    return ("the prime %d is missing between %d and %s"):format(expected, previous, shown)
  end
  local cause = is_prime(value) and "repeated or out of order"
    or value > 1 and value < 2 ^ 53 and "composite, not prime" or "not the next prime"
  local hint = value == tonumber(tostring(expected):sub(1, (#tostring(expected) - 1) % 3 + 1))
  return ("%s is %s; expected %d%s"):format(shown, cause, expected,
    hint and " (if thousands are set apart, quote the numbers or remove the separators)" or "")
end

---@param content string
---@return integer? count
---@return string? message
function primes.parse(content)
  local window, used, sieved, previous = {}, 0, 0, nil
  return reader.read(content, KIND, function(values, count, places)
    local done = 0
    while done < count do
      if used == #window then
        local from = sieved + 1
        sieved = sieved + math.min(sieved + 4096, LARGEST_WINDOW)
        window, used = spline.primes(from, sieved), 0
      end
      local due, shift, last = window, used - done, math.min(count, done + #window - used)
      for i = done + 1, last do
        if values[i] ~= due[i + shift] then
          local before = i > 1 and values[i - 1] or previous
          return i, fault(values[i], due[i + shift], before, source.ends_with(content, places[i]))
        end
      end
      done, used = last, last + shift
    end
    previous = window[used]
  end)
end

---@param path string
---@return integer? count
---@return string? message with the line and the cause
function primes.read(path)
  return reader.file(path, primes.parse)
end

return primes
