// Discrete logarithms modulo a word.
#ifndef PS_NUMBER_LOGARITHM_H
#define PS_NUMBER_LOGARITHM_H

#include <stdint.h>

#include "base/watch.h"

// The t with base^t = value: `first` and every `order`-th after it.
typedef struct {
  bool found;
  uint64_t first, order;
  double work; // estimated nanoseconds
} ps_exponents;

#define PS_LOGARITHM_STEP 15.0 // nanoseconds; n candidates take about 2 sqrt(n) steps

// For a base that is prime to m, and a value below m. It looks only for a t up to `last`.
// PS_OUT_OF_RANGE says that this would take over a second, and that a lower `last` would do.
ps_status ps_word_logarithm(uint64_t base, uint64_t value, uint64_t m, uint64_t last,
                            const ps_watch *watch, ps_exponents *logarithm);

#endif
