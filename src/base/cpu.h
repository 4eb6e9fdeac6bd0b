// Vector code is compiled beside portable code and chosen at run time.
#ifndef PS_BASE_CPU_H
#define PS_BASE_CPU_H

#include <stdbool.h>

// Guard AVX2 code with `#if PS_X86` and mark each such function PS_AVX2.
#if defined(__x86_64__) && defined(__GNUC__)
#define PS_X86 1
#define PS_AVX2 __attribute__((target("avx2,fma,bmi,bmi2,popcnt")))
#else
#define PS_X86 0
#endif

// Whether PS_AVX2 functions may run. PSPLINE_VECTOR=portable in the environment says no.
// This reads the environment: ask once and pass the answer down.
bool ps_avx2_usable(void);

#endif
