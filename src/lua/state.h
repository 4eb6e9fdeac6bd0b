// What the module keeps for each lua_State.
#ifndef PS_LUA_STATE_H
#define PS_LUA_STATE_H

#include "lua/guard.h"
#include "primes/primes.h"

ps_primes *ps_lua_primes(lua_State *L);
bool ps_lua_avx2(lua_State *L);   // whether PS_AVX2 functions may run
int ps_lua_threads(lua_State *L); // as set by ps.set_threads

typedef struct {
  ps_cursor cursor; // stays open, so that the next call finds its table and window at hand
  bool lent;
  bool avx2;
  int threads;
} ps_lua_state;

// Made on first use. It stays where it is until lua_close.
ps_lua_state *ps_lua_get_state(lua_State *L);

// Raises if the state is being closed and has lost its primes, which only a finalizer can see.
void ps_lua_check_open(lua_State *L, const ps_lua_state *state);

// A cursor for the length of one call. Nothing may raise between borrowing and giving back.
typedef struct {
  ps_lua_state *state;
  ps_cursor *cursor;
  ps_cursor spare; // for a call made by a hook, while the state's own is lent
  ps_watch watch;
} ps_lua_loan;

static inline ps_cursor *ps_lua_borrow(lua_State *L, ps_lua_state *state, ps_lua_loan *loan) {
  if (state->cursor.primes == NULL) ps_lua_check_open(L, state);
  loan->state = state;
  loan->watch = ps_lua_watch(L);
  loan->cursor = state->lent ? &loan->spare : &state->cursor;
  if (state->lent) ps_cursor_open(&loan->spare, state->cursor.primes, NULL);
  state->lent = true;
  loan->cursor->watch = &loan->watch;
  return loan->cursor;
}

// Raises if the cursor failed, or else if `status` is not PS_OK.
static inline void ps_lua_give_back(lua_State *L, ps_lua_loan *loan, ps_status status) {
  if (loan->cursor->status != PS_OK) status = loan->cursor->status;
  loan->cursor->status = PS_OK;
  loan->cursor->watch = NULL;
  if (loan->cursor == &loan->spare) ps_cursor_close(&loan->spare);
  if (loan->cursor != &loan->spare) loan->state->lent = false;
  if (status != PS_OK) ps_lua_check(L, status);
}

#endif
