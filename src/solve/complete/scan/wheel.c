#include "solve/complete/scan/wheel.h"

#include <stdlib.h>

#include "number/modular.h"

enum { MOST_OFFSETS = 1 << 18 }; // 2 MB

ps_status ps_wheel_reset(ps_wheel *wheel, int64_t start, uint64_t span) {
  wheel->start = start, wheel->span = span, wheel->period = 1;
  wheel->offsets.record_size = wheel->spare.record_size = sizeof(uint64_t);
  wheel->offsets.count = wheel->spare.count = 0;
  return ps_list_push(&wheel->offsets, NULL);
}

void ps_wheel_free(ps_wheel *wheel) {
  ps_list_free(&wheel->offsets);
  ps_list_free(&wheel->spare);
}

uint64_t ps_wheel_growth(const ps_wheel *wheel, uint64_t modulus) {
  return modulus / ps_word_gcd((uint64_t)(wheel->period % modulus), modulus);
}

static int compare_offsets(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

static void swap_lists(ps_wheel *wheel, ps_uint128 period) {
  ps_list old = wheel->offsets;
  wheel->offsets = wheel->spare, wheel->spare = old;
  wheel->spare.count = 0, wheel->period = period;
}

// The Chinese remainder theorem, for moduli that may share a factor.
ps_status ps_wheel_restrict(ps_wheel *wheel, uint64_t modulus, const uint64_t *roots, int count) {
  if (wheel->period > wheel->span || wheel->offsets.count * (size_t)count > MOST_OFFSETS)
    return PS_OK;
  uint64_t period = (uint64_t)wheel->period, growth = ps_wheel_growth(wheel, modulus);
  uint64_t common = modulus / growth, inverse;
  ps_invmod(period / common, growth, &inverse);
  for (size_t i = 0; i < wheel->offsets.count; i++) {
    uint64_t offset = ps_wheel_offsets(wheel)[i];
    for (int k = 0; k < count; k++) {
      uint64_t gap = ps_submod(roots[k], offset % modulus, modulus);
      ps_uint128 joint = offset + (ps_uint128)period * ps_mulmod(gap / common, inverse, growth);
      if (gap % common == 0 && joint <= wheel->span)
        PS_TRY(ps_list_push(&wheel->spare, &(uint64_t){(uint64_t)joint}));
    }
  }
  if (wheel->spare.count > 1)
    qsort(wheel->spare.bytes, wheel->spare.count, sizeof(uint64_t), compare_offsets);
  swap_lists(wheel, (ps_uint128)period * growth);
  return PS_OK;
}

ps_status ps_wheel_sift(ps_wheel *wheel, uint64_t modulus, ps_offset_test test, void *context) {
  if (wheel->period > wheel->span || wheel->offsets.count == 0) return PS_OK;
  ps_uint128 period = wheel->period * ps_wheel_growth(wheel, modulus), base = 0;
  ps_uint128 end = period > wheel->span ? (ps_uint128)wheel->span + 1 : period;
  const uint64_t *offsets = ps_wheel_offsets(wheel);
  for (size_t i = 0; base + offsets[i] < end;) {
    uint64_t batch[PS_SIFT_BATCH];
    int count = 0;
    while (count < PS_SIFT_BATCH && base + offsets[i] < end) {
      batch[count++] = (uint64_t)base + offsets[i];
      if (++i == wheel->offsets.count) i = 0, base += wheel->period;
    }
    PS_TRY(test(context, batch, &count));
    for (int k = 0; k < count; k++) PS_TRY(ps_list_push(&wheel->spare, &batch[k]));
    if (wheel->spare.count > MOST_OFFSETS) {
      wheel->spare.count = 0;
      return PS_OK;
    }
  }
  swap_lists(wheel, period);
  return PS_OK;
}
