#include "solve/checkpoint/numerals.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

enum { FRACTION_BITS = 52, LARGEST_EXPONENT = 1100 };
static const char HEX_DIGITS[] = "0123456789abcdef";

// The eight digits of n < 10^8 as the values of eight bytes, the first digit lowest. Lanes of 32,
// 16 and 8 bits are divided side by side.
static uint64_t eight_digits(uint64_t n) {
  uint64_t fours = n / 10000 | n % 10000 << 32;
  uint64_t hundreds = fours * 10486 >> 20 & 0x7F0000007FU;
  uint64_t pairs = hundreds | (fours - 100 * hundreds) << 16;
  uint64_t tens = pairs * 103 >> 10 & 0x000F000F000F000FU;
  return tens | (pairs - 10 * tens) << 8;
}

static char *put_digits(char *out, uint64_t digits, int skipped) {
  digits = (digits | 0x3030303030303030U) >> 8 * skipped;
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
  digits = __builtin_bswap64(digits);
#endif
  memcpy(out, &digits, sizeof digits);
  return out + 8 - skipped;
}

static char *spell_natural(char *out, uint64_t n) {
  const uint64_t group = 100000000;
  if (n >= group) return put_digits(spell_natural(out, n / group), eight_digits(n % group), 0);
  uint64_t digits = eight_digits(n);
  return put_digits(out, digits, n == 0 ? 7 : __builtin_ctzll(digits) / 8);
}

char *ps_spell_integer(char *out, int64_t value) {
  *out = '-';
  return spell_natural(out + (value < 0), value < 0 ? -(uint64_t)value : (uint64_t)value);
}

char *ps_spell_real(char *out, double value) {
  if (isnan(value)) return stpcpy(out, "nan");
  if (value < 0) *out++ = '-';
  if (isinf(value)) return stpcpy(out, "inf");
  if (value == 0) return stpcpy(out, "0x0p+0");
  int exponent;
  uint64_t rest = (uint64_t)ldexp(frexp(fabs(value), &exponent), FRACTION_BITS + 1)
                  << (64 - FRACTION_BITS);
  out = stpcpy(out, rest != 0 ? "0x1." : "0x1");
  for (; rest != 0; rest <<= 4) *out++ = HEX_DIGITS[rest >> 60];
  return ps_spell_integer(stpcpy(out, exponent > 0 ? "p+" : "p"), exponent - 1);
}

const char *ps_scan_integer(const char *text, int64_t *value) {
  bool negative = *text == '-';
  const char *digits = text += negative;
  uint64_t size = 0;
  for (; '0' <= *text && *text <= '9' && text - digits < 19; text++)
    size = 10 * size + (uint64_t)(*text - '0');
  if (text == digits || size > (uint64_t)INT64_MAX + negative) return NULL;
  *value = (int64_t)(negative ? -size : size);
  return text;
}

const char *ps_scan_real(const char *text, double *value) {
  double sign = *text == '-' ? -1 : 1;
  text += sign < 0;
  if (strncmp(text, "inf", 3) == 0 || strncmp(text, "nan", 3) == 0) {
    *value = *text == 'i' ? sign * INFINITY : NAN;
    return text + 3;
  }
  if (strncmp(text, "0x0", 3) != 0 && strncmp(text, "0x1", 3) != 0) return NULL;
  uint64_t mantissa = text[2] == '1';
  int bits = 0;
  text += text[3] == '.' ? 4 : 3;
  for (const char *digit; *text != 0 && (digit = strchr(HEX_DIGITS, *text)) != NULL; text++) {
    if ((bits += 4) > FRACTION_BITS) return NULL;
    mantissa = mantissa << 4 | (uint64_t)(digit - HEX_DIGITS);
  }
  int64_t exponent;
  if (*text != 'p' || (text = ps_scan_integer(text + 1 + (text[1] == '+'), &exponent)) == NULL ||
      exponent < -LARGEST_EXPONENT || exponent > LARGEST_EXPONENT)
    return NULL;
  *value = sign * ldexp((double)mantissa, (int)exponent - bits);
  return text;
}
