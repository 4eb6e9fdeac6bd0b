// Any step, lane by lane. Values past 126 bits are left unknown.
#include "base/lanes.h"
#include "solve/complete/scan/kernels.h"

enum { KNOWN = 0, LAST_FACTORIAL = 33 };

#define LIMIT ((ps_int128)1 << 126)

static int power(ps_int128 base, ps_int128 exponent, ps_int128 *y) {
  ps_uint128 size;
  if (exponent < 0 || exponent > INT64_MAX ||
      !ps_wide_power(ps_wide_magnitude(base), (uint64_t)exponent, &size) || size >= LIMIT)
    return PS_LANE_UNKNOWN;
  *y = base < 0 && exponent % 2 == 1 ? -(ps_int128)size : (ps_int128)size;
  return KNOWN;
}

static int product(ps_int128 a, ps_int128 b, ps_int128 *y) {
  if (a == (int64_t)a && b == (int64_t)b) {
    *y = (ps_int128)(int64_t)a * (int64_t)b;
    return KNOWN;
  }
  if (ps_wide_bits(ps_wide_magnitude(a)) + ps_wide_bits(ps_wide_magnitude(b)) > 127)
    return PS_LANE_UNKNOWN;
  *y = a * b;
  return KNOWN;
}

static int call(const ps_operation *o, int i, ps_int128 *y) {
  int64_t x[PS_MAX_OPERANDS] = {0}, word = 0;
  for (int k = 0; k < o->arity; k++) {
    x[k] = o->x[k]->low[i];
    if (ps_value_at(o->x[k], i) != x[k]) return PS_LANE_UNKNOWN;
  }
  ps_word_result result = ps_tables_call(o->tables, o->op, x, &word);
  *y = word;
  return result == PS_WORD_EXACT       ? KNOWN
         : result == PS_WORD_UNDEFINED ? PS_LANE_UNDEFINED
                                       : PS_LANE_UNKNOWN;
}

PS_INLINE int lane(const ps_operation *o, int op, int i, ps_int128 *y) {
  ps_int128 a = ps_value_at(o->x[0], i), b = ps_value_at(o->x[o->arity - 1], i);
  switch (op) {
  case PS_STEP_ADD: *y = a + b; break;
  case PS_STEP_SUBTRACT: *y = a - b; break;
  case PS_STEP_MULTIPLY: return product(a, b, y);
  case PS_STEP_POWER: return power(a, b, y);
  case PS_STEP_IS_ZERO: *y = a == 0; break;
  case PS_STEP_IS_NEGATIVE: *y = a < 0; break;
  case PS_FN_sign: *y = (a > 0) - (a < 0); break;
  case PS_FN_abs: *y = a < 0 ? -a : a; break;
  case PS_FN_min: *y = a < b ? a : b; break;
  case PS_FN_max: *y = a > b ? a : b; break;
  case PS_FN_is_square: *y = a >= 0 && ps_wide_is_square((ps_uint128)a, NULL); break;
  case PS_FN_divides: *y = a == 0 ? b == 0 : b % a == 0; break;
  case PS_FN_mod:
  case PS_FN_floor_divide:
  case PS_STEP_QUOTIENT:
    if (b == 0 || (op == PS_STEP_QUOTIENT && a % b != 0)) return PS_LANE_UNDEFINED;
    *y = op == PS_FN_mod ? ps_wide_modulo(a, b) : ps_wide_floor(a, b);
    break;
  case PS_FN_factorial:
    if (a < 0 || a > LAST_FACTORIAL) return a < 0 ? PS_LANE_UNDEFINED : PS_LANE_UNKNOWN;
    for (*y = 1; a > 1; a--) *y *= (uint64_t)a;
    break;
  case PS_FN_isqrt:
    if (a < 0) return PS_LANE_UNDEFINED;
    *y = ps_wide_isqrt((ps_uint128)a);
    break;
  default: return call(o, i, y);
  }
  return KNOWN;
}

PS_INLINE void run(const ps_operation *o, int op) {
  ps_column *y = o->y;
  ps_uint128 largest = 1;
  for (int i = 0; i < o->count; i++) {
    ps_int128 value = 0;
    int flaw = ps_flaw_at(y, i);
    if (flaw == KNOWN) flaw = lane(o, op, i, &value);
    ps_uint128 size = ps_wide_magnitude(value);
    if (flaw != KNOWN || size >= LIMIT) {
      ps_flaw(y, i, flaw != KNOWN ? flaw : PS_LANE_UNKNOWN);
      continue;
    }
    y->low[i] = (int64_t)value, y->high[i] = (int64_t)(value >> 64);
    largest = size > largest ? size : largest;
  }
  y->size = (double)largest;
}

void ps_wide_kernel(const ps_operation *o) {
  switch (o->op) { // the first three get loops of their own
  case PS_STEP_ADD: run(o, PS_STEP_ADD); break;
  case PS_STEP_SUBTRACT: run(o, PS_STEP_SUBTRACT); break;
  case PS_STEP_MULTIPLY: run(o, PS_STEP_MULTIPLY); break;
  default: run(o, o->op);
  }
}
