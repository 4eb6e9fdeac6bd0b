-- The unknowns of a description: their names and order, and what is given for each of them.

local check = require "pspline.check"
local core = require "pspline.core"
local data = require "pspline.data"
local parser = require "pspline.solve.parser"
local text = require "pspline.text"

local unknowns = {}

local DOMAINS = { "reals", "integers", "primes" }
local UNBOUNDED = { -math.huge, math.huge }
local LAST_PRIME = math.maxinteger - 24

-- What people call sets that are no domain here, and how to ask for them.
local NATURALS = "over = 'integers' with box = {1, math.huge}, or {0, math.huge}"
local ADVICE = {
  naturals = NATURALS, natural = NATURALS, ["natural numbers"] = NATURALS, N = NATURALS,
  positive = NATURALS, ["positive integers"] = NATURALS, Z = "over = 'integers'", R = "over = 'reals'",
  rationals = "a numerator and a denominator over the integers, with gcd(a, b) = 1 and b > 0",
  complex = "the real and the imaginary part as two unknowns",
  booleans = "over = 'integers' with box = {0, 1}",
}

---Sorts x2 before x10. The keys hold only digits, which every locale collates alike.
---@param names string[]
---@return string[] names
local function sort_naturally(names)
  local key = {}
  for _, name in ipairs(names) do
    local padded = name:gsub("0*([0-9]+)", function(digits) return ("%03d"):format(#digits) .. digits end)
    padded = padded .. "\0" .. name
    key[name] = ("%03d"):rep(math.min(#padded, 200)):format(padded:byte(1, 200))
  end
  table.sort(names, function(a, b) return key[a] < key[b] end)
  return names
end

---@param names string[]
---@return table<string, integer>
local function positions(names)
  local position = {}
  for i, name in ipairs(names) do position[name] = i end
  return position
end

---@param where string
---@param count integer
local function check_count(where, count)
  if count > core.MAX_UNKNOWNS then
    check.fail(where, "%d unknowns pass the limit of %d", count, core.MAX_UNKNOWNS)
  end
end

---The names that the text uses, and the string keys of `given` if that is a table.
---@param where string
---@param equations pspline.Equation[]
---@param given any
---@return string[]
local function mentioned_names(where, equations, given)
  local names, seen = {}, { pi = true }
  local function mention(name)
    if not seen[name] then names[#names + 1], seen[name] = name, true end
  end
  for _, equation in ipairs(equations) do
    for _, step in ipairs(equation) do
      if step.op == "name" then mention(step.text) end
    end
  end
  for key in pairs(type(given) == "table" and given or {}) do
    if type(key) == "string" then mention(key) end
  end
  check_count(where, #names)
  return names
end

---@param f function
---@return string[] names empty if they cannot be known
---@return integer? count unless f takes any number
local function parameters(f)
  local about, names = debug and debug.getinfo(f, "u"), {}
  if not about then return names end
  for i = 1, about.nparams do names[i] = debug.getlocal(f, i) end
  local usable = #names == about.nparams
  local position = positions(names)
  for i, name in ipairs(names) do usable = usable and position[name] == i end
  return usable and names or {}, not about.isvararg and about.nparams or nil
end

---How many unknowns a box, a list of domains or a start is for, if it lists them by position.
---@param description table
---@return integer?
local function listed_count(description)
  local box, over, x0 = description.box, description.over, description.x0
  if type(box) == "table" and type(box[1]) == "table" then return #box end
  if type(over) == "table" and #over > 0 then return #over end
  if data.is_sequence(x0) and #x0 > 0 then return #x0 end
end

---The names of a function's unknowns: its parameters' where they fit, else those mentioned.
---@param where string
---@param description table
---@param equations pspline.Equation[]
---@return string[]
local function names_for_function(where, description, equations)
  local mentioned = mentioned_names(where, equations, description.box or description.x0)
  local own, arity = parameters(description.f)
  local count, is_own, fits = listed_count(description), positions(own), true
  for _, name in ipairs(mentioned) do fits = fits and is_own[name] end
  if arity and count and count < arity then
    check.fail(where, "'f' takes %d unknowns, but values are listed for %d", arity, count)
  end
  if fits and #own > 0 and #own == (count or arity) then return own end
  if #mentioned > 0 and #mentioned == (count or math.max(arity or 0, #mentioned)) then
    return sort_naturally(mentioned)
  end
  count = count or arity
  if not count or count == 0 then
    check.fail(where, "cannot tell how many unknowns 'f' has: give 'vars', or a box for each")
  end
  check_count(where, count)
  local names = {}
  for i = 1, count do names[i] = #own == count and own[i] or "x" .. i end
  return names
end

---@param where string
---@param vars any
---@return string[]
local function given_names(where, vars)
  check.that(type(vars) == "table" and #vars > 0, where, "vars", "a sequence of names", vars)
  check_count(where, #vars)
  local names, seen = {}, {}
  for i = 1, #vars do
    names[i] = check.type(where, ("vars[%d]"):format(i), vars[i], "string")
    if seen[names[i]] then check.fail(where, "'vars' holds %s twice", text.describe(names[i])) end
    seen[names[i]] = true
  end
  return names
end

---@param where string
---@param description table
---@param equations pspline.Equation[]
---@return string[] names
---@return table<string, integer> position
function unknowns.names(where, description, equations)
  local names = description.vars ~= nil and given_names(where, description.vars)
    or description.f and names_for_function(where, description, equations)
    or sort_naturally(mentioned_names(where, equations))
  if #names == 0 then check.fail(where, "the equations have no unknown") end
  local position = positions(names)
  for _, equation in ipairs(equations) do
    for _, step in ipairs(equation) do
      if step.op == "name" and not position[step.text] and step.text ~= "pi" then
        parser.fail(equation, step.at, "%s is not one of the unknowns ('vars')%s",
          text.describe(step.text), check.suggestion(step.text, names))
      end
    end
  end
  return names, position
end

---An option's value for each unknown, given by position or by name.
---@param where string
---@param option string
---@param given table
---@param problem pspline.Compiled
---@param default? any for an unknown that is left out by name
---@return any[]
local function for_each(where, option, given, problem, default)
  local names, values = problem.names, {}
  if #given > 0 and #given ~= #names then
    check.fail(where, "'%s' has %d entries for %d unknowns (%s)", option, #given, #names,
      table.concat(names, ", ", 1, math.min(#names, 10)) .. (#names > 10 and ", ..." or ""))
  end
  for key in pairs(type(given) == "table" and given or {}) do
    if not problem.position[key] and not names[key] then
      check.fail(where, "'%s' names %s, which is not an unknown%s", option,
        text.describe(key), check.suggestion(key, names))
    end
  end
  for i, name in ipairs(names) do
    if #given > 0 then values[i] = given[i] elseif type(given) == "table" then values[i] = given[name] end
    if values[i] == nil then values[i] = default end
    if values[i] == nil then check.fail(where, "'%s' has nothing for the unknown '%s'", option, name) end
  end
  return values
end

---@param where string
---@param x0 any one number for all, or one for each
---@param problem pspline.Compiled
---@return number[]?
function unknowns.start(where, x0, problem)
  if x0 == nil then return nil end
  local shared = type(x0) == "number" and x0 or nil
  check.that(shared or data.is_sequence(x0), where, "x0", "a number for each unknown", x0)
  local values = for_each(where, "x0", shared and {} or x0, problem, shared)
  for i, value in ipairs(values) do check.finite(where, "x0." .. problem.names[i], value) end
  return values
end

---@param where string
---@param label string
---@param ends any
---@param domain string
---@return table range {domain, lo, hi}
local function read_range(where, label, ends, domain)
  check.that(type(ends) == "table" and #ends == 2, where, label, "a pair {lo, hi}", ends)
  local lo, hi = ends[1], ends[2]
  for k = 1, 2 do
    if ends[k] ~= UNBOUNDED[k] then check.finite(where, label .. (k == 1 and "[1]" or "[2]"), ends[k]) end
  end
  if lo > hi then
    check.fail(where, "'%s' must have lo <= hi, not {%s, %s}", label, text.number(lo), text.number(hi))
  end
  if domain == "reals" then return { domain, lo, hi } end
  lo, hi = math.ceil(lo), math.floor(hi)
  local too_far = domain == "primes" and hi == math.huge and lo > LAST_PRIME
  if too_far or math.type(lo) == "float" and lo > -math.huge or math.type(hi) == "float" and hi < math.huge then
    check.fail(where, "'%s' passes the limit of the 64-bit integers, -2^63 to 2^63 - 1%s", label,
      too_far and "" or "; math.huge stands for no bound")
  end
  return { domain, lo, hi }
end

---@param where string
---@param label string
---@param domain any
---@return string
local function read_domain(where, label, domain)
  if ADVICE[domain] then
    check.fail(where, "'%s' must be 'reals', 'integers' or 'primes'; for '%s', use %s", label, domain, ADVICE[domain])
  end
  check.choice(where, label, domain, DOMAINS)
  if where == "newton" and domain ~= "reals" then
    check.fail(where, "'over' must be 'reals'; ps.solve searches the %s", domain)
  end
  return domain
end

---@param names string[]
---@return string such as "x, y and z"
local function listed(names)
  if #names > 6 then return ("%s and %d more"):format(table.concat(names, ", ", 1, 5), #names - 5) end
  return #names == 1 and names[1] or table.concat(names, ", ", 1, #names - 1) .. " and " .. names[#names]
end

---Notes the unknowns that are real only because an `over` by name does not mention them.
---@param over table
---@param problem pspline.Compiled
local function note_unnamed(over, problem)
  local unnamed = {}
  for _, name in ipairs(#over == 0 and problem.names or {}) do
    if over[name] == nil then unnamed[#unnamed + 1] = name end
  end
  if #unnamed == 0 then return end
  problem.notes = problem.notes or {}
  table.insert(problem.notes, ("'over' does not name %s, so %s real."):format(listed(unnamed),
    #unnamed == 1 and "it is" or "they are"))
end

---Also leaves them in problem.ranges.
---@param where "solve"|"count"|"newton"
---@param description table
---@param problem pspline.Compiled
---@return table[] ranges
function unknowns.ranges(where, description, problem)
  local box, over = description.box, description.over
  if box == nil then box = UNBOUNDED end
  check.that(type(box) == "table", where, "box", "{lo, hi}, or such a pair for each unknown", box)
  local shared = box[1] ~= nil and type(box[1]) ~= "table" and box
  local boxes = for_each(where, "box", shared and {} or box, problem, shared or #box == 0 and UNBOUNDED or nil)
  if over == nil then over = "reals" end
  local domains = type(over) == "table" and for_each(where, "over", over, problem, "reals")
  if domains then note_unnamed(over, problem) end

  problem.ranges = {}
  for i, name in ipairs(problem.names) do
    local domain = domains and read_domain(where, "over." .. name, domains[i]) or read_domain(where, "over", over)
    problem.ranges[i] = read_range(where, shared and "box" or "box." .. name, boxes[i], domain)
  end
  return problem.ranges
end

return unknowns
