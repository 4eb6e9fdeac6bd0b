// A problem as a Lua value, with the script's function as its callback.
#ifndef PS_LUA_SOLVE_PROBLEM_H
#define PS_LUA_SOLVE_PROBLEM_H

#include "lua/arguments.h"
#include "lua/guard.h"
#include "solve/search.h"

#define PS_PROBLEM "pspline.problem"

enum { PS_SLOT_F = 1, PS_SLOT_JACOBIAN, PS_SLOT_WHERE, PS_SLOT_COUNT = PS_SLOT_WHERE };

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
  ps_callback callback;
  ps_watch watch;
} ps_lua_use;

void ps_lua_open_use(lua_State *L, ps_lua_use *use);

// callback.c: the calls into the script.
ps_callback ps_lua_callback(ps_lua_use *use);
// f at a point of floats. Unlike the callback's, this passes on every error.
ps_status ps_lua_call_in_floats(ps_lua_use *use, const double *x, double *f);
// Calls f for the first time, and sets residual_count.
ps_status ps_lua_count_residuals(ps_lua_use *use, const ps_coordinate *x);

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

// agreement.c: whether a traced function, called with numbers, gives what its tape does at each of
// `count` points.
ps_status ps_lua_check_agreement(ps_lua_use *use, const ps_coordinate *points, size_t count,
                                 bool *agrees);

// search.c and newton.c: the problem's methods.
int ps_lua_search(lua_State *L);
int ps_lua_evidence(lua_State *L);
int ps_lua_newton(lua_State *L);
int ps_lua_conditioning(lua_State *L);

#endif
