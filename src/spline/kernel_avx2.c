// parabola.h and sine.h, four lanes at a time. Nothing is fused, so the bits are the same.
// A block of look-ups comes before its arithmetic, so that their cache misses overlap.
#include "spline/kernels.h"

#if PS_X86
#include <immintrin.h>
#include <string.h>

#define VECTOR PS_INLINE PS_AVX2

enum { BLOCK = 256, AHEAD = 24 };

typedef double lanes __attribute__((vector_size(32)));
typedef uint64_t bits __attribute__((vector_size(32)));
typedef uint32_t words __attribute__((vector_size(16)));
typedef int32_t numbers __attribute__((vector_size(16)));

VECTOR lanes all(double x) { return _mm256_set1_pd(x); }
VECTOR lanes magnitude(lanes x) { return _mm256_andnot_pd(all(-0.0), x); }
VECTOR lanes above(lanes a, lanes b) { return _mm256_cmp_pd(a, b, _CMP_GT_OQ); }
VECTOR words load_words(const void *p) { return (words)_mm_loadu_si128(p); }
VECTOR lanes widen(words x) { return _mm256_cvtepi32_pd((__m128i)x); }

VECTOR bool within(lanes x, double begin, double end) {
  return _mm256_movemask_pd(_mm256_andnot_pd(above(all(begin), x), above(all(end), x))) == 15;
}

// The first half of ps_sine: the reduced angle, with its sign.
VECTOR lanes reduce(lanes whole, lanes part, double quarter) {
  lanes periods = (whole * (1 / PS_PERIOD) + PS_ROUNDER) - PS_ROUNDER;
  whole -= periods * PS_PERIOD;
  part += periods * PS_PERIOD_EXCESS;
  lanes rounded = ((whole + part) * PS_INVERSE_PI + 0.5 * quarter) + PS_ROUNDER;
  lanes m = 2 * (rounded - PS_ROUNDER) - quarter;
  lanes a = (((whole - m * PS_HALF_PI_1) + part) - m * PS_HALF_PI_2) - m * PS_HALF_PI_3;
  return _mm256_xor_pd(a, _mm256_castsi256_pd(_mm256_slli_epi64(_mm256_castpd_si256(rounded), 63)));
}

VECTOR lanes series(lanes a) {
  const double *c = ps_sine_series;
  lanes z = a * a, zz = z * z;
  lanes tail = (c[2] + z * c[3]) + zz * ((c[4] + z * c[5]) + zz * (c[6] + z * c[7]));
  lanes sum = a + a * z * ((c[0] + z * c[1]) + zz * tail);
  return _mm256_max_pd(_mm256_min_pd(sum, all(1)), all(-1));
}

// Copies each argument's base and the low bits of its two primes. Returns how many have them.
VECTOR size_t fetch(const ps_table *table, const double *in, uint32_t *bases, uint32_t *pairs,
                    size_t n) {
  uint32_t ranks[BLOCK];
  size_t count = 0;
  for (; count + 4 <= n; count += 4) {
    lanes x = _mm256_loadu_pd(in + count);
    if (!within(x, table->x_begin, table->x_end)) break;
    _mm_storeu_si128((void *)(ranks + count), _mm256_cvttpd_epi32(x - table->x_begin));
  }
#pragma GCC unroll 4
  for (size_t i = 0; i < count; i++) {
    memcpy(pairs + i, table->low_bits + ranks[i], sizeof *pairs);
    bases[i] = table->bases[ranks[i] / PS_BASE_STEP];
  }
  return count;
}

VECTOR size_t forward(const ps_table *table, ps_spline_function f, const double *in, double *out,
                      size_t n) {
  uint32_t bases[BLOCK], pairs[BLOCK];
  lanes cosines[BLOCK / 4], origin = all((double)table->origin);
  n = fetch(table, in, bases, pairs, n);
  for (size_t i = 0; i < n; i += 4) {
    words base = load_words(bases + i), pair = load_words(pairs + i);
    lanes lower = widen(base + ((pair - base) & UINT16_MAX));
    lanes length = widen(((pair >> 16) - pair) & UINT16_MAX);
    lanes x = _mm256_loadu_pd(in + i), t = x - _mm256_floor_pd(x), second = above(t, all(0.5));
    lanes s = t - _mm256_and_pd(second, all(1)), bend = 2 * (length - 1) * magnitude(s);
    lanes whole = origin + lower, part = _mm256_and_pd(second, length) + s * (1 + bend);
    if (f == PS_SPLINE_TAN) cosines[i / 4] = reduce(whole, part, 1);
    _mm256_storeu_pd(out + i, f == PS_SPLINE_P    ? whole + part
                              : f == PS_SPLINE_DP ? 1 + 2 * bend
                                                  : reduce(whole, part, f == PS_SPLINE_COS));
  }
  for (size_t i = 0; i < n && f != PS_SPLINE_P && f != PS_SPLINE_DP; i += 4) {
    lanes value = series(_mm256_loadu_pd(out + i));
    _mm256_storeu_pd(out + i, f == PS_SPLINE_TAN ? value / series(cosines[i / 4]) : value);
  }
  return n;
}

// The lower or upper half of each 64-bit lane.
VECTOR numbers halves(bits x, int upper) {
  __m256i order =
      _mm256_add_epi32(_mm256_setr_epi32(0, 2, 4, 6, 0, 2, 4, 6), _mm256_set1_epi32(upper));
  return (numbers)_mm256_castsi256_si128(_mm256_permutevar8x32_epi32((__m256i)x, order));
}

VECTOR numbers count_bits(bits x) {
  const __m256i in_nibble = _mm256_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4, 0, 1,
                                             1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4);
  __m256i low = _mm256_shuffle_epi8(in_nibble, (__m256i)(x & 0x0f * PS_EACH_BYTE));
  __m256i high = _mm256_shuffle_epi8(in_nibble, (__m256i)(x >> 4 & 0x0f * PS_EACH_BYTE));
  return halves((bits)_mm256_sad_epu8(_mm256_add_epi8(low, high), _mm256_setzero_si256()), 0);
}

// The exponent of x as a double. Primes are too sparse for rounding to carry into it.
VECTOR numbers highest_bit(bits x, numbers if_none) {
  lanes low = (lanes)((x & UINT32_MAX) | (bits)all(0x1p52)) - 0x1p52;
  lanes high = (lanes)(x >> 32 | (bits)all(0x1p84)) - 0x1p84;
  numbers exponent = halves((bits)(high + low), 1) >> 20, none = exponent == 0;
  return (none & if_none) | (~none & (exponent - 1023));
}

// ps_table_search, for offsets less one.
VECTOR void search(const ps_table *table, const uint32_t *at, int32_t *ranks, int32_t *offsets,
                   int32_t *lengths) {
  const __m128i *blocks = (const void *)table->blocks;
  __m256i even = _mm256_loadu2_m128i(blocks + at[2] / 128, blocks + at[0] / 128);
  __m256i odd = _mm256_loadu2_m128i(blocks + at[3] / 128, blocks + at[1] / 128);
  bits primes = (bits)_mm256_unpacklo_epi64(even, odd),
       rest = (bits)_mm256_unpackhi_epi64(even, odd);
  words place = load_words(at);
  bits k = (bits)_mm256_cvtepu32_epi64((__m128i)(place % 128 / 2));
  bits later = primes & ~(bits){1, 1, 1, 1} << k, earlier = primes ^ later;
  numbers neighbours = halves(rest, 1);
  numbers lower = highest_bit(earlier, (numbers)((words)neighbours << 16) >> 16);
  numbers upper = highest_bit(later & -later, neighbours >> 16);
  _mm_storeu_si128((void *)ranks, (__m128i)(halves(rest, 0) + count_bits(earlier) - 1));
  _mm_storeu_si128((void *)offsets, (__m128i)((numbers)(place & ~127U) + 2 * lower + 1));
  _mm_storeu_si128((void *)lengths, (__m128i)(2 * (upper - lower)));
}

VECTOR size_t inverse(const ps_table *table, ps_spline_function f, const double *in, double *out,
                      size_t n) {
  uint32_t places[BLOCK];
  int32_t ranks[BLOCK], offsets[BLOCK], lengths[BLOCK];
  lanes origin = all((double)table->origin), first = all(table->x_begin);
  size_t count = 0;
  for (; count + 4 <= n; count += 4) {
    lanes y = _mm256_loadu_pd(in + count);
    if (!within(y, table->y_begin, table->y_end)) break;
    _mm_storeu_si128((void *)(places + count),
                     (__m128i)((numbers)_mm256_cvttpd_epi32(y - origin) - 1));
  }
  for (size_t i = 0; i < count + AHEAD; i += 4) {
    if (i < count) {
#pragma GCC unroll 4
      for (size_t k = i; k < i + 4; k++) __builtin_prefetch(table->blocks + places[k] / 128);
    }
    size_t at = i - AHEAD;
    if (i >= AHEAD) search(table, places + at, ranks + at, offsets + at, lengths + at);
  }
  for (size_t i = 0; i < count; i += 4) {
    lanes u = _mm256_loadu_pd(in + i) - (origin + widen(load_words(offsets + i)));
    lanes length = widen(load_words(lengths + i));
    lanes second = above(u, 0.5 * length), v = u - _mm256_and_pd(second, length);
    lanes slope = _mm256_sqrt_pd(1 + 8 * (length - 1) * magnitude(v));
    lanes knot = first + widen(load_words(ranks + i)) + _mm256_and_pd(second, all(1));
    _mm256_storeu_pd(out + i, f == PS_SPLINE_PINV ? knot + 2 * v / (1 + slope) : 1 / slope);
  }
  return count;
}

VECTOR size_t run(ps_table table, ps_spline_function f, const double *in, double *out, size_t n) {
  size_t done = 0;
  for (size_t count = BLOCK; count == BLOCK; done += count) {
    count = n - done < BLOCK ? n - done : BLOCK;
    count = ps_is_inverse(f) ? inverse(&table, f, in + done, out + done, count)
                             : forward(&table, f, in + done, out + done, count);
  }
  return done;
}

PS_AVX2 size_t ps_avx2_kernel(const ps_table *table, ps_spline_function f, const double *in,
                              double *out, size_t n) {
  switch (f) {
  case PS_SPLINE_P: return run(*table, PS_SPLINE_P, in, out, n);
  case PS_SPLINE_DP: return run(*table, PS_SPLINE_DP, in, out, n);
  case PS_SPLINE_SIN: return run(*table, PS_SPLINE_SIN, in, out, n);
  case PS_SPLINE_COS: return run(*table, PS_SPLINE_COS, in, out, n);
  case PS_SPLINE_TAN: return run(*table, PS_SPLINE_TAN, in, out, n);
  case PS_SPLINE_PINV: return run(*table, PS_SPLINE_PINV, in, out, n);
  case PS_SPLINE_DPINV: return run(*table, PS_SPLINE_DPINV, in, out, n);
  default: return 0;
  }
}
#endif
