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

  it("keeps the owner and the group, and leaves other hard links as they were", function()
    local here = "cd " .. script.folder() .. " && "
    local before = script.shell(here .. "echo earlier > a && ln a b && { chown 1:2 a 2>&-; stat -c %u:%g a; }")
    assert(ps.write_csv(script.shell(here .. "pwd"):match "[^\n]*" .. "/a", { { 1 } }))
    assert.equal(before .. "1\nearlier\n", (script.shell(here .. "stat -c %u:%g a && cat a b")))
  end)

  it("adds to a log that a descriptor is open on", function()
    for path, redirection in pairs { ["/dev/stderr"] = "2>>log", ["/dev/fd/5"] = "5>>log", log = ">>log" } do
      local source = ("assert(require('pspline').write_csv(%q, { { 1 } }))"):format(path)
      local _, folder = script.run(source, nil, "echo earlier > log; " .. redirection)
      assert.equal("earlier\n1\n", script.read(folder .. "/log"))
    end
  end)

  it("writes into a pipe", function()
    local source = 'assert(require("pspline").write_csv("pipe", { { 1 } }))'
    local output, folder = script.run(source, nil, "mkfifo pipe && { timeout 20 cat pipe & } &&")
    assert.equal("1\n", output)
    assert.equal("fifo\n", (script.shell("stat -c %F " .. folder .. "/pipe")))
  end)
end)
