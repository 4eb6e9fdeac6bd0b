rockspec_format = "3.0"
package = "pspline"
version = "scm-1"
-- `luarocks make` builds the checkout and ignores this. `luarocks install` needs a clone's address.
source = { url = "git+file://." }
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
  variables = {
    BUILD = "build/rock",
    CFLAGS = "$(CFLAGS)",
    LUA_INCDIR = "$(LUA_INCDIR)",
    LUADIR = "$(LUADIR)",
    LIBDIR = "$(LIBDIR)",
  },
  copy_directories = { "docs", "examples", "types" },
}
test = { type = "command", command = "scripts/test" }
