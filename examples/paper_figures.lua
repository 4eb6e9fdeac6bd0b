-- Draws the paper's nine figures as figure1.svg to figure9.svg, and counts the peaks of the last three.
local ps = require "pspline"

local BLUE, ORANGE = "#0072B2", "#D55E00"
local cubic, sewn = ps.spline { kind = "cubic" }, ps.spline { count = 6000 }

-- A close-up is a second, small plot, set into the figure at a given pixel.
local function figure(n, title, xlabel, from, to, plot, close_up, place)
  plot.title, plot.xlabel, plot.from, plot.to = ("Figure %d. %s"):format(n, title), xlabel, from, to
  local svg = ps.plot(plot)
  if close_up then
    close_up.width, close_up.height = 310, 170
    local inset = ('<g transform="translate(%s)">%s</g>'):format(place, ps.plot(close_up))
    svg = svg:gsub("</svg>", function(ending) return inset .. ending end)
  end
  assert(io.open(("figure%d.svg"):format(n), "w")):write(svg):close()
end

local function primes(from, to) return ps.primes(math.ceil(from), math.floor(to)) end
local function knots(from, to) return ps.pinv(primes(ps.p(from), ps.p(to))) end

-- A peak is where the slope turns negative. These slopes have their extremes at multiples of 1/2,
-- so looking there misses none, however slight.
local function count_peaks(n, name, slope, from, to)
  local count, rising = 0, slope(from) > 0
  for half = math.ceil(2 * from), math.ceil(2 * to) do
    local rises = slope(math.min(half / 2, to)) > 0
    count, rising = count + (rising and not rises and 1 or 0), rises
  end
  print(("Figure %d: %s has %d peaks on [%s, %s]"):format(n, name, count, from, to))
end

-- The cubic falls by only 0.0014, which takes a close-up to see.
local near_fall = ps.linspace(428.64, 428.75, 200)
figure(1, "The two splines, where the cubic first falls", "x", 428, 432, {
  { ps.p, label = "parabolic" },
  { function(x) return cubic:p(x) end, label = "cubic" },
  { knots(428, 432), ps.p, style = "points", color = "black", label = "primes" },
  ylabel = "p(x)",
}, { { near_fall, cubic:p(near_fall), color = ORANGE }, xlabel = "x", ylabel = "cubic, close up" }, "420 228")

figure(2, "Their derivatives", "x", 428, 432, {
  { ps.dp, label = "parabolic" },
  { function(x) return cubic:dp(x) end, label = "cubic" },
  hlines = { 0 }, ylabel = "p′(x)",
})

local xs = ps.linspace(428, 432, 2001)
figure(3, "Their inverses: the cubic's is not unique near 2970 and 3000", "y", ps.p(428), ps.p(432), {
  { ps.pinv, label = "parabolic" },
  { cubic:p(xs), xs, label = "cubic" },
  ylabel = "p⁻¹(y)",
}, { { cubic:p(near_fall), near_fall, color = ORANGE }, xlabel = "y", ylabel = "cubic, close up" }, "150 70")

figure(4, "A table of 6000 primes, sewn to the asymptote", "x", 5970, 6020, {
  { function(x) return sewn:p(x) end, label = "sewn spline" },
  { ps.p, style = "dashed", label = "exact spline" },
  { { 6000 }, ps.p, style = "points", color = "black", label = "last knot" },
  ylabel = "p(x)",
})

local function explicit(y) return ps.riemann_pi(y, 100) end
figure(5, "Three ways to count the primes", "y", 2, 101, {
  { ps.prime_pi, style = "steps", color = "#999", label = "π(y)" },
  { ps.pinv, color = BLUE, label = "p⁻¹(y)" },
  { explicit, color = ORANGE, label = "explicit formula, 100 pairs of zeros" },
  ylabel = "primes up to y",
}, {
  { ps.prime_pi, style = "steps", color = "#999" }, { ps.pinv, color = BLUE }, { explicit, color = ORANGE },
  from = 88, to = 101, xlabel = "y", ylabel = "close up",
}, "430 236")

figure(6, "The spline from 900 to 1000", "x", 154.78, 168.2, {
  { ps.p, label = "p(x)" },
  { knots(154.78, 168.2), ps.p, style = "points", color = "black", label = "primes" },
  ylabel = "p(x)",
})

local function A(x) return ps.variance_A(x, 154.78) end
local function B(y) return ps.variance_B(y, 900) end
local function slope_of_A(x) return ps.dp(x) - ps.dasymptote(x) end
local function slope_of_B(y) return ps.dpinv(y) - (ps.R(y + 0.01) - ps.R(y - 0.01)) / 0.02 end

figure(7, "The local variance of p", "x", 154.78, 168.2, {
  { A, label = "A(x)" },
  { knots(154.78, 168.2), A, style = "points", color = "black", label = "primes" },
  ylabel = "A(x)",
})
count_peaks(7, "A", slope_of_A, 154.78, 168.2)

for i, to in ipairs { 1000, 1150 } do
  figure(7 + i, "The local variance of p⁻¹, up to " .. to, "y", 900, to, {
    { B, label = "B(y)" },
    { primes(900, to), B, style = "points", color = "black", label = "primes" },
    ylabel = "B(y)",
  })
  count_peaks(7 + i, "B", slope_of_B, 900, to)
end
count_peaks(9, "B", slope_of_B, 1000, 1150)
