#include "base/cpu.h"

#include <stdlib.h>
#include <string.h>

bool ps_avx2_usable(void) {
#if PS_X86
  const char *wanted = getenv("PSPLINE_VECTOR");
  if (wanted != NULL && strcmp(wanted, "portable") == 0) return false;
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
         __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
         __builtin_cpu_supports("popcnt");
#else
  return false;
#endif
}
