// A tape under construction, and its nodes as Lua values: the "unknowns" that arithmetic extends.
#ifndef PS_LUA_SOLVE_TAPE_H
#define PS_LUA_SOLVE_TAPE_H

#include "expr/tape.h"
#include "lua/guard.h"

#define PS_TAPE "pspline.tape"
#define PS_NODE "pspline.unknown"

// Its user values.
enum { PS_TAPE_EXPANDER = 1, PS_TAPE_ARRAYS, PS_TAPE_SLOTS = PS_TAPE_ARRAYS };

typedef struct {
  ps_tape *tape;       // NULL once it is given up
  const char *refusal; // why the tape may not match the function traced, or NULL
  bool over_limit;
  bool unexplained; // a C function has been handed a node, and no operation has followed yet
} ps_lua_tape;

// Raises if the tape has been given up.
ps_lua_tape *ps_lua_check_tape(lua_State *L, int index);

// Pushes a node of the tape at `tape_index`.
void ps_lua_push_node(lua_State *L, int tape_index, int node);

// Whether the value is a node that stands for a boolean.
bool ps_lua_is_condition(lua_State *L, int index);

// Requires the number, array or node at `index` to be 0, or the condition there to be true.
void ps_lua_require(lua_State *L, int tape_index, int index);

// trace.c: tape:trace(f, movers)
int ps_lua_trace(lua_State *L);

#endif
