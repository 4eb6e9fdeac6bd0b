-- Random plane curves, by family. A curve is a list of terms {coefficient, power of x, power of y}.

local curves = {}

function curves.pick(list) return list[math.random(#list)] end

---Often 0, 1 or a number with many factors, where the special cases are.
function curves.coefficient(most)
  if math.random(3) > 1 then return math.random(-most, most) end
  return curves.pick { 0, 1, 1, 2, 4, 8, 9, 12 } * curves.pick { 1, -1 }
end

local function nonzero(most)
  local c = curves.coefficient(most)
  return c == 0 and 1 or c
end

local function product(a, b, ...)
  if not b then return a end
  local terms = {}
  for _, s in ipairs(a) do
    for _, t in ipairs(b) do terms[#terms + 1] = { s[1] * t[1], s[2] + t[2], s[3] + t[3] } end
  end
  return product(terms, ...)
end

local function sum(a, b) return table.move(b, 1, #b, #a + 1, { table.unpack(a) }) end

local function form(degree, most)
  local terms = {}
  for j = 0, degree do terms[j + 1] = { curves.coefficient(most), degree - j, j } end
  local outer = terms[curves.pick { 1, degree + 1 }]
  outer[1] = nonzero(most)
  return terms
end

local function linear(most) return sum(form(1, most), { { curves.coefficient(most), 0, 0 } }) end

local function in_x(degree, most)
  local terms = { { nonzero(most), degree, 0 } }
  for i = 0, degree - 1 do terms[i + 2] = { curves.coefficient(most), i, 0 } end
  return terms
end

---Each takes a bound on the coefficients, and leaves the constant open.
curves.families = {
  quadratic = function(most) return sum(form(2, most), form(1, most)) end,
  diagonal = function(most) return { { nonzero(most), 2, 0 }, { nonzero(most * most), 0, 2 } } end,
  pell = function(most) return { { 1, 2, 0 }, { -math.random(2, most), 0, 2 } } end,
  parabola = function(most)
    local u = form(1, most)
    return sum(product(u, u, { { nonzero(4), 0, 0 } }), form(1, most))
  end,
  parallel_lines = function(most)
    local u = form(1, most)
    return product(u, sum(u, { { curves.coefficient(most), 0, 0 } }))
  end,
  two_factors = function(most) return product(linear(most), linear(most)) end,
  three_factors = function(most) return product(linear(most), linear(3), linear(3)) end,
  line_and_conic = function(most) return product(linear(most), sum(form(2, 4), linear(4))) end,
  quotient = function(most)
    return sum(product(in_x(math.random(2), most), { { 1, 0, 1 } }), in_x(math.random(3), 4))
  end,
  form = function(most) return form(math.random(3, 5), most) end,
  shifted_form = function(most)
    local u = { { math.random(3), 1, 0 }, { curves.coefficient(5), 0, 0 } }
    local v = { { math.random(3), 0, 1 }, { curves.coefficient(5), 0, 0 } }
    local cubes = sum(product(u, u, u), product(v, v, v, { { nonzero(most), 0, 0 } }))
    return sum(cubes, product(u, v, v, { { curves.coefficient(most), 0, 0 } }))
  end,
  reducible_form = function(most) return product(form(math.random(2), most), form(2, 3)) end,
  repeated_form = function(most)
    local part = form(math.random(2), math.min(most, 5))
    return product(part, part, form(1, 3))
  end,
}

---In Lua's integers, so modulo 2^64; or in floats, for floats.
function curves.value(curve, x, y)
  local total = 0
  for _, term in ipairs(curve) do
    local value = term[1]
    for _ = 1, term[2] do value = value * x end
    for _ = 1, term[3] do value = value * y end
    total = total + value
  end
  return total
end

---The same curve moved to pass through a point; the constant is taken modulo 2^64.
function curves.through(curve, x, y) return sum(curve, { { -curves.value(curve, x, y), 0, 0 } }) end

function curves.text(curve, x, y)
  local terms = {}
  for k, term in ipairs(curve) do
    terms[k] = ("(%d)"):format(term[1]) .. ("*" .. (x or "x")):rep(term[2]) .. ("*" .. (y or "y")):rep(term[3])
  end
  return table.concat(terms, " + ")
end

function curves.test(curve) return assert(load("local x, y = ... return " .. curves.text(curve) .. " == 0")) end

return curves
