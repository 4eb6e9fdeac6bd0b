// The calls into a script's function f and its Jacobian.
#ifndef PS_LUA_SOLVE_CALLBACK_H
#define PS_LUA_SOLVE_CALLBACK_H

#include "lua/guard.h"
#include "solve/search.h"

// The user values of the problem, which is at stack index 1 during every call.
enum { PS_SLOT_F = 1, PS_SLOT_JACOBIAN, PS_SLOT_WHERE, PS_SLOT_COUNT = PS_SLOT_WHERE };

typedef struct {
  lua_State *L;
  const ps_problem *problem;
  const char *where;  // the public function's name
  int residual_count; // 0 until f has been called
  ps_search *search;  // or NULL; its timeout also ends a call that is under way
} ps_lua_script;

ps_callback ps_lua_callback(ps_lua_script *script);
// f at a point of floats. Unlike the callback's, this passes on every error.
ps_status ps_lua_call_in_floats(ps_lua_script *script, const double *x, double *f);
// Calls f for the first time, and sets residual_count.
ps_status ps_lua_count_residuals(ps_lua_script *script, const ps_coordinate *x);

// What a function has returned, from `first` to the top: several values, or one sequence of them.
typedef struct {
  int first;
  bool in_sequence;
  lua_Integer count;
} ps_lua_values;
ps_lua_values ps_lua_returned_values(lua_State *L, int first);
void ps_lua_push_value(lua_State *L, ps_lua_values values, lua_Integer i); // from 0

static inline void ps_lua_push_coordinate(lua_State *L, bool is_real, ps_coordinate x) {
  if (is_real)
    lua_pushnumber(L, x.real);
  else
    lua_pushinteger(L, x.integer);
}

#endif
