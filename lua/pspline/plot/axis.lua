-- An axis: its range, its round ticks, and the map from values to pixels.

local svg = require "pspline.plot.svg"

---@class pspline.Axis
---@field log boolean
---@field lo number on a logarithmic axis, the logarithm
---@field hi number
---@field pixel fun(value: number): number NaN for a value that has no place
---@field ticks { value: number, label: string }[]
---@field minor_ticks number[]

local axis = {}

local LARGEST, NAN = 1.7976931348623157e308, 0 / 0
local LEAST_TICK_GAP = 4 -- pixels
local FAR = 1e12 -- pixels; keeps the arithmetic of clipping finite

---@param value number
---@param log boolean
---@return boolean
function axis.shows(value, log)
  return value < math.huge and value > (log and 0 or -math.huge)
end

---The exact decimal text of digits * 10^exponent.
---@param digits integer
---@param exponent integer
---@param scientific? boolean
---@return string
local function decimal(digits, exponent, scientific)
  if digits == 0 then return "0" end
  if digits < 0 then return "-" .. decimal(-digits, exponent, scientific) end
  while digits % 10 == 0 do digits, exponent = digits // 10, exponent + 1 end
  local figures = tostring(digits)
  if scientific then return decimal(digits, 1 - #figures, false) .. "e" .. exponent + #figures - 1 end
  if exponent >= 0 then return figures .. ("0"):rep(exponent) end
  figures = ("0"):rep(1 - exponent - #figures) .. figures
  return figures:sub(1, exponent - 1) .. "." .. figures:sub(exponent)
end

---Multiples of 1, 2 or 5 times a power of ten.
---@param lo number
---@param hi number
---@param most integer steps
---@return table[] ticks
local function linear_ticks(lo, hi, most)
  local least_step = hi / most - lo / most
  local exponent = math.floor(math.log(least_step, 10))
  local ratio = least_step / 10.0 ^ exponent - 1e-9
  local unit = ratio <= 1 and 1 or ratio <= 2 and 2 or ratio <= 5 and 5 or 10
  local step, size = unit * 10.0 ^ exponent, math.max(-lo, hi)
  local scientific = size < 1e-4 or size >= 1e7 and exponent >= 4 or size >= 1e17
  local ticks = {}
  for k = math.ceil(lo / step - 1e-9), math.floor(hi / step + 1e-9) do
    ticks[#ticks + 1] = { value = k * step, label = decimal(k * unit, exponent, scientific) }
  end
  return ticks
end

local SUPERSCRIPTS = { ["-"] = "⁻" }
for digit, raised in ("0⁰ 1¹ 2² 3³ 4⁴ 5⁵ 6⁶ 7⁷ 8⁸ 9⁹"):gmatch "(%d)([\x80-\xFF]+)" do SUPERSCRIPTS[digit] = raised end

---@param unit integer
---@param exponent integer
---@return string
local function power_label(unit, exponent)
  if exponent == 0 or exponent == 1 then return decimal(unit, exponent) end
  return (unit > 1 and unit .. "×10" or "10") .. tostring(exponent):gsub(".", SUPERSCRIPTS)
end

---Powers of ten, with their doubles and fives where there is room.
---@param lo number a logarithm
---@param hi number
---@param most integer steps
---@return table[] ticks
local function log_ticks(lo, hi, most)
  if hi - lo < 1 then return linear_ticks(10 ^ lo, math.min(10 ^ hi, LARGEST), most) end
  local stride, ticks, is_long = math.ceil((hi - lo) / most), {}, lo < -3.99 or hi > 4.99
  for _, round in ipairs(stride > 3 and { 100, 50, 20, 10, 5 } or {}) do
    if round >= (hi - lo) / most then stride = round end
  end
  for exponent = math.floor(lo) // stride * stride, math.ceil(hi), stride do
    for _, unit in ipairs(3 * (hi - lo) <= most and { 1, 2, 5 } or { 1 }) do
      local place, value = exponent + math.log(unit, 10), unit * 10.0 ^ exponent
      if lo - 1e-9 <= place and place <= hi + 1e-9 and axis.shows(value, true) then
        ticks[#ticks + 1] = { value = value, label = (is_long and power_label or decimal)(unit, exponent) }
      end
    end
  end
  return ticks
end

---Unlabelled ticks: the multiples of each power of ten where they stand clear, or else the powers.
---@param self pspline.Axis
---@param length number pixels
---@return number[]
local function minor_ticks(self, length)
  local ticks, decade = {}, length / (self.hi - self.lo)
  if not self.log or self.hi - self.lo < 1 or decade < LEAST_TICK_GAP then return ticks end
  local units = decade * math.log(10 / 9, 10) >= LEAST_TICK_GAP / 3 and 9 or 1
  for exponent = math.floor(self.lo), math.floor(self.hi) do
    for unit = 1, units do
      local place, value = exponent + math.log(unit, 10), unit * 10.0 ^ exponent
      if self.lo <= place and place <= self.hi and axis.shows(value, true) then ticks[#ticks + 1] = value end
    end
  end
  return ticks
end

---An axis over the data's range and a margin. An end that the user fixed stays as it is.
---@param range { lo: number, hi: number } lo > hi if there are no data
---@param fixed { lo: number?, hi: number? }
---@param log boolean
---@param margin number a share of the range
---@return pspline.Axis
function axis.new(range, fixed, log, margin)
  local lo, hi = fixed.lo or range.lo, fixed.hi or range.hi
  if lo > hi then
    lo = fixed.lo or fixed.hi or 1
    hi = lo
  end
  lo, hi = lo + 0.0, hi + 0.0
  if log then lo, hi = math.log(lo, 10), math.log(hi, 10) end
  local size = math.max(-lo, hi, log and 1 or 0)
  local least_span = math.max(size * 4e-15, 1e-300) -- doubles resolve no less
  local pad = hi * margin - lo * margin
  if hi - lo < least_span then
    pad = lo < hi and least_span or size > 1e-290 and size / 10 or 1
    if fixed.lo and fixed.hi then fixed = {} end
  end
  return {
    log = log,
    lo = fixed.lo and lo or math.max(lo - pad, -LARGEST),
    hi = fixed.hi and hi or math.min(hi + pad, LARGEST),
  }
end

---@param self pspline.Axis
---@return number pixels
function axis.label_width(self)
  local widest = 0
  for _, tick in ipairs(self.ticks) do widest = math.max(widest, svg.text_width(tick.label)) end
  return widest
end

---Lays the axis between two pixels, and chooses ticks whose labels do not touch.
---@param self pspline.Axis
---@param first number
---@param last number less than `first` for a vertical axis
function axis.place(self, first, last)
  local log, half_lo, half_span = self.log, self.lo / 2, self.hi / 2 - self.lo / 2
  function self.pixel(value)
    if log then value = math.log(value, 10) end
    if value - value ~= 0 then return NAN end
    local pixel = first + (value / 2 - half_lo) / half_span * (last - first)
    return pixel > FAR and FAR or pixel < -FAR and -FAR or pixel
  end
  local length = math.abs(last - first)
  self.minor_ticks = minor_ticks(self, length)
  for most = math.max(4, math.floor(length / (first < last and 60 or 36))), 2, -1 do
    self.ticks = (log and log_ticks or linear_ticks)(self.lo, self.hi, most)
    if first > last or #self.ticks * (axis.label_width(self) + 12) <= length then break end
  end
end

return axis
