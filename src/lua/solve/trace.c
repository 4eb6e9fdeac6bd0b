// Metamethods see a traced function's arithmetic, but not `x == 1`, `t[x]` or `type(x)`, which
// would silently take one branch for all x. A hook on every instruction and call catches those, so
// a function that is traced has no branch on an unknown. Wherever the hook may have missed
// something, the trace is refused.
#include "lua/solve/trace.h"

#include "lua/solve/callback.h"
#include "lua/solve/instruction.h"
#include "lua/solve/tape.h"

// The instructions of interest, as every 5.4 release numbers them.
enum {
  OP_GETTABLE = 12,
  OP_SETTABLE = 16,
  OP_NOT = 51,
  OP_EQ = 57,
  OP_EQK = 60,
  OP_EQI = 61,
  OP_TEST = 66,
  OP_TESTSET = 67,
  OP_FORPREP = 74
};

enum { EVENTS = LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT };
enum { INSTRUCTIONS_PER_POLL = 4096 };       // under a millisecond
enum { TAPE = 1, FUNCTION, MOVERS, LATEST }; // on the caller's stack

typedef struct {
  lua_State *caller;
  lua_State *latest; // the thread of the last event, which the caller's stack keeps alive
  ps_lua_tape *tape;
  unsigned instructions;
  ps_status status;
} trace;

static const char current_trace = 0; // its address keys the registry

static void hook(lua_State *L, lua_Debug *frame);

static void refuse(ps_lua_tape *tape, const char *reason) {
  if (tape->refusal == NULL) tape->refusal = reason;
}

static bool is_watched(lua_State *thread) {
  return lua_gethook(thread) == hook && lua_gethookmask(thread) == EVENTS;
}

// What a slot may hold, as a set. A node stands for a plain value.
enum { NODE = 1, CONDITION = 2, PLAIN = 4, FALSE_VALUE = 8 };

// For a slot of the frame, counted from 0.
static int content(lua_State *L, const lua_Debug *frame, unsigned slot) {
  if (lua_getlocal(L, frame, (int)slot + 1) == NULL) return 0;
  int type = lua_type(L, -1), found = type == LUA_TNUMBER || type == LUA_TBOOLEAN ? PLAIN : 0;
  if (type == LUA_TBOOLEAN && !lua_toboolean(L, -1)) found |= FALSE_VALUE;
  if (type == LUA_TUSERDATA && luaL_testudata(L, -1, PS_NODE))
    found = NODE | (ps_lua_is_condition(L, -1) ? CONDITION : 0);
  lua_pop(L, 1);
  return found;
}

static const char *inspect_instruction(lua_State *L, const lua_Debug *frame) {
  static const char
      compares[] = "it compares an unknown",
      indexes[] = "it indexes a table by an unknown",
      tests[] = "it branches on a condition (return the condition itself, or write it as text)";
  ps_instruction next = ps_lua_instruction(frame);
  unsigned a = next.a, b = next.b, c = next.c;
  switch (next.op) {
  case OP_GETTABLE: return content(L, frame, c) & NODE ? indexes : NULL;
  case OP_SETTABLE: return content(L, frame, b) & NODE ? indexes : NULL;
  case OP_EQK:
  case OP_EQI: return content(L, frame, a) & NODE ? compares : NULL;
  case OP_EQ: {
    int left = content(L, frame, a), right = content(L, frame, b);
    return left != 0 && right != 0 && (left | right) & NODE ? compares : NULL;
  }
  case OP_TEST: return content(L, frame, a) & CONDITION ? tests : NULL;
  case OP_NOT:
  case OP_TESTSET: return content(L, frame, b) & CONDITION ? tests : NULL;
  case OP_FORPREP:
    for (unsigned slot = a; slot < a + 3; slot++)
      if (content(L, frame, slot) & NODE) return "it bounds a loop by an unknown";
    return NULL;
  default: return NULL;
  }
}

// Its place among the functions that merely move their arguments, or 0.
static int mover_place(const trace *t, lua_CFunction called) {
  for (int i = 1; i <= (int)lua_rawlen(t->caller, MOVERS); i++) {
    lua_rawgeti(t->caller, MOVERS, i);
    bool same = lua_tocfunction(t->caller, -1) == called;
    lua_pop(t->caller, 1);
    if (same) return i;
  }
  return 0;
}

// Pops the value that lua_getlocal or lua_getupvalue has pushed, if it has.
static bool is_unwatched_thread(lua_State *L, const char *pushed) {
  if (pushed == NULL) return false;
  bool found = lua_isthread(L, -1) && !is_watched(lua_tothread(L, -1));
  lua_pop(L, 1);
  return found;
}

// With the C function on top. coroutine.resume gets its thread first, and coroutine.wrap keeps it.
static void inspect_call(lua_State *L, const lua_Debug *frame, const trace *t) {
  if (is_unwatched_thread(L, lua_getupvalue(L, -1, 1)) ||
      (frame->ntransfer > 0 && is_unwatched_thread(L, lua_getlocal(L, frame, 1))))
    refuse(t->tape, "it uses a coroutine that was made before it was called");
  int given = 0;
  for (unsigned i = 0; !(given & NODE) && i < frame->ntransfer; i++) given = content(L, frame, i);
  if (given & NODE && mover_place(t, lua_tocfunction(L, -1)) <= (given & CONDITION ? 1 : 0))
    t->tape->unexplained = true;
}

// pcall and its kin return false and the error. A number might not have raised that error.
static void inspect_return(lua_State *L, const lua_Debug *frame, const trace *t) {
  if (frame->ntransfer == 2 && content(L, frame, frame->ftransfer - 1U) & FALSE_VALUE &&
      mover_place(t, lua_tocfunction(L, -1)) == 0)
    refuse(t->tape, "it catches an error");
}

// A thread whose hook is changed reports nothing more, so the next one to report looks at it.
static void note_thread(lua_State *L, trace *t) {
  if (!is_watched(t->latest)) refuse(t->tape, "it sets a debug hook");
  t->latest = L;
  lua_pushthread(L);
  lua_xmove(L, t->caller, 1);
  lua_replace(t->caller, LATEST);
}

static void note_unexplained(ps_lua_tape *tape) {
  if (tape->unexplained)
    refuse(tape, "it passes an unknown to a function that is not pspline's (use ps.sin for "
                 "math.sin, and so on)");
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
  if (L != t->latest) note_thread(L, t);
  if (frame->event != LUA_HOOKCOUNT) {
    lua_getinfo(L, "fr", frame);
    if (lua_iscfunction(L, -1))
      (frame->event == LUA_HOOKRET ? inspect_return : inspect_call)(L, frame, t);
    lua_pop(L, 1);
    return;
  }
  note_unexplained(t->tape);
  refuse(t->tape, inspect_instruction(L, frame));
  if (++t->instructions % INSTRUCTIONS_PER_POLL == 0 && t->status == PS_OK) {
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
  if (!is_watched(L)) tape->refusal = "it sets a debug hook";
  ps_lua_values residuals = ps_lua_returned_values(L, 2);
  for (lua_Integer i = 0; i < residuals.count; i++) {
    ps_lua_push_value(L, residuals, i);
    ps_lua_require(L, 1, lua_gettop(L));
    lua_pop(L, 1);
  }
  lua_pushinteger(L, residuals.count);
  return 1;
}

// Returns the number of residuals, or nil and the reason why f cannot be traced. A thread of its
// own keeps the hook away from the script's.
int ps_lua_trace(lua_State *L) {
  trace t = {.caller = L, .tape = ps_lua_check_tape(L, 1)};
  luaL_checktype(L, MOVERS, LUA_TTABLE);
  lua_settop(L, LATEST);
  lua_State *thread = t.latest = lua_newthread(L);
  lua_pushcfunction(L, record_residuals);
  lua_pushvalue(L, TAPE);
  lua_pushvalue(L, FUNCTION);
  lua_xmove(L, thread, 3);
  if (!ps_lua_records_are_as_known(L)) t.tape->refusal = "this build of Lua is not a standard one";

  lua_rawgetp(L, LUA_REGISTRYINDEX, &current_trace);
  void *outer = lua_touserdata(L, -1);
  lua_pushlightuserdata(L, &t);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &current_trace);
  lua_sethook(thread, hook, EVENTS, 1);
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
