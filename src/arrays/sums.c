// Each addition's rounding error is recovered by Knuth's two-sum, and the errors are added up
// apart.
#include "arrays/sums.h"

#include <float.h>
#include <math.h>

#include "arrays/order.h"

enum { CHAINS = 2 * PS_LANES }; // independent sums, enough to hide an addition's latency
enum { AHEAD = 512 }; // values to prefetch: a page, across which the hardware does not look

// Scaled by this, a billion doubles cannot overflow their sum.
#define HEADROOM 0x1p-32
// A smaller sum of squares may have lost terms to underflow.
#define LEAST_SAFE_SQUARES 0x1p-900

// The sum of (scale x - centre), of its square, or of its product with y.
typedef struct {
  enum { VALUES, SQUARES, PRODUCTS } kind;
  const double *x, *y;
  double scale, centre;
} terms;

typedef struct {
  double sum[CHAINS], error[CHAINS];
} chains;

PS_INLINE void add_exactly(double *sum, double *error, double term) {
  double next = *sum + term, taken = next - *sum;
  *error += (*sum - (next - taken)) + (term - taken);
  *sum = next;
}

PS_INLINE void add_term(chains *c, int chain, terms t, size_t i) {
  double x = t.scale * t.x[i] - t.centre;
  double term = t.kind == VALUES ? x : x * (t.kind == SQUARES ? x : t.y[i]);
  if (t.kind == PRODUCTS) c->error[chain] += fma(x, t.y[i], -term);
  add_exactly(&c->sum[chain], &c->error[chain], term);
}

PS_INLINE void add_of_kind(chains *total, terms t, int kind, size_t from, size_t to) {
  chains c = *total; // a local, which nothing can alias
  t.kind = kind;
  for (; from + CHAINS <= to; from += CHAINS) {
    __builtin_prefetch(t.x + ps_smaller(from + AHEAD, to));
    for (int k = 0; k < CHAINS; k++) add_term(&c, k, t, from + (size_t)k);
  }
  *total = c;
  for (; from < to; from++) add_term(total, 0, t, from);
}

PS_KERNEL(add_terms, (chains * total, terms t, size_t from, size_t to), (total, t, from, to)) {
  if (t.kind == VALUES) add_of_kind(total, t, VALUES, from, to);
  if (t.kind == SQUARES) add_of_kind(total, t, SQUARES, from, to);
  if (t.kind == PRODUCTS) add_of_kind(total, t, PRODUCTS, from, to);
}

// Past an infinity the error is NaN, and means nothing.
static double corrected(double sum, double error) { return isfinite(sum) ? sum + error : sum; }

static ps_status add_up(terms t, size_t n, double *result, const ps_runtime *runtime) {
  chains c = {{0}, {0}};
  for (size_t from = 0; from < n; from += PS_POLLED_ITEMS) {
    if (from > 0) PS_TRY(ps_poll(runtime->watch));
    add_terms(runtime->avx2, &c, t, from, ps_smaller(n, from + PS_POLLED_ITEMS));
  }
  double sum = 0, error = 0;
  for (int k = 0; k < CHAINS; k++) {
    add_exactly(&sum, &error, c.sum[k]);
    error += c.error[k];
  }
  *result = corrected(sum, error);
  return PS_OK;
}

ps_status ps_array_sum(const double *x, const double *y, size_t n, double divisor, double *result,
                       const ps_runtime *runtime) {
  terms t = {y != NULL ? PRODUCTS : VALUES, x, y, 1, 0};
  PS_TRY(add_up(t, n, result, runtime));
  if (!isfinite(*result)) {
    t.scale = HEADROOM;
    PS_TRY(add_up(t, n, result, runtime));
  }
  *result = *result / divisor / t.scale;
  return PS_OK;
}

static ps_status add_squared_deviations(terms t, size_t n, double *squares,
                                        const ps_runtime *runtime) {
  double sum, rest;
  PS_TRY(add_up(t, n, &sum, runtime));
  t.centre = sum / (double)n, t.kind = SQUARES;
  PS_TRY(add_up(t, n, squares, runtime));
  // The rounding of the mean matters only if the values agree in half their digits.
  if (*squares > 0x1p-48 * sum * t.centre) return PS_OK;
  t.kind = VALUES;
  PS_TRY(add_up(t, n, &rest, runtime));
  *squares -= rest * rest / (double)n;
  return PS_OK;
}

ps_status ps_array_deviation(const double *x, size_t n, double *result, const ps_runtime *runtime) {
  *result = NAN;
  if (n < 2) return PS_OK;
  terms t = {VALUES, x, NULL, 1, 0};
  double squares, least, greatest;
  PS_TRY(add_squared_deviations(t, n, &squares, runtime));
  if (!(squares > LEAST_SAFE_SQUARES && squares < INFINITY)) {
    PS_TRY(ps_array_bounds(x, n, &least, &greatest, runtime));
    if (!isfinite(least) || !isfinite(greatest)) return PS_OK;
    int exponent;
    frexp(fmax(fmax(-least, greatest), DBL_MIN), &exponent);
    t.scale = ldexp(1, -exponent);
    PS_TRY(add_squared_deviations(t, n, &squares, runtime));
  }
  *result = sqrt(fmax(squares, 0) / (double)(n - 1)) / t.scale;
  return PS_OK;
}

ps_status ps_array_running_sums(const double *x, size_t n, double *sums, const ps_watch *watch) {
  double sum = 0, error = 0;
  for (size_t i = 0; i < n; i++) {
    if (i % PS_POLLED_ITEMS == PS_POLLED_ITEMS - 1) PS_TRY(ps_poll(watch));
    add_exactly(&sum, &error, x[i]);
    sums[i] = corrected(sum, error);
  }
  return PS_OK;
}
