-- Runs a Diophantine case on Gecode, through MiniZinc.

local ps = require "pspline"

-- MiniZinc's pow on variables is slow and its division is not exact, so a fair model multiplies.
local REWRITTEN = {
  ["4/73 = 1/x + 1/y + 1/z"] = "4*x*y*z = 73*(y*z + x*z + x*y)",
  ["x <= y <= z"] = "x <= y /\\ y <= z",
}

local function constraint(text)
  text = (REWRITTEN[text] or text):gsub("(%a)%^(%d+)", function(name, power)
    return "(" .. name:rep(tonumber(power), "*") .. ")"
  end)
  return "constraint " .. text .. ";"
end

local function model(case)
  local lines, seen = {}, {}
  for name in table.concat(case.equations, " "):gmatch "%a" do
    local lo, hi = table.unpack(case.box[name] or case.box)
    local domain = case.over == "primes" and "{" .. table.concat(ps.primes(lo, hi), ",") .. "}" or lo .. ".." .. hi
    if not seen[name] then lines[#lines + 1] = ("var %s: %s;"):format(domain, name) end
    seen[name] = true
  end
  for _, text in ipairs(case.equations) do lines[#lines + 1] = constraint(text) end
  return table.concat(lines, "\n") .. "\nsolve satisfy;\n"
end

---Gecode's own time, without MiniZinc's; nil if it refuses the case or misses solutions, as it
---does past 32 bits.
---@return number? seconds
return function(bench, case)
  local base = os.tmpname()
  local file = assert(io.open(base .. ".mzn", "w"))
  file:write(model(case))
  file:close()
  local output = bench.shell(("minizinc --solver gecode -a -s %s.mzn 2>&1 || true"):format(base))
  os.remove(base .. ".mzn")
  os.remove(base)
  local _, count = output:gsub("\n%-%-%-%-%-%-%-%-%-%-", "")
  local posting, solving = output:match "initTime=(%S+).*solveTime=(%S+)"
  if posting and count == case.count then return tonumber(posting) + tonumber(solving) end
end
