#include "harmonic/prime_sum.h"

#include "harmonic/waves.h"
#include "primes/sieve.h"

enum { BATCH = PS_WAVES_BATCH };

typedef struct {
  const ps_prime_sum_task *task;
  ps_waves *waves;
  double anchor; // a recent prime, at first 1
  ps_wide log_of_anchor;
} stream;

// ln(b / a) = 2 atanh((b - a) / (b + a)), for integers with 1 <= b / a <= 2.
static ps_wide wide_log_of_ratio(double b, double a) {
  ps_wide z = ps_wide_divide(ps_widen(b - a), ps_exact_sum(b, a)), square = ps_wide_multiply(z, z);
  ps_wide power = ps_wide_add(z, z), sum = power;
  for (int k = 3; power.hi > 1e-25; k += 2) {
    power = ps_wide_multiply(power, square);
    sum = ps_wide_add(sum, ps_wide_divide(power, ps_widen(k)));
  }
  return sum;
}

// ln p to 1e-19, since a high frequency magnifies its error. Near the anchor a double holds the
// small difference well enough.
static ps_wide log_of_next_prime(stream *s, double p) {
  if (p - s->anchor > s->anchor / 1024) {
    s->log_of_anchor = ps_wide_add(s->log_of_anchor, wide_log_of_ratio(p, s->anchor));
    s->anchor = p;
  }
  double z = (p - s->anchor) / (p + s->anchor), square = z * z;
  return ps_wide_add(s->log_of_anchor, ps_widen(2 * z + z * square * (2.0 / 3 + 0.4 * square)));
}

static ps_status add_batch(stream *s, const int64_t *primes, size_t count) {
  const ps_integrand *weight = s->task->weight;
  double values[BATCH], weights[2 * BATCH];
  ps_wide positions[BATCH];
  for (size_t j = 0; j < count; j++) {
    values[j] = (double)primes[j];
    weights[j] = s->task->weighted_by_log ? log(values[j]) : 1;
    positions[j] = s->task->logarithmic ? log_of_next_prime(s, values[j]) : ps_widen(values[j]);
  }
  if (weight != NULL) PS_TRY(weight->evaluate(weight->context, values, weights, count));
  bool is_real = true;
  for (size_t j = 0; weight != NULL && j < count; j++) is_real &= weights[count + j] == 0;
  return ps_waves_add(s->waves, positions, weights, is_real ? NULL : weights + count, count);
}

static ps_status add_primes(void *context, const int64_t *primes, size_t count) {
  stream *s = context;
  for (size_t j = 0; j < count; j += BATCH)
    PS_TRY(add_batch(s, primes + j, ps_smaller(BATCH, count - j)));
  return PS_OK;
}

ps_status ps_prime_sum(const ps_prime_sum_task *task, double *re, double *im,
                       const ps_runtime *runtime) {
  if (task->limit < 2 || task->count == 0) return PS_OK;
  double limit = (double)task->limit;
  ps_sums_task wanted = {.count = task->count, .terms = limit / log(limit), .re = re, .im = im};
  wanted.first = task->logarithmic ? 0 : 1;
  wanted.last = task->logarithmic ? log(limit) : limit;
  wanted.step = task->logarithmic ? 0 : 2; // the odd numbers

  stream s = {task, .anchor = 1};
  ps_status status = ps_waves_new(&s.waves, &wanted, task->frequencies, runtime);
  if (status == PS_OK) status = ps_sieve(2, task->limit, add_primes, &s, runtime->watch);
  if (status == PS_OK) status = ps_waves_finish(s.waves);
  ps_waves_free(s.waves);
  return status;
}
