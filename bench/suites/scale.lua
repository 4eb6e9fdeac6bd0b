-- Time and peak memory at a usual size and at ten times that, each in a fresh interpreter.

local JOBS = {
  { "array p, values", 1e6, "ps.p(ps.linspace(1, 1e6, N))" },
  { "the table, primes", 1e6, "ps.p(ps.linspace(1, N, 1e4))" },
  { "an equation's text, terms", 1e4, "ps.solve { ('x + '):rep(N) .. '1 = 0', box = { -1, 1 } }" },
  { "Newton, unknowns", 60, [[
    ps.newton { x0 = ps.array(N) - 1, f = function(...)
      local x, r = { ... }, {}
      for i = 1, N do r[i] = (3 - 2 * x[i]) * x[i] - (x[i - 1] or 0) - 2 * (x[i + 1] or 0) + 1 end
      return r
    end }]] },
  { "Goldbach splits, sum", 1e6, "ps.solve { 'p + q = ' .. N, over = 'primes', box = { 2, N }, threads = 1 }" },
  { "a fit, samples", 1e5,
    "local x = ps.linspace(1, 1e3, N) ps.harmonic.fit { x = x, y = x, frequencies = ps.linspace(1, 2, 20) }" },
  { "a prime sum, limit", 1e7, "ps.harmonic.prime_sum { limit = N, frequencies = ps.linspace(0, 1, 1000) }" },
  { "a plot, points", 1e5, "local x = ps.linspace(1, 1e3, N) ps.plot { { x, ps.sin_p(x) } }" },
}

local function measure(bench, size, source)
  local seconds, megabytes = bench.fresh(
    ("local ps, N = require 'pspline', %d ps.set_threads(1) %s io.write(os.clock())"):format(size, source))
  return tonumber(seconds), megabytes
end

return function(bench)
  for _, job in ipairs(JOBS) do
    local name, size, source = table.unpack(job)
    local usual_seconds, usual_megabytes = measure(bench, size, source)
    local seconds, megabytes = measure(bench, 10 * size, source)
    local peer_name = ("at %d"):format(size)
    bench.row { name = ("%s: %d"):format(name, 10 * size), product = seconds, peer = usual_seconds,
      peer_name = peer_name }
    bench.row { name = "  its memory", product = megabytes, peer = usual_megabytes, peer_name = peer_name, unit = "MB" }
  end
end
