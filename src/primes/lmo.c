// The method of Lagarias, Miller and Odlyzko, with Deleglise and Rivat's easy leaves.
//
// Take y between x^(1/3) and x^(1/2), and let phi(u, b) count the numbers up to u that none of the
// first b primes divides. Then pi(x) = phi(x, pi(y)) + pi(y) - 1 - (products of two primes above
// y). Unfolding phi by inclusion and exclusion leaves the ordinary terms mu(m) phi(x / m, 1), for
// odd m <= y, and the special terms -mu(m) phi(x / (p m), b - 1), where p is the b-th prime,
// m <= y < p m, and all factors of m exceed p.
#include "primes/lmo.h"

#include <math.h>
#include <string.h>

#include "base/memory.h"
#include "number/word.h"
#include "primes/eratosthenes.h"
#include "primes/table.h"

enum { SEGMENT_BITS = 1 << 18, GROUP_BITS = 256, MARGIN = 2000 };

typedef struct {
  int64_t x, y, root, fourth_root;
  const ps_watch *watch;
  ps_table table;  // the primes to a margin past the root
  int32_t *factor; // for odd m <= y, at m / 2: mu(m) times the least prime factor
  int64_t *phi;    // for each b: phi(just before the segment, b - 1)
  // The odd numbers of one segment that are still unsieved, with their counts.
  uint64_t words[SEGMENT_BITS / 64];
  uint16_t groups[SEGMENT_BITS / GROUP_BITS];
  int64_t unsieved;
} counter;

static int64_t prime(const counter *c, int64_t b) { return ps_table_offset(&c->table, b - 1); }
static int64_t pi(const counter *c, int64_t u) { return ps_table_search(&c->table, u).rank + 1; }
static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }
static int64_t greatest(int64_t a, int64_t b) { return a > b ? a : b; }

static ps_status prepare(counter *c) {
  int64_t last = c->root + MARGIN;
  PS_TRY(ps_table_create(&c->table, 1, 2, last, (size_t)(1.26 * (double)last / log((double)last))));
  PS_TRY(ps_sieve(2, last, ps_table_append, &c->table, c->watch));
  c->factor = PS_NEW(int32_t, c->y / 2 + 1);
  c->phi = PS_NEW(int64_t, pi(c, c->fourth_root) + 1);
  if (c->factor == NULL || c->phi == NULL) return PS_NO_MEMORY;
  for (int64_t m = 1; m <= c->y; m += 2) c->factor[m / 2] = 1;
  for (int64_t b = pi(c, c->y); b >= 2; b--) {
    int64_t p = prime(c, b);
    for (int64_t m = p; m <= c->y; m += 2 * p)
      c->factor[m / 2] = (int32_t)p * ((c->factor[m / 2] < 0) - (c->factor[m / 2] > 0));
    for (int64_t m = p * p; m <= c->y; m += 2 * p * p) c->factor[m / 2] = 0;
  }
  return PS_OK;
}

static int64_t ordinary_terms(const counter *c) {
  int64_t sum = 0;
  for (int64_t m = 1; m <= c->y; m += 2)
    sum += ((c->factor[m / 2] > 0) - (c->factor[m / 2] < 0)) * ((c->x / m + 1) / 2);
  return sum;
}

// For p above x^(1/4), m is a prime and u = x / (p m) is below p^2 and the root. So phi counts
// only 1 and the primes from p to u.
static ps_status add_easy_terms(const counter *c, int64_t *sum) {
  int64_t a = pi(c, c->y);
  for (int64_t b = pi(c, c->fourth_root) + 1; b < a; b++) {
    int64_t p = prime(c, b), share = c->x / p, total = a - b;
    for (int64_t k = share / p > p ? pi(c, least(share / p, c->y)) : 0; k > b; k--)
      total += pi(c, share / prime(c, k)) - b + 1;
    *sum += total;
    PS_TRY(ps_poll(c->watch));
  }
  return PS_OK;
}

static void remove_multiples(counter *c, int64_t start, int64_t p) {
  int64_t removed = 0;
  for (uint64_t k = ps_first_multiple(start, p); k < SEGMENT_BITS; k += p) {
    uint64_t present = c->words[k / 64] >> k % 64 & 1;
    c->words[k / 64] ^= present << k % 64;
    c->groups[k / GROUP_BITS] -= (uint16_t)present;
    removed += (int64_t)present;
  }
  c->unsieved -= removed;
}

// The special terms of the b-th prime whose u lies in the segment, for m from `top` down.
static int64_t terms_in_segment(const counter *c, int64_t start, int64_t b, int64_t top) {
  int64_t p = prime(c, b), share = c->x / p, passed = c->phi[b], sum = 0;
  int64_t bottom = greatest(share / (start + 2 * SEGMENT_BITS), greatest(c->y / p, p));
  uint64_t group = 0;
  for (int64_t m = (top - 1) | 1; m > bottom; m -= 2) {
    if (abs(c->factor[m / 2]) <= p) continue;
    uint64_t k = (uint64_t)(share / m - start) / 2;
    for (; group < k / GROUP_BITS; group++) passed += c->groups[group];
    int64_t phi = passed + ps_count_bits(c->words[k / 64] << (63 - k % 64));
    for (uint64_t w = group * (GROUP_BITS / 64); w < k / 64; w++) phi += ps_count_bits(c->words[w]);
    sum += c->factor[m / 2] > 0 ? -phi : phi;
  }
  return sum;
}

// The other special terms read phi off a sieve that removes one prime after another.
static ps_status add_hard_terms(counter *c, int64_t *sum) {
  for (int64_t start = 1; start <= c->x / c->y; start += 2 * SEGMENT_BITS) {
    memset(c->words, 0xff, sizeof c->words);
    for (int group = 0; group < SEGMENT_BITS / GROUP_BITS; group++) c->groups[group] = GROUP_BITS;
    c->unsieved = SEGMENT_BITS;
    for (int64_t b = 2; prime(c, b) <= c->fourth_root; b++) {
      int64_t top = least(c->y, c->x / prime(c, b) / start);
      if (top <= prime(c, b)) break;
      *sum += terms_in_segment(c, start, b, top);
      c->phi[b] += c->unsieved;
      remove_multiples(c, start, prime(c, b));
      PS_TRY(ps_poll(c->watch));
    }
  }
  return PS_OK;
}

typedef struct {
  const counter *c;
  int64_t partners, products;
} product_count;

// A prime q above the root pairs with each prime p with y < p <= x / q.
static ps_status count_products(void *context, const int64_t *primes, size_t count) {
  product_count *tally = context;
  const counter *c = tally->c;
  for (size_t i = 0; i < count; i++) {
    while (prime(c, tally->partners) * primes[i] > c->x) tally->partners--;
    tally->products += tally->partners;
  }
  tally->products -= (int64_t)count * pi(c, c->y);
  return PS_OK;
}

static ps_status count_all(counter *c, int64_t *count) {
  PS_TRY(prepare(c));
  int64_t a = pi(c, c->y), between = pi(c, c->root) - a, phi = ordinary_terms(c);
  PS_TRY(add_easy_terms(c, &phi));
  PS_TRY(add_hard_terms(c, &phi));
  product_count tally = {c, a + between, between * (between + 1) / 2};
  PS_TRY(ps_sieve(c->root + 1, c->x / c->y, count_products, &tally, c->watch));
  *count = phi + a - 1 - tally.products;
  return PS_OK;
}

ps_status ps_lmo_count(int64_t x, int64_t *count, const ps_watch *watch) {
  counter *c = PS_NEW(counter, 1);
  if (c == NULL) return PS_NO_MEMORY;
  c->x = x, c->watch = watch;
  c->root = (int64_t)ps_word_isqrt((uint64_t)x);
  c->fourth_root = (int64_t)ps_word_isqrt((uint64_t)c->root);
  // A larger y shortens the sieves and adds terms. This factor balances them, by measurement.
  c->y = least(c->root, (int64_t)(cbrt((double)x) * pow(log((double)x), 2) / 100));
  ps_status status = count_all(c, count);
  ps_table_free(&c->table);
  free(c->factor);
  free(c->phi);
  free(c);
  return status;
}
