-- Runs a script as a user would: in a fresh interpreter and an empty folder.

local script = {}

local function quote(word) return "'" .. tostring(word):gsub("'", "'\\''") .. "'" end
script.quote = quote

---@return string output with stderr
---@return boolean succeeded
function script.shell(command)
  local pipe = assert(io.popen("(" .. command .. ") 2>&1"))
  return pipe:read("a"), pipe:close() == true
end

script.root = script.shell("pwd"):match("[^\n]*")

-- Scratch folders live under one parent, which goes when the interpreter does.
local scratch = setmetatable({ path = script.shell("mktemp -d"):match("[^\n]*"), count = 0 }, {
  __gc = function(self) os.execute("rm -rf " .. quote(self.path)) end,
})

-- A prefix for script.run, after which os.setlocale "comma" gives a decimal comma.
script.WITH_COMMA_LOCALE = "localedef -i de_DE -f ISO-8859-1 ./comma && LOCPATH=$PWD"

function script.folder()
  scratch.count = scratch.count + 1
  local path = scratch.path .. "/" .. scratch.count
  assert(os.execute("mkdir " .. quote(path)))
  return path
end

function script.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read("a")
end

function script.write(path, content)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(content))
  return path
end

---Runs a file of the project (a name that ends in .lua) or Lua source, which must succeed.
---@param arguments? string[]
---@param prefix? string shell words to put first, such as "ulimit -v 4000000;"
---@return string output
---@return string folder where it ran
function script.run(path_or_source, arguments, prefix)
  local folder = script.folder()
  local path = path_or_source:match("^[%w_/-]+%.lua$") and script.root .. "/" .. path_or_source
    or script.write(folder .. "/script.lua", path_or_source)
  local words = { "cd", quote(folder), "&&", prefix or "", "lua5.4", quote(path) }
  for _, argument in ipairs(arguments or {}) do words[#words + 1] = quote(argument) end
  local output, succeeded = script.shell(table.concat(words, " "))
  if not succeeded then error("the script failed:\n" .. output, 2) end
  return output, folder
end

return script
