// The solver's entries in the core module.
#include "base/threads.h"
#include "lua/module.h"
#include "lua/solve/agreement.h"
#include "lua/solve/checkpoint.h"
#include "lua/solve/result.h"
#include "lua/solve/search.h"
#include "solve/method.h"

static int can_go_without(lua_State *L) {
  lua_pushboolean(L, ps_can_go_without(luaL_checkstring(L, 1)));
  return 1;
}

// core.finishes_by(deadline, f, ...) calls f, and says whether it was done in time.
static int finishes_by(lua_State *L) {
  bool late;
  ps_status status =
      ps_lua_call_strictly_until(L, lua_gettop(L) - 2, luaL_checknumber(L, 1), &late);
  if (!late) ps_lua_check(L, status);
  lua_pushboolean(L, !late);
  return 1;
}

static int seconds(lua_State *L) {
  lua_pushnumber(L, ps_seconds());
  return 1;
}

void ps_lua_open_solve(lua_State *L) {
  ps_lua_register_journal(L);
  static const luaL_Reg methods[] = {{"count_residuals", ps_lua_first_call},
                                     {"take_tape", ps_lua_take_tape},
                                     {"agrees", ps_lua_agrees},
                                     {"search", ps_lua_search},
                                     {"add_solutions", ps_lua_add_solutions},
                                     {"evidence", ps_lua_evidence},
                                     {"fingerprint", ps_lua_fingerprint},
                                     {"add_checkpoint", ps_lua_add_checkpoint},
                                     {"merged", ps_lua_merged},
                                     {"newton", ps_lua_newton},
                                     {"conditioning", ps_lua_conditioning},
                                     {"__gc", ps_lua_release_problem},
                                     {0}};
  luaL_newmetatable(L, PS_PROBLEM);
  luaL_setfuncs(L, methods, 0);
  lua_pushvalue(L, -1);
  lua_setfield(L, -2, "__index");
  lua_pop(L, 1);
  static const luaL_Reg functions[] = {{"new_problem", ps_lua_new_problem},
                                       {"can_go_without", can_go_without},
                                       {"finishes_by", finishes_by},
                                       {"open_journal", ps_lua_open_journal},
                                       {"seconds", seconds},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
  ps_lua_set_integer(L, "MAX_UNKNOWNS", PS_MAX_UNKNOWNS);
  ps_lua_set_integer(L, "MAX_JACOBIAN", PS_MAX_JACOBIAN);
  ps_lua_set_integer(L, "MAX_BITS", PS_MAX_BITS);
}
