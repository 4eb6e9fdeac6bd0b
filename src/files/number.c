#include "files/number.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { EXACT_DIGITS = 15, KEPT_DIGITS = 40, MAX_EXPONENT = 9999 };

static const char *skip_digits(const char *at) {
  while (ps_is_digit(*at)) at++;
  return at;
}

static bool is_group_mark(char c) {
  return c == ',' || c == '.' || c == ' ' || c == '\'' || c == '_';
}

// The end of the groups that continue the leading digits, or `at` if they are other numbers.
// Inner groups may have two digits, as in 1,00,003.
static const char *skip_groups(const char *at, double leading, double previous) {
  const char *end = at;
  double value = leading;
  long length = 0;
  while (2 * value < previous && *end == *at) {
    length = skip_digits(end + 1) - (end + 1);
    if (length != 2 && length != 3) return at;
    for (end++; ps_is_digit(*end); end++) value = 10 * value + (*end - '0');
  }
  return length == 3 && previous <= 2 * value && value <= 2 * previous ? end : at;
}

// "e-3", or Fortran's "D+01".
static const char *read_exponent(const char *at, long *exponent) {
  *exponent = 0;
  if (*at != 'e' && *at != 'E' && *at != 'd' && *at != 'D') return at;
  const char *digit = at + 1 + (at[1] == '+' || at[1] == '-');
  if (!ps_is_digit(*digit)) return at;
  for (; ps_is_digit(*digit); digit++)
    if (*exponent < MAX_EXPONENT) *exponent = 10 * *exponent + (*digit - '0');
  if (at[1] == '-') *exponent = -*exponent;
  return digit;
}

// The digits in [at, end), other characters aside, times 10^exponent. strtod sees no decimal
// mark, which is its only use for the locale.
static double scaled_digits(const char *at, const char *end, long exponent) {
  char digits[KEPT_DIGITS + 24] = "0";
  int kept = 1;
  for (; at < end; at++) {
    if (!ps_is_digit(*at) || (kept == 1 && *at == '0')) continue;
    if (kept < KEPT_DIGITS)
      digits[kept++] = *at;
    else
      exponent++;
  }
  snprintf(digits + kept, sizeof digits - kept, "e%ld", exponent);
  return strtod(digits, NULL);
}

const char *ps_read_number(const char *text, char point, char delimiter, double previous,
                           double *value) {
  const char *whole_end = text;
  uint64_t leading = 0;
  for (; ps_is_digit(*whole_end); whole_end++) leading = 10 * leading + (*whole_end - '0');
  const char *leading_end = whole_end;
  if (whole_end - text <= 3 && is_group_mark(*whole_end) && *whole_end != point &&
      *whole_end != delimiter)
    whole_end = skip_groups(whole_end, (double)leading, previous);

  const char *digits_end = whole_end;
  if (*whole_end == point && whole_end[1] != point) digits_end = skip_digits(whole_end + 1);
  long decimals = digits_end == whole_end ? 0 : digits_end - whole_end - 1, exponent;
  const char *end = read_exponent(digits_end, &exponent);
  bool plain = end == leading_end && end - text <= EXACT_DIGITS;
  *value = plain ? (double)leading : scaled_digits(text, digits_end, exponent - decimals);
  return end;
}

// The end of well-formed groups after the leading digits [text, at), or `at` if there are none.
static const char *skip_thousands(const char *text, const char *at, char point) {
  if (at == text || at - text > 3 || *text == '0' || *at == point || !is_group_mark(*at)) return at;
  const char *end = at;
  long length = 2;
  while (*end == *at && (length == 2 || length == 3)) {
    length = skip_digits(end + 1) - (end + 1);
    end += 1 + length;
  }
  return length == 3 ? end : at;
}

static bool is_word(const char *text, const char *end, const char *word) {
  return (size_t)(end - text) == strlen(word) && strncasecmp(text, word, strlen(word)) == 0;
}

// Longer integers than Lua's count as reals.
static bool is_rounded_integer(const char *text, const char *end, double value) {
  if (value < 0x1p53 || value > 0x1p63) return false;
  uint64_t exact = 0;
  for (; text < end; text++)
    if (ps_is_digit(*text)) exact = 10 * exact + (uint64_t)(*text - '0');
  return exact != (uint64_t)value && exact <= INT64_MAX;
}

bool ps_read_whole_number(const char *text, const char *end, char point, double *value,
                          bool *rounded) {
  double sign = *text == '-' ? -1 : 1;
  text += *text == '-' || *text == '+';
  const char *whole_end = skip_thousands(text, skip_digits(text), point);
  const char *digits_end = *whole_end == point ? skip_digits(whole_end + 1) : whole_end;
  long decimals = digits_end == whole_end ? 0 : digits_end - whole_end - 1, exponent;
  *rounded = false;
  if (whole_end == text && decimals == 0) {
    bool infinite = is_word(text, end, "inf") || is_word(text, end, "infinity");
    *value = infinite ? sign * INFINITY : NAN;
    return infinite || is_word(text, end, "nan");
  }
  if (read_exponent(digits_end, &exponent) != end) return false;
  *value = sign * scaled_digits(text, digits_end, exponent - decimals);
  *rounded = whole_end == end && is_rounded_integer(text, end, fabs(*value));
  return true;
}
