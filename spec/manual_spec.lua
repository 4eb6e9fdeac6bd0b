-- Runs the code in the README and the manual, and holds the manual and types/ to the module.

local ps = require "pspline"
local script = require "spec.support.script"

local function files(pattern)
  local contents = {}
  for path in script.shell("ls " .. pattern):gmatch "[^\n]+" do
    contents[#contents + 1] = { path = path, text = script.read(path) }
  end
  return contents
end

local pages = files "README.md docs/*.md"

-- Makes print say which line called it. The block follows on the same line, and so keeps its numbers.
local NUMBERING = "local plain = print; function print(...) "
  .. "plain('@' .. debug.getinfo(2, 'l').currentline, ...) end; "

local function folded(text) return (text:gsub("%s+", " "):match "^ ?(.-) ?$") end

-- "print(...) --> text" promises that line's first output, where "..." stands for anything.
local function run_lua(code)
  local output, number = script.run(NUMBERING .. code), 0
  for line in code:gmatch "(.-)\n" do
    number = number + 1
    local promised = line:match "%-%-> (.*)"
    if promised then
      local pattern = folded(promised):gsub("%p", "%%%0"):gsub("%%%.%%%.%%%.", ".*")
      assert.matches("^" .. pattern .. "$", folded(output:match("@" .. number .. "\t([^@]*)") or ""))
    end
  end
end

-- The manual's shell blocks spread examples/parallel_search.lua. Here the only host is this one,
-- which parallel calls ":", and the Slurm array has one task.
local function run_shell(code)
  local folder = script.folder()
  script.write(folder .. "/parallel_search.lua", script.read "examples/parallel_search.lua")
  script.write(folder .. "/hosts", ":\n")
  script.write(folder .. "/block.sh", code)
  local output, succeeded = script.shell(
    ("cd %s && SLURM_ARRAY_TASK_ID=1 SLURM_ARRAY_TASK_COUNT=1 bash -eo pipefail block.sh && cat *.txt")
      :format(script.quote(folder)))
  assert.is_true(succeeded, output)
  assert.equal(3724, select(2, output:gsub("%d+\t%d+\t%d+\n", "")))
end

describe("the code in", function()
  for _, page in ipairs(pages) do
    for position, language, code in page.text:gmatch "()```(%a+)\n(.-)```" do
      local name = ("%s:%d"):format(page.path, select(2, page.text:sub(1, position):gsub("\n", "")) + 1)
      if language == "lua" then
        it(name .. " runs and prints what it says", function() run_lua(code) end)
      elseif page.path ~= "README.md" and language == "sh" then
        it(name .. " runs", function() run_shell(code) end)
      elseif language == "sh" then -- these run the specs themselves, so they are left to the CI
        it(name .. " is run by the CI", function()
          local checks = script.read ".ci/run" .. script.read ".ci/rocks"
          for command in code:gmatch "([^\n#]-) *#[^\n]*" do assert.matches(command, checks, 1, true) end
        end)
      end
    end
  end
end)

describe("the manual", function()
  it("has no broken link", function()
    for _, page in ipairs(pages) do
      for target in page.text:gsub("```.-```", ""):gsub("`.-`", ""):gmatch "%]%(([^#)]+)" do
        assert.truthy(io.open(page.path:match "^(.-)[^/]*$" .. target), page.path .. " links to " .. target)
      end
    end
  end)

  it("and the editor's definitions cover every public name", function()
    local manual, definitions = {}, {}
    for i, page in ipairs(pages) do manual[i] = page.text end
    for i, file in ipairs(files "types/*.lua") do definitions[i] = file.text end
    manual, definitions = table.concat(manual), table.concat(definitions)
    for _, names in ipairs { ps, ps.harmonic } do
      for name, value in pairs(names) do
        assert.truthy(manual:find("[`.]" .. name .. "%f[^%w_]"), name .. " is not in the manual")
        local declared = type(value) == "table" or definitions:find("\nfunction [%w.]+%." .. name .. "%(")
        assert.truthy(declared, name .. " is not in types/")
      end
    end
  end)
end)
