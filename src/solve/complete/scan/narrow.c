// The loops of the common steps, in 64 bits.
#include "base/lanes.h"
#include "solve/complete/scan/kernels.h"

#define EXACT_DOUBLES 0x1p53

#define EACH_LANE(value)                                                                           \
  for (int i = 0; i < count; i++) y[i] = (value)

// A division of doubles is several times as fast as one of words.
PS_INLINE void divide(const ps_operation *o, int op, bool by_doubles) {
  const int64_t *a = o->x[op == PS_FN_divides]->low, *b = o->x[op != PS_FN_divides]->low;
  int64_t *y = o->y->low;
  for (int i = 0, count = o->count; i < count; i++) {
    if (b[i] == 0) {
      y[i] = a[i] == 0;
      if (op != PS_FN_divides) ps_flaw(o->y, i, PS_LANE_UNDEFINED);
      continue;
    }
    int64_t quotient = by_doubles ? (int64_t)((double)a[i] / (double)b[i]) : a[i] / b[i];
    int64_t rest = a[i] - quotient * b[i], over = -(int64_t)((rest != 0) & ((rest ^ b[i]) < 0));
    y[i] = op == PS_FN_divides ? rest == 0
           : op == PS_FN_mod   ? rest + (b[i] & over)
                               : quotient + over;
    if (op == PS_STEP_QUOTIENT && rest != 0) ps_flaw(o->y, i, PS_LANE_UNDEFINED);
  }
}

// Below 2^53 the quotient of doubles never rounds up to an integer, so it truncates rightly.
PS_INLINE void division(const ps_operation *o, int op) {
  if (ps_max(o->x[0]->size, o->x[1]->size) < EXACT_DOUBLES)
    divide(o, op, true);
  else
    divide(o, op, false);
  o->y->size = op == PS_FN_divides ? 1 : o->x[op == PS_FN_mod]->size;
}

// For one exponent in all lanes.
static bool power(const ps_operation *o) {
  const int64_t *a = o->x[0]->low, exponent = o->x[1]->low[0];
  int64_t *y = o->y->low;
  int count = o->count;
  if (!o->x[1]->is_single || exponent <= 0) return false;
  EACH_LANE(a[i]);
  for (int bit = ps_word_bits((uint64_t)exponent) - 2; bit >= 0; bit--) {
    if (exponent >> bit & 1)
      EACH_LANE(y[i] * y[i] * a[i]);
    else
      EACH_LANE(y[i] * y[i]);
  }
  return true;
}

static bool is_square(int64_t n) {
  uint64_t root = (uint64_t)(int64_t)(sqrt(fabs((double)n)) + 0.5);
  return root * root == (uint64_t)n && n >= 0;
}

static bool is_constant(const ps_column *x, int64_t value) {
  return x->is_single && x->low[0] == value;
}

// A function's own routine, for one or two arguments.
static void call(const ps_operation *o) {
  ps_column *y = o->y;
  ps_tables *tables = o->tables;
  ps_word_result (*word)(ps_cursor *, const int64_t *, int64_t *) =
      ps_tables_serve(o->op) ? NULL : ps_function_at(o->op)->word;
  const int64_t *a = o->x[0]->low, *b = o->x[o->arity - 1]->low;
  uint64_t bits = 1;
  for (int i = 0; i < o->count; i++) {
    int64_t x[PS_MAX_OPERANDS] = {a[i], b[i]};
    ps_word_result result = ps_flaw_at(y, i) != 0 ? PS_WORD_UNDEFINED
                            : word != NULL        ? word(NULL, x, &y->low[i])
                                                  : ps_tables_call(tables, o->op, x, &y->low[i]);
    if (result != PS_WORD_EXACT)
      ps_flaw(y, i, result == PS_WORD_UNDEFINED ? PS_LANE_UNDEFINED : PS_LANE_UNKNOWN);
    y->high[i] = -(y->low[i] < 0);
    bits |= ps_word_magnitude(y->low[i]);
  }
  y->size = (double)bits;
}

static bool ring_operation(const ps_operation *o) {
  const int64_t *a = o->x[0]->low, *b = o->x[1]->low;
  int64_t *y = o->y->low;
  int count = o->count;
  o->y->size = o->y->bound;
  if (!ps_is_narrow(o->y)) return false;
  switch (o->op) {
  case PS_STEP_ADD: EACH_LANE(a[i] + b[i]); return true;
  case PS_STEP_SUBTRACT: EACH_LANE(a[i] - b[i]); return true;
  case PS_STEP_MULTIPLY: EACH_LANE(a[i] * b[i]); return true;
  default: return power(o);
  }
}

bool ps_narrow_kernel(const ps_operation *o) {
  if (o->op >= PS_STEP_ADD && o->op <= PS_STEP_POWER) return ring_operation(o);
  const ps_column *first = o->x[0], *last = o->x[o->arity - 1];
  const int64_t *a = first->low, *b = last->low;
  int64_t *y = o->y->low;
  int count = o->count;
  o->y->size = 1;
  switch (o->op) {
  case PS_STEP_IS_ZERO: EACH_LANE(a[i] == 0); return true;
  case PS_STEP_IS_NEGATIVE: EACH_LANE(a[i] < 0); return true;
  case PS_FN_sign: EACH_LANE((a[i] > 0) - (a[i] < 0)); return true;
  case PS_FN_is_square: EACH_LANE(is_square(a[i])); return true;
  case PS_FN_is_prime: ps_prime_map_test(&o->tables->worker->primes, a, count, y); return true;
  case PS_FN_mod: division(o, PS_FN_mod); return true;
  case PS_FN_floor_divide: division(o, PS_FN_floor_divide); return true;
  case PS_FN_divides: division(o, PS_FN_divides); return true;
  case PS_STEP_QUOTIENT: division(o, PS_STEP_QUOTIENT); return true;
  case PS_FN_factorial: return false; // its values soon pass a word
  case PS_FN_abs: EACH_LANE(a[i] < 0 ? -a[i] : a[i]); break;
  case PS_FN_min: EACH_LANE(a[i] < b[i] ? a[i] : b[i]); break;
  case PS_FN_max: EACH_LANE(a[i] > b[i] ? a[i] : b[i]); break;
  default:
    if ((o->arity > 1 && !is_constant(last, 1)) ||
        !ps_tables_look_up(o->tables, o->op, first, count, o->y))
      call(o);
    return true;
  }
  o->y->size = ps_max(first->size, last->size);
  return true;
}
