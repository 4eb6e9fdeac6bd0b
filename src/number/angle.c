// Payne and Hanek's reduction: of 2 / pi, only the bits that decide x * 2 / pi modulo 4 are used.
#include "number/angle.h"

#include <math.h>

#include "number/word.h"

// Below this, a C library that holds pi / 2 to 120 bits reduces well enough, and all do.
static const double LARGE = 0x1p20;

// The bits of 2 / pi, after two words for those before the point.
static const uint64_t two_over_pi[] = {
    0,
    0,
    0xa2f9836e4e441529,
    0xfc2757d1f534ddc0,
    0xdb6295993c439041,
    0xfe5163abdebbc561,
    0xb7246e3a424dd2e0,
    0x06492eea09d1921c,
    0xfe1deb1cb129a73e,
    0xe88235f52ebb4484,
    0xe99c7026b45f7e41,
    0x3991d639835339f4,
    0x9c845f8bbdf9283b,
    0x1ff897ffde05980f,
    0xef2f118b5a0a6d1f,
    0x6d367ecf27cb09b7,
    0x4f463f669e5fea2d,
    0x7527bac7ebe5f17b,
    0x3d0739f78a5292ea,
    0x6bfb5fb11f8d5d08,
    0x56033046fc7b6bab,
    0xf0cfbc209af4361d,
};

static const double HALF_PI_HEAD = 0x1.921fb54442d18p0, HALF_PI_TAIL = 0x1.1a62633145c07p-54;

// The 64 bits from the one worth 2^-(place + 1), for place >= -128.
static uint64_t bits_from(int place) {
  const uint64_t *word = &two_over_pi[(place + 128) / 64];
  return (uint64_t)((((ps_uint128)word[0] << 64 | word[1]) << (place + 128) % 64) >> 64);
}

// digits * 2^exponent in quarter turns, with 2 bits before the point and 190 after it. The bits
// left out are worth under 2^-126, and neither a double nor a word comes within 2^-68 of a quarter
// turn.
static ps_angle reduce(uint64_t digits, int exponent, bool negative) {
  ps_uint128 low = (ps_uint128)digits * bits_from(exponent + 126);
  ps_uint128 high =
      digits * ((ps_uint128)bits_from(exponent - 2) << 64 | bits_from(exponent + 62)) + (low >> 64);
  ps_int128 rest = (ps_int128)(high << 2 | (uint64_t)low >> 62); // in [-1/2, 1/2)
  unsigned quarters = (unsigned)(high >> 126) + (rest < 0);

  rest /= 2; // so that it still fits when rounded
  double part = (double)rest, remains = (double)(rest - (ps_int128)part);
  double head = part * HALF_PI_HEAD, unit = negative ? -0x1p-127 : 0x1p-127;
  double tail = fma(part, HALF_PI_HEAD, -head) + (part * HALF_PI_TAIL + remains * HALF_PI_HEAD);
  return (ps_angle){negative ? -quarters : quarters, head * unit, tail * unit};
}

static ps_angle angle_of(double x) {
  int exponent;
  double fraction = frexp(fabs(x), &exponent);
  return reduce((uint64_t)ldexp(fraction, 53), exponent - 53, x < 0);
}

ps_angle ps_angle_of_integer(int64_t n) { return reduce(ps_word_magnitude(n), 0, n < 0); }

double ps_angle_sin(ps_angle angle) {
  double sine = sin(angle.head), cosine = cos(angle.head);
  double y = angle.quarters % 2 == 0 ? sine + angle.tail * cosine : cosine - angle.tail * sine;
  return angle.quarters % 4 < 2 ? y : -y;
}

double ps_angle_cos(ps_angle angle) {
  angle.quarters++;
  return ps_angle_sin(angle);
}

double ps_angle_tan(ps_angle angle) {
  double y = tan(angle.head);
  y += angle.tail * (1 + y * y);
  return angle.quarters % 2 == 0 ? y : -1 / y;
}

static bool is_large(double x) { return fabs(x) >= LARGE && isfinite(x); }

double ps_sin(double x) { return is_large(x) ? ps_angle_sin(angle_of(x)) : sin(x); }
double ps_cos(double x) { return is_large(x) ? ps_angle_cos(angle_of(x)) : cos(x); }
double ps_tan(double x) { return is_large(x) ? ps_angle_tan(angle_of(x)) : tan(x); }
