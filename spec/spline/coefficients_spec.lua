local expect = require "spec.support.expect"
local ps = require "pspline"

-- The paper's Table 1, from i = 2: alpha, beta, gamma and d on the left, then on the right.
local TABLE_1 = {
  { 0, 1, 1, 1, 2, -7, 9, -23 },
  { -2, 13, -16, 41, 2, -11, 20, -39 },
  { -2, 17, -29, 57, 6, -47, 99, -167 },
  { -6, 61, -144, 265, 2, -19, 56, -87 },
  { -2, 25, -65, 105, 6, -71, 223, -311 },
  { -6, 85, -284, 409, 2, -27, 108, -135 },
  { -2, 33, -117, 153, 6, -95, 395, -455 },
  { -6, 109, -472, 553, 10, -179, 824, -919 },
  { -10, 201, -981, 1161, 2, -39, 219, -231 },
  { -2, 45, -222, 249, 10, -219, 1230, -1239 },
  { -10, 241, -1415, 1481, 6, -143, 889, -887 },
  { -6, 157, -986, 985, 2, -51, 366, -327 },
  { -2, 57, -363, 345, 6, -167, 1205, -1031 },
  { -6, 181, -1318, 1129, 10, -299, 2282, -1879 },
  { -10, 321, -2523, 2121, 10, -319, 2597, -2119 },
  { -10, 341, -2848, 2361, 2, -67, 620, -471 },
  { -2, 73, -605, 489, 10, -359, 3283, -2439 },
  { -10, 381, -3562, 2681, 6, -227, 2214, -1607 },
  { -6, 241, -2349, 1705, 2, -79, 851, -567 },
  { -2, 85, -830, 585, 10, -419, 4462, -2919 },
}

describe("the coefficients", function()
  local cubic = ps.spline { kind = "cubic" }

  it("are Table 1, in integers", function()
    for k, row in ipairs(TABLE_1) do
      local found = ps.coefficients(k + 1)
      assert.same({ left = { table.unpack(row, 1, 4) }, right = { table.unpack(row, 5, 8) } }, found)
      assert.same(found, ps.spline { count = 22 }:coefficients(k + 1))
      for column = 1, 4 do assert.equal("integer", math.type(found.left[column] + found.right[column])) end
      assert.same({ row[1], row[8] }, { found.left.alpha, found.right.d })
    end
  end)

  it("stay exact where floats would not", function()
    local i, prime = 100000000, 2038074743 -- the next is 2038074751
    local alpha, beta, gamma, d = table.unpack(ps.coefficients(i).right)
    assert.same({ 14, 1 - 28 * i, 14 * i * i + prime - i, 1 - 56 * prime }, { alpha, beta, gamma, d })
  end)

  it("of the cubic give its values, with halves and quarters where they occur", function()
    assert.same({ 1, -5, 9.25, -3.5 }, cubic:coefficients(2))
    for i = 2, 2000 do
      local c = cubic:coefficients(i)
      for _, x in ipairs { i - 0.5, i - 0.25, i, i + 0.25 } do
        assert(((c.alpha * x + c.beta) * x + c.gamma) * x + c.delta == cubic:p(x), i)
      end
    end
  end)

  it("of the cubic are exact or refused", function()
    local given, refused = 0, 0
    for i = 500001, 500200 do
      local ok, c = pcall(cubic.coefficients, cubic, i)
      if ok then -- delta is past 2^53, so it must be whole; the sum may wrap, but consistently
        local twice_gamma = math.tointeger(2 * c.gamma)
        assert.equal("integer", math.type(c.delta))
        assert.equal(2 * ps.nth_prime(i), 2 * (c.alpha * i + c.beta) * i * i + twice_gamma * i + 2 * c.delta)
        expect.relative(-c.alpha * i ^ 3, c.delta, 1e-5)
      end
      given, refused = given + (ok and 1 or 0), refused + (ok and 0 or 1)
    end
    assert.is_true(given > 0 and refused > 0)
  end)

  it("are refused where they do not fit or do not exist", function()
    for _, i in ipairs { 3e9, 1e14 } do expect.error("do not fit exactly", ps.coefficients, i) end
    expect.error("do not fit exactly", cubic.coefficients, cubic, 1e7)
    for _, i in ipairs { 1, 2.5, "2" } do
      expect.error("'i' must be an integer from 2", ps.coefficients, i)
    end
    local fixed = ps.spline { count = 10 }
    expect.error("from 2 to 9", fixed.coefficients, fixed, 10)
  end)
end)
