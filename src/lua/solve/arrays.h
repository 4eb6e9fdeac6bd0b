// A tape on which each array of data is one leaf, so that a function is traced once for all rows.
// A fit takes it as it is. A search needs it written out.
#ifndef PS_LUA_SOLVE_ARRAYS_H
#define PS_LUA_SOLVE_ARRAYS_H

#include "lua/guard.h"
#include "solve/fit/rowwise.h"

// The tape at `index` with its arrays, in memory that is pushed. False if their lengths differ.
bool ps_lua_read_data_tape(lua_State *L, int index, ps_data_tape *data);

// Adds core.expand_arrays and core.set_aside to the table on top of the stack.
void ps_lua_open_data_tapes(lua_State *L);

#endif
