#include "lua/guard.h"

#include <math.h>
#include <stdint.h>

#include "base/threads.h"

#define OWNER "pspline.owner"

// Its address keys the registry slot for the error put aside. The slot always holds a value,
// so that storing there never allocates.
static const char pending_error = 0;

// These key the state's timer, and a Lua function that runs as many instructions as it is told.
// The first is also the error that a passed deadline raises.
static const char timer_key = 0, idle_loop = 0;

// Count and line hooks fire only in Lua code. They get a turn this often, in seconds, and of at
// most so many instructions, which take a tenth of that time.
static const double TURN_PERIOD = 0.01;
enum { LONGEST_TURN = 100000 };
enum { CHECKED_INSTRUCTIONS = 1000 }; // of Lua, between looks at the clock: some microseconds

typedef struct {
  double deadline, next_turn; // by ps_seconds
  bool struck;                // the deadline has raised its error, which a script may have caught
} timer;

typedef struct {
  void *object;
  void (*release)(void *object);
} owner;

static int release_owned(lua_State *L) {
  owner *held = luaL_checkudata(L, 1, OWNER);
  if (held->object != NULL) held->release(held->object);
  held->object = NULL;
  return 0;
}

static void push_address(lua_State *L, const char *address) {
  lua_pushlightuserdata(L, (void *)(uintptr_t)address); // NOLINT(performance-no-int-to-ptr)
}

static void put_error_aside(lua_State *L) {
  if (lua_isnil(L, -1)) { // error(nil) would empty the slot: the key's address stands in for it
    lua_pop(L, 1);
    push_address(L, &pending_error);
  }
  lua_rawsetp(L, LUA_REGISTRYINDEX, &pending_error);
}

// It needs one free slot on the stack.
static timer *timer_of(lua_State *L) {
  lua_rawgetp(L, LUA_REGISTRYINDEX, &timer_key);
  timer *found = lua_touserdata(L, -1);
  lua_pop(L, 1);
  return found;
}

static void open_timer(lua_State *L) {
  if (timer_of(L) != NULL) return; // a call under way may hold it
  static const char source[] = "for _ = 1, ... do end";
  if (luaL_loadbufferx(L, source, sizeof source - 1, "=pspline", "t") != LUA_OK) lua_error(L);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &idle_loop);
  *(timer *)lua_newuserdatauv(L, sizeof(timer), 0) = (timer){.deadline = INFINITY};
  lua_rawsetp(L, LUA_REGISTRYINDEX, &timer_key);
}

// Lua sets up its long string buffers on first use, and if memory fails halfway through that,
// they stay broken. So their first use is here, and not in the middle of some call.
static void prepare_buffers(lua_State *L) {
  luaL_Buffer buffer;
  luaL_buffinitsize(L, &buffer, sizeof buffer.init + 1);
  luaL_pushresult(&buffer);
  lua_pop(L, 1);
}

void ps_lua_open_guard(lua_State *L) {
  prepare_buffers(L);
  open_timer(L);
  lua_pushboolean(L, false);
  put_error_aside(L);
  static const luaL_Reg methods[] = {{"__gc", release_owned}, {"__close", release_owned}, {0}};
  luaL_newmetatable(L, OWNER);
  luaL_setfuncs(L, methods, 0);
  lua_pop(L, 1);
}

ps_status ps_lua_call(lua_State *L, int arguments, int results) {
  if (lua_pcall(L, arguments, results, 0) == LUA_OK) return PS_OK;
  put_error_aside(L);
  return PS_INTERRUPTED;
}

static int do_nothing(lua_State *L) {
  (void)L;
  return 0;
}

static bool hook_raises(lua_State *L, bool has_turn) {
  if (lua_gethook(L) == NULL || !lua_checkstack(L, 2)) return false;
  int mask = lua_gethookmask(L), count = mask & LUA_MASKCOUNT ? lua_gethookcount(L) : 1;
  if (!has_turn || !(mask & (LUA_MASKCOUNT | LUA_MASKLINE))) {
    lua_pushcfunction(L, do_nothing);
    return ps_lua_call(L, 0, 0) != PS_OK;
  }
  lua_rawgetp(L, LUA_REGISTRYINDEX, &idle_loop);
  lua_pushinteger(L, mask & LUA_MASKLINE ? 1 : count < LONGEST_TURN ? count : LONGEST_TURN);
  return ps_lua_call(L, 1, 0) != PS_OK;
}

static bool strikes(lua_State *L, timer *clock) {
  if (clock->deadline == INFINITY || ps_seconds() < clock->deadline) return false;
  clock->struck = true;
  push_address(L, &timer_key);
  put_error_aside(L);
  return true;
}

// lua5.4 hooks only the main thread, even while a coroutine runs.
static bool should_stop(void *context) {
  lua_State *L = context;
  if (!lua_checkstack(L, 2)) return false;
  timer *clock = timer_of(L);
  lua_rawgeti(L, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
  lua_State *main_thread = lua_tothread(L, -1);
  lua_pop(L, 1);
  bool main_is_hooked =
      main_thread != L && lua_gethook(main_thread) != NULL && lua_status(main_thread) == LUA_OK;
  if (lua_gethook(L) != NULL || main_is_hooked) {
    double now = ps_seconds();
    bool has_turn = now >= clock->next_turn;
    if (has_turn) clock->next_turn = now + TURN_PERIOD;
    if (hook_raises(L, has_turn) || (main_is_hooked && hook_raises(main_thread, has_turn)))
      return true;
  }
  return strikes(L, clock);
}

ps_watch ps_lua_watch(lua_State *L) { return (ps_watch){should_stop, L}; }

ps_status ps_lua_call_until(lua_State *L, int arguments, int results, double deadline, bool *late) {
  timer *clock = timer_of(L), outer = *clock;
  *late = false;
  if (deadline == INFINITY && outer.deadline == INFINITY) return ps_lua_call(L, arguments, results);
  int base = lua_gettop(L) - arguments - 1;
  clock->deadline = deadline < outer.deadline ? deadline : outer.deadline;
  clock->struck = false;
  ps_status status = strikes(L, clock) ? PS_INTERRUPTED : ps_lua_call(L, arguments, results);
  bool struck = clock->struck;
  clock->deadline = outer.deadline;
  clock->struck = outer.struck;
  if (!struck) return status;
  lua_settop(L, base);
  *late = !strikes(L, clock); // or else it is an outer call that is late
  return PS_INTERRUPTED;
}

static void check_deadline(lua_State *L, lua_Debug *frame) {
  (void)frame;
  timer *clock = timer_of(L);
  if (clock->deadline == INFINITY) // a coroutine has inherited this hook, and outlived the call
    lua_sethook(L, NULL, 0, 0);
  else if (strikes(L, clock))
    ps_lua_check(L, PS_INTERRUPTED);
}

ps_status ps_lua_call_strictly_until(lua_State *L, int arguments, double deadline, bool *late) {
  bool hooks = lua_gethook(L) == NULL && deadline < INFINITY;
  if (hooks) lua_sethook(L, check_deadline, LUA_MASKCOUNT, CHECKED_INSTRUCTIONS);
  ps_status status = ps_lua_call_until(L, arguments, 0, deadline, late);
  if (hooks && lua_gethook(L) == check_deadline) lua_sethook(L, NULL, 0, 0);
  return status;
}

void ps_lua_check(lua_State *L, ps_status status) {
  switch (status) {
  case PS_OK: return;
  case PS_NO_MEMORY: // with just these words, Lua makes it a memory error like its own
    lua_pushliteral(L, "not enough memory");
    lua_error(L);
    return;
  case PS_OUT_OF_RANGE: luaL_error(L, "argument out of range"); return;
  case PS_INTERRUPTED:
    lua_rawgetp(L, LUA_REGISTRYINDEX, &pending_error);
    if (lua_touserdata(L, -1) == &pending_error) lua_pushnil(L);
    lua_pushboolean(L, false);
    put_error_aside(L);
    lua_error(L);
  }
}

void **ps_lua_own(lua_State *L, void (*release)(void *object)) {
  owner *held = lua_newuserdatauv(L, sizeof *held, 0);
  *held = (owner){NULL, release};
  luaL_setmetatable(L, OWNER);
  lua_toclose(L, -1);
  return &held->object;
}

void *ps_lua_scratch(lua_State *L, size_t count, size_t item_size) {
  if (count > SIZE_MAX / 4 / item_size) ps_lua_check(L, PS_NO_MEMORY);
  return lua_newuserdatauv(L, count * item_size, 0);
}
