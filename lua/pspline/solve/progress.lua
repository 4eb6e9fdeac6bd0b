-- The bar that `progress = true` draws on stderr.

local WIDTH = 30

---A progress callback, which ends the bar's line when it is closed.
---@return table|fun(share: number, count: integer)
return function()
  local drawn = false
  return setmetatable({}, {
    __call = function(_, share, count)
      local filled, percent = math.floor(share * WIDTH), math.floor(share * 100)
      io.stderr:write(("\r[%s%s] %3d%%  %d found"):format(("#"):rep(filled), ("-"):rep(WIDTH - filled),
        percent, count))
      drawn = true
    end,
    __close = function()
      if drawn then io.stderr:write("\n") end
    end,
  })
end
