// The curves and stages of ecm.c, on values that stay in registers.
#include "number/word_ecm.h"

#include "number/small_primes.h"

enum { STRIDE = 60, SECOND_BOUND = 25 }; // the second, times the first bound, takes half as long

typedef struct {
  uint64_t x, z;
} point;

typedef struct {
  ps_montgomery m;
  uint64_t a24;
} curve;

static inline uint64_t times(curve c, uint64_t a, uint64_t b) {
  return ps_montgomery_product(c.m, a, b);
}
static inline uint64_t plus(curve c, uint64_t a, uint64_t b) { return ps_addmod(a, b, c.m.n); }
static inline uint64_t minus(curve c, uint64_t a, uint64_t b) {
  return a - b + (c.m.n & -(uint64_t)(a < b));
}
static inline uint64_t squared(curve c, uint64_t a) { return times(c, a, a); }

static inline point twice(curve c, point p) {
  uint64_t s = squared(c, plus(c, p.x, p.z)), t = squared(c, minus(c, p.x, p.z)),
           u = minus(c, s, t);
  return (point){times(c, s, t), times(c, u, plus(c, t, times(c, u, c.a24)))};
}

static inline point sum(curve c, point p, point q, point difference) {
  uint64_t u = times(c, minus(c, p.x, p.z), plus(c, q.x, q.z)),
           v = times(c, plus(c, p.x, p.z), minus(c, q.x, q.z));
  return (point){times(c, difference.z, squared(c, plus(c, u, v))),
                 times(c, difference.x, squared(c, minus(c, u, v)))};
}

static point multiple(curve c, point p, uint64_t k) {
  point pair[2] = {p, twice(c, p)};
  for (int bit = ps_word_bits(k) - 2; bit >= 0; bit--) {
    bool set = k >> bit & 1;
    point mixed = sum(c, pair[0], pair[1], p);
    pair[set] = twice(c, pair[set]);
    pair[!set] = mixed;
  }
  return pair[0];
}

static point first_stage(curve c, point p, uint64_t bound) {
  for (uint64_t power = 1; power < bound; power *= 2) p = twice(c, p);
  uint64_t k = 1;
  for (const ps_small_prime *q = ps_small_primes; q->prime <= bound; q++) {
    if (k > UINT64_MAX / bound) p = multiple(c, p, k), k = 1;
    for (uint64_t power = q->prime; power <= bound; power *= q->prime) k *= q->prime;
  }
  return multiple(c, p, k);
}

static uint64_t second_stage(curve c, point p, uint64_t bound) {
  static const int residues[] = {1, 7, 11, 13, 17, 19, 23, 29};
  point odd[STRIDE / 4 + 1] = {p}, two = twice(c, p); // odd[i] is (2 i + 1) p
  for (int i = 1; i <= STRIDE / 4; i++) odd[i] = sum(c, odd[i - 1], two, odd[i > 1 ? i - 2 : 0]);
  point stride = twice(c, twice(c, odd[STRIDE / 8])), giant = stride, next = twice(c, stride);
  uint64_t products[2] = {p.z, 1};
  for (uint64_t k = 1; k <= bound / STRIDE; k++) {
    for (int i = 0; i < 8; i++) {
      point baby = odd[residues[i] / 2];
      products[i % 2] =
          times(c, products[i % 2], minus(c, times(c, giant.x, baby.z), times(c, giant.z, baby.x)));
    }
    point after = sum(c, next, stride, giant);
    giant = next, next = after;
  }
  return times(c, products[0], products[1]);
}

uint64_t ps_word_ecm(ps_montgomery m, int number) {
  // The bound rises to what suits the square root, since most numbers have a smaller factor.
  uint64_t best = (uint64_t)(ps_word_bits(m.n) - 34) * 5, bound = 20 + 16 * (uint64_t)number;
  uint64_t sigma = 6 + (uint64_t)number, u = sigma * sigma - 5, v = 4 * sigma, inverse;
  if (bound > best) bound = best > 20 ? best : 20;
  uint64_t bottom = ps_mulmod(16 * u * v, u * u, m.n),
           top = ps_mulmod((u - v) * (u - v), (u - v) * (3 * u + v), m.n);
  if (!ps_invmod(bottom, m.n, &inverse)) return ps_word_gcd(bottom, m.n);
  curve c = {m, ps_montgomery_form(m, ps_submod(0, ps_mulmod(top, inverse, m.n), m.n))};
  point p = first_stage(c, (point){ps_mulmod(u * u, u, m.n), ps_mulmod(v * v, v, m.n)}, bound);
  uint64_t divisor = ps_word_gcd(second_stage(c, p, SECOND_BOUND * bound), m.n);
  return divisor < m.n ? divisor : ps_word_gcd(p.z, m.n);
}
