// A program that embeds Lua and the module, to do what a script cannot.
#ifndef PS_SPEC_HOST_H
#define PS_SPEC_HOST_H

#include <lauxlib.h>
#include <stdbool.h>

// A state with the standard libraries and, on its stack, the table of spec/host/workloads.lua.
// With `linked` the module is this program's own copy; otherwise Lua loads the shared library.
lua_State *open_state(bool linked);

// Calls workload `number`, which leaves its text or its error on the stack. Returns Lua's status.
int run_workload(lua_State *L, int number);

// Each prints what went wrong, and returns whether all went well.
bool survives_failing_allocations(int workload);
bool survives_reopening(int workload);
bool survives_forking(int workload);
bool survives_sharing_a_process(int workload);

#endif
