-- Small problems that trip root finders, with all their roots in a closed box. Each case has `name`,
-- `box`, `equations` or `f`, `roots`, and a `tolerance` if its roots are multiple.

local cases = {}

local function add(name, problem, box, roots, tolerance)
  local case = { name = name, box = box, roots = {}, tolerance = tolerance }
  if type(problem) == "function" then case.f = problem else case.equations = problem end
  for i, root in ipairs(roots) do case.roots[i] = type(root) == "number" and { root } or root end
  cases[#cases + 1] = case
end

local pi, third_of_log_2 = math.pi, math.log(2) / 3

add("double roots, also on the edge", { "3 - 3*cos(t)^2 = 0" }, { 0, 2 * pi }, { 0, pi, 2 * pi }, 1e-6)
add("no value at the centre", { "log(y/x) + 3*x = 0", "y = 2*x" }, { -100, 100 },
  { { -third_of_log_2, -2 * third_of_log_2 } })
add("poles, and a root at the end of the domain", { "tan(sqrt(2*u)) + sqrt(u/(3*pi^2 - u)) = 0" },
  { 0, 30 }, { 0, 3.844642116609218, 15.064562002778598 })
add("a simple root close to a triple one", { "(x - 0.5)^3 * (x - 0.501) * (x - 1) = 0" }, { 0, 1.5 },
  { 0.5, 0.501, 1 }, 1e-4)
add("no slope at the centre", { "(x - 1)^2 = 1" }, { -2, 4 }, { 0, 2 })
add("a value out of range", { "sin(t) = 10" }, { 0, 7 }, {})
add("a tiny value that is not zero", { "exp(-x) = 0" }, { 0, 100 }, {})
add("a function with a branch", function(x) return x < 0.5 and x or 1 - x end, { 0, 1 }, { 0, 1 })
add("a function that uses math.cos", function(x) return math.cos(x) - x end, { -5, 5 },
  { 0.7390851332151607 })

return cases
