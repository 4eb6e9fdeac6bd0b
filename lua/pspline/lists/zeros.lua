-- A file of the first ordinates of the zeta zeros.

local known_zeros = require "pspline.known_zeros"
local reader = require "pspline.lists.reader"
local source = require "pspline.lists.source"
local text = require "pspline.text"

local zeros = {}

local COMPARED = 100000 -- so many are compared with computed zeros; the rest are counted in blocks
local BLOCK = 50
local SINGLE_PRECISION = 1e-7
local COMPLEX_FORMS = { "%f[%d]0%.50* ?%+ ?([%d.]+) ?%*?[iIj]", "%f[%d]1/2 ?%+ ?([%d.]+) ?%*?[iIj]" }

---The mean number of zeros up to t, counting one at t as a half.
---@param t number
---@return number
local function mean_count(t)
  local turns = t / (2 * math.pi)
  return turns * math.log(turns) - turns + 7 / 8
end

---@type pspline.ListKind
local KIND = {
  name = "zeros",
  starts = function(a, b) return a // 1 == 14 and (b or 21) // 1 == 21 end,
  follows = function(a, b)
    return 14 < a and a < b and (a % 1 > 0 or b % 1 > 0) and mean_count(b) - mean_count(a) < 3
  end,
}

---The decimals of the number at a place, as it would be written without an exponent.
---@param content string
---@param at integer
---@return integer
local function decimals(content, at)
  local fraction, after = content:match("^[%d,'_+]*%.(%d*)()", at)
  if not fraction then fraction, after = content:match("^[%d'_+]*,?(%d*)()", at) end
  return #fraction - (tonumber(content:match("^[eEdD]([+-]?%d%d?)", after) or 0))
end

---@param value number
---@param k integer its index
---@param previous number?
---@param tolerance number
---@param is_last boolean whether nothing follows the value in the file
---@return string
local function fault(value, k, previous, tolerance, is_last)
  local shown, known = text.number(value), known_zeros(math.min(k, COMPARED) + 1)
  if not previous then return ("the list starts with %s, not with the first zero, 14.1347"):format(shown) end
  if value == previous then return shown .. " is repeated" end
  if is_last and value < previous and value % 1 == 0 then return "the list is cut off at " .. shown end
  if value < previous then return ("%s is out of order after %s"):format(shown, text.number(previous)) end
  if k > COMPARED then return "a zero is missing, or there is one too many, here or in the lines before" end
  local due = text.format("%.9f", known[k])
  if known[k + 1] - tolerance < value and value < 3 * known[k] then
    return ("zero %d, %s, is missing before %s"):format(k, due, shown)
  end
  return ("%s is not a zero; zero %d is %s"):format(shown, k, due)
end

---A last number with nothing after it, and with fewer digits than those before, has lost some.
---@param content string
---@param places integer[] of the last few numbers
---@return boolean
local function is_cut_short(content, places)
  local last = table.remove(places)
  if #places == 0 or not source.ends_with(content, last) or content:find("%s", -1) then return false end
  local least, most = math.huge, 0
  for _, place in ipairs(places) do
    least, most = math.min(least, decimals(content, place)), math.max(most, decimals(content, place))
  end
  -- Where the lengths vary, trailing zeros were dropped.
  return decimals(content, last) < math.min(9, least == most and least or least - 2)
end

---@param content string
---@return number[]? ordinates
---@return string? message
function zeros.parse(content)
  for _, pattern in ipairs(COMPLEX_FORMS) do
    if content:sub(1, 4096):find(pattern) then content = content:gsub(pattern, "%1") end
  end
  local list, recent, drift = {}, {}, 0
  local count, message = reader.read(content, KIND, function(values, count, places)
    local known = known_zeros(math.min(#list + count, COMPARED))
    for i = 1, count do
      local value, k, previous = values[i] + 0.0, #list + 1, list[#list]
      local tolerance, right = SINGLE_PRECISION * value, value < math.huge and value > (previous or 14)
      if k > COMPARED then -- the count strays from its mean by little, and on average by nothing
        local excess = k - 0.5 - mean_count(value)
        drift = drift + (excess - drift) / BLOCK
        right = right and math.abs(excess) < 3 and math.abs(drift) < 0.5
      elseif math.abs(value - known[k]) > tolerance then
        tolerance = tolerance + 10.0 ^ -math.max(1, decimals(content, places[i]))
        right = (right or value == previous and value > known[k] - tolerance)
          and math.abs(value - known[k]) <= tolerance
      end
      if not right then
        return i, fault(value, k, previous, tolerance, source.ends_with(content, places[i]))
      end
      list[k], recent[k], recent[k - 30] = value, places[i], nil
    end
  end)
  if not count then return nil, message end
  if is_cut_short(content, table.move(recent, math.max(1, count - 29), count, 1, {})) then
    return nil, ("line %d: the list is cut off: its last number is shorter than the others (if it is whole, "
      .. "end the line)"):format(source.line_number(content, recent[count]))
  end
  return list
end

---@param path string
---@return number[]? ordinates
---@return string? message with the line and the cause
function zeros.read(path)
  return reader.file(path, zeros.parse)
end

return zeros
