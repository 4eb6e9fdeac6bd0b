local expect = require "spec.support.expect"
local ps = require "pspline"
local script = require "spec.support.script"

---The plot area's edges.
local function frame_of(svg)
  local x, y, width, height = svg:match('<rect x="(%d+)" y="(%d+)" width="(%d+)" height="(%d+)"')
  return { left = x + 0, top = y + 0, right = x + width, bottom = y + height }
end

---The first series' strokes, with the frame as the unit square.
local function strokes_of(svg)
  local frame, strokes = frame_of(svg), {}
  for command, x, y in svg:match('<g .- d="(.-)"'):gmatch("([ML])([%d.]+) ([%d.]+)") do
    if command == "M" then strokes[#strokes + 1] = {} end
    table.insert(strokes[#strokes], {
      (x - frame.left) / (frame.right - frame.left), (frame.bottom - y) / (frame.bottom - frame.top),
    })
  end
  return strokes
end

local function ticks_of(svg, anchor)
  local labels = {}
  for label in svg:gmatch('text%-anchor="' .. anchor .. '">(.-)<') do labels[#labels + 1] = label end
  return table.concat(labels, " ")
end

local function same_points(expected, actual)
  assert.equal(#expected, #actual)
  for i, point in ipairs(expected) do
    expect.near(point[1], actual[i][1], 1e-3)
    expect.near(point[2], actual[i][2], 1e-3)
  end
end

local function in_unit_square(series)
  return strokes_of(ps.plot { series, from = 0, to = 1, ymin = 0, ymax = 1 })
end

describe("plot", function()
  it("draws a function where it lies", function()
    local strokes = in_unit_square { function(x) return x * x end }
    assert.equal(1, #strokes)
    assert.is_true(#strokes[1] > 10)
    for _, point in ipairs(strokes[1]) do expect.near(point[1] ^ 2, point[2], 1e-3) end
  end)

  it("draws steps and points", function()
    local xs, ys = ps.array { 0, 0.5, 1 }, { 0.2, 0.6, 0.6 }
    local steps = in_unit_square { xs, ys, style = "steps" }
    same_points({ { 0, 0.2 }, { 0.5, 0.2 }, { 0.5, 0.6 }, { 1, 0.6 } }, steps[1])
    local points = in_unit_square { xs, ys, style = "points" }
    same_points({ { 0, 0.2 }, { 0.5, 0.6 }, { 1, 0.6 } }, { points[1][1], points[2][1], points[3][1] })
  end)

  it("gives the last step the width of the one before", function()
    local steps = in_unit_square { { 0, 0.25 }, { 0.2, 0.6 }, style = "steps" }
    same_points({ { 0, 0.2 }, { 0.25, 0.2 }, { 0.25, 0.6 }, { 0.5, 0.6 } }, steps[1])
  end)

  it("draws bars, stems, error bars and guide lines where they lie", function()
    local function place(options, pattern, ...)
      options.from, options.to, options.ymin, options.ymax = 0, 1, -1, 1
      local svg, wanted = ps.plot(options), { ... }
      local frame, found = frame_of(svg), { svg:match(pattern:gsub("#", "([%%d.]+)"), nil) }
      for i, coordinate in ipairs(wanted) do
        local pixel = coordinate.x and frame.left + coordinate.x * (frame.right - frame.left)
          or frame.bottom + (coordinate.y + 1) / 2 * (frame.top - frame.bottom)
        expect.near(pixel, tonumber(found[i]), 0.6)
      end
    end
    local xs, ys = { 0.3, 0.5 }, { 0.4, -0.2 }
    place({ { xs, ys, style = "bars" } }, '<g .-d="M# #V#H#', { x = 0.2 }, { y = 0 }, { y = 0.4 }, { x = 0.4 })
    place({ { xs, ys, style = "stems" } }, '<g .-d="M.-M# #V#', { x = 0.5 }, { y = -0.2 }, { y = 0 })
    place({ { xs, ys, errors = { 0.1, 0.3 } } }, '<g .-d=.-d="M# #V#', { x = 0.3 }, { y = 0.3 }, { y = 0.5 })
    place({ { xs, ys }, hlines = 0.5, vlines = { 0.9 } }, 'dasharray.-d="M%d+ #H%d+M#', { y = 0.5 }, { x = 0.9 })
    assert.matches("^0 .* 20$", ticks_of(ps.plot { { { 11, 12 }, style = "bars", errors = 8 } }, "end"))
    expect.error("has 1 entries for 2 ys", ps.plot, { { xs, ys, errors = { 1 } } })
  end)

  it("keeps many bars in a small file", function()
    local xs = ps.range(1, 20000)
    for _, style in ipairs { "bars", "stems" } do
      assert.is_true(#ps.plot { { xs, xs % 7, style = style, errors = 1 } } < 150000)
    end
  end)

  it("takes a spectrum as a series", function()
    local s = ps.harmonic.spectrum { f = "sin_p", from = 1, to = 5 }
    assert.equal(ps.plot { { s.frequency, s.power } }, ps.plot { s })
    assert.equal(ps.plot { { s.frequency, s.power, label = "a" } }, ps.plot { { s, label = "a" } })
  end)

  it("marks a logarithmic axis with powers and minor ticks", function()
    local svg = ps.plot { { { 1e-6, 1e-3 } }, yscale = "log", ymin = 0.99e-6, ymax = 1.01e-3, height = 200 }
    assert.equal("10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³", ticks_of(svg, "end"))
    assert.equal(28, select(2, svg:gsub("h4%f[%D]", "")))
  end)

  it("refuses to put SVG under another format's name", function()
    expect.error("rsvg-convert -f png -o a.png a.svg", ps.plot, { { { 1 } }, file = "a.PNG" })
    expect.error("rsvg-convert -f pdf", ps.plot, { { { 1 } }, file = "a.pdf" })
  end)

  it("cuts a line at the frame without bending it", function()
    same_points({ { 0.25, 0 }, { 0.75, 1 } }, in_unit_square { { -1, 2 }, { -2.5, 3.5 } }[1])
  end)

  it("leaves gaps at NaN and at poles of any order, and nowhere else", function()
    local function count(series) return #strokes_of(ps.plot { series, from = -5, to = 5 }) end
    assert.equal(2, count { { 1, 2, 3, 4, 5 }, { 1, 2, 0 / 0, 4, 5 } })
    assert.equal(5, count { math.tan })
    assert.equal(5, count { ps.linspace(-5, 5, 500), math.tan })
    assert.equal(2, count { function(x) return 1 / (x - 0.123) ^ 2 end })
    assert.equal(2, count { function(x) return math.log(math.abs(x - 0.123)) end })
    assert.equal(1, count { function(x) return x % 1.1 end })
    assert.equal(1, count { function(x) return 1 / (1e-6 + (x - 0.123) ^ 2) end })
    assert.equal(1, count { function(x) return math.sin(300 * x) end })
  end)

  it("does not let a pole set the scale", function()
    assert.equal("-10 -5 0 5 10", ticks_of(ps.plot { math.tan, from = -5, to = 5 }, "end"))
  end)

  it("has round ticks at any scale", function()
    local function ticks(from, to, scale)
      return ticks_of(ps.plot { { { from, to }, { 0, 1 } }, xscale = scale, width = 500 }, "middle")
    end
    assert.equal("-0.2 0 0.2 0.4 0.6", ticks(-0.3, 0.7))
    assert.equal("0 2e-9 4e-9 6e-9 8e-9 1e-8", ticks(0, 1e-8))
    assert.equal("1000000000000 1000000000005 1000000000010", ticks(1e12, 1e12 + 10))
    assert.equal("0.01 0.1 1 10 100", ticks(0.01, 100, "log"))
  end)

  it("makes a power law straight on logarithmic axes", function()
    local svg = ps.plot {
      math.sqrt, from = 1, to = 1e6, ymin = 1, ymax = 1000, xscale = "log", yscale = "log",
    }
    for _, point in ipairs(strokes_of(svg)[1]) do expect.near(point[1], point[2], 1e-3) end
  end)

  it("survives empty, constant and extreme data", function()
    local extremes = { 0, 5e-324, 1, 1 + 2 ^ -52, -1.79e308, 1.79e308, math.mininteger, math.huge, 0 / 0 }
    local cases = { {} }
    for _, a in ipairs(extremes) do
      for _, b in ipairs(extremes) do cases[#cases + 1] = { a, b } end
    end
    for _, values in ipairs(cases) do
      for _, scale in ipairs { "linear", "log" } do
        local svg = ps.plot { { values, values }, xscale = scale, yscale = scale }
        assert.is_nil(svg:find("nan") or svg:find("inf"))
        assert.matches("%d", ticks_of(svg, "end"))
      end
    end
  end)

  it("keeps a file small and a spike visible, however many the points", function()
    math.randomseed(1)
    local xs, ys = {}, {}
    for i = 1, 100000 do xs[i], ys[i] = math.random(), math.random() end
    assert.is_true(#ps.plot { { xs, ys } } < 200000)
    assert.is_true(#ps.plot { { xs, ys, style = "points" } } < 200000)
    ys[54321] = 10
    local svg, top = ps.plot { { ys }, ymin = 0, ymax = 10 }, 0
    for _, point in ipairs(strokes_of(svg)[1]) do top = math.max(top, point[2]) end
    assert.equal(1, top)
    assert.is_true(#svg < 50000)
  end)

  it("tells many series apart, and names them in a legend", function()
    local options, looks, count = {}, {}, 0
    for i = 1, 20 do options[i] = { { i, i }, label = "series " .. i } end
    local svg = ps.plot(options)
    for look in svg:gmatch('<path (stroke=.-) d=') do
      count, looks[look] = count + (looks[look] and 0 or 1), true
    end
    assert.equal(20, count)
    assert.matches(">series 20<", svg)
  end)

  it("keeps text as text", function()
    local words = '</text><script>&"%s\0\xFF\u{3C0}'
    local svg = ps.plot { { { 1 }, label = words }, title = words, xlabel = words, ylabel = words }
    local _, count = svg:gsub("&lt;/text&gt;&lt;script&gt;&amp;&quot;%%s \u{FFFD}\u{3C0}", "")
    assert.equal(5, count)
    expect.error("'color' must be", ps.plot, { { { 1 }, color = '"/><script>' } })
  end)

  it("writes the file that it returns", function()
    local path = script.folder() .. "/out.svg"
    assert.equal(ps.plot { ps.p, from = 1, to = 9, file = path }, script.read(path))
  end)

  it("passes on the function's own error", function()
    local problem = {}
    assert.equal(problem, select(2, pcall(ps.plot, { function() error(problem) end, from = 0, to = 1 })))
  end)

  it("names what is wrong", function()
    for words, options in pairs {
      ["nothing to draw"] = {},
      ["did you mean 'title'"] = { { { 1 } }, titel = "x" },
      ["did you mean 'steps'"] = { { { 1 }, style = "stepz" } },
      ["give 'from' and 'to'"] = { math.sin },
      ["'to' must be greater than 'from'"] = { math.sin, from = 1, to = 1 },
      ["'from' must be a finite number"] = { math.sin, from = 0 / 0, to = 1 },
      ["positive on a logarithmic axis"] = { math.sin, from = 0, to = 1, xscale = "log" },
      ["series 1 has 2 xs but 1 ys"] = { { { 1, 2 }, { 1 } } },
      ["ys[2]' must be a number"] = { { { 1, "2" } } },
      ["returned nil at 0"] = { function() end, from = 0, to = 1 },
      ["'width' must be an integer from 200 to 4000"] = { { { 1 } }, width = 1e9 },
      ["has 1 values in row 1 for 2 ys"] = { { { 1 }, { 1, 2 }, { { 1 } }, style = "heatmap" } },
      ["must be finite and in order"] = { { { 1, 3, 2 }, {}, {}, style = "heatmap" } },
    } do expect.error(words, ps.plot, options) end
  end)
end)

describe("a heat map", function()
  ---Its rows of colours. gzip, given a header of its own, unpacks the PNG's stream.
  local function picture_of(svg)
    local path = script.write(script.folder() .. "/picture", svg:match("base64,(.-)\""))
    local png = script.shell("base64 -d " .. path)
    local width, height = string.unpack(">I4I4", png, 17)
    local stream = string.unpack(">s4", (png:gsub("IDAT", "", 1)), png:find("IDAT", 1, true) - 4)
    script.write(path, "\x1F\x8B\8\0\0\0\0\0\0\3" .. stream:sub(3, -5) .. ("\0"):rep(8))
    local bytes, rows = script.shell("gzip -dc <" .. path .. " 2>/dev/null"), {}
    assert.equal((width + 1) * height, #bytes)
    for y = 1, height do
      local start = (y - 1) * (width + 1) + 1
      rows[y] = bytes:byte(start) == 2 and rows[y - 1] or { bytes:byte(start + 1, start + width) }
    end
    return rows
  end

  it("puts values[i][j] at xs[i], ys[j], and leaves NaN clear", function()
    local values = { { 0, 0 / 0 }, ps.array { 2, 4 } }
    local svg = ps.plot { { { 1, 2 }, { 10, 20 }, values, style = "heatmap", label = "power" } }
    local rows = picture_of(svg)
    local top, bottom = rows[1], rows[#rows]
    assert.same({ 1, 0, 64, 128 }, { bottom[1], top[1], bottom[#bottom], top[#top] })
    assert.matches(">power<", svg)
  end)

  it("keeps a thin peak among more samples than pixels", function()
    local values = {}
    for i = 1, 5000 do values[i] = { i == 1234 and 1 or 0 } end
    local row = picture_of(ps.plot { { ps.linspace(0, 1, 5000), { 1 }, values, style = "heatmap" } })[1]
    assert.equal(128, row[math.ceil(1233.5 / 5000 * #row)])
  end)
end)
