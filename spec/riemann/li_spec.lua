local expect = require "spec.support.expect"
local ps = require "pspline"

-- x, li(x) and R(x), from mpmath at 400 digits. They lie on both sides of each change of method.
local VALUES = {
  { 1e-300, -1.4455586289196509e-303, 6.642055498035918e-08 },
  { 1e-20, -2.1262443787152953e-22, 0.00022132132801463557 },
  { 1e-5, -8.036767291447334e-07, 0.011903731030825083 },
  { 0.0018, -0.0002497178479654388, 0.0517573645773561 },
  { 0.002, -0.0002816350372191234, 0.0536970725337748 },
  { 0.01, -0.0018297434996255157, 0.09857680005382823 },
  { 0.2, -0.08512648672879405, 0.3993414324792097 },
  { 0.5, -0.37867104306108795, 0.6635262381124574 },
  { 0.999999, -13.238295393034027, 0.9999993920728022 },
  { 1.000001, -13.238294393145049, 1.0000006079270058 },
  { 1.5, 0.12506498631529636, 1.2843971831532932 },
  { 10, 6.165599504787298, 4.56458314100509 },
  { 1000, 177.60965799015221, 168.35944628116735 },
  { 1e6, 78627.54915946219, 78527.3994291277 },
  { 1e10, 455055614.5866231, 455050683.3068469 },
  { 1e17, 2623557165610822.0, 2623557157055978.0 },
  { 1e18, 2.4739954309690416e+16, 2.4739954284239496e+16 },
  { 1e100, 4.361971987140703e+97, 4.361971987140703e+97 },
  { 1.7e308, 2.398672246613255e+305, 2.398672246613255e+305 },
}

describe("li, Li and R", function()
  it("are right over the whole range", function()
    for _, row in ipairs(VALUES) do
      expect.relative(row[2], ps.li(row[1]), 5e-14, "li " .. row[1])
      expect.relative(row[2] - 1.045163780117493, ps.Li(row[1]), 5e-14, "Li " .. row[1])
      expect.relative(row[3], ps.R(row[1]), 5e-14, "R " .. row[1])
    end
  end)

  it("vanish where they should", function()
    expect.near(0, ps.li(1.451369234883381), 1e-15) -- Soldner's constant
    assert.equal(0, ps.Li(2))
  end)

  it("take their limits at the ends and the pole", function()
    assert.same({ 0, -math.huge, math.huge }, ps.li { 0, 1, math.huge })
    assert.same({ 0, 1, math.huge }, ps.R { 0, 1, math.huge })
  end)

  it("are NaN for NaN and below zero", function()
    for _, f in ipairs { ps.li, ps.Li, ps.R } do
      for _, y in ipairs(f { 0 / 0, -1, -math.huge, math.mininteger }) do assert.is_true(y ~= y) end
    end
  end)

  it("have the slope 1 / ln x, in li's case", function()
    for exponent = -690, 690, 1.37 do
      local x, h = math.exp(exponent), 1e-5
      expect.relative(1 / exponent, (ps.li(x * (1 + h)) - ps.li(x * (1 - h))) / (2 * h * x), 1e-8)
    end
  end)

  it("rise from the least double to the greatest, in R's case", function()
    local values = ps.R(ps.exp(ps.linspace(-735, 709, 20000)))
    for i = 2, #values do assert(values[i - 1] < values[i]) end
  end)

  it("refuse what is no number", function()
    expect.error("ps.li: 'x' must be", ps.li)
    expect.error("ps.R: 'x' must be", ps.R, "ten")
  end)
end)
