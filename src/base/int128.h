// The compiler's 128-bit integers, which ISO C lacks.
#ifndef PS_BASE_INT128_H
#define PS_BASE_INT128_H

__extension__ typedef __int128 ps_int128;
__extension__ typedef unsigned __int128 ps_uint128;

static inline ps_int128 ps_gcd(ps_int128 a, ps_int128 b) {
  while (b != 0) {
    ps_int128 rest = a % b;
    a = b, b = rest;
  }
  return a < 0 ? -a : a;
}

#endif
