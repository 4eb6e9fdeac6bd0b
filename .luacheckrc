std = "lua54"
exclude_files = { "build" }
files["spec"] = { std = "+busted" }
files["types"] = { unused = false } -- declarations have no bodies
