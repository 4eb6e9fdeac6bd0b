#include "lua/solve/checkpoint.h"

#include <stdio.h>

#include "lua/solve/result.h"
#include "solve/checkpoint/fingerprint.h"
#include "solve/checkpoint/reader.h"
#include "solve/checkpoint/union.h"
#include "solve/complete/pointwise.h"
#include "solve/result.h"

#define JOURNAL "pspline.journal"

static int close_journal(lua_State *L) {
  ps_journal_close(luaL_checkudata(L, 1, JOURNAL));
  return 0;
}

void ps_lua_register_journal(lua_State *L) {
  static const luaL_Reg methods[] = {{"__gc", close_journal}, {"__close", close_journal}, {0}};
  luaL_newmetatable(L, JOURNAL);
  luaL_setfuncs(L, methods, 0);
  lua_pop(L, 1);
}

ps_journal *ps_lua_check_journal(lua_State *L, int index) {
  ps_journal *journal = luaL_checkudata(L, index, JOURNAL);
  if (journal->text == NULL) luaL_error(L, "this checkpoint has been used");
  return journal;
}

int ps_lua_journal_failure(lua_State *L, const ps_journal *journal, ps_status status) {
  if (status != PS_OUT_OF_RANGE || journal == NULL || journal->message[0] == 0) {
    ps_lua_check(L, status);
    return 0;
  }
  lua_pushnil(L);
  lua_pushstring(L, journal->message);
  return 2;
}

// core.open_journal(path, writes) gives the journal, and its first record if it has saved anything.
int ps_lua_open_journal(lua_State *L) {
  const char *path = luaL_checkstring(L, 1);
  bool writes = lua_toboolean(L, 2);
  ps_journal *journal = lua_newuserdatauv(L, sizeof *journal, 0);
  *journal = (ps_journal){.file = -1};
  luaL_setmetatable(L, JOURNAL);
  ps_watch watch = ps_lua_watch(L);
  ps_status status = ps_journal_open(journal, path, writes, &watch);
  if (status == PS_OK) status = ps_check_torn_record(journal);
  if (status != PS_OK) {
    ps_journal_close(journal);
    return ps_lua_journal_failure(L, journal, status);
  }
  if (journal->second == NULL) return 1;
  lua_pushlstring(L, journal->begin, (size_t)(journal->second - journal->begin));
  return 2;
}

// problem:fingerprint() is that of its tape, in hexadecimal.
int ps_lua_fingerprint(lua_State *L) {
  const ps_lua_problem *self = luaL_checkudata(L, 1, PS_PROBLEM);
  luaL_argcheck(L, self->tape != NULL, 1, "it has no tape");
  uint64_t fingerprint;
  ps_lua_check(L, ps_fingerprint(self->tape, &fingerprint));
  char text[17];
  (void)snprintf(text, sizeof text, "%016llx", (unsigned long long)fingerprint);
  lua_pushstring(L, text);
  return 1;
}

// The problem's search, in which checkpoints are joined. The watch lasts only for this call.
static ps_search *union_of(lua_State *L, const ps_watch *watch) {
  ps_lua_problem *self = luaL_checkudata(L, 1, PS_PROBLEM);
  luaL_argcheck(L, self->ranges != NULL, 1, "it has been closed");
  ps_search *search = &self->search;
  if (search->problem == NULL) {
    ps_search_options options = ps_default_search_options();
    ps_search_init(search, &self->problem, &options);
    ps_lua_check(L, ps_union_begin(search));
  }
  search->options.watch = watch;
  return search;
}

// problem:add_checkpoint(journal) says whether its search has ended, or gives nil and a message.
int ps_lua_add_checkpoint(lua_State *L) {
  ps_watch watch = ps_lua_watch(L);
  ps_journal *journal = ps_lua_check_journal(L, 2);
  bool is_finished;
  ps_status status = ps_union_add(union_of(L, &watch), journal, &is_finished);
  if (status != PS_OK) return ps_lua_journal_failure(L, journal, status);
  lua_pushboolean(L, is_finished);
  return 1;
}

// problem:merged(point_metatable, was_called_back) gives the result, the number of solutions, and
// whether they were only counted.
int ps_lua_merged(lua_State *L) {
  ps_watch watch = ps_lua_watch(L);
  ps_search *search = union_of(L, &watch);
  if (lua_toboolean(L, 3)) ps_lua_check(L, ps_search_note(search, PS_CALLED_BACK_NOTE));
  ps_lua_check(L, ps_search_finish(search));
  ps_lua_push_result(L, search, 2);
  lua_pushboolean(L, search->keeping == PS_COUNTED);
  return 3;
}
