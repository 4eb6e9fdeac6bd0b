#include "solve/newton/deflation.h"

#include <math.h>
#include <string.h>

static const double FADED = 20;  // beyond this distance the factor is 1 to eight digits
static const double NEAR = 1e-5; // within it 1 - exp(-d) cancels, and two terms of its series do
static const double LEAST_PRODUCT = 1e-100; // a further factor cannot make this underflow

double ps_extractors_log(const ps_extractors *extractors, const double *x, double *gradient) {
  int n = extractors->unknown_count;
  const double *root = extractors->roots, *inverse_reach = extractors->inverse_reach;
  double sum = 0, product = 1;
  memset(gradient, 0, n * sizeof *gradient);
  for (int r = 0; r < extractors->count; r++, root += n) {
    double square = 0;
    for (int j = 0; j < n; j++) {
      double offset = (x[j] - root[j]) * inverse_reach[j];
      square += offset * offset;
    }
    if (square == 0) return INFINITY;
    if (square > FADED * FADED) continue;
    double d = sqrt(square), inverse_factor = d < NEAR ? d - square / 2 : 1 - exp(-d);
    double slope = (inverse_factor - 1) / (inverse_factor * d);
    for (int j = 0; j < n; j++)
      gradient[j] += slope * ((x[j] - root[j]) * inverse_reach[j]) * inverse_reach[j];
    product *= inverse_factor;
    if (product < LEAST_PRODUCT) {
      sum -= log(product);
      product = 1;
    }
  }
  return sum - log(product);
}
