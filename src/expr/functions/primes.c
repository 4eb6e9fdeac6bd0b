// The primes by index, by count and by neighbour, and the tests for them.
#include "expr/functions/discrete.h"
#include "number/primality.h"

#define FAR 1e7        // past this, a new neighbourhood costs a count of primes
#define GAP_SHARE 1e-3 // past 2^53 no gap is this share of its primes (Dusart has 1 / (25 log^2 x))

// Bounds stand in for counts that would be long and gain little, or that pass the limit.
static bool is_counted(double end, ps_interval x, double limit) {
  return end <= FAR || (end <= limit && x.lo >= 0.5 * x.hi);
}

// Dusart's and Rosser's: log n + log log n - 1 < p(n) / n < log n + log log n.
static ps_interval nth_primes(ps_cursor *cursor, ps_interval n) {
  n = ps_meet(n, ps_at_least(1));
  if (ps_is_empty(n)) return n;
  ps_interval p =
      ps_estimated(n.lo * (log(n.lo) + log(log(n.lo)) - 1), n.hi * (log(n.hi) + log(log(n.hi))));
  if (is_counted(n.lo, n, PS_INDEX_LIMIT)) p.lo = (double)ps_nth_prime(cursor, (int64_t)n.lo);
  if (is_counted(n.hi, n, PS_INDEX_LIMIT)) p.hi = (double)ps_nth_prime(cursor, (int64_t)n.hi);
  return p;
}

// Dusart's: 1 + 1 / log x < pi(x) log x / x < 1 + 1.2762 / log x.
static double count_near(double x, double term) {
  return isinf(x) ? x : x / log(x) * (1 + term / log(x));
}

static ps_interval counts(ps_cursor *cursor, ps_interval x) {
  x = (ps_interval){ps_max(x.lo, 1), ps_max(x.hi, 1)};
  ps_interval n = ps_estimated(count_near(x.lo, 1), count_near(x.hi, 1.2762));
  if (is_counted(x.lo, x, PS_PRIME_LIMIT)) n.lo = (double)ps_prime_pi(cursor, (int64_t)x.lo);
  if (is_counted(x.hi, x, PS_PRIME_LIMIT)) n.hi = (double)ps_prime_pi(cursor, (int64_t)x.hi);
  return n;
}

static ps_interval nth_prime_range(ps_interval_call *call) {
  return nth_primes(call->cursor, call->x[0]);
}

static ps_interval nth_prime_preimage(const ps_interval_call *call) {
  ps_interval n = counts(call->cursor, (ps_interval){ps_before(call->y.lo), call->y.hi});
  return (ps_interval){ps_after(floor(n.lo)), n.hi};
}

static ps_word_result nth_prime_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[0] < 1 || x[0] > PS_INDEX_LIMIT) return x[0] < 1 ? PS_WORD_UNDEFINED : PS_WORD_TOO_LARGE;
  return ps_word_gives(y, ps_nth_prime(cursor, x[0]));
}

const ps_function ps_function_nth_prime = {.name = "nth_prime",
                                           .parameters = {{"n", PS_FROM_1}},
                                           .values = PS_WHOLE_VALUES,
                                           .needs_primes = true,
                                           .range = nth_prime_range,
                                           .preimage = nth_prime_preimage,
                                           .word = nth_prime_word};

static ps_interval prime_pi_range(ps_interval_call *call) {
  return counts(call->cursor, call->x[0]);
}

static ps_interval prime_pi_preimage(const ps_interval_call *call) {
  ps_interval n = call->y, x = nth_primes(call->cursor, (ps_interval){n.lo, n.hi + 1});
  return (ps_interval){n.lo < 1 ? -INFINITY : x.lo, x.hi};
}

static ps_word_result prime_pi_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return x[0] > PS_PRIME_LIMIT ? PS_WORD_TOO_LARGE : ps_word_gives(y, ps_prime_pi(cursor, x[0]));
}

static bool prime_pi_exact(ps_exact_call *call) {
  ps_big n;
  int64_t count;
  return ps_number_floor(call->arithmetic, call->x[0], &n) && ps_big_is_small(n) &&
         prime_pi_word(call->cursor, &n.small, &count) == PS_WORD_EXACT &&
         ps_gives_integer(call, ps_integer(count));
}

const ps_function ps_function_prime_pi = {
    PS_DISCRETE_PARTS(prime_pi), .parameters = {{"y", PS_ANY_REAL}}, .values = PS_WHOLE_VALUES,
    .needs_primes = true, .preimage = prime_pi_preimage};

static ps_word_result next_prime_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[0] < 2) return ps_word_gives(y, 2);
  uint64_t n = ((uint64_t)x[0] + 1) | 1;
  while (!ps_word_is_prime(n)) n += 2;
  return ps_word_gives(y, n);
}

static ps_word_result prev_prime_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  if (x[0] <= 3) return x[0] == 3 ? ps_word_gives(y, 2) : PS_WORD_UNDEFINED;
  uint64_t n = ((uint64_t)x[0] - 2) | 1;
  while (!ps_word_is_prime(n)) n -= 2;
  return ps_word_gives(y, n);
}

static ps_interval prime_after(double x) {
  if (x >= 0x1p53) return ps_estimated(x, x * (1 + GAP_SHARE));
  int64_t prime = 0;
  next_prime_word(NULL, &(int64_t){(int64_t)ps_max(x, 0)}, &prime);
  return ps_from_integers(prime, prime);
}

// Minus infinity if there is none.
static ps_interval prime_before(double x) {
  if (x >= 0x1p53) return ps_estimated(x * (1 - GAP_SHARE), x);
  int64_t prime = 0;
  prev_prime_word(NULL, &(int64_t){(int64_t)ceil(ps_max(x, 0))}, &prime);
  return ps_just(prime == 0 ? -INFINITY : (double)prime);
}

// Steps from the integer n to the first prime.
static bool step_to_prime(ps_exact_call *call, ps_big n, int step) {
  ps_arena *arena = &call->arithmetic->arena;
  ps_primality primality = PS_NOT_PRIME;
  if (!ps_may_toil(call, n)) return false;
  while (primality == PS_NOT_PRIME) {
    n = ps_big_add(arena, n, ps_integer(step));
    call->status =
        arena->failed ? PS_NO_MEMORY : ps_big_is_prime(arena, n, call->watch, &primality);
    call->arithmetic->work += ps_test_effort(arena, n, primality);
    if (call->status != PS_OK || !ps_has_room(call->arithmetic, 0)) return false;
  }
  call->probable = primality == PS_PROBABLY_PRIME;
  return ps_gives_integer(call, n);
}

static ps_interval next_prime_range(ps_interval_call *call) {
  return (ps_interval){prime_after(call->x[0].lo).lo, prime_after(call->x[0].hi).hi};
}

static ps_interval next_prime_preimage(const ps_interval_call *call) {
  return (ps_interval){prime_before(call->y.lo).lo,
                       call->whole[0] ? ps_before(call->y.hi) : call->y.hi};
}

static bool next_prime_exact(ps_exact_call *call) {
  ps_big n;
  return ps_number_range(call->x[0]).hi >= 2 && ps_number_floor(call->arithmetic, call->x[0], &n) &&
         step_to_prime(call, n, 1);
}

const ps_function ps_function_next_prime = {
    PS_DISCRETE_PARTS(next_prime), .parameters = {{"n", PS_ANY_REAL}}, .values = PS_WHOLE_VALUES,
    .preimage = next_prime_preimage};

static ps_interval prev_prime_range(ps_interval_call *call) {
  if (call->x[0].lo <= 2) ps_note_trouble(&call->trouble, (ps_trouble)(PS_DOMAIN_EDGE | PS_JUMP));
  return (ps_interval){ps_max(2, prime_before(call->x[0].lo).lo), prime_before(call->x[0].hi).hi};
}

static ps_interval prev_prime_preimage(const ps_interval_call *call) {
  return (ps_interval){call->whole[0] ? ps_after(call->y.lo) : call->y.lo,
                       prime_after(call->y.hi).hi};
}

static bool prev_prime_exact(ps_exact_call *call) {
  ps_big n;
  if (!ps_number_floor(call->arithmetic, ps_number_negated(call->arithmetic, call->x[0]), &n))
    return false;
  n = ps_rational_negated(&call->arithmetic->arena, n);
  return ps_big_compare(n, ps_integer(2)) > 0 ? step_to_prime(call, n, -1)
                                              : ps_gives(call, ps_somewhere_in(PS_EMPTY));
}

const ps_function ps_function_prev_prime = {
    PS_DISCRETE_PARTS(prev_prime), .parameters = {{"n", PS_ANY_REAL}}, .values = PS_WHOLE_VALUES,
    .proviso = "'n' must be above 2", .preimage = prev_prime_preimage};

typedef ps_status (*long_test)(ps_arena *, ps_big, const ps_watch *, ps_primality *);

static bool passes(ps_exact_call *call, long_test test) {
  ps_primality primality = PS_NOT_PRIME;
  if (!ps_are_rational(call, 1) || !ps_may_toil(call, call->x[0].exact)) return false;
  call->status = test(&call->arithmetic->arena, call->x[0].exact, call->watch, &primality);
  call->arithmetic->work += ps_test_effort(&call->arithmetic->arena, call->x[0].exact, primality);
  call->probable = primality == PS_PROBABLY_PRIME;
  return ps_gives_truth(call, primality != PS_NOT_PRIME);
}

static ps_interval is_prime_range(ps_interval_call *call) {
  return ps_truth(true, call->x[0].hi > 3);
}

static ps_word_result is_prime_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[0] >= 2 && ps_word_is_prime((uint64_t)x[0]));
}

// Six in seven numbers have a prime factor up to 47, which shows however long they are.
static bool has_small_factor(ps_exact_call *call) {
  const int64_t primorial = INT64_C(614889782588491410);
  ps_rational rest;
  return call->x[0].kind != PS_RATIONAL && ps_number_range(call->x[0]).lo > 47 &&
         ps_reduce(call, 0, ps_integer(primorial), &rest) &&
         (!ps_rational_is_whole(rest) || ps_word_gcd((uint64_t)rest.small, primorial) > 1);
}

static bool is_prime_exact(ps_exact_call *call) {
  return has_small_factor(call) ? ps_gives_truth(call, false)
                                : call->status == PS_OK && passes(call, ps_big_is_prime);
}

const ps_function ps_function_is_prime = {
    PS_DISCRETE_PARTS(is_prime), .parameters = {{"n", PS_FROM_2}}, .values = PS_TRUTH_VALUES};

static ps_interval is_prime_power_range(ps_interval_call *call) {
  return ps_truth(true, call->x[0].hi > 5);
}

static ps_word_result is_prime_power_word(ps_cursor *cursor, const int64_t *x, int64_t *y) {
  return ps_word_gives(y, x[0] >= 2 && ps_word_is_prime_power((uint64_t)x[0]));
}

static bool is_prime_power_exact(ps_exact_call *call) {
  return passes(call, ps_big_is_prime_power);
}

const ps_function ps_function_is_prime_power = {
    PS_DISCRETE_PARTS(is_prime_power), .parameters = {{"n", PS_FROM_2}}, .values = PS_TRUTH_VALUES};
