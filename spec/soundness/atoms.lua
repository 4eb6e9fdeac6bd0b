-- Equations g(v) = 0 in one unknown whose real roots are known by construction. Each maker gives
-- the text of g, with "@" for v, and the list of its roots in MPFR, each {value, multiplicity}.
-- `delicate` marks one that doubles cannot tell from another with other roots.
local mp = require "oracles.mpfr"

local random, new = math.random, mp.new

local function pick(list) return list[random(#list)] end

local function times(a, b)
  local product = {}
  for i = 1, #a + #b - 1 do product[i] = 0 end
  for i = 1, #a do
    for j = 1, #b do product[i + j - 1] = product[i + j - 1] + a[i] * b[j] end
  end
  return product
end

local function written(coefficients)
  local terms = {}
  for i = #coefficients, 1, -1 do
    local power = i == 1 and "" or i == 2 and "*@" or "*@^" .. i - 1
    if coefficients[i] ~= 0 then terms[#terms + 1] = coefficients[i] .. power end
  end
  return table.concat(terms, " + ")
end

-- A factor's integer coefficients, rising, and its roots.
local function factor()
  if random(3) == 1 then
    local square = pick { 2, 3, 5, 7 }
    return { -square, 0, 1 }, { new(square):sqrt(), -new(square):sqrt() }
  end
  local top, bottom = random(4) == 1 and 0 or random(-6, 6), pick { 1, 1, 2, 3, 7 }
  return { -top, bottom }, { new(top) / bottom }
end

local function polynomial(count, most)
  local roots, whole, parts, seen = {}, { 1 }, {}, {}
  while #parts < count do
    local coefficients, values = factor()
    local key, multiplicity = values[1]:double(), #parts == 0 and most or 1
    if not seen[key] then
      seen[key] = true
      for _, value in ipairs(values) do roots[#roots + 1] = { value, multiplicity } end
      for _ = 1, multiplicity do whole = times(whole, coefficients) end
      parts[#parts + 1] = ("(%s)^%d"):format(written(coefficients), multiplicity)
    end
  end
  return { text = random(2) == 1 and written(whole) or table.concat(parts, "*"), roots = roots }
end

local function with_root(text, value, multiplicity) return { text = text, roots = { { value, multiplicity or 1 } } } end

local function tiny() return "1e-" .. pick { 3, 8, 12, 17, 20, 30, 45, 80 } end

local function square()
  local top, bottom = random(-6, 6), pick { 1, 2, 3 }
  local text = random(2) == 1 and ("(%d*@ - %d)^2"):format(bottom, top) or written { top * top,
    -2 * top * bottom, bottom * bottom }
  return text, top, bottom
end

local atoms = {}

function atoms.simple()
  local kind, level = random(14), random(9)
  if kind == 1 then return with_root("exp(@) - " .. level, new(level):log()) end
  if kind == 2 then return with_root(("atan(@) - 0.%d"):format(level), new("0." .. level):tan()) end
  if kind == 3 then return with_root(("tanh(@) + 0.%d"):format(level), -new("0." .. level):atanh()) end
  if kind == 4 then return { text = "abs(@ - 1) - " .. level, roots = { { new(1 - level), 1 },
    { new(1 + level), 1 } } } end
  return polynomial(pick { 1, 1, 1, 2, 2, 3 }, 1)
end

function atoms.multiple()
  local kind, level = random(10), random(9)
  if kind == 1 then return with_root(("(exp(@) - %d)^2"):format(level), new(level):log(), 2) end
  if kind == 2 then return with_root("exp(@) - 1 - @", new(0), 2) end
  if kind == 3 then return with_root("@ - sin(@)", new(0), 3) end
  return polynomial(random(2), pick { 2, 2, 2, 3, 4 })
end

-- Two simple roots close together.
function atoms.close()
  local text, top, bottom = square()
  local gap = pick { "1e-6", "1e-12", "1e-18", "1e-24" }
  if top == 0 then gap = tiny() end
  local half = new(gap):sqrt()
  return { text = text .. " - " .. gap, roots = { { (top - half) / bottom, 1 }, { (top + half) / bottom, 1 } },
    delicate = true }
end

function atoms.rootless()
  if random(2) == 1 then return { text = square() .. " + " .. tiny(), roots = {}, delicate = true } end
  if random(4) == 1 then -- at these holes doubles compute 0, or never land
    return { roots = {}, text = pick { "exp(-1/@^2)", "@^3/@", "1/(1/(@ - 2))" }, delicate = true }
  end
  return { roots = {}, text = pick {
    "exp(-30*@)", "1 - 1/(1 + exp(-9*@))", "1 - tanh(5*@)", "1/(@ - 1)", "@^2 + 1", "(exp(@) - 1)/@", "abs(@)/@",
    "floor(@) - 0.5", "@ + floor(@) - 1.5", "sqrt(@) + 1e-6",
  } }
end

return atoms
