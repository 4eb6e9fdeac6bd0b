local ps = require "pspline"
local script = require "spec.support.script"

describe("examples/paper_figures.lua", function()
  local output, folder
  setup(function() output, folder = script.run "examples/paper_figures.lua" end)

  it("draws nine figures", function()
    for n = 1, 9 do
      local svg = script.read(("%s/figure%d.svg"):format(folder, n))
      assert.matches("<title>Figure " .. n, svg, 1, true)
      assert.is_true(select(2, svg:gsub("L%d", "")) > 20)
    end
  end)

  it("finds a peak of A for each of the 14 primes from 907 to 997", function()
    assert.matches("A has 14 peaks on [154.78, 168.2]", output, 1, true)
  end)

  -- B has a peak after a prime if the inverse's least slope in the next gap is under R'. That holds
  -- for gaps of 6 and more, never for 2, and for 4 while R' > 1/7, which ends between 939 and 969.
  it("finds a peak of B for each gap that is wide enough", function()
    for _, range in ipairs { { 900, 1000 }, { 900, 1150 }, { 1000, 1150 } } do
      local primes, peaks = ps.primes(range[1], 1200), 0
      for i = 1, #ps.primes(range[1], range[2]) do
        if primes[i + 1] - primes[i] >= (primes[i] < 950 and 4 or 6) then peaks = peaks + 1 end
      end
      assert.matches(("B has %d peaks on [%d, %d]"):format(peaks, range[1], range[2]), output, 1, true)
    end
  end)
end)
