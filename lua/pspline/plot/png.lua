-- A paletted picture as a PNG data address, for an SVG <image>.

local CRC = {}
for byte = 0, 255 do
  local crc = byte
  for _ = 1, 8 do crc = crc >> 1 ~ (crc & 1) * 0xEDB88320 end
  CRC[byte] = crc
end

---@param kind string
---@param content string
---@return string
local function chunk(kind, content)
  local body, crc = kind .. content, 0xFFFFFFFF
  for i = 1, #body do crc = crc >> 8 ~ CRC[(crc ~ body:byte(i)) & 255] end
  return string.pack(">I4", #content) .. body .. string.pack(">I4", crc ~ 0xFFFFFFFF)
end

---@param bytes integer[]
---@return integer
local function adler32(bytes)
  local a, b = 1, 0
  for _, byte in ipairs(bytes) do a, b = (a + byte) % 65521, (b + a + byte) % 65521 end
  return b << 16 | a
end

---A zlib stream with the fixed Huffman code, whose only matches are runs of one byte.
---@param bytes integer[] each below 144, so that its code has eight bits
---@return string
local function deflate(bytes)
  local out, pending, filled = { "\x78\x01" }, 3, 3 -- these bits say: last block, fixed code
  local function put(code, length)
    for bit = length - 1, 0, -1 do
      pending, filled = pending | (code >> bit & 1) << filled, filled + 1
      if filled == 8 then out[#out + 1], pending, filled = string.char(pending), 0, 0 end
    end
  end
  local i = 1
  while i <= #bytes do
    local run = 0
    while run < 258 and bytes[i + run] == bytes[i - 1] do run = run + 1 end
    if run < 3 then
      put(0x30 + bytes[i], 8)
      i = i + 1
    else -- only the lengths that need no extra bits: 3 to 10, and 258
      run = run == 258 and run or math.min(run, 10)
      if run == 258 then put(0xC5, 8) else put(run - 2, 7) end
      put(0, 5) -- distance 1
      i = i + run
    end
  end
  put(0, 7) -- end of block
  put(0, -filled % 8)
  return table.concat(out) .. string.pack(">I4", adler32(bytes))
end

local DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"

---@param bytes string
---@return string
local function base64(bytes)
  return (bytes:gsub("..?.?", function(group)
    local bits, digits = string.unpack(">I3", group .. "\0\0"), ""
    for i = 0, #group do
      local digit = (bits >> 18 - 6 * i & 63) + 1
      digits = digits .. DIGITS:sub(digit, digit)
    end
    return digits .. ("="):rep(3 - #group)
  end))
end

---@param rows integer[][] colours from the top down; 0 is transparent
---@param palette string red, green and blue of the colours from 1 on, at most 143 of them
---@return string
return function(rows, palette)
  local bytes = {}
  for i, row in ipairs(rows) do
    local repeats = i > 1 and table.concat(row, " ") == table.concat(rows[i - 1], " ")
    bytes[#bytes + 1] = repeats and 2 or 0 -- filter 2 gives differences from the row above
    for _, colour in ipairs(row) do bytes[#bytes + 1] = repeats and 0 or colour end
  end
  return "data:image/png;base64," .. base64("\x89PNG\r\n\x1A\n"
    .. chunk("IHDR", string.pack(">I4I4BBBBB", #rows[1], #rows, 8, 3, 0, 0, 0))
    .. chunk("PLTE", "\0\0\0" .. palette) .. chunk("tRNS", "\0")
    .. chunk("IDAT", deflate(bytes)) .. chunk("IEND", ""))
end
