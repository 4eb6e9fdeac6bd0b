// If a t + b divides a polynomial in t, it divides their resultant too, which does not hold t.
#include "base/memory.h"
#include "number/big_factor.h"
#include "number/factor.h"
#include "solve/complete/scan/line.h"

enum { HIGHEST_DEGREE = 8 };
#define MOST_DIVISORS 0x1p20
#define COST_PER_VALUE 4 // nanoseconds to test one instead

// d! a^d f(-b / a), from Newton's differences of f at 0 .. d, by Horner's rule.
static ps_big resultant(ps_arena *arena, const ps_int128 *values, int degree, ps_big a, ps_big b) {
  ps_big differences[HIGHEST_DEGREE + 1], scale = ps_integer(1);
  for (int i = 0; i <= degree; i++) differences[i] = ps_big_from_wide(arena, values[i]);
  for (int k = 1; k <= degree; k++)
    for (int i = degree; i >= k; i--)
      differences[i] = ps_big_subtract(arena, differences[i], differences[i - 1]);
  ps_big sum = differences[degree];
  for (int k = degree - 1; k >= 0; k--) {
    ps_big factor = ps_big_add(arena, b, ps_big_multiply(arena, a, ps_integer(k)));
    scale = ps_big_multiply(arena, scale, ps_big_multiply(arena, a, ps_integer(k + 1)));
    sum = ps_big_subtract(arena, ps_big_multiply(arena, differences[k], scale),
                          ps_big_multiply(arena, sum, factor));
  }
  return ps_big_abs(arena, sum);
}

// The primes of one word. False if the number cannot be factored in less time than `budget`.
static ps_status factor(ps_arena *arena, ps_worker *worker, ps_big n, double budget,
                        ps_factors *factors, bool *done) {
  int bits = ps_rational_bits(n);
  double cost = 1000 + exp2(bits / 4.0); // that of rho, which bounds the other methods'
  *done = false;
  if (ps_rational_sign(n) == 0 || bits > 126 || cost > budget) return PS_OK;
  ps_big_factors all;
  ps_status status = ps_big_factorize(arena, n, &worker->watch, &all);
  if (status != PS_OK || all.probable) return status == PS_OUT_OF_RANGE ? PS_OK : status;
  factors->count = 0;
  for (int i = 0; i < all.count; i++)
    if (ps_big_is_small(all.factors[i].prime))
      ps_factors_include(factors, (uint64_t)all.factors[i].prime.small, all.factors[i].exponent);
  double count = (double)ps_factors_divisor_count(factors);
  *done = count <= MOST_DIVISORS && count * COST_PER_VALUE < budget;
  return ps_worker_spend(worker, cost);
}

static ps_status keep_divisors(ps_wheel *wheel, const ps_factors *factors, ps_int128 a, ps_int128 b,
                               uint64_t limit) {
  uint64_t *divisors = PS_NEW(uint64_t, ps_factors_divisor_count(factors));
  if (divisors == NULL) return PS_NO_MEMORY;
  ps_status status = PS_OK;
  for (size_t i = 2 * ps_factors_divisors(factors, limit, divisors); status == PS_OK && i-- > 0;) {
    ps_int128 gap = (i % 2 == 0 ? 1 : -1) * (ps_int128)divisors[i / 2] - b, offset = gap / a;
    if (offset * a == gap && offset >= 0 && offset <= wheel->span)
      status = ps_list_push(&wheel->spare, &(uint64_t){(uint64_t)offset});
  }
  free(divisors);
  if (status == PS_OK) ps_wheel_adopt(wheel, (ps_uint128)wheel->span + 1);
  return status;
}

// A divisor of 0 needs a multiple of 0, and then the resultant is 0 too, which is declined.
static ps_status apply(ps_line *line, const ps_check *check, int degree, ps_arena *arena) {
  ps_wheel *wheel = &line->wheel;
  ps_int128 divisor[2], multiple[HIGHEST_DEGREE + 1];
  // Near 0 the values are least, and the resultant is the same anywhere.
  ps_line_sample(line, 0, HIGHEST_DEGREE + 1);
  if (!ps_line_values(line, check->modulus, 2, divisor) ||
      !ps_line_values(line, check->multiple, degree + 1, multiple))
    return PS_OK;
  ps_int128 a = divisor[1] - divisor[0];
  if (a == 0 || ps_wide_magnitude(a) > INT64_MAX || ps_wide_magnitude(divisor[0]) > INT64_MAX)
    return PS_OK;
  ps_int128 b = divisor[0] + a * wheel->start;
  ps_uint128 first = ps_wide_magnitude(b),
             last = ps_wide_magnitude(divisor[0] + a * ps_wheel_at(wheel, wheel->span));
  if (first > INT64_MAX || last > INT64_MAX) return PS_OK;
  ps_big n =
      resultant(arena, multiple, degree, ps_integer((int64_t)a), ps_integer((int64_t)divisor[0]));
  if (arena->failed) return PS_NO_MEMORY;
  ps_factors factors;
  bool done;
  PS_TRY(factor(arena, line->block->tables.worker, n, COST_PER_VALUE * ps_wheel_size(wheel),
                &factors, &done));
  return done ? keep_divisors(wheel, &factors, a, b, (uint64_t)(first > last ? first : last) | 1)
              : PS_OK;
}

ps_status ps_line_apply_divisors(ps_line *line) {
  enum { SHORTEST = 1024 }; // a shorter line is tested in the time of one factoring
  for (const ps_filter *f = line->filters;
       f < line->filters + line->filter_count && ps_wheel_size(&line->wheel) >= SHORTEST; f++) {
    int degree = ps_line_degree(line, f->check->multiple);
    if (degree > HIGHEST_DEGREE || ps_line_degree(line, f->check->modulus) != 1) continue;
    ps_arena arena = {0};
    ps_status status = apply(line, f->check, degree, &arena);
    ps_arena_free(&arena);
    PS_TRY(status);
  }
  return PS_OK;
}
