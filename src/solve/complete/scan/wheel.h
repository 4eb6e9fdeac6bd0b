// What is left of a range of integers: start + offset + k period, up to start + span.
#ifndef PS_SOLVE_COMPLETE_SCAN_WHEEL_H
#define PS_SOLVE_COMPLETE_SCAN_WHEEL_H

#include "base/list.h"
#include "number/word.h"

typedef struct {
  int64_t start;
  uint64_t span;
  ps_uint128 period; // past the span, the offsets are all that is left
  ps_list offsets;   // rising, and below the period
  ps_list spare;
} ps_wheel;

ps_status ps_wheel_reset(ps_wheel *wheel, int64_t start, uint64_t span); // it may start zeroed
void ps_wheel_free(ps_wheel *wheel);

static inline const uint64_t *ps_wheel_offsets(const ps_wheel *wheel) {
  return (const uint64_t *)wheel->offsets.bytes;
}

static inline int64_t ps_wheel_at(const ps_wheel *wheel, uint64_t offset) {
  return (int64_t)((uint64_t)wheel->start + offset);
}

static inline double ps_wheel_turns(const ps_wheel *wheel) {
  return wheel->period > wheel->span ? 1
                                     : ((double)wheel->span + 1) / (double)(uint64_t)wheel->period;
}

static inline double ps_wheel_size(const ps_wheel *wheel) {
  return (double)wheel->offsets.count * ps_wheel_turns(wheel);
}

// How many times as long the period becomes if it is to be a multiple of the modulus.
uint64_t ps_wheel_growth(const ps_wheel *wheel, uint64_t modulus);

// These two only ever leave more than they should: they do nothing once the period passes the span,
// or if the offsets would be too many.

// Keeps the offsets that are one of the roots modulo `modulus`.
ps_status ps_wheel_restrict(ps_wheel *wheel, uint64_t modulus, const uint64_t *roots, int count);

// Keeps those that pass a test with that period. It is given at most PS_SIFT_BATCH rising offsets,
// and leaves *count of them in place.
enum { PS_SIFT_BATCH = 256 };
typedef ps_status (*ps_offset_test)(void *context, uint64_t *offsets, int *count);
ps_status ps_wheel_sift(ps_wheel *wheel, uint64_t modulus, ps_offset_test test, void *context);

#endif
