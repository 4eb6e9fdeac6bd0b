// Usage, from the project's root: host allocations|reopen|fork|threads
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host.h"
#include "lua/module.h"

static void *allocate(void *unused, void *block, size_t old_size, size_t size) {
  (void)unused, (void)old_size;
  if (size > 0) return realloc(block, size);
  free(block);
  return NULL;
}

lua_State *open_state(bool linked) {
  lua_State *L = lua_newstate(allocate, NULL);
  luaL_openlibs(L);
  if (linked) {
    luaL_getsubtable(L, LUA_REGISTRYINDEX, LUA_PRELOAD_TABLE);
    lua_pushcfunction(L, luaopen_pspline_core);
    lua_setfield(L, -2, "pspline.core");
    lua_pop(L, 1);
  }
  if (luaL_dofile(L, "spec/host/workloads.lua")) {
    printf("%s\n", lua_tostring(L, -1));
    exit(2);
  }
  return L;
}

int run_workload(lua_State *L, int number) {
  lua_rawgeti(L, 1, number);
  lua_rawgeti(L, -1, 2);
  lua_remove(L, -2);
  return lua_pcall(L, 0, 1, 0);
}

int main(int argc, char **argv) {
  const char *name = argc == 2 ? argv[1] : "";
  bool (*trial)(int) = strcmp(name, "allocations") == 0 ? survives_failing_allocations
                       : strcmp(name, "reopen") == 0    ? survives_reopening
                       : strcmp(name, "fork") == 0      ? survives_forking
                       : strcmp(name, "threads") == 0   ? survives_sharing_a_process
                                                        : NULL;
  if (trial == NULL) return 2;
  setvbuf(stdout, NULL, _IONBF, 0);
  lua_State *L = open_state(true);
  int passed = 0, count = (int)lua_rawlen(L, 1);
  for (int i = 1; i <= count; i++) {
    lua_rawgeti(L, 1, i);
    lua_rawgeti(L, -1, 1);
    bool survived = trial(i);
    if (!survived) printf("FAILED: %s, %s\n", name, lua_tostring(L, -1));
    passed += survived;
    lua_settop(L, 1);
  }
  lua_close(L);
  printf("%d passed, %d failed\n", passed, count - passed);
  return count > 0 && passed == count ? 0 : 1;
}
