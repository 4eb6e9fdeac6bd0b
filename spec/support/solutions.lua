-- Ways to compare what ps.solve found with what is known.

local assert = require "luassert"
local ps = require "pspline"

local solutions = {}

---A case's description for ps.solve, with more options.
function solutions.describe(case, options)
  local description = { over = case.over, box = case.box, f = case.f, table.unpack(case.equations or {}) }
  for name, value in pairs(options or {}) do description[name] = value end
  return description
end

---Solves completely, unless the description names another method.
function solutions.solve(description)
  description.method = description.method or "complete"
  return ps.solve(description)
end

---Points as plain sequences, which assert.same can compare.
function solutions.rows(points)
  local rows = {}
  for i, point in ipairs(points) do rows[i] = { table.unpack(point) } end
  return rows
end

function solutions.sort(rows)
  table.sort(rows, function(a, b)
    for i = 1, #a do
      if a[i] ~= b[i] then return a[i] < b[i] end
    end
    return false
  end)
  return rows
end

---Whether one of the boxes holds the point.
function solutions.covered(point, boxes)
  for _, box in ipairs(boxes) do
    local inside = true
    for i, side in ipairs(box) do inside = inside and side[1] <= point[i] and point[i] <= side[2] end
    if inside then return true end
  end
  return false
end

---The search is complete, with exactly these integer points.
function solutions.exactly(expected, found, label)
  assert.equal("complete", found.status, label)
  assert.same(expected, solutions.rows(found), label)
end

---Each root is matched by just one of the points found, and there are no others.
function solutions.match(roots, found, tolerance, label)
  label = (label or "") .. "\n" .. tostring(found)
  assert.equal(#roots, #found, label)
  for _, root in ipairs(roots) do
    root = type(root) == "table" and root or { root }
    local matches = 0
    for _, point in ipairs(found) do
      local near = true
      for i, x in ipairs(root) do
        near = near and math.abs(point[i] - x) <= (tolerance or 1e-11) * math.max(1, math.abs(x))
      end
      if near then matches = matches + 1 end
    end
    assert.equal(1, matches, "at " .. table.concat(root, ", ") .. ": " .. label)
  end
end

---The members of a domain in [lo, hi], by trial division.
function solutions.members(domain, lo, hi)
  local members = {}
  for n = lo, hi do
    local member = domain == "integers" or n >= 2
    for d = 2, domain == "primes" and math.sqrt(math.max(n, 0)) // 1 or 0 do
      member = member and n % d ~= 0
    end
    if member then members[#members + 1] = n end
  end
  return members
end

---The points of a box that `holds` accepts, in lexicographic order.
function solutions.brute_force(over, box, holds)
  local lists, point, rows = {}, {}, {}
  for i, side in ipairs(box) do
    lists[i] = solutions.members(type(over) == "table" and over[i] or over, side[1], side[2])
  end
  local function visit(i)
    for _, value in ipairs(lists[i]) do
      point[i] = value
      if i < #box then
        visit(i + 1)
      elseif holds(table.unpack(point)) then
        rows[#rows + 1] = { table.unpack(point) }
      end
    end
  end
  visit(1)
  return rows
end

return solutions
