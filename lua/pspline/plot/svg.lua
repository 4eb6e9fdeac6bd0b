-- SVG elements as text.

local data = require "pspline.data"

local svg = { FONT_SIZE = 13 }

local ENTITIES = { ["&"] = "&amp;", ["<"] = "&lt;", [">"] = "&gt;", ['"'] = "&quot;" }

---Any bytes as XML text. XML has no way to write most control characters, U+FFFE or U+FFFF.
---@param words string
---@return string
function svg.escape(words)
  words = data.valid_utf8(words):gsub("[\0-\31]", " "):gsub("\xEF\xBF[\xBE\xBF]", "\u{FFFD}")
  return (words:gsub('[&<>"]', ENTITIES))
end

---A length to a tenth of a pixel. Only integers are formatted, so the locale has no say.
---@param x number
---@return string
function svg.number(x)
  local tenths = math.floor(math.abs(x) * 10 + 0.5)
  local whole = (x < 0 and tenths > 0 and "-" or "") .. tenths // 10
  return tenths % 10 == 0 and whole or whole .. "." .. tenths % 10
end

---string.format with %s for each value, where numbers are lengths.
---@param pattern string
---@param ... string|number
---@return string
function svg.format(pattern, ...)
  local values = { ... }
  for i, value in ipairs(values) do
    if type(value) == "number" then values[i] = svg.number(value) end
  end
  return pattern:format(table.unpack(values))
end

---@param x number
---@param y number the baseline
---@param anchor "start"|"middle"|"end"
---@param words string
---@param attributes? string
---@return string
function svg.text(x, y, anchor, words, attributes)
  return svg.format('<text x="%s" y="%s" text-anchor="%s"%s>%s</text>', x, y, anchor,
    attributes and " " .. attributes or "", svg.escape(words))
end

---Text that reads upwards, centred on y.
---@param x number the baseline
---@param y number
---@param words string
---@return string
function svg.upright_text(x, y, words)
  return svg.text(x, y, "middle", words, svg.format('transform="rotate(-90 %s %s)"', x, y))
end

-- Rough widths in hundredths of an em, as in DejaVu Sans, one of the widest fonts.
local WIDTHS = {
  ["[ijlI.,:;'|]"] = 29, ["[ frt!()/%[%]-]"] = 37, ["[scz]"] = 53, ["[mMW%%@]"] = 96,
  ["[w+=<>^ACDGHNOQU]"] = 79, ["[\xE3-\xF4]"] = 100,
}
local USUAL_WIDTH = 63

---An estimate, since the viewer chooses the font.
---@param words string
---@return number pixels
function svg.text_width(words)
  local hundredths = (utf8.len(words) or #words) * USUAL_WIDTH
  for class, width in pairs(WIDTHS) do
    hundredths = hundredths + select(2, words:gsub(class, "")) * (width - USUAL_WIDTH)
  end
  return hundredths / 100 * svg.FONT_SIZE
end

return svg
