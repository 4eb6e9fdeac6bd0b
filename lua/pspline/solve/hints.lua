-- What to tell someone who wrote another system's notation.

local check = require "pspline.check"
local conditions = require "pspline.solve.conditions"
local core = require "pspline.core"

local hints = {}

local PRODUCT = "; a product needs '*'"
local SEPARATE = "; give each equation as a string of its own, or join them with 'and'"
local REMAINDER = "; a remainder is written with '%', as in x % 3 = 1"
local DIVIDES = "; 'a divides b' is written divides(a, b)"
local ROUND = "; only round brackets group, and functions take them too, as in sin(x)"

local AFTER_OPERAND = {
  [","] = SEPARATE, [";"] = SEPARATE, ["."] = "; functions go by their bare names, as in sin(x)",
  ["!"] = "; a factorial is written factorial(n)", ["|"] = DIVIDES, ["∣"] = DIVIDES, divides = DIVIDES,
  mod = REMAINDER, modulo = REMAINDER, rem = REMAINDER, ["≡"] = REMAINDER,
  div = "; a quotient rounded down is written with '//'", ["\\"] = "; a quotient rounded down is written with '//'",
  ["&"] = "; write 'and'", ["∧"] = "; write 'and'", ["∨"] = "; write 'or'", ["["] = ROUND, ["{"] = ROUND,
  ["and"] = "; write 'and', in lower case", ["or"] = "; write 'or', in lower case",
  ["∈"] = "; the option 'over' says what the unknowns are",
  ["not"] = "; 'not' goes before a whole condition, and 'is not equal' is '~='",
}

local FOR_OPERAND = {
  ["|"] = "; an absolute value is written abs(x)", ["!"] = "; write 'not'", ["~"] = "; write 'not'",
  ["¬"] = "; write 'not'", ["√"] = "; a square root is written sqrt(x)", ["["] = ROUND, ["{"] = ROUND,
  ["⌊"] = "; write floor(x)", ["⌈"] = "; write ceil(x)",
}

-- By the two characters that end with the one at fault, or start with it.
local PAIRS = {
  ["**"] = "; a power is written '^'", ["||"] = "; write 'or'", ["<>"] = "; 'is not equal' is '~='",
  ["=<"] = "; write '<='", ["=>"] = "; write '>='",
}

-- What PARI, SymPy, Mathematica and Python call the same things, in lower case and without '_'.
local ALIASES = {
  log = "ln", ceil = "ceiling", sign = "sgn signum", asin = "arcsin", acos = "arccos", atan = "arctan",
  abs = "fabs", min = "vecmin", max = "vecmax", gcd = "igcd hcf", lcm = "ilcm", isqrt = "sqrtint",
  factorial = "fact", binomial = "comb choose ncr", powmod = "powermod modpow",
  valuation = "integerexponent multiplicity", digit_sum = "sumdigits",
  kronecker = "jacobi legendre jacobisymbol legendresymbol kroneckersymbol", totient = "eulerphi phi",
  sigma = "divisorsigma", divisor_count = "numdiv tau", moebius = "mobius moebiusmu mu", omega = "primenu",
  mangoldt = "mangoldtlambda", nth_prime = "prime", prev_prime = "precprime previousprime",
  is_prime = "primeq ispseudoprime", is_square = "squareq isperfectsquare", is_prime_power = "primepowerq",
  is_integer = "integerq", divides = "divisible", distinct = "unequal alldifferent", li = "logintegral",
  R = "riemannr", ["%"] = "mod rem fmod", ["//"] = "quotient floordiv floordivide", ["^"] = "pow power",
}

-- Functions that the language lacks, though it can say the same.
local FORMULAS = {
  log10 = "log(x) / log(10)", log2 = "log(x) / log(2)", cot = "cos(x) / sin(x)", sec = "1 / cos(x)",
  csc = "1 / sin(x)", cbrt = "x^(1/3)", frac = "x % 1", round = "floor(x + 1/2)", hypot = "sqrt(x^2 + y^2)",
  coprime = "gcd(a, b) = 1", coprimeq = "gcd(a, b) = 1", issquarefree = "moebius(n) ~= 0",
  squarefreeq = "moebius(n) ~= 0", iseven = "n % 2 = 0", evenq = "n % 2 = 0", isodd = "n % 2 = 1", oddq = "n % 2 = 1",
}

---For a token that follows a complete operand.
---@param source string
---@param at integer
---@param token string
---@param starts_operand boolean
---@return string
function hints.after_operand(source, at, token, starts_operand)
  if source:find("^%( *mod[ 0-9]", at) then return REMAINDER end
  local name = source:sub(math.max(1, at - 40), at - 1):match("([%w_]+) +$")
  if starts_operand and name and #name > 2 and not AFTER_OPERAND[token:lower()] and core.describe_function(name) then
    return ("; a function's argument goes in brackets, as in %s(x)"):format(name)
  end
  return PAIRS[source:sub(at, at + 1)] or AFTER_OPERAND[token:lower()] or starts_operand and PRODUCT or ""
end

---For a token that stands where an operand should.
---@param source string
---@param at integer
---@param token string
---@return string
function hints.for_operand(source, at, token) return PAIRS[source:sub(at - 1, at)] or FOR_OPERAND[token] or "" end

---@return string[]
local function function_names()
  local names = {}
  for name in pairs(require "pspline") do
    if conditions[name] or core.describe_function(name) then names[#names + 1] = name end
  end
  table.sort(names)
  return names
end

---@param word string in lower case and without '_'
---@param names string[]
---@return string?
local function same_function(word, names)
  for _, name in ipairs(names) do
    if name:gsub("_", "") == word then return name end
  end
  for name, others in pairs(ALIASES) do
    if (" " .. others .. " "):find(" " .. word .. " ", 1, true) then return name end
  end
end

---For the name of an unknown function.
---@param source string
---@param name string
---@return string
function hints.for_function(source, name)
  if name == "pi" then return PRODUCT .. ", and the count of primes is prime_pi" end
  local word, names = name:lower():gsub("_", ""), function_names()
  if FORMULAS[word] then return "; write " .. FORMULAS[word] end
  local same = same_function(word, names)
  local is_operand = #name <= 40 and (source .. ";"):find("%f[%w_]" .. name .. "%f[^%w_] *[^ (]")
  if is_operand and not same then return PRODUCT end
  local hint = same and ("; did you mean '%s'?"):format(same) or #name > 2 and check.suggestion(name, names) or ""
  if hint ~= "" then return hint end
  return ("%s. The functions are %s."):format(#name == 1 and PRODUCT or "", table.concat(names, ", "))
end

return hints
