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

describe("the code in", function()
  for _, page in ipairs(pages) do
    for position, language, code in page.text:gmatch "()```(%a+)\n(.-)```" do
      local name = ("%s:%d"):format(page.path, select(2, page.text:sub(1, position):gsub("\n", "")) + 1)
      if language == "lua" then
        it(name .. " runs and prints what it says", function() run_lua(code) end)
      elseif language == "sh" and page.path ~= "docs/long-searches.md" then
        it(name .. " is run by the CI", function() -- these install, or run the specs themselves
          local checks = script.shell "cat .ci/*"
          for command in code:gmatch "([^\n#]-) *#[^\n]*" do assert.matches(command, checks, 1, true) end
        end)
      end
    end
  end
end)

describe("the recipe for", function()
  local page = script.read "docs/long-searches.md"
  local parallel, slurm = page:match "```sh\n(.-)```.-```sh\n(.-)```"
  local merge = page:match "Then merge with `(.-)`"

  -- The only host is this one, which parallel calls ":".
  local function prepare(block)
    local folder = script.folder()
    script.write(folder .. "/parallel_search.lua", script.read "examples/parallel_search.lua")
    script.write(folder .. "/hosts", ":\n")
    script.write(folder .. "/block.sh", block)
    local function run(command) return script.shell(("cd %s && %s"):format(script.quote(folder), command)) end
    return run, function() return select(2, script.read(folder .. "/solutions.txt"):gsub("%d+\t%d+\t%d+\n", "")) end
  end

  it("GNU parallel fails if a shard does, and then goes on", function()
    local run, count_lines = prepare(parallel)
    local output, succeeded = run "echo spoilt > part-5.checkpoint && sh block.sh"
    assert.same({ false, 0 }, { succeeded, count_lines() })
    assert.matches("part-5.checkpoint: this file is not a checkpoint", output, 1, true)
    output, succeeded = run "rm part-5.checkpoint && sh block.sh"
    assert.same({ true, 3724 }, { succeeded, count_lines() }, output)
  end)

  it("Slurm merges nothing until two failed tasks have been run again, and then each solution once", function()
    local run, count_lines = prepare(slurm)
    local function tasks(ids, count)
      local loop = "for i in %s; do SLURM_ARRAY_TASK_ID=$i SLURM_ARRAY_TASK_COUNT=%d sh block.sh || exit; done"
      assert.is_true(select(2, run(loop:format(ids, count))))
    end
    tasks("1 2 3 4 5 6 8 9 10 11 12 13 14 15 16", 16)
    run "head -c 900 part-3.checkpoint > torn && mv torn part-3.checkpoint" -- 3 was killed, and 7 never began
    assert.same({ false, 0 }, { select(2, run(merge)), count_lines() })
    tasks("7", 1)
    assert.same({ "The list is not whole. Not finished: part-3.checkpoint.\n", false }, { run(merge) })
    tasks("3 7", 2)
    assert.same({ true, 3724 }, { select(2, run(merge)), count_lines() })
  end)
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
        local declared = type(value) ~= "function" or definitions:find("\nfunction [%w.]+%." .. name .. "%(")
        assert.truthy(declared, name .. " is not in types/")
      end
    end
  end)
end)
