// A tape under construction, and its nodes as Lua values: the "unknowns" that arithmetic extends.
#ifndef PS_LUA_SOLVE_TAPE_H
#define PS_LUA_SOLVE_TAPE_H

#include "expr/function.h"
#include "lua/guard.h"

#define PS_TAPE "pspline.tape"
#define PS_NODE "pspline.unknown"

// Its user values.
enum { PS_TAPE_EXPANDER = 1, PS_TAPE_ARRAYS, PS_TAPE_SLOTS = PS_TAPE_ARRAYS };

typedef struct {
  ps_tape *tape;                    // NULL once it is given up
  const char *refusal;              // why the tape may not match the function traced, or NULL
  const ps_function *never_defined; // one that has a constant argument outside its domain, or NULL
  int faulty_parameter;
  bool over_limit;
  bool unexplained; // a C function has been handed a node, and no operation has followed yet
} ps_lua_tape;

// Raises if the tape has been given up.
ps_lua_tape *ps_lua_check_tape(lua_State *L, int index);

// Pushes a node of the tape at `tape_index`.
void ps_lua_push_node(lua_State *L, int tape_index, int node);

// Raises unless a step of building succeeded. The second then pushes its node, and returns 1.
void ps_lua_check_built(lua_State *L, ps_lua_tape *self, ps_status status);
int ps_lua_push_built(lua_State *L, int tape_index, ps_status status, const int *node);

// The node for a number, an array, or a node of this same tape.
int ps_lua_operand(lua_State *L, int tape_index, int index);

// Whether the value is a node that stands for a boolean.
bool ps_lua_is_condition(lua_State *L, int index);

// Requires the number, array or node at `index` to be 0, or the condition there to be true.
void ps_lua_require(lua_State *L, int tape_index, int index);

// Gives nodes their operators, and adds core.apply and core.is_real to the table on top.
void ps_lua_open_nodes(lua_State *L);

#endif
