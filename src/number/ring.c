#include "number/ring.h"

#include <string.h>

#include "number/limbs.h"
#include "number/montgomery.h"

enum {
  WORK_PER_POLL = 1 << 18, // about 0.2 ms
  LEAST_FOLDING_LIMBS = 4, // below that Montgomery's reduction is as fast
  WINDOW_BITS = 4,         // within a tenth of the best from 100 to 5000 bits
};

// Whether the modulus is within a word of a power of two.
static bool can_fold(ps_ring *ring) {
  ps_natural n = ring->modulus;
  if (n.size < LEAST_FOLDING_LIMBS) return false;
  uint64_t top = n.limbs[n.size - 1], fill = n.limbs[0] >> 63 != 0 ? UINT64_MAX : 0;
  for (int i = 1; i < n.size - 1; i++)
    if (n.limbs[i] != fill) return false;
  ring->gap = (int64_t)-n.limbs[0];
  ring->bits = ps_natural_bits(n) - (fill == 0);
  return n.limbs[0] != UINT64_C(1) << 63 && (top & (fill == 0 ? top - 1 : top + 1)) == 0;
}

void ps_ring_open(ps_ring *ring, ps_arena *arena, ps_natural modulus, const ps_watch *watch) {
  size_t bytes = (2 * (size_t)modulus.size + 6) * sizeof(uint64_t);
  *ring = (ps_ring){.arena = arena,
                    .watch = watch,
                    .modulus = modulus,
                    .product = ps_arena_take(arena, bytes),
                    .spare = ps_arena_take(arena, bytes),
                    .next_poll = WORK_PER_POLL};
  if (can_fold(ring)) {
    ring->kind = PS_RING_FOLDING;
  } else if (ps_natural_bit(modulus, 0)) {
    ring->kind = PS_RING_MONTGOMERY;
    ring->inverse = ps_word_inverse(modulus.limbs[0]);
    ring->inverse *= 2 - ps_natural_low_bits(modulus) * ring->inverse;
  }
}

uint64_t *ps_ring_element(ps_ring *ring, ps_natural value) {
  int size = ring->modulus.size;
  if (ring->kind == PS_RING_MONTGOMERY) value = ps_natural_shift(ring->arena, value, 64 * size);
  ps_natural_divide(ring->arena, value, ring->modulus, &value);
  return ps_natural_copy(ring->arena, value, size);
}

uint64_t *ps_ring_word(ps_ring *ring, uint64_t value) {
  return ps_ring_element(ring, ps_natural_from(ring->arena, value));
}

void ps_ring_copy(const ps_ring *ring, uint64_t *to, const uint64_t *a) {
  memmove(to, a, (size_t)ring->modulus.size * sizeof *to);
}

bool ps_ring_equal(const ps_ring *ring, const uint64_t *a, const uint64_t *b) {
  return ps_limbs_compare(a, b, ring->modulus.size) == 0;
}

// Two limbs are the usual case, and calls to the limbs' own functions would triple their cost.
static ps_uint128 wide(const uint64_t *a) { return (ps_uint128)a[1] << 64 | a[0]; }
static void set_wide(uint64_t *to, ps_uint128 a) {
  to[0] = (uint64_t)a, to[1] = (uint64_t)(a >> 64);
}

static void subtract_wide(const ps_ring *ring, uint64_t *to, ps_uint128 a, ps_uint128 b) {
  set_wide(to, a - b + (wide(ring->modulus.limbs) & -(ps_uint128)(a < b)));
}

static inline ps_uint128 high_product(ps_uint128 a, ps_uint128 b) {
  ps_uint128 a_low = (uint64_t)a, b_low = (uint64_t)b;
  ps_uint128 left = (a >> 64) * b_low + (a_low * b_low >> 64);
  ps_uint128 right = a_low * (b >> 64) + (uint64_t)left;
  return (a >> 64) * (b >> 64) + (left >> 64) + (right >> 64);
}

static void multiply_wide(const ps_ring *ring, uint64_t *to, ps_uint128 a, ps_uint128 b) {
  ps_uint128 n = wide(ring->modulus.limbs);
  subtract_wide(ring, to, high_product(a, b), high_product(a * b * ring->inverse, n));
}

// For a value below twice the modulus.
static void take_modulus(ps_natural n, uint64_t *a, uint64_t carry) {
  if (carry != 0 || ps_limbs_compare(a, n.limbs, n.size) >= 0)
    ps_limbs_subtract(a, a, n.size, n.limbs, n.size);
}

void ps_ring_add(const ps_ring *ring, uint64_t *to, const uint64_t *a, const uint64_t *b) {
  ps_natural n = ring->modulus;
  if (n.size == 2)
    subtract_wide(ring, to, wide(a), wide(n.limbs) - wide(b));
  else
    take_modulus(n, to, ps_limbs_add(to, a, n.size, b, n.size));
}

void ps_ring_subtract(const ps_ring *ring, uint64_t *to, const uint64_t *a, const uint64_t *b) {
  ps_natural n = ring->modulus;
  if (n.size == 2)
    subtract_wide(ring, to, wide(a), wide(b));
  else if (ps_limbs_subtract(to, a, n.size, b, n.size) != 0)
    ps_limbs_add(to, to, n.size, n.limbs, n.size);
}

// Each limb that is cleared keeps the carry, and the carries are added at the end.
static void reduce_montgomery(ps_ring *ring, uint64_t *to) {
  ps_natural n = ring->modulus;
  uint64_t *x = ring->product;
  for (int i = 0; i < n.size; i++)
    x[i] = ps_limbs_add_multiple(x + i, n.limbs, n.size, x[i] * -(uint64_t)ring->inverse);
  take_modulus(n, to, ps_limbs_add(to, x + n.size, n.size, x, n.size));
}

// high 2^bits + low is low + high gap. A negative result is kept as its size and a sign.
static void reduce_folding(ps_ring *ring, uint64_t *to) {
  ps_natural n = ring->modulus;
  uint64_t *x = ring->product, *high = ring->spare, *folded = ring->spare;
  uint64_t gap = ps_word_magnitude(ring->gap);
  int whole = ring->bits / 64, part = ring->bits % 64, length = n.size + 2;
  bool negative = false;
  for (int size = 2 * n.size; ps_natural_bits(ps_natural_of_limbs(x, size)) > ring->bits;
       size = length) {
    int high_size = ps_limbs_trimmed(x, size) - whole;
    ps_limbs_shift_down(high, x + whole, high_size, part);
    high_size = ps_limbs_trimmed(high, high_size);
    x[whole] &= (UINT64_C(1) << part) - 1;
    memset(x + whole + 1, 0, (size_t)(length - whole - 1) * sizeof *x);
    if (gap != 1) {
      folded = high + length;
      ps_limbs_multiply(folded, high, high_size, &gap, 1);
      high_size++;
    }
    if (ring->gap >= 0) {
      ps_limbs_add(x, x, length, folded, high_size);
    } else if (ps_limbs_subtract(x, x, length, folded, high_size) != 0) {
      const uint64_t one = 1;
      for (int i = 0; i < length; i++) x[i] = ~x[i];
      ps_limbs_add(x, x, length, &one, 1);
      negative = !negative;
    }
  }
  take_modulus(n, x, 0);
  if (negative && ps_limbs_trimmed(x, n.size) > 0) ps_limbs_subtract(x, n.limbs, n.size, x, n.size);
  ps_ring_copy(ring, to, x);
}

void ps_ring_multiply(ps_ring *ring, uint64_t *to, const uint64_t *a, const uint64_t *b) {
  ps_natural n = ring->modulus;
  ring->work += (uint64_t)n.size * (uint64_t)(n.size + 4); // the 4 is for calls and carries
  if (n.size == 2 && ring->kind == PS_RING_MONTGOMERY) {
    multiply_wide(ring, to, wide(a), wide(b));
    return;
  }
  ps_limbs_multiply(ring->product, a, n.size, b, n.size);
  if (ring->kind == PS_RING_MONTGOMERY) {
    reduce_montgomery(ring, to);
  } else if (ring->kind == PS_RING_FOLDING) {
    reduce_folding(ring, to);
  } else {
    ps_limbs_divide(ring->spare, ring->product, 2 * n.size, n.limbs, n.size);
    ps_ring_copy(ring, to, ring->product);
  }
}

ps_natural ps_ring_value(ps_ring *ring, const uint64_t *a) {
  ps_natural one = ps_natural_from(ring->arena, 1);
  uint64_t *value = ps_natural_copy(ring->arena, one, ring->modulus.size);
  if (value == NULL) return one;
  ps_ring_multiply(ring, value, value, a);
  return ps_natural_of_limbs(value, ring->modulus.size);
}

ps_status ps_ring_poll(ps_ring *ring) {
  if (ring->work < ring->next_poll) return PS_OK;
  ring->next_poll = ring->work + WORK_PER_POLL;
  return ps_poll(ring->watch);
}

// A product with 2 is a sum.
static ps_status power_of_two(ps_ring *ring, ps_natural exponent, uint64_t *power) {
  for (int bit = ps_natural_bits(exponent) - 1; bit >= 0; bit--) {
    ps_ring_multiply(ring, power, power, power);
    if (ps_natural_bit(exponent, bit)) ps_ring_add(ring, power, power, power);
    PS_TRY(ps_ring_poll(ring));
  }
  return PS_OK;
}

// Left to right, by windows of bits that end in a 1.
ps_status ps_ring_power(ps_ring *ring, ps_natural base, ps_natural exponent, uint64_t **power) {
  uint64_t *x = *power = ps_ring_word(ring, 1);
  if (ring->arena->failed) return PS_NO_MEMORY;
  if (base.size == 1 && base.limbs[0] == 2) return power_of_two(ring, exponent, x);
  int size = ring->modulus.size, odd_count = 1 << (WINDOW_BITS - 1);
  uint64_t *square = ps_ring_element(ring, base);
  uint64_t *odd_powers = ps_arena_take(ring->arena, (size_t)(odd_count * size) * sizeof *x);
  if (ring->arena->failed) return PS_NO_MEMORY;
  ps_ring_copy(ring, odd_powers, square);
  ps_ring_multiply(ring, square, square, square);
  for (int i = 1; i < odd_count; i++)
    ps_ring_multiply(ring, odd_powers + i * size, odd_powers + (i - 1) * size, square);
  for (int bit = ps_natural_bits(exponent) - 1; bit >= 0;) {
    int last = !ps_natural_bit(exponent, bit) ? bit
               : bit >= WINDOW_BITS           ? bit - WINDOW_BITS + 1
                                              : 0;
    while (last < bit && !ps_natural_bit(exponent, last)) last++;
    int window = 0;
    for (; bit >= last; bit--) {
      window = 2 * window + ps_natural_bit(exponent, bit);
      ps_ring_multiply(ring, x, x, x);
    }
    if (window != 0) ps_ring_multiply(ring, x, x, odd_powers + window / 2 * size);
    PS_TRY(ps_ring_poll(ring));
  }
  return PS_OK;
}
