// A problem as a Lua value, with the script's function as its callback.
#ifndef PS_LUA_SOLVE_PROBLEM_H
#define PS_LUA_SOLVE_PROBLEM_H

#include "lua/arguments.h"
#include "lua/solve/callback.h"
#include "solve/search.h"

#define PS_PROBLEM "pspline.problem"

typedef struct {
  ps_problem problem;
  ps_range *ranges;
  bool *is_real;
  ps_tape *tape;
  const char *where;  // the public function's name
  bool is_traced;     // f's residuals are the tape's last equations
  int residual_count; // of f; 0 until it has been called
  ps_search search;   // kept for the questions that a result answers later
} ps_lua_problem;

// One method call on the problem at stack index 1. It must stay where ps_lua_open_use put it.
typedef struct {
  lua_State *L;
  ps_lua_problem *owner;
  ps_problem problem; // with this use's callback, if f is not traced
  ps_lua_script script;
  ps_callback callback;
  ps_watch watch;
} ps_lua_use;

void ps_lua_open_use(lua_State *L, ps_lua_use *use);

// The numeric field of the table at `index`, or `absent`.
static inline double ps_lua_number_field(lua_State *L, int index, const char *name, double absent) {
  double value = lua_getfield(L, index, name) == LUA_TNUMBER ? lua_tonumber(L, -1) : absent;
  lua_pop(L, 1);
  return value;
}
static inline int64_t ps_lua_integer_field(lua_State *L, int index, const char *name,
                                           int64_t absent) {
  int64_t value = lua_getfield(L, index, name) == LUA_TNUMBER ? lua_tointeger(L, -1) : absent;
  lua_pop(L, 1);
  return value;
}

// The problem's methods.
int ps_lua_new_problem(lua_State *L);
int ps_lua_release_problem(lua_State *L);
int ps_lua_take_tape(lua_State *L);
int ps_lua_newton(lua_State *L);
int ps_lua_conditioning(lua_State *L);

#endif
