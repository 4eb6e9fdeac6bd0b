// Fourier transforms of 2, 3, 4 and 5 points, four at a time.
#ifndef PS_HARMONIC_BUTTERFLY_H
#define PS_HARMONIC_BUTTERFLY_H

#include "harmonic/phase.h"

enum { PS_MAX_RADIX = 5 };

// Four complex numbers: one cache line.
typedef struct {
  ps_lanes re, im;
} ps_block;

PS_INLINE ps_block block_add(ps_block a, ps_block b) {
  return (ps_block){a.re + b.re, a.im + b.im};
}

PS_INLINE ps_block block_subtract(ps_block a, ps_block b) {
  return (ps_block){a.re - b.re, a.im - b.im};
}

PS_INLINE ps_block block_scale(ps_block a, double factor) {
  return (ps_block){a.re * factor, a.im * factor};
}

// Sets *minus to a - ib and *plus to a + ib.
PS_INLINE void block_cross(ps_block a, ps_block b, ps_block *minus, ps_block *plus) {
  *minus = (ps_block){a.re + b.im, a.im - b.re};
  *plus = (ps_block){a.re - b.im, a.im + b.re};
}

PS_INLINE void butterfly_2(ps_block *v) {
  ps_block sum = block_add(v[0], v[1]);
  v[1] = block_subtract(v[0], v[1]);
  v[0] = sum;
}

PS_INLINE void butterfly_3(ps_block *v) {
  const double sine = 0.86602540378443864676;
  ps_block sum = block_add(v[1], v[2]), difference = block_subtract(v[1], v[2]);
  block_cross(block_add(v[0], block_scale(sum, -0.5)), block_scale(difference, sine), v + 1, v + 2);
  v[0] = block_add(v[0], sum);
}

PS_INLINE void butterfly_4(ps_block *v) {
  ps_block even = block_add(v[0], v[2]), odd = block_add(v[1], v[3]);
  block_cross(block_subtract(v[0], v[2]), block_subtract(v[1], v[3]), v + 1, v + 3);
  v[0] = block_add(even, odd);
  v[2] = block_subtract(even, odd);
}

PS_INLINE ps_block block_mix(ps_block a, double of_a, ps_block b, double of_b) {
  return block_add(block_scale(a, of_a), block_scale(b, of_b));
}

PS_INLINE void butterfly_5(ps_block *v) {
  const double cos_1 = 0.30901699437494742410, cos_2 = -0.80901699437494742410;
  const double sin_1 = 0.95105651629515357212, sin_2 = 0.58778525229247312917;
  ps_block sum_1 = block_add(v[1], v[4]), difference_1 = block_subtract(v[1], v[4]);
  ps_block sum_2 = block_add(v[2], v[3]), difference_2 = block_subtract(v[2], v[3]);
  block_cross(block_add(v[0], block_mix(sum_1, cos_1, sum_2, cos_2)),
              block_mix(difference_1, sin_1, difference_2, sin_2), v + 1, v + 4);
  block_cross(block_add(v[0], block_mix(sum_1, cos_2, sum_2, cos_1)),
              block_mix(difference_1, sin_2, difference_2, -sin_1), v + 2, v + 3);
  v[0] = block_add(v[0], block_add(sum_1, sum_2));
}

// In place. Call it with a constant radix, so that v stays in registers.
PS_INLINE void butterfly(ps_block *v, size_t radix) {
  switch (radix) {
  case 2: butterfly_2(v); break;
  case 3: butterfly_3(v); break;
  case 4: butterfly_4(v); break;
  default: butterfly_5(v);
  }
}

#endif
