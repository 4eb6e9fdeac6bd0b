#include "solve/complete/scan/bit_sieve.h"

#include <string.h>

#include "base/lanes.h"
#include "base/memory.h"
#include "number/modular.h"

// A modulus with many roots for its size repeats a pattern, and others are crossed off bit by bit.
enum { LONGEST_PATTERN = 1024, BITS_PER_ROOT = 256 };
enum { VECTOR = sizeof(ps_bit_lanes) };
enum { PADDING = 8 }; // words between rows, or else one turn of them all would share a cache set

// Turn k of an offset is banned if k + offset * inverse is one of the roots.
typedef struct {
  uint32_t modulus, inverse, root_count;
} sieving_modulus;

void ps_bit_sieve_reset(ps_bit_sieve *s, const ps_wheel *wheel, bool avx2) {
  s->wheel = wheel, s->avx2 = avx2;
  s->moduli.record_size = sizeof(sieving_modulus), s->roots.record_size = sizeof(uint32_t);
  s->moduli.count = s->roots.count = s->words = s->word = s->first_turn = s->pending = 0;
}

void ps_bit_sieve_free(ps_bit_sieve *s) {
  ps_list_free(&s->moduli);
  ps_list_free(&s->roots);
  free(s->bits);
}

ps_status ps_bit_sieve_ban(ps_bit_sieve *s, uint32_t modulus, const uint32_t *residues, int count) {
  uint64_t inverse;
  ps_invmod((uint64_t)s->wheel->period, modulus, &inverse);
  for (int i = 0; i < count; i++)
    PS_TRY(ps_list_push(&s->roots, &(uint32_t){(uint32_t)(residues[i] * inverse % modulus)}));
  return ps_list_push(&s->moduli, &(sieving_modulus){modulus, (uint32_t)inverse, (uint32_t)count});
}

// After the offsets' rows comes their union.
static uint64_t *row_at(const ps_bit_sieve *s, size_t i) {
  return s->bits + i * (s->words + PADDING);
}

// Bits are numbered through the bytes.
static uint64_t in_memory_order(uint64_t word) {
  return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

typedef uint64_t unaligned_lanes __attribute__((vector_size(VECTOR), aligned(1), may_alias));

// The pattern repeats after `length` bytes, and goes on for a vector past that.
PS_KERNEL(apply_pattern, (uint64_t * row, size_t words, const uint8_t *pattern, size_t length),
          (row, words, pattern, length)) {
  for (size_t word = 0, at = 0; word < words;) {
    size_t end = ps_smaller(words, word + (length - at + VECTOR - 1) / VECTOR * PS_LANES);
    for (; word < end; word += PS_LANES, at += VECTOR)
      *(ps_bit_lanes *)(row + word) &= *(const unaligned_lanes *)(pattern + at);
    at -= length;
  }
}

static void cross_off(uint8_t *bytes, size_t bit_count, size_t first, size_t step) {
  for (size_t bit = first; bit < bit_count; bit += step)
    bytes[bit / 8] &= (uint8_t) ~(1U << bit % 8);
}

static void sieve_row(ps_bit_sieve *s, uint64_t *row, uint64_t offset) {
  const uint32_t *roots = (const uint32_t *)s->roots.bytes;
  uint8_t pattern[2 * LONGEST_PATTERN + VECTOR];
  memset(row, 0xff, s->words * sizeof *row);
  for (size_t i = 0; i < s->moduli.count; i++) {
    sieving_modulus m = ((const sieving_modulus *)s->moduli.bytes)[i];
    uint64_t rest = offset < m.modulus ? offset : offset % m.modulus;
    uint64_t shift =
        (rest * m.inverse + (s->first_turn >> 63 ? s->first_turn % m.modulus : s->first_turn)) %
        m.modulus;
    bool repeats = m.modulus <= LONGEST_PATTERN && m.modulus < BITS_PER_ROOT * m.root_count;
    size_t length = repeats ? m.modulus : 8 * s->words;
    if (repeats) memset(pattern, 0xff, length);
    for (uint32_t k = 0; k < m.root_count; k++)
      cross_off(repeats ? pattern : (uint8_t *)row, 8 * length,
                ps_submod(*roots++, shift, m.modulus), m.modulus);
    s->work +=
        8 + (repeats ? 0.1 * (double)s->words : 30.0 * m.root_count * (double)s->words / m.modulus);
    if (!repeats) continue;
    for (; length <= LONGEST_PATTERN / 2; length *= 2) memcpy(pattern + length, pattern, length);
    memcpy(pattern + length, pattern, VECTOR);
    apply_pattern(s->avx2, row, s->words, pattern, length);
  }
}

ps_status ps_bit_sieve_advance(ps_bit_sieve *s, bool *more) {
  const ps_wheel *wheel = s->wheel;
  uint64_t last_turn = (uint64_t)(wheel->span / wheel->period), sieved = 64 * (uint64_t)s->words;
  *more = wheel->offsets.count > 0 && last_turn - s->first_turn >= sieved;
  if (!*more) return PS_OK;
  s->first_turn += sieved;
  size_t last_bit = ps_smaller(last_turn - s->first_turn, PS_SIEVE_TURNS - 1);
  s->words = (last_bit / (8 * VECTOR) + 1) * PS_LANES, s->word = 0;
  PS_TRY(PS_RESERVE(s->bits, s->capacity, (wheel->offsets.count + 1) * (s->words + PADDING)));
  uint64_t *any = memset(row_at(s, wheel->offsets.count), 0, s->words * sizeof *any);
  for (size_t i = 0; i < wheel->offsets.count; i++) {
    uint64_t *row = row_at(s, i);
    sieve_row(s, row, ps_wheel_offsets(wheel)[i]);
    for (size_t word = 0; word < s->words; word += PS_LANES)
      *(ps_bit_lanes *)(any + word) |= *(ps_bit_lanes *)(row + word);
  }
  return PS_OK;
}

int ps_bit_sieve_read(ps_bit_sieve *s, int64_t *values, int room) {
  const ps_wheel *wheel = s->wheel;
  size_t rows = wheel->offsets.count;
  int count = 0;
  while (count + (int)rows <= room && (s->pending != 0 || s->word < s->words)) {
    if (s->pending == 0) {
      const uint64_t *any = row_at(s, rows);
      size_t word = s->word;
      while (word + 1 < s->words && any[word] == 0) word++;
      s->pending = in_memory_order(any[word]), s->word = word + 1;
      continue;
    }
    size_t bit = 64 * (s->word - 1) + (size_t)__builtin_ctzll(s->pending);
    s->pending &= s->pending - 1;
    ps_uint128 base = ((ps_uint128)s->first_turn + bit) * (uint64_t)wheel->period;
    if (base > wheel->span) {
      s->pending = 0, s->word = s->words;
      break;
    }
    const uint8_t *byte = (const uint8_t *)s->bits + bit / 8;
    const uint64_t *offsets = ps_wheel_offsets(wheel), left = wheel->span - (uint64_t)base;
    for (size_t i = 0, stride = 8 * (s->words + PADDING); i < rows; i++) {
      values[count] = ps_wheel_at(wheel, (uint64_t)base + offsets[i]);
      count += byte[i * stride] >> bit % 8 & (offsets[i] <= left);
    }
  }
  return count;
}
