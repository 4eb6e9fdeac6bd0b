local script = require "spec.support.script"

describe("the C source", function()
  it("includes only what the table of layers allows", function()
    local allowed, count = {}, 0
    for folder, others in script.read("docs/architecture.md"):gmatch "\n| `(%a+)` |[^|\n]*|([^|\n]*)|" do
      allowed[folder] = { base = true, [folder] = true }
      for other in others:gmatch "%a+" do allowed[folder][other] = true end
    end
    for path, folder, header in script.shell("grep -r '^#include' src"):gmatch '(src/(%a+)/%S+):#include .(%S+)[">]' do
      local needed = header:match "^l[au][ua].*%.h$" and "lua" or header:match "^(%a+)/"
      assert.truthy(not allowed[needed] or allowed[folder][needed], path .. " includes " .. header)
      count = count + 1
    end
    assert.is_true(count > 100)
  end)
end)
