#include "number/powers.h"

#include "base/lanes.h"
#include "number/montgomery.h"

enum { LANES = 4 }; // a product takes three times as long to finish as to issue

// One factor of a Montgomery product need not be reduced. So where base * modulus fits a word, a
// step from x to x^2 base is one product, and the base needs no conversion.
PS_INLINE void raise_lanes(bool small_bases, uint64_t *values, const uint64_t *exponents,
                           const uint64_t *moduli) {
  ps_montgomery m[LANES];
  uint64_t power[LANES], base[LANES], any = 0;
  PS_UNROLLED for (int k = 0; k < LANES; k++) {
    m[k] = ps_montgomery_of(moduli[k] >> __builtin_ctzll(moduli[k]));
    base[k] = small_bases ? values[k] : ps_montgomery_form(m[k], values[k]);
    power[k] = m[k].one;
    any |= exponents[k];
  }
  for (int bit = ps_word_bits(any) - 1; bit >= 0; bit--) {
    PS_UNROLLED for (int k = 0; k < LANES; k++) {
      uint64_t x = power[k], unit = small_bases ? 1 : m[k].one;
      uint64_t factor = unit ^ ((unit ^ base[k]) & -(exponents[k] >> bit & 1));
      power[k] = ps_montgomery_product(
          m[k], x, small_bases ? x * factor : ps_montgomery_product(m[k], x, factor));
    }
  }
  for (int k = 0; k < LANES; k++)
    values[k] = ps_join_even_part(m[k], ps_montgomery_product(m[k], power[k], 1), values[k],
                                  exponents[k], moduli[k]);
}

void ps_powmods(uint64_t *values, const uint64_t *exponents, const uint64_t *moduli, int count) {
  int i = 0;
  for (; i + LANES <= count; i += LANES) {
    uint64_t bases = 0, sizes = 0;
    for (int k = i; k < i + LANES; k++) bases |= values[k], sizes |= moduli[k];
    if (ps_word_bits(bases) + ps_word_bits(sizes) <= 64)
      raise_lanes(true, values + i, exponents + i, moduli + i);
    else
      raise_lanes(false, values + i, exponents + i, moduli + i);
  }
  for (; i < count; i++) values[i] = ps_powmod(values[i], exponents[i], moduli[i]);
}
