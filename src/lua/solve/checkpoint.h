// A checkpoint's file as a Lua value, and the problem's methods that concern it.
#ifndef PS_LUA_SOLVE_CHECKPOINT_H
#define PS_LUA_SOLVE_CHECKPOINT_H

#include "lua/guard.h"
#include "solve/checkpoint/journal.h"

void ps_lua_register_journal(lua_State *L);
ps_journal *ps_lua_check_journal(lua_State *L, int index);

// Returns nil and the journal's message if the failure is the file's, or else raises it.
// The journal may be NULL.
int ps_lua_journal_failure(lua_State *L, const ps_journal *journal, ps_status status);

int ps_lua_open_journal(lua_State *L);
int ps_lua_fingerprint(lua_State *L);
int ps_lua_add_checkpoint(lua_State *L);
int ps_lua_merged(lua_State *L);

#endif
