-- Two periodic signals, each expanded in prime harmonics and in an ordinary Fourier series.
-- A signal that is smooth in p(x) favours the first, and one that is smooth in x the second.
local ps = require "pspline"

local from, to = 1, 20
local function bump(height, phase) return math.exp(height * math.cos(2 * math.pi * phase)) end
local signals = {
  { name = "smooth in p(x)", f = function(x) return bump(1, (ps.p(x) - 2) / (ps.p(to) - 2)) end },
  { name = "smooth in x", f = function(x) return bump(2, (x - from) / (to - from)) end },
}

local plot = { file = "prime_harmonics.svg", yscale = "log", xlabel = "terms", ylabel = "error" }
for _, signal in ipairs(signals) do
  -- Below 2 the spline is a straight line, so a series on [0, 1] is an ordinary one.
  local function squeezed(t) return signal.f(from + t * (to - from)) end
  local prime, fourier = {}, {}
  for n = 1, 12 do
    prime[n] = ps.harmonic.series { f = signal.f, from = from, to = to, terms = n }.error
    fourier[n] = ps.harmonic.series { f = squeezed, from = 0, to = 1, terms = n }.error
  end
  print(("%-14s 12 terms: prime %.2e, Fourier %.2e"):format(signal.name, prime[12], fourier[12]))
  plot[#plot + 1] = { prime, label = signal.name .. ", prime harmonics" }
  plot[#plot + 1] = { fourier, label = signal.name .. ", Fourier", style = "dashed" }
end
ps.plot(plot)
