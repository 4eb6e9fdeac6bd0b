#include "spline/asymptote.h"

#include <math.h>

// The asymptote is x f(L) with L = ln x, so its derivatives are f + f' and (f' + f'') / x.
ps_expansion ps_expand(double x) {
  if (!(x > 1)) return (ps_expansion){NAN, NAN, NAN};
  if (isinf(x)) return (ps_expansion){x, x, 0};
  double L = log(x), M = log(L), r = 1 / L;
  double f = L + (M - 1 + r * (M - 2 - r * ((M / 2 - 3) * M + 5.5)));
  double df = 1 + r * (1 + r * (3 - M + r * ((M - 7) * M + 14)));
  double d2f = r * r * (-1 + r * (2 * M - 7 - r * ((3 * M - 23) * M + 49)));
  return (ps_expansion){f, f + df, (df + d2f) / x};
}

double ps_asymptote(double x) { return x * ps_expand(x).ratio; }
double ps_dasymptote(double x) { return ps_expand(x).slope; }
