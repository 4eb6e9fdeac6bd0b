#include "arrays/order.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"

enum {
  CHAINS = 2 * PS_LANES, // independent comparisons, enough to hide their latency
  BLOCK = 1 << 12,       // values: few enough that looking through one block again costs nothing
  DIGIT_BITS = 11,       // a radix sort's counters then fit the first-level cache
  DIGITS = 1 << DIGIT_BITS,
  FEW = 64, // values, which are sorted by insertion
};

typedef struct {
  double least, greatest;
} bounds;

PS_KERNEL(bound_block, (const double *x, size_t n, bounds *found), (x, n, found)) {
  double least[CHAINS], greatest[CHAINS], poison[CHAINS] = {0};
  for (int k = 0; k < CHAINS; k++) least[k] = INFINITY, greatest[k] = -INFINITY;
  size_t i = 0;
  for (; i + CHAINS <= n; i += CHAINS)
    for (int k = 0; k < CHAINS; k++) {
      double value = x[i + (size_t)k];
      least[k] = value < least[k] ? value : least[k];
      greatest[k] = value > greatest[k] ? value : greatest[k];
      poison[k] += fabs(value); // NaN only if a value is
    }
  for (; i < n; i++) {
    least[0] = fmin(least[0], x[i]), greatest[0] = fmax(greatest[0], x[i]);
    poison[0] += fabs(x[i]);
  }
  *found = (bounds){INFINITY, -INFINITY};
  bool undefined = false;
  for (int k = 0; k < CHAINS; k++) {
    if (least[k] < found->least) found->least = least[k];
    if (greatest[k] > found->greatest) found->greatest = greatest[k];
    undefined |= isnan(poison[k]) != 0;
  }
  if (undefined) *found = (bounds){NAN, NAN};
}

// Also gives the starts of the first blocks that hold each bound.
static ps_status survey(const double *x, size_t n, bounds *all, size_t starts[2],
                        const ps_runtime *runtime) {
  *all = (bounds){INFINITY, -INFINITY};
  starts[0] = starts[1] = 0;
  for (size_t from = 0; from < n && !isnan(all->least); from += BLOCK) {
    if (from % PS_POLLED_ITEMS == PS_POLLED_ITEMS - BLOCK) PS_TRY(ps_poll(runtime->watch));
    bounds block;
    bound_block(runtime->avx2, x + from, ps_smaller(BLOCK, n - from), &block);
    if (!(block.least >= all->least)) all->least = block.least, starts[0] = from;
    if (!(block.greatest <= all->greatest)) all->greatest = block.greatest, starts[1] = from;
  }
  return PS_OK;
}

ps_status ps_array_extreme(const double *x, size_t n, bool greatest, size_t *place,
                           const ps_runtime *runtime) {
  bounds all;
  size_t starts[2];
  PS_TRY(survey(x, n, &all, starts, runtime));
  double wanted = greatest ? all.greatest : all.least;
  for (*place = starts[greatest]; *place + 1 < n && x[*place] != wanted && !isnan(x[*place]);)
    ++*place;
  return PS_OK;
}

ps_status ps_array_bounds(const double *x, size_t n, double *least, double *greatest,
                          const ps_runtime *runtime) {
  bounds all;
  size_t starts[2];
  PS_TRY(survey(x, n, &all, starts, runtime));
  *least = all.least, *greatest = all.greatest;
  return PS_OK;
}

// Unsigned integers in the order of the doubles.
static uint64_t key_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  if (isnan(x)) return UINT64_MAX;
  return bits >> 63 ? ~bits : bits | UINT64_C(1) << 63;
}

static size_t digit_of(double x, int shift) { return key_of(x) >> shift & (DIGITS - 1); }

static void sort_by_insertion(const double *x, size_t n, double *sorted) {
  for (size_t i = 0; i < n; i++) {
    size_t place = i;
    for (; place > 0 && key_of(sorted[place - 1]) > key_of(x[i]); place--)
      sorted[place] = sorted[place - 1];
    sorted[place] = x[i];
  }
}

// One pass of a radix sort. *moved is false if all have the same digit, as whole numbers often do.
static ps_status sort_by_digit(const double *from, size_t n, int shift, double *to, bool *moved,
                               const ps_watch *watch) {
  size_t places[DIGITS] = {0};
  for (size_t i = 0; i < n; i++) {
    if (i % PS_POLLED_ITEMS == 0) PS_TRY(ps_poll(watch));
    places[digit_of(from[i], shift)]++;
  }
  *moved = places[digit_of(from[0], shift)] < n;
  for (size_t digit = 0, before = 0; digit < DIGITS; digit++) {
    before += places[digit];
    places[digit] = before - places[digit];
  }
  for (size_t i = 0; *moved && i < n; i++) {
    if (i % PS_POLLED_ITEMS == 0) PS_TRY(ps_poll(watch));
    to[places[digit_of(from[i], shift)]++] = from[i];
  }
  return PS_OK;
}

ps_status ps_array_sort(const double *x, size_t n, double *sorted, const ps_watch *watch) {
  if (n <= FEW) {
    sort_by_insertion(x, n, sorted);
    return PS_OK;
  }
  double *spare = PS_NEW(double, n), *from = sorted, *to = spare;
  if (spare == NULL) return PS_NO_MEMORY;
  memcpy(sorted, x, n * sizeof *x); // a hook may change x, and the counts must stay true
  ps_status status = PS_OK;
  for (int shift = 0; shift < 64 && status == PS_OK; shift += DIGIT_BITS) {
    bool moved = false;
    status = sort_by_digit(from, n, shift, to, &moved, watch);
    if (moved) from = to, to = from == sorted ? spare : sorted;
  }
  if (from != sorted) memcpy(sorted, from, n * sizeof *x);
  free(spare);
  return status;
}
