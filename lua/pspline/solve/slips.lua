-- Notes on text that is legal, but likely not what was meant.

local LONGEST_PRODUCT = 4 -- longer names are words, even if their letters are unknowns

---`xy` beside x or y. With more letters, all of them must be names.
---@param name string
---@param is_name fun(name: string): any
---@return string?
local function missing_product(name, is_name)
  if #name < 2 or #name > LONGEST_PRODUCT or not name:find("^[A-Za-z]+$") then return nil end
  local letters, known = {}, 0
  for letter in name:gmatch(".") do
    letters[#letters + 1] = letter
    if is_name(letter) then known = known + 1 end
  end
  if known < (#name == 2 and 1 or #name) then return nil end
  return ("'%s' is one unknown; a product is written %s."):format(name, table.concat(letters, "*"))
end

local LOGIC = { ["and"] = true, ["or"] = true, ["not"] = true }

local WORDS = {
  ["not"] = "'not' is read as an unknown here; to negate a condition, put that in brackets.",
  ["true"] = "'true' is read as an unknown; a condition can stand alone.",
  ["false"] = "'false' is read as an unknown; write 'not' before the condition.",
}

---@param equation pspline.Equation
---@param is_name fun(name: string): any
---@param note fun(sentence?: string)
local function read_steps(equation, is_name, note)
  local unequal_before = {} -- for each open chain, whether its last link was ~=
  for _, step in ipairs(equation) do
    local name = step.text
    if step.op == "name" and is_name(name) then
      note(WORDS[name] or missing_product(name, is_name))
    elseif step.op == "call" and is_name(name) and not LOGIC[name] then
      note(("%s(...) calls the function %s, though '%s' is also a name here; a product is written %s*(...).")
        :format(name, name, name, name))
    elseif step.op == "relation" then
      if step.count > 1 and table.remove(unequal_before) and name == "~=" then
        note("x ~= y ~= z compares only neighbours, so x may equal z; distinct(x, y, z) compares all.")
      end
      if step.goes_on then unequal_before[#unequal_before + 1] = name == "~=" end
      if equation.source:find("^[%w)]!= ", step.at - 1) then
        note("'!=' means 'is not equal'; a factorial is written factorial(n).")
      end
    end
  end
end

---@param problem pspline.Compiled
---@return string[] sentences each once
return function(problem)
  local notes, seen = {}, {}
  local function is_name(name) return problem.position[name] or problem.constants[name] end
  local function note(sentence)
    if sentence and not seen[sentence] then notes[#notes + 1], seen[sentence] = sentence, true end
  end
  for _, equation in ipairs(problem.equations) do read_steps(equation, is_name, note) end
  return notes
end
