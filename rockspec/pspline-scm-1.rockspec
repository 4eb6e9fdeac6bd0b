rockspec_format = "3.0"
package = "pspline"
version = "scm-1"
-- The source is the checkout that luarocks is run in. It cannot name a folder, only a file in one.
source = { url = "file://src/lua/module.c", dir = "../.." }
description = {
  summary = "The primes as a smooth function, with a solver and a harmonic analysis built on it",
  detailed = [[
    A spline p(x) through the primes, with its inverse, after Alexandrov, Baranov and Yotov.
    ps.solve finds all solutions of a system over the reals, integers or primes.
  ]],
  license = "MIT",
}
dependencies = { "lua >= 5.4, < 5.5" }
build = {
  type = "make",
  build_target = "module",
  variables = { BUILD = "build/rock" },
  build_variables = {
    CFLAGS = "$(CFLAGS)",
    LIBFLAG = "$(LIBFLAG)",
    LUA_INCDIR = "$(LUA_INCDIR)",
    -- Optional. luarocks warns of an "unmatched variable" for each that is not given.
    ROCK_PRIME_LIBS = "$(PRIME_LIBS)",
    ROCK_GMP = "$(GMP)",
    ROCK_CPPFLAGS = "$(CPPFLAGS)",
    ROCK_LDFLAGS = "$(LDFLAGS)",
  },
  install_variables = { LUADIR = "$(LUADIR)", LIBDIR = "$(LIBDIR)" },
  copy_directories = { "docs", "examples", "types" },
}
test = { type = "command", command = "scripts/test" }
