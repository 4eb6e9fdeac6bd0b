// Montgomery's curves in Suyama's family, on x and z alone, with the standard continuation.
#include "number/ecm.h"

#include "number/euclid.h"
#include "number/primality.h"
#include "number/ring.h"

enum {
  FIRST_BOUND = 12,   // low enough to part factors just past trial division
  BOUND_GROWTH = 8,   // each curve raises the first bound by this part,
  LAST_BOUND = 11000, // up to the best one for 64-bit factors
  SECOND_BOUND = 50,  // times the first: the two stages then take about as long
  STRIDE = 210,       // of the second stage, in which 24 residues up to half are prime to it
  RESIDUES = 24,
  MOST_WORK = 1 << 30, // about 1.5 s, and 250 curves at 128 bits
};

typedef struct {
  uint64_t *x, *z;
} point;

typedef struct {
  ps_ring ring;
  point a24; // (A + 2) / 4, as a fraction
  point base, next, saved, stride, giant[2], baby[RESIDUES];
  uint64_t *s, *t, *u, *v, *product;
} curve;

static point new_point(ps_ring *ring) {
  return (point){ps_ring_word(ring, 0), ps_ring_word(ring, 0)};
}

static void copy(curve *c, point to, point p) {
  ps_ring_copy(&c->ring, to.x, p.x);
  ps_ring_copy(&c->ring, to.z, p.z);
}

static void twice(curve *c, point to, point p) {
  ps_ring *r = &c->ring;
  ps_ring_add(r, c->s, p.x, p.z), ps_ring_multiply(r, c->s, c->s, c->s);
  ps_ring_subtract(r, c->t, p.x, p.z), ps_ring_multiply(r, c->t, c->t, c->t);
  ps_ring_subtract(r, c->u, c->s, c->t);
  ps_ring_multiply(r, c->t, c->t, c->a24.z);
  ps_ring_multiply(r, to.x, c->s, c->t);
  ps_ring_multiply(r, c->s, c->u, c->a24.x), ps_ring_add(r, c->s, c->s, c->t);
  ps_ring_multiply(r, to.z, c->s, c->u);
}

static void add(curve *c, point to, point p, point q, point difference) {
  ps_ring *r = &c->ring;
  ps_ring_subtract(r, c->s, p.x, p.z), ps_ring_add(r, c->t, q.x, q.z);
  ps_ring_multiply(r, c->u, c->s, c->t);
  ps_ring_add(r, c->s, p.x, p.z), ps_ring_subtract(r, c->t, q.x, q.z);
  ps_ring_multiply(r, c->v, c->s, c->t);
  ps_ring_add(r, c->s, c->u, c->v), ps_ring_multiply(r, c->s, c->s, c->s);
  ps_ring_subtract(r, c->t, c->u, c->v), ps_ring_multiply(r, c->t, c->t, c->t);
  ps_ring_multiply(r, c->t, c->t, difference.x);
  ps_ring_multiply(r, to.x, c->s, difference.z);
  ps_ring_copy(r, to.z, c->t);
}

// Montgomery's ladder, for k >= 1.
static void multiply(curve *c, point to, point p, uint64_t k) {
  point pair[2] = {to, c->next};
  copy(c, c->saved, p);
  copy(c, to, p);
  twice(c, c->next, to);
  for (int bit = ps_word_bits(k) - 2; bit >= 0; bit--) {
    bool set = k >> bit & 1;
    add(c, pair[!set], pair[0], pair[1], c->saved);
    twice(c, pair[set], pair[set]);
  }
}

// With u = sigma^2 - 5 and v = 4 sigma, the curve's order is a multiple of 12.
static void choose(curve *c, uint64_t sigma) {
  ps_arena *arena = c->ring.arena;
  ps_uint128 u = sigma * sigma - 5, v = 4 * sigma, gap = u - v;
  ps_uint128 values[] = {u * u * u, v * v * v, gap * gap * gap * (3 * u + v), 16 * u * u * u * v};
  uint64_t *places[] = {c->base.x, c->base.z, c->a24.x, c->a24.z};
  for (int i = 0; i < 4; i++) {
    const uint64_t *element = ps_ring_element(&c->ring, ps_natural_from(arena, values[i]));
    if (element != NULL) ps_ring_copy(&c->ring, places[i], element);
  }
  ps_ring_subtract(&c->ring, c->s, c->s, c->s);
  ps_ring_subtract(&c->ring, c->a24.x, c->s, c->a24.x); // the formula has (v - u)^3
}

static ps_status first_stage(curve *c, uint64_t bound) {
  for (uint64_t prime = 2; prime <= bound; prime++) {
    if (!ps_word_is_prime(prime)) continue;
    uint64_t power = prime;
    while (power * prime <= bound) power *= prime;
    multiply(c, c->base, c->base, power);
    PS_TRY(ps_ring_poll(&c->ring));
  }
  return PS_OK;
}

// If the order left is k STRIDE +- j, the points k STRIDE and j have one x modulo the factor.
static ps_status second_stage(curve *c, uint64_t bound) {
  ps_ring *r = &c->ring;
  for (uint64_t j = 1, count = 0; count < RESIDUES; j += 2)
    if (ps_word_gcd(j, STRIDE) == 1) multiply(c, c->baby[count++], c->base, j);
  multiply(c, c->stride, c->base, STRIDE);
  copy(c, c->giant[1], c->stride);
  twice(c, c->giant[0], c->stride);
  ps_ring_copy(r, c->product, c->base.z);
  for (uint64_t k = 1; k <= bound / STRIDE; k++) {
    point giant = c->giant[k % 2];
    for (int i = 0; i < RESIDUES; i++) {
      ps_ring_multiply(r, c->s, giant.x, c->baby[i].z);
      ps_ring_multiply(r, c->t, giant.z, c->baby[i].x);
      ps_ring_subtract(r, c->s, c->s, c->t);
      ps_ring_multiply(r, c->product, c->product, c->s);
    }
    add(c, giant, c->giant[(k + 1) % 2], c->stride, giant);
    PS_TRY(ps_ring_poll(r));
  }
  return PS_OK;
}

static void open_curve(curve *c, ps_arena *arena, ps_natural n, const ps_watch *watch) {
  ps_ring_open(&c->ring, arena, n, watch);
  point *points[] = {&c->a24, &c->base, &c->next, &c->saved, &c->stride, c->giant, c->giant + 1};
  uint64_t **elements[] = {&c->s, &c->t, &c->u, &c->v, &c->product};
  for (size_t i = 0; i < sizeof points / sizeof *points; i++) *points[i] = new_point(&c->ring);
  for (size_t i = 0; i < sizeof elements / sizeof *elements; i++)
    *elements[i] = ps_ring_word(&c->ring, 0);
  for (int i = 0; i < RESIDUES; i++) c->baby[i] = new_point(&c->ring);
}

static ps_natural common_divisor(curve *c, const uint64_t *element) {
  ps_natural n = c->ring.modulus;
  return ps_natural_gcd(c->ring.arena, n, ps_natural_of_limbs(element, n.size));
}

ps_status ps_ecm(ps_arena *arena, ps_natural n, const ps_watch *watch, ps_natural *divisor) {
  curve c;
  open_curve(&c, arena, n, watch);
  for (uint64_t sigma = 6, bound = FIRST_BOUND; c.ring.work < MOST_WORK && !arena->failed;
       sigma++) {
    choose(&c, sigma);
    PS_TRY(first_stage(&c, bound));
    *divisor = common_divisor(&c, c.base.z);
    if (ps_natural_bits(*divisor) == 1) {
      PS_TRY(second_stage(&c, SECOND_BOUND * bound));
      *divisor = common_divisor(&c, c.product);
    }
    if (ps_natural_compare(*divisor, n) == 0)
      bound -= bound / 2; // every factor came at once
    else if (ps_natural_bits(*divisor) > 1)
      return PS_OK;
    else if (bound < LAST_BOUND)
      bound += 1 + bound / BOUND_GROWTH;
  }
  return arena->failed ? PS_NO_MEMORY : PS_OUT_OF_RANGE;
}
