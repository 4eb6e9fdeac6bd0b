// A function of one real takes a number, a sequence, an array or a traced unknown, and returns
// the same kind. An array may follow, to take the results.
// A traced unknown is a userdata whose metatable has __apply(name, arguments...).
#ifndef PS_LUA_FUNCTIONS_REAL_FUNCTION_H
#define PS_LUA_FUNCTIONS_REAL_FUNCTION_H

#include "expr/function.h"
#include "lua/guard.h"

// Pushes ps.NAME for a record that has `real`.
void ps_lua_push_real_function(lua_State *L, const ps_function *function);

// What such a function does when called.
int ps_lua_apply(lua_State *L, const char *name, double (*f)(double));

// For functions that need more than that.
typedef struct ps_lua_mapping {
  const char *name, *parameter;
  bool traceable;
  // May raise. `in` may be `out`.
  void (*map)(lua_State *L, const struct ps_lua_mapping *self, const double *in, double *out,
              size_t n);
  const void *context;
} ps_lua_mapping;

// Pushes the result for argument `arg`, which is anything but a number. `out` may be absent.
int ps_lua_map(lua_State *L, int arg, int out, const ps_lua_mapping *mapping);

// If argument `arg` is a traced unknown, pushes the node for a call on those from first to last.
bool ps_lua_trace_call(lua_State *L, int arg, const char *name, int first, int last);

// Pushes argument `out` again, which must be an array of n items, and returns those.
double *ps_lua_push_output(lua_State *L, int out, const char *where, size_t n);

#endif
