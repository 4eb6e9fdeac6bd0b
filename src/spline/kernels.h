// The parabolic spline's functions over arguments that lie in a table.
#ifndef PS_SPLINE_KERNELS_H
#define PS_SPLINE_KERNELS_H

#include "base/cpu.h"
#include "spline/functions.h"

// Does the arguments before the first that the table cannot answer, and returns how many.
size_t ps_portable_kernel(const ps_table *table, ps_spline_function f, const double *in,
                          double *out, size_t n);

#if PS_X86
// The same bits, four at a time, so it may stop a little earlier. It leaves exp and log undone.
PS_AVX2 size_t ps_avx2_kernel(const ps_table *table, ps_spline_function f, const double *in,
                              double *out, size_t n);
#endif

#endif
