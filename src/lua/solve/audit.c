// A hook looks at the operands before each instruction, and at the result and the processor's flags
// after it.
#include "lua/solve/audit.h"

#include <fenv.h>
#include <float.h>
#include <lauxlib.h>
#include <math.h>

#include "lua/solve/instruction.h"

enum {
  OP_ADDI = 21,
  OP_ADDK,
  OP_SUBK,
  OP_MULK,
  OP_MODK,
  OP_POWK,
  OP_DIVK,
  OP_IDIVK,
  OP_SHRI = 32,
  OP_ADD = 34,
  OP_SUB,
  OP_MUL,
  OP_MOD,
  OP_POW,
  OP_DIV,
  OP_IDIV,
  OP_SHR = 45,
  OP_MMBIN,
  OP_MMBINK = 48,
  OP_EQ = 57,
  OP_GEI = 65,
  OP_CALL = 68,
  OP_TAILCALL,
};
enum { FLAGS = FE_INEXACT | FE_UNDERFLOW | FE_OVERFLOW };
enum { MAX_INSTRUCTIONS = 1000000 }; // a tenth of a second, during which no other hook runs

// sqrt(x^2 + 1), the nearest of the common near misses, first rounds to x at 2^26.
static const double SAFE_WHOLE = 0x1p24;
// pow() reports rounding even for 2^3. Up to here, a whole result from a whole base is exact.
static const double SAFE_BASE = 0x1p48, SAFE_POWER = 0x1p53;

typedef struct {
  enum { OTHER, ARRAY, INTEGER, FLOAT } kind;
  lua_Integer integer;
  double size;
} value;

typedef struct {
  ps_audit *audit;
  int instructions;
  const void *frame; // of the last instruction
  ps_instruction last;
  value b, c;
} auditor;

static const char current_auditor = 0, idle_thread = 0; // their addresses key the registry

static value value_at(lua_State *L, const lua_Debug *frame, unsigned slot) {
  value v = {.kind = OTHER};
  if (lua_getlocal(L, frame, (int)slot + 1) == NULL) return v;
  if (lua_type(L, -1) == LUA_TUSERDATA) v.kind = ARRAY;
  if (lua_type(L, -1) == LUA_TNUMBER)
    v = (value){lua_isinteger(L, -1) ? INTEGER : FLOAT, lua_tointeger(L, -1),
                fabs(lua_tonumber(L, -1))};
  lua_pop(L, 1);
  return v;
}

static bool is_arithmetic(unsigned op) {
  return (op >= OP_ADDI && op <= OP_IDIVK) || (op >= OP_ADD && op <= OP_IDIV);
}
static bool is_call(unsigned op) { return op == OP_CALL || op == OP_TAILCALL; }
static bool is_sum(unsigned op) {
  return (op >= OP_ADDI && op <= OP_SUBK) || op == OP_ADD || op == OP_SUB;
}
static bool is_whole(double size) { return size == floor(size); }

// A constant operand is not within reach, but follows from the result.
static bool has_wrapped(unsigned op, lua_Integer b, lua_Integer c, lua_Integer result) {
  lua_Integer other, ignored;
  if (op == OP_MUL) return __builtin_mul_overflow(b, c, &ignored);
  if (op == OP_MULK)
    return b != 0 && b != -1 && (result % b != 0 || (result == 0 && b % 0x10000 == 0));
  return is_sum(op) && __builtin_sub_overflow(result, b, &other);
}

static void note_rounding(auditor *self, value result, int flags) {
  unsigned op = self->last.op;
  bool is_floor = op == OP_IDIV || op == OP_IDIVK, is_power = op == OP_POW || op == OP_POWK;
  bool gives_whole = result.kind == FLOAT && is_whole(result.size);
  double peak = fmax(result.size, fmax(self->b.size, self->c.size));
  if (is_power && gives_whole && is_whole(self->b.size) && self->b.size < SAFE_BASE &&
      result.size < SAFE_POWER && (result.size > 1 || self->b.size == 1))
    return;
  bool absorbs = is_sum(op) && (result.size == self->b.size || result.size == self->c.size ||
                                self->b.size < DBL_EPSILON * result.size);
  self->audit->rounded = true;
  self->audit->snapped |= gives_whole || result.kind != FLOAT;
  self->audit->peak = fmax(self->audit->peak, peak);
  self->audit->lost |= (flags & ~FE_INEXACT) != 0 || peak >= SAFE_POWER ||
                       (gives_whole && (absorbs || (result.size >= SAFE_WHOLE && !is_floor)));
}

// `result` is unknown after a tail call.
static void look_back(auditor *self, value result, int flags) {
  unsigned op = self->last.op;
  if (is_arithmetic(op) && result.kind == INTEGER && self->b.kind == INTEGER)
    self->audit->wrapped |= has_wrapped(op, self->b.integer, self->c.integer, result.integer);
  // Other instructions, and functions that give no floats, may round for purposes of their own.
  bool computes = is_arithmetic(op) || (op >= OP_MMBIN && op <= OP_MMBINK) || op == OP_TAILCALL ||
                  (op == OP_CALL && (result.kind == FLOAT || result.kind == ARRAY));
  if (flags != 0 && computes) note_rounding(self, result, flags);
}

static void hook(lua_State *L, lua_Debug *frame) {
  int flags = fetestexcept(FLAGS);
  lua_rawgetp(L, LUA_REGISTRYINDEX, &current_auditor);
  auditor *self = lua_touserdata(L, -1);
  lua_pop(L, 1);
  if (self == NULL ||
      ++self->instructions > MAX_INSTRUCTIONS) { // a coroutine may outlive the audit
    lua_sethook(L, NULL, 0, 0);
    return;
  }
  bool has_result =
      self->frame == frame->i_ci && (is_arithmetic(self->last.op) || self->last.op == OP_CALL);
  look_back(self, has_result ? value_at(L, frame, self->last.a) : (value){.kind = OTHER}, flags);

  ps_instruction next = self->last = ps_lua_instruction(frame);
  self->frame = frame->i_ci;
  self->b = self->c = (value){.kind = OTHER};
  if (is_arithmetic(next.op) || (is_call(next.op) && next.b != 1))
    self->b = value_at(L, frame, is_call(next.op) ? next.a + 1 : next.b);
  if (is_arithmetic(next.op) && next.op >= OP_ADD) self->c = value_at(L, frame, next.c);
  bool keeps_residues = is_sum(next.op) || next.op == OP_MUL || next.op == OP_MULK;
  bool looks = is_call(next.op) || next.op == OP_SHRI || next.op == OP_SHR ||
               (next.op >= OP_EQ && next.op <= OP_GEI);
  self->audit->misled |=
      self->audit->wrapped && (looks || (is_arithmetic(next.op) && !keeps_residues));
  if (fetestexcept(FLAGS) != 0) feclearexcept(FLAGS);
}

// A thread of its own keeps the hook away from the script's.
static int run_audited(lua_State *L) {
  auditor self = {.audit = lua_touserdata(L, 1)};
  int arguments = lua_gettop(L) - 2;
  lua_rawgetp(L, LUA_REGISTRYINDEX, &idle_thread);
  lua_State *thread = lua_isthread(L, -1) ? lua_tothread(L, -1) : lua_newthread(L);
  lua_replace(L, 1);
  lua_settop(L, arguments + 2);
  lua_pushboolean(L, false); // an audit within this one needs another
  lua_rawsetp(L, LUA_REGISTRYINDEX, &idle_thread);
  if (!lua_checkstack(thread, arguments + 1)) luaL_error(L, "not enough memory");
  lua_xmove(L, thread, arguments + 1);
  bool can_watch = ps_lua_records_are_as_known(L);

  lua_rawgetp(L, LUA_REGISTRYINDEX, &current_auditor);
  lua_pushlightuserdata(L, &self);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &current_auditor);
  lua_sethook(thread, can_watch ? hook : NULL, LUA_MASKCOUNT, 1);
  if (fetestexcept(FLAGS) != 0) feclearexcept(FLAGS);
  int result = lua_pcall(thread, arguments, 0, 0), flags = fetestexcept(FLAGS);
  lua_rawsetp(L, LUA_REGISTRYINDEX, &current_auditor);

  self.audit->cut_short = result != LUA_OK || lua_gethook(thread) != hook;
  if (self.audit->cut_short) self.last.op = OP_TAILCALL, flags &= FE_INEXACT;
  look_back(&self, (value){.kind = OTHER}, flags);
  lua_settop(L, 1);
  if (result == LUA_OK) lua_rawsetp(L, LUA_REGISTRYINDEX, &idle_thread);
  if (result != LUA_ERRMEM) return 0;
  lua_xmove(thread, L, 1);
  return lua_error(L);
}

void ps_lua_audit(lua_State *L, int arguments, ps_audit *audit) {
  *audit = (ps_audit){0};
  lua_pushcfunction(L, run_audited);
  lua_pushlightuserdata(L, audit);
  lua_rotate(L, -arguments - 3, 2);
  lua_call(L, arguments + 2, 0);
}
