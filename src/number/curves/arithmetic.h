// Short names for the arithmetic of big integers, which the formulas of this folder are full of.
// The usual case, one word, is inline.
#ifndef PS_NUMBER_CURVES_ARITHMETIC_H
#define PS_NUMBER_CURVES_ARITHMETIC_H

#include "number/big.h"
#include "number/word.h"

static inline bool both_small(ps_big a, ps_big b) {
  return a.fraction == NULL && b.fraction == NULL;
}

static inline int sign_of(ps_big a) {
  return a.fraction == NULL ? (a.small > 0) - (a.small < 0) : ps_rational_sign(a);
}

static inline bool is_zero(ps_big a) { return a.fraction == NULL && a.small == 0; }
static inline bool is_one(ps_big a) { return a.fraction == NULL && a.small == 1; }

static inline ps_big plus(ps_arena *arena, ps_big a, ps_big b) {
  int64_t small;
  if (both_small(a, b) && !__builtin_add_overflow(a.small, b.small, &small))
    return ps_integer(small);
  return ps_big_add(arena, a, b);
}

static inline ps_big minus(ps_arena *arena, ps_big a, ps_big b) {
  int64_t small;
  if (both_small(a, b) && !__builtin_sub_overflow(a.small, b.small, &small))
    return ps_integer(small);
  return ps_big_subtract(arena, a, b);
}

static inline ps_big times(ps_arena *arena, ps_big a, ps_big b) {
  int64_t small;
  if (!both_small(a, b)) return ps_big_multiply(arena, a, b);
  if (!__builtin_mul_overflow(a.small, b.small, &small)) return ps_integer(small);
  return ps_big_from_wide(arena, (ps_int128)a.small * b.small);
}

static inline ps_big negated(ps_arena *arena, ps_big a) { return minus(arena, ps_integer(0), a); }
static inline ps_big squared(ps_arena *arena, ps_big a) { return times(arena, a, a); }

static inline ps_big scaled(ps_arena *arena, int64_t factor, ps_big a) {
  return times(arena, ps_integer(factor), a);
}

// a b + c
static inline ps_big times_plus(ps_arena *arena, ps_big a, ps_big b, ps_big c) {
  return plus(arena, times(arena, a, b), c);
}

// a b - c d
static inline ps_big cross(ps_arena *arena, ps_big a, ps_big b, ps_big c, ps_big d) {
  return minus(arena, times(arena, a, b), times(arena, c, d));
}

// a / b rounded down, for b other than 0.
static inline ps_big floored(ps_arena *arena, ps_big a, ps_big b) {
  if (!both_small(a, b) || a.small < 0 || b.small <= 0) return ps_big_floor(arena, a, b);
  return ps_integer(a.small / b.small);
}

static inline int compared(ps_big a, ps_big b) {
  return both_small(a, b) ? (a.small > b.small) - (a.small < b.small) : ps_big_compare(a, b);
}

// Whether b, which is not 0, divides a.
static inline bool divide_exactly(ps_arena *arena, ps_big a, ps_big b, ps_big *quotient) {
  if (both_small(a, b) && b.small != 0 && a.small != INT64_MIN) {
    *quotient = ps_integer(a.small / b.small);
    return a.small % b.small == 0;
  }
  *quotient = ps_big_floor(arena, a, b);
  return ps_rational_equal(times(arena, *quotient, b), a);
}

static inline ps_big *new_bigs(ps_arena *arena, int count) {
  return ps_arena_take(arena, (size_t)count * sizeof(ps_big));
}

#endif
