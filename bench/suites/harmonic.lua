-- The FFT beside FFTW, and sums over the primes beside a direct loop.

local peer = require "peers.fourier"
local ps = require "pspline"

local PRIMES, FREQUENCIES, SAMPLED = 1000000, 100000, 10

local function packed(count, value)
  local parts = {}
  for i = 1, count do parts[i] = string.pack("d", value(i)) end
  return table.concat(parts)
end

-- Ours is the whole call from Lua, which makes two new arrays. FFTW reuses its own.
local function fft(bench, size)
  local re, im = ps.array(size), ps.array(size)
  for j = 1, size do re[j], im[j] = math.random(), math.random() end
  local fftw = peer.plan(packed(2 * size, function(i) return (i % 2 == 1 and re or im)[(i + 1) // 2] end))
  local out_re, out_im = ps.harmonic.fft(re, im)
  local peer_re, peer_im = fftw(size // 3)
  assert(math.abs(out_re[size // 3 + 1] - peer_re) + math.abs(out_im[size // 3 + 1] - peer_im) < 1e-9)
  local repeats = math.max(4, (1 << 22) // size)
  local ours, theirs = bench.time(5, function()
    for _ = 1, repeats do ps.harmonic.fft(re, im) end
  end, function()
    for _ = 1, repeats do fftw(0) end
  end)
  bench.row { name = ("FFT of %d complex points"):format(size), product = ours / repeats,
    peer = theirs / repeats, peer_name = "FFTW, measured plan", within = 3 }
end

local function prime_sum(bench, scale, highest)
  local limit = ps.nth_prime(PRIMES)
  local primes, frequencies = ps.primes(2, limit), ps.array(FREQUENCIES)
  for k = 1, FREQUENCIES do frequencies[k] = highest * math.random() end
  local positions = packed(PRIMES, function(i) return scale == "log" and math.log(primes[i]) or primes[i] end)
  local re, im
  local ours, theirs = bench.time(3, function()
    re, im = ps.harmonic.prime_sum { limit = limit, frequencies = frequencies, scale = scale }
  end, function()
    for k = 1, SAMPLED do
      local peer_re, peer_im = peer.direct_sum(positions, frequencies[k])
      assert(math.abs(re[k] - peer_re) + math.abs(im[k] - peer_im) < 1e-9 * PRIMES)
    end
  end)
  bench.row { name = ("prime_sum, 1e6 primes, 1e5 frequencies, %s"):format(scale), product = ours,
    peer = theirs * FREQUENCIES / SAMPLED, peer_name = "C loop, from a sample", faster = 1000 }
end

local function even_frequencies(bench, scale, limit, highest)
  local function summing(frequencies)
    return function() ps.harmonic.prime_sum { limit = limit, frequencies = frequencies, scale = scale } end
  end
  local scattered = ps.array(1e6):map(function() return highest * math.random() end)
  local ours, theirs = bench.time(3, summing(ps.linspace(0, highest, 1e6)), summing(scattered))
  bench.row { name = ("prime_sum to %.0e, 1e6 even frequencies to %.4g, %s"):format(limit, highest, scale),
    product = ours, peer = theirs, peer_name = "scattered ones", faster = 3 }
end

return function(bench)
  math.randomseed(1)
  for _, size in ipairs { 1024, 10000, 1 << 16, 100003, 1 << 20 } do fft(bench, size) end
  prime_sum(bench, "linear", 2 * math.pi)
  prime_sum(bench, "log", 10000)
  for _, limit in ipairs { 1e6, 1e7 } do
    even_frequencies(bench, "linear", limit, 2 * math.pi)
    even_frequencies(bench, "log", limit, 1000)
  end
end
