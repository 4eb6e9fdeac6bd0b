// Lua's API does not say which instruction a hook stands before, so this reads one private field.
#ifndef PS_LUA_SOLVE_INSTRUCTION_H
#define PS_LUA_SOLVE_INSTRUCTION_H

#include <lua.h>
#include <stdbool.h>
#include <stdint.h>

// This is how every 5.4 release begins its record of a call.
typedef struct ps_call_record {
  void *function, *top;
  const struct ps_call_record *previous, *next;
  const uint32_t *next_instruction;
} ps_call_record;

// For a C function that another function has called.
static inline bool ps_lua_records_are_as_known(lua_State *L) {
  lua_Debug self, caller;
  return lua_getstack(L, 0, &self) && lua_getstack(L, 1, &caller) &&
         ((const ps_call_record *)self.i_ci)->previous == (const ps_call_record *)caller.i_ci;
}

typedef struct {
  unsigned op, a, b, c;
} ps_instruction;

// In a count hook.
static inline ps_instruction ps_lua_instruction(const lua_Debug *frame) {
  uint32_t code = ((const ps_call_record *)frame->i_ci)->next_instruction[-1];
  return (ps_instruction){code & 0x7F, code >> 7 & 0xFF, code >> 16 & 0xFF, code >> 24};
}

#endif
