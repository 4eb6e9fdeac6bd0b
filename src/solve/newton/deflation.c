#include "solve/newton/deflation.h"

#include <math.h>
#include <string.h>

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
    if (square > 400) continue; // the factor is 1 to eight digits
    double d = sqrt(square), inverse_factor = d < 1e-5 ? d - square / 2 : 1 - exp(-d);
    double slope = (inverse_factor - 1) / (inverse_factor * d);
    for (int j = 0; j < n; j++)
      gradient[j] += slope * ((x[j] - root[j]) * inverse_reach[j]) * inverse_reach[j];
    product *= inverse_factor;
    if (product < 1e-100) {
      sum -= log(product);
      product = 1;
    }
  }
  return sum - log(product);
}
