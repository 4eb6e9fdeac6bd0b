-- Numbers and values as text, the same in every locale.

local text = {}

---string.format for one float, with a decimal point whatever the locale.
---@param pattern string
---@param x number
---@return string
function text.format(pattern, x)
  return (pattern:format(x):gsub("[^%w%s+-]+", "."))
end

---The shortest text that reads back as the same number.
---@param x number
---@return string
function text.number(x)
  if math.type(x) == "integer" then return ("%d"):format(x) end
  if x ~= x then return "nan" end
  for digits = 15, 16 do
    local pattern = "%." .. digits .. "g"
    if tonumber(pattern:format(x)) == x then return text.format(pattern, x) end
  end
  return text.format("%.17g", x)
end

---A value as an error message shows it.
---@param value any
---@return string
function text.describe(value)
  local kind = type(value)
  if kind == "number" then return text.number(value) end
  if kind == "string" then return "'" .. (#value > 40 and value:sub(1, 37) .. "..." or value) .. "'" end
  if kind == "nil" or kind == "boolean" then return tostring(value) end
  return "a " .. kind
end

return text
