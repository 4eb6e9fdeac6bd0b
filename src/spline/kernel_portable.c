#include "spline/kernels.h"

PS_INLINE size_t run(ps_table table, ps_spline_function f, const double *in, double *out,
                     size_t n) {
  size_t i = 0;
  for (; i < n && ps_table_answers(&table, f, in[i]); i++) out[i] = ps_from_table(&table, f, in[i]);
  return i;
}

size_t ps_portable_kernel(const ps_table *table, ps_spline_function f, const double *in,
                          double *out, size_t n) {
  if (f == PS_SPLINE_P) return run(*table, PS_SPLINE_P, in, out, n);
  if (f == PS_SPLINE_PINV) return run(*table, PS_SPLINE_PINV, in, out, n);
  return run(*table, f, in, out, n);
}
