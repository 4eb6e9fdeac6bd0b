-- Systems whose whole solution set is known. Each starts as one atom for each coordinate v[j]. It is
-- then disguised in ways that keep the solutions: v is a polynomial bijection of the unknowns, and
-- equations are added to each other, scaled and offset.
local atoms = require "spec.soundness.atoms"
local mp = require "oracles.mpfr"

local random, new = math.random, mp.new
local NAMES = { "x", "y", "z" }

local function pick(list) return list[random(#list)] end

-- v[j] = x[j] + slope x[j - 1]^power + shift, as text and solved for x.
local function coordinates(n, is_mixed)
  local v = {}
  for j = 1, n do
    local slope, power = j > 1 and pick { 0, 1, -1, 2 } or 0, pick { 1, 1, 1, 2 }
    local shift = pick { 0, 0, 1, -2 }
    local text = NAMES[j] .. (slope ~= 0 and (" + %d*%s^%d"):format(slope, NAMES[j - 1], power) or "")
      .. (shift ~= 0 and " + " .. shift or "") .. (is_mixed and j == 1 and " - n" or "")
    v[j] = { text = "(" .. text .. ")", solve = function(value, x, integer)
      return value - shift - (slope ~= 0 and slope * x[j - 1] ^ power or 0) + (j == 1 and integer or 0)
    end }
  end
  return v
end

local function all_roots(parts, v, integer, roots)
  local function extend(j, x, multiplicity)
    if j > #parts then
      roots[#roots + 1] = { multiplicity = multiplicity, n = integer, table.unpack(x) }
      return
    end
    for _, root in ipairs(parts[j].roots) do
      x[j] = v[j].solve(root[1], x, integer or 0)
      extend(j + 1, x, multiplicity * root[2])
    end
  end
  extend(1, {}, 1)
  return roots
end

local function keep(system, holds)
  local kept = {}
  for _, root in ipairs(system.roots) do kept[#kept + 1] = holds(root) and root or nil end
  system.roots = kept
end

local function planted(n, special, is_mixed)
  local system = { equations = {}, conditions = {}, vars = table.move(NAMES, 1, n, 1, {}), roots = {} }
  local parts, v, at = {}, coordinates(n, is_mixed), random(n)
  for j = 1, n do
    parts[j] = atoms[j == at and special or "simple"]()
    system.equations[j] = parts[j].text:gsub("@", v[j].text)
    system.delicate = system.delicate or parts[j].delicate
  end
  for integer = 0, is_mixed and 2 or 0 do all_roots(parts, v, is_mixed and integer or nil, system.roots) end
  for _ = 1, n > 1 and random(0, 2) or 0 do
    local i, j = random(n), random(n - 1)
    j = j >= i and j + 1 or j
    system.equations[i] = ("%s + %s*(%s)"):format(system.equations[i], pick { "1", "-1", "3" }, system.equations[j])
    system.delicate = system.delicate or special == "rootless" -- a vanishing tail is lost in the sum
  end
  system.is_mixed = is_mixed
  return system
end

local function add_spare(system)
  local equations = system.equations
  local a, b = pick(equations), pick(equations)
  local spare = pick { "(%s)^2", "(%s)^2 + (%s)^2", "(%s)*x + (%s)", "2*(%s) - 3*(%s)", "(%s)*(%s)",
    "sin(%s)" }:format(a, b)
  table.insert(equations, random(#equations + 1), spare)
  return spare
end

local function distort(system)
  for i, text in ipairs(system.equations) do
    local kind, size = random(4), pick { "1e6", "1e12", "1e16", "1e17", "1e30", "1e100" }
    if kind == 1 then text = ("%s*(%s)"):format(size, text) end
    if kind == 2 then text = ("(%s)/%s"):format(text, size) end
    if kind == 3 then text = ("%s + %s - %s"):format(text, size, size) end
    system.equations[i] = text
    -- Doubles compute such an equation as 0 everywhere, which the others may seem to complete.
    system.delicate = system.delicate or kind == 3 and tonumber(size) > 1e15 and #system.equations > 1
  end
end

-- The border often runs through a root.
local function add_inequality(system)
  local j, relation, level = random(#system.vars), pick { "<", "<=", ">", ">=", "~=" }, random(-2, 2)
  system.conditions[1] = ("%s %s %d"):format(NAMES[j], relation, level)
  keep(system, function(root)
    local gap = (root[j] - level):double()
    gap = math.abs(gap) < 1e-200 and 0 or gap
    return ({ ["<"] = gap < 0, ["<="] = gap <= 0, [">"] = gap > 0, [">="] = gap >= 0, ["~="] = gap ~= 0 })[relation]
  end)
end

local families = {}

function families.square(n) return planted(n, pick { "simple", "simple", "close" }) end
function families.singular(n) return planted(n, "multiple") end
function families.mixed(n) return planted(math.min(n, 2), pick { "simple", "simple", "multiple", "rootless" }, true) end

function families.overdetermined(n)
  local system = planted(n, pick { "simple", "simple", "multiple" })
  for _ = 1, random(2) do add_spare(system) end
  return system
end

function families.scaled(n)
  local system = planted(n, pick { "simple", "simple", "simple", "multiple", "rootless" })
  if random(4) == 1 then add_spare(system) end
  distort(system)
  return system
end

function families.rootless(n)
  if random(3) <= 2 then return planted(n, "rootless") end
  local system = planted(n, pick { "simple", "simple", "multiple" })
  system.equations[#system.equations + 1] = ("(%s)*3 + 1e-%d"):format(pick(system.equations), pick { 3, 9,
    15, 20, 40, 90 }) -- a spare equation that just misses
  system.roots, system.delicate = {}, true
  return system
end

-- Each has g, a box, and the solutions y of g(y + gap) - g(y) = rise for a gap above 0.
local GROWTHS = {
  { "exp(%s)", { -900, 100 }, function(gap, rise) return (rise / (gap:exp() - 1)):log() end },
  { "2^%s", { 0, 200 }, function(gap, rise) return (rise / (new(2) ^ gap - 1)):log() / new(2):log() end },
  { "log(%s)", { 1e-3, 1e6 }, function(gap, rise) return gap / (rise:exp() - 1) end },
  { "%s^2", { -1e9, 1e9 }, function(gap, rise) return (rise / gap - gap) / 2 end },
  { "sqrt(%s)", { 0, 1e9 }, function(gap, rise)
    if gap - rise ^ 2 >= 0 then return ((gap / rise - rise) / 2) ^ 2 end
  end },
  { "%s^3", { -1e5, 1e5 }, function(gap, rise)
    local square = rise / (3 * gap) - gap ^ 2 / 12
    if square > 0 then return square:sqrt() - gap / 2, -square:sqrt() - gap / 2 end
  end },
}

-- Two curves that run side by side, and cross at a small angle or not at all.
function families.parallel()
  local g, box, solve = table.unpack(pick(GROWTHS))
  local gap, rise = pick { "0", "0", "800", "0.5", "0.001", "3e-7", "1e-12" }, pick { "3", "0.001", "7" }
  local system = { roots = {}, conditions = {}, vars = { "x", "y" }, box = box, delicate = gap ~= "0", equations = {
    ("%s - %s - %s"):format(g:format "x", g:format "y", rise),
    pick { "x - y - %s", "3*(y + %s) - 3*x", "(x - %s)/7 - y/7" }:format(gap) } }
  for i, y in ipairs(gap ~= "0" and { solve(new(gap), new(rise)) } or {}) do
    system.roots[i] = { y + new(gap), y, multiplicity = 1 }
  end
  return system
end

local ORDER = { "square", "overdetermined", "singular", "scaled", "mixed", "rootless", "parallel" }

---A system has `equations`, each of which is to be 0, `conditions`, `vars`, `box` and `roots`. A
---root holds its real coordinates in MPFR, its `multiplicity`, and in a mixed system the integer `n`.
---@param seed integer
---@param index integer
return function(seed, index)
  math.randomseed(seed, index)
  local family = ORDER[index % #ORDER + 1]
  local system = families[family](pick { 1, 1, 1, 1, 2, 2, 2, 3 })
  system.family, system.is_thorough = family, random(20) == 1
  if random(6) == 1 then add_inequality(system) end
  system.box = system.box or pick { { -10, 10 }, { -10, 10 }, { 0, 10 }, { -3, 2 }, { -7.3, 5.1 }, { -200, 200 } }
  local lo, hi = new(system.box[1]), new(system.box[2])
  keep(system, function(root)
    for _, x in ipairs(root) do
      local outside = math.max((lo - x):double(), (x - hi):double())
      if outside > 1e-14 * math.abs(x:double()) + 1e-200 then return false end
      root.may_be_absent = root.may_be_absent or outside > 1e-200 -- within rounding of the edge
    end
    return true
  end)
  return system
end
