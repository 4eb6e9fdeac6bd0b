local ps = require "pspline"
local script = require "spec.support.script"

describe("writing a file", function()
  it("leaves the earlier one whole, and no litter, when the disk takes no more", function()
    local output, folder = script.run([[
      local ps = require "pspline"
      local xs = ps.linspace(1, 1000, 10000)
      print(ps.write_csv("kept", { xs }))
      print(ps.plot { { xs, ps.sin_p(xs) }, file = "kept" })
    ]], nil, "echo earlier > kept; trap '' XFSZ; ulimit -f 2;")
    assert.equal(2, select(2, output:gsub("nil\tkept: File too large", "")))
    assert.equal("earlier\n", script.read(folder .. "/kept"))
    assert.equal("kept\nscript.lua\n", (script.shell("ls -A " .. folder)))
  end)

  it("says why it failed", function()
    local folder = script.folder()
    assert.matches("none/t.csv: No such file", select(2, ps.write_csv(folder .. "/none/t.csv", { { 1 } })))
    assert.matches("Is a directory", select(2, ps.plot { { { 1 } }, file = folder }))
  end)

  it("keeps permissions and symbolic links", function()
    local folder = script.folder()
    local here = "cd " .. folder .. " && "
    script.shell(here .. "echo earlier > real && chmod 600 real && ln -s real link")
    assert(ps.write_csv(folder .. "/link", { { 1 } }))
    assert.equal("1\n600\nreal\n", (script.shell(here .. "cat real && stat -c %a real && readlink link")))
  end)

  it("writes into a pipe", function()
    local source = 'assert(require("pspline").write_csv("pipe", { { 1 } }))'
    local output, folder = script.run(source, nil, "mkfifo pipe && { timeout 20 cat pipe & } &&")
    assert.equal("1\n", output)
    assert.equal("fifo\n", (script.shell("stat -c %F " .. folder .. "/pipe")))
  end)
end)
