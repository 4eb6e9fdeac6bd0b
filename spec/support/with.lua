---A copy of a problem, with some fields added or changed.
return function(problem, options)
  local all = {}
  for _, part in ipairs { problem, options } do
    for key, value in pairs(part) do all[key] = value end
  end
  return all
end
