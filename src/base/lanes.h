// Inner loops that are written once and compiled twice, for AVX2 and for any processor.
// Both versions do the same operations in the same order, so they give the same bits.
#ifndef PS_BASE_LANES_H
#define PS_BASE_LANES_H

#include <stdint.h>

#include "base/cpu.h"
#include "base/watch.h"

// What every long computation is handed.
typedef struct {
  bool avx2;
  const ps_watch *watch;
} ps_runtime;

enum { PS_LANES = 4 };
enum { PS_POLLED_ITEMS = 1 << 18 }; // between polls of a light loop: under a millisecond

// May be laid over any four doubles, or words, in a row.
typedef double ps_lanes __attribute__((vector_size(32), aligned(8), may_alias));
typedef uint64_t ps_bit_lanes __attribute__((vector_size(32), aligned(8), may_alias));
#define PS_LANES_AT(address) (*(const ps_lanes *)(address))
#define PS_SET_LANES(address, value) (*(ps_lanes *)(address) = (value))
#define PS_SUM_OF_LANES(v) (((v)[0] + (v)[1]) + ((v)[2] + (v)[3]))

// For code that must be compiled afresh for each target or constant argument.
#define PS_INLINE static inline __attribute__((always_inline))
#define PS_UNROLLED _Pragma("GCC unroll 16")

#if PS_X86
#define PS_KERNEL_TARGET PS_AVX2
#else
#define PS_KERNEL_TARGET
#endif

// PS_KERNEL(scale, (double *x, size_t n), (x, n)) { ... } defines scale(avx2, x, n).
// NOLINTBEGIN(bugprone-macro-parentheses)
#define PS_UNWRAP(...) __VA_ARGS__
#define PS_KERNEL(name, parameters, arguments)                                                     \
  PS_INLINE void name##_body parameters;                                                           \
  PS_KERNEL_TARGET static void name##_avx2 parameters { name##_body arguments; }                   \
  static void name(bool avx2, PS_UNWRAP parameters) {                                              \
    if (avx2)                                                                                      \
      name##_avx2 arguments;                                                                       \
    else                                                                                           \
      name##_body arguments;                                                                       \
  }                                                                                                \
  PS_INLINE void name##_body parameters
// NOLINTEND(bugprone-macro-parentheses)

static inline size_t ps_smaller(size_t a, size_t b) { return a < b ? a : b; }

#endif
