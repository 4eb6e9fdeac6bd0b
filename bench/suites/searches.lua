-- What surrounds a search: large results, called-back functions and checkpoints.

local ps = require "pspline"

local function results(bench)
  local function tables(width)
    local list, metatable = {}, {}
    for i = 1, 2000000 do list[i] = setmetatable(width == 2 and { i, i } or { i, i, i }, metatable) end
    return list
  end
  for width, equation in pairs { [2] = "x <= y", [3] = "x + y = z" } do
    local problem = { equation, over = "integers", box = { 1, 2000 }, threads = 1 }
    local product, count, peer = bench.time(3, function() ps.solve(problem) end, function() ps.count(problem) end,
      function() tables(width) end)
    bench.row { name = "2e6 solutions of " .. equation, product = product, peer = peer, peer_name = "Lua tables",
      within = 1.5 }
    bench.row { name = "  only counted", product = count, peer = peer, peer_name = "Lua tables" }
  end
end

local function called_back(bench)
  local primes = ps.primes(2, 20000)
  for _, job in ipairs {
    { "1e7 integers", function(n) return n == 65536 and 0 or 1 end, "integers", { 1, 1e7 } },
    { "3e6 integers, a tenth solutions", function(n) return n % 10 == 3 and 0 or 1 end, "integers", { 1, 3e6 } },
    { "5e6 pairs of primes", function(p, q) return p + q == 20000 and 0 or 1 end, "primes", { 2, 20000 } },
  } do
    local name, f, over, box = table.unpack(job)
    local function loop()
      local found = {}
      if over == "integers" then
        for n = 1, math.tointeger(box[2]) do
          if f(n) == 0 then found[#found + 1] = { n } end
        end
        return found
      end
      for i = 1, #primes do
        for j = 1, #primes do
          if f(primes[i], primes[j]) == 0 then found[#found + 1] = { primes[i], primes[j] } end
        end
      end
      return found
    end
    local product, peer = bench.time(3, function() ps.solve { f = f, over = over, box = box } end, loop)
    bench.row { name = "called back at " .. name, product = product, peer = peer, peer_name = "a Lua loop", within = 3 }
  end
end

local function checkpoints(bench)
  local path = os.tmpname()
  for _, problem in ipairs {
    { "a^5 + b^5 + c^5 + d^5 = e^5", "a <= b <= c <= d", over = "integers", box = { 1, 900 } },
    { "is_prime(n^2 + 1)", over = "integers", box = { 1, 5e7 } },
    { "x + y = z", over = "integers", box = { 1, 2000 } },
  } do
    local found
    problem.threads = 1
    local function solve(checkpoint)
      os.remove(path)
      problem.checkpoint = checkpoint
      found = #assert(ps.solve(problem))
    end
    local product, peer = bench.time(3, function() solve(path) end, function() solve(nil) end)
    bench.row { name = ("a checkpoint, %d solutions"):format(found), product = product, peer = peer,
      peer_name = "without", within = 1.02 }
  end
end

return function(bench)
  results(bench)
  called_back(bench)
  checkpoints(bench)
end
