// Runs a script's function once on symbolic unknowns. Metamethods see its arithmetic, but not
// `x == 1`, `t[x]` or `type(x)`, which would silently take one branch for all x. A hook on every
// instruction and call catches those, so a function that is traced has no branch on an unknown.
#include "lua/solve/problem.h"
#include "lua/solve/tape.h"

// Lua's API does not say which instruction a hook stands before. This is how every 5.4 release
// begins its record of a call, and what it numbers the instructions of interest.
typedef struct call_record {
  void *function, *top;
  const struct call_record *previous, *next;
  const uint32_t *next_instruction;
} call_record;

enum { OP_GETTABLE = 12, OP_SETTABLE = 16, OP_EQ = 57, OP_EQK = 60, OP_EQI = 61, OP_FORPREP = 74 };

typedef struct {
  lua_State *caller; // holds the tape at 1, f at 2 and the movers at 3
  ps_lua_tape *tape;
  unsigned instructions;
  ps_status status;
} trace;

static const char current_trace = 0; // its address keys the registry

// Whether the frame's slot, counted from 0, holds a node; or, with `or_number`, a number.
static bool holds_node(lua_State *L, const lua_Debug *frame, unsigned slot, bool or_number) {
  if (lua_getlocal(L, frame, (int)slot + 1) == NULL) return false;
  bool found = luaL_testudata(L, -1, PS_NODE) || (or_number && lua_type(L, -1) == LUA_TNUMBER);
  lua_pop(L, 1);
  return found;
}

static const char *inspect_instruction(lua_State *L, const lua_Debug *frame) {
  static const char compares[] = "it compares an unknown",
                    indexes[] = "it indexes a table by an unknown";
  uint32_t code = ((const call_record *)frame->i_ci)->next_instruction[-1];
  unsigned a = code >> 7 & 0xFF, b = code >> 16 & 0xFF, c = code >> 24;
  switch (code & 0x7F) {
  case OP_GETTABLE: return holds_node(L, frame, c, false) ? indexes : NULL;
  case OP_SETTABLE: return holds_node(L, frame, b, false) ? indexes : NULL;
  case OP_EQK:
  case OP_EQI: return holds_node(L, frame, a, false) ? compares : NULL;
  case OP_EQ:
    if (!holds_node(L, frame, a, true) || !holds_node(L, frame, b, true)) return NULL;
    return holds_node(L, frame, a, false) || holds_node(L, frame, b, false) ? compares : NULL;
  case OP_FORPREP:
    for (unsigned slot = a; slot < a + 3; slot++)
      if (holds_node(L, frame, slot, false)) return "it bounds a loop by an unknown";
    return NULL;
  default: return NULL;
  }
}

// Whether a C function is being given a node, other than one that merely moves its arguments.
static bool may_peek(lua_State *L, lua_Debug *frame, const trace *t) {
  lua_getinfo(L, "fr", frame);
  lua_CFunction called = lua_tocfunction(L, -1);
  lua_pop(L, 1);
  bool given = false;
  for (unsigned i = 0; called != NULL && !given && i < frame->ntransfer; i++)
    given = holds_node(L, frame, i, false);
  for (int i = 1; given && i <= (int)lua_rawlen(t->caller, 3); i++) {
    lua_rawgeti(t->caller, 3, i);
    given = lua_tocfunction(t->caller, -1) != called;
    lua_pop(t->caller, 1);
  }
  return given;
}

static void note_unexplained(ps_lua_tape *tape) {
  if (tape->unexplained && tape->refusal == NULL)
    tape->refusal = "it passes an unknown to a function that is not pspline's (use ps.sin for "
                    "math.sin, and so on)";
}

static void hook(lua_State *L, lua_Debug *frame) {
  lua_rawgetp(L, LUA_REGISTRYINDEX, &current_trace);
  trace *t = lua_touserdata(L, -1);
  lua_pop(L, 1);
  if (t == NULL) { // a coroutine that was made during a trace has outlived it
    lua_sethook(L, NULL, 0, 0);
    return;
  }
  if (L == t->caller) return; // polling runs the caller, which an outer trace may have hooked
  if (frame->event != LUA_HOOKCOUNT) {
    if (may_peek(L, frame, t)) t->tape->unexplained = true;
    return;
  }
  note_unexplained(t->tape);
  if (t->tape->refusal == NULL) t->tape->refusal = inspect_instruction(L, frame);
  if (++t->instructions % 4096 == 0 && t->status == PS_OK) {
    ps_watch watch = ps_lua_watch(t->caller);
    t->status = ps_poll(&watch);
  }
  if (t->tape->refusal != NULL || t->status != PS_OK) luaL_error(L, "the trace is abandoned");
}

// With the tape and f as arguments: requires each of f's residuals to be 0, and counts them.
static int record_residuals(lua_State *L) {
  int n = ps_lua_check_tape(L, 1)->tape->unknown_count;
  luaL_checkstack(L, n + LUA_MINSTACK, "too many unknowns");
  for (int j = 0; j < n; j++) ps_lua_push_node(L, 1, j);
  lua_call(L, n, LUA_MULTRET);
  ps_lua_tape *tape = lua_touserdata(L, 1);
  note_unexplained(tape);
  if (lua_gethook(L) != hook) tape->refusal = "it sets a debug hook";
  ps_lua_values residuals = ps_lua_returned_values(L, 2);
  for (lua_Integer i = 0; i < residuals.count; i++) {
    ps_lua_push_value(L, residuals, i);
    ps_lua_require(L, 1, lua_gettop(L));
    lua_pop(L, 1);
  }
  lua_pushinteger(L, residuals.count);
  return 1;
}

static bool records_are_as_known(lua_State *L) {
  lua_Debug self, caller;
  return lua_getstack(L, 0, &self) && lua_getstack(L, 1, &caller) &&
         ((const call_record *)self.i_ci)->previous == (const call_record *)caller.i_ci;
}

// Returns the number of residuals, or nil and the reason why f cannot be traced. A thread of its
// own keeps the hook away from the script's.
int ps_lua_trace(lua_State *L) {
  trace t = {.caller = L, .tape = ps_lua_check_tape(L, 1)};
  luaL_checktype(L, 3, LUA_TTABLE);
  lua_settop(L, 3);
  lua_State *thread = lua_newthread(L);
  lua_pushcfunction(L, record_residuals);
  lua_pushvalue(L, 1);
  lua_pushvalue(L, 2);
  lua_xmove(L, thread, 3);
  if (!records_are_as_known(L)) t.tape->refusal = "this build of Lua is not a standard one";

  lua_rawgetp(L, LUA_REGISTRYINDEX, &current_trace);
  void *outer = lua_touserdata(L, -1);
  lua_pushlightuserdata(L, &t);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &current_trace);
  lua_sethook(thread, hook, LUA_MASKCALL | LUA_MASKCOUNT, 1);
  int result = lua_pcall(thread, 2, 1, 0);
  lua_pushlightuserdata(L, outer);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &current_trace);

  ps_lua_check(L, t.status);
  note_unexplained(t.tape);
  lua_xmove(thread, L, 1);
  if (t.tape->refusal != NULL && !t.tape->over_limit)
    lua_pushstring(L, t.tape->refusal);
  else if (result == LUA_OK)
    return 1;
  else if (result == LUA_ERRMEM || t.tape->over_limit || !lua_isstring(L, -1))
    return lua_error(L);
  lua_pushnil(L);
  lua_insert(L, -2);
  return 2;
}
