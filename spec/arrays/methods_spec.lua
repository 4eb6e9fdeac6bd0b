local expect = require "spec.support.expect"
local ps = require "pspline"

local LENGTHS = { 1, 2, 7, 8, 9, 64, 65, 1000, 4097, 9001 }

local function random_list(n, draw)
  local list = {}
  for i = 1, n do list[i] = draw() end
  return list
end

describe("an array's", function()
  before_each(function() math.randomseed(14) end)

  it("sums are exact where plain addition loses every digit", function()
    for _, n in ipairs(LENGTHS) do -- Lua's integers hold the true sums
      local list, total = random_list(n, function() return math.random(-99, 99) end), 0
      for i = 1, n // 2 do
        if i % 5 == 0 then list[i], list[n + 1 - i] = 1 << 53, -(1 << 53) end
      end
      local running = ps.array(list):cumsum()
      for i, item in ipairs(list) do
        total = total + item
        assert(running[i] == total + 0.0)
      end
      assert.equal(total, ps.array(list):sum())
      assert.equal(total / n, ps.array(list):mean())
    end
    assert.equal(-1, ps.array { 2 ^ 30 + 1, 2 ^ 30 }:dot { 2 ^ 30 - 1, -2 ^ 30 })
  end)

  it("sums survive overflow on the way, and pass on infinities and NaN", function()
    assert.equal(1e308, ps.array { 1e308, 1e308, -1e308 }:sum())
    assert.equal(1.5e308, ps.array(99, 1.5e308):mean())
    assert.equal(math.huge, ps.array { 1, math.huge }:sum())
    assert.same({ 1, math.huge, math.huge }, ps.array { 1, math.huge, 2 }:cumsum():totable())
    for _, nan in ipairs { ps.array { math.huge, -math.huge }:sum(), ps.array(0):mean(), ps.array(1):std() } do
      assert.not_equal(nan, nan)
    end
    assert.equal(0, ps.array(0):sum())
  end)

  it("deviation is that of 1..n, at any scale and offset", function()
    for _, n in ipairs { 2, 9, 1000 } do
      local truth = math.sqrt(n * (n + 1) / 12)
      for _, scale in ipairs { 1, 2 ^ -1000, 2 ^ 1000 } do
        expect.relative(truth * scale, (ps.range(1, n) * scale):std(), 1e-15)
      end
      expect.relative(truth, (ps.range(1, n) + 2 ^ 52):std(), 1e-14)
    end
    assert.equal(0, ps.array(1001, 0.1):std())
  end)

  it("extremes, order, differences and masks are those of plain loops", function()
    local draws = { function() return math.random(-5, 5) + 0.0 end,
      function() return (math.random() - 0.5) * 10.0 ^ math.random(-300, 300) end }
    for _, n in ipairs(LENGTHS) do
      for _, draw in ipairs(draws) do
        local list = random_list(n, draw)
        local a, least, greatest, steps, positive = ps.array(list), 1, 1, {}, {}
        for i, item in ipairs(list) do
          if item < list[least] then least = i end
          if item > list[greatest] then greatest = i end
          if i > 1 then steps[i - 1] = item - list[i - 1] end
          if item > 0 then positive[#positive + 1] = item end
        end
        assert.same({ list[least], least, list[greatest], greatest }, { a:min(), select(2, a:min()), a:max() })
        assert.same(steps, a:diff():totable())
        assert.same(positive, a:select(a:gt(0)):totable())
        assert.same(positive, a:select(a:map(function(x) return x > 0 end)):totable())
        table.sort(list)
        assert.same(list, a:sorted():totable())
      end
    end
  end)

  it("comparisons give masks", function()
    local a, b = ps.array { 1, 2, 3, 0 / 0 }, { 2, 2, 2, 2 }
    for name, mask in pairs { lt = "1000", le = "1100", gt = "0010", ge = "0110", eq = "0100", ne = "1011" } do
      assert.equal(mask, ("%d%d%d%d"):format(table.unpack(a[name](a, b))))
      assert.equal(mask, ("%d%d%d%d"):format(table.unpack(a[name](a, 2))))
    end
  end)

  it("NaN is its extreme, and sorts last", function()
    local a = ps.range(9000, 1, -1)
    a[5000], a[6000], a[7] = -(0 / 0), 0 / 0, math.huge
    assert.same({ 5000, 5000 }, { (select(2, a:min())), (select(2, a:max())) })
    local sorted = a:sorted()
    assert.same({ 1, math.huge, 0 }, { sorted[1], sorted[8998], sorted:slice(-2):eq(sorted:slice(-2)):sum() })
  end)

  it("slices count as string.sub does", function()
    local word = "\1\2\3\4\5"
    local a, ends = ps.array { word:byte(1, -1) }, { math.mininteger, -6, -5, -2, -1, 0, 1, 3, 5, 6, math.maxinteger }
    for _, i in ipairs(ends) do
      for _, j in ipairs(ends) do
        assert.same({ word:sub(i, j):byte(1, -1) }, a:slice(i, j):totable())
        assert.same({ word:sub(i, j):gsub("(.).?", "%1"):byte(1, -1) }, a:slice(i, j, 2):totable())
        assert.same({ word:sub(i, j):reverse():byte(1, -1) }, a:slice(j, i, -1):totable())
      end
    end
    assert.same({ 5 }, a:slice(nil, nil, math.mininteger):totable())
  end)

  it("methods name their misuse", function()
    local a = ps.array { 1, 2 }
    expect.error("takes a colon", a.sum)
    expect.error("lengths differ: 2 and 1", a.dot, a, { 1 })
    expect.error("lengths differ: 2 and 3", a.select, a, { true, false, true })
    expect.error("'mask' has nan for item 2", a.select, a, { 1, 0 / 0 })
    expect.error("'f' returned nil for item 1", a.map, a, function() end)
    expect.error("'step' must be", a.slice, a, 1, 2, 0)
    expect.error("the array is empty", a.max, ps.array(0))
  end)
end)

describe("a new array", function()
  it("from range ends where a person would end it", function()
    assert.same({ 1, 2, 3 }, ps.range(1, 3.9):totable())
    assert.same({ 5, 3, 1 }, ps.range(5, 0, -2):totable())
    assert.same({}, ps.range(1, 0):totable())
    assert.same({ -1e308, 0, 1e308 }, ps.range(-1e308, 1e308, 1e308):totable())
    assert.equal(3, #ps.range(1e15, 1e15 + 5, 2))
    for tenths = 1, 200 do
      local a = ps.range(0, tenths / 10, 0.1)
      assert.same({ tenths + 1, tenths / 10 }, { #a, a[#a] })
    end
    expect.error("other than 0", ps.range, 0, 1, 0)
    expect.error("limit", ps.range, 0, 1e12)
    expect.error("2^53", ps.range, (1 << 53) + 1, (1 << 53) + 3)
    expect.error("tell the items apart", ps.range, 1e17, 1e17 + 64)
  end)

  it("from prime_array holds the primes", function()
    assert.same({ 2, 3, 5, 7 }, ps.prime_array(-5, 10.5):totable())
    assert.same({ 78498, 37550402023 }, { #ps.prime_array(1, 1e6), ps.prime_array(1, 1e6):sum() })
    assert.equal(2 ^ 53 - 111, ps.prime_array(2 ^ 53 - 120, 2 ^ 53)[1])
    expect.error("2^53", ps.prime_array, 2 ^ 53, 2 ^ 53 + 100)
  end)
end)

describe("histogram", function()
  it("counts as a loop over the edges does", function()
    math.randomseed(3)
    for _ = 1, 200 do
      local edges = random_list(math.random(2, 9), function() return math.random(-8, 8) / 4 end)
      local values, counts = random_list(50, function() return math.random(-10, 10) / 4 end), {}
      table.sort(edges)
      for k = 1, #edges - 1 do
        counts[k] = 0
        for _, x in ipairs(values) do
          if edges[k] <= x and (x < edges[k + 1] or k + 1 == #edges and x == edges[k + 1]) then
            counts[k] = counts[k] + 1
          end
        end
      end
      assert.same(counts, select(2, ps.histogram(values, edges)):totable())
    end
  end)

  it("makes even bins as NumPy does", function()
    local function lists(centres, counts) return { centres:totable(), counts:totable() } end
    assert.same({ { 1, 3 }, { 2, 3 } }, lists(ps.histogram({ 0, 1, 2, 3, 4 }, 2)))
    assert.same({ { 6.75, 7.25 }, { 0, 2 } }, lists(ps.histogram({ 7, 7 }, 2)))
    assert.same({ { 0.25, 0.75 }, { 0, 0 } }, lists(ps.histogram({}, 2)))
    assert.same({ { -5e307, 5e307 }, { 1, 2 } }, lists(ps.histogram({ -1e308, 0, 1e308 }, 2)))
    assert.equal(10, #ps.histogram { 1, 2 })
    expect.error("holds nan", ps.histogram, { 1, 0 / 0 })
    expect.error("entry 3 does not", ps.histogram, { 1 }, { 1, 3, 2 })
    expect.error("too close together", ps.histogram, { 1, 1 + 2 ^ -52 })
  end)
end)
