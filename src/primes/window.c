#include "primes/window.h"

#include "base/memory.h"

enum { WORD_SPAN = 240, HINT_STEP = 32, LOOKAHEAD = 8, LEAST_WORDS_LOG2 = 11 };

// The number that a bit of a word stands for, from the word's start.
static inline int number_of_bit(int bit) {
  static const uint8_t residues[8] = {1, 7, 11, 13, 17, 19, 23, 29};
  return 30 * (bit / 8) + residues[bit % 8];
}

// How many bits of a word stand for numbers below n, for n <= WORD_SPAN.
static inline int bits_below(unsigned n) {
  static const uint8_t residues_below[30] = {0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4,
                                             4, 4, 4, 5, 5, 6, 6, 6, 6, 7, 7, 7, 7, 7, 7};
  return (int)(8 * (n / 30)) + residues_below[n % 30];
}

// A window is one to two times sqrt(y) wide, which pays for listing the sieving primes. Its
// width in words is a power of two that changes only at powers of two, so windows never overlap.
ps_extent ps_window_around(int64_t y) {
  int64_t word = y / WORD_SPAN;
  int shift = (ps_highest_bit((uint64_t)word | 1) - 6) / 2;
  int64_t width = INT64_C(1) << (shift > LEAST_WORDS_LOG2 ? shift : LEAST_WORDS_LOG2);
  int64_t start = word / width * width * WORD_SPAN;
  return (ps_extent){.start = start, .end = start + width * WORD_SPAN};
}

static size_t word_count(const ps_window *window) {
  return (size_t)(window->extent.end - window->extent.start) / WORD_SPAN;
}

static ps_status mark(void *context, const int64_t *primes, size_t count) {
  ps_window *window = context;
  for (size_t i = 0; i < count; i++) {
    uint32_t offset = (uint32_t)(primes[i] - window->extent.start);
    // For a residue prime to 30, 8 * residue / 30 is its place among the eight.
    window->words[offset / WORD_SPAN] |= UINT64_C(1) << offset % WORD_SPAN * 8 / 30;
  }
  window->extent.last += (int64_t)count;
  return PS_OK;
}

static ps_status fill(ps_window *window, const ps_watch *watch) {
  size_t words = word_count(window);
  window->words = PS_NEW(uint64_t, words);
  if (window->words == NULL) return PS_NO_MEMORY;
  PS_TRY(ps_sieve(window->extent.start, window->extent.end - 1, mark, window, watch));
  window->before = ps_previous_prime(window->extent.start);
  window->after = ps_next_prime(window->extent.end);

  size_t ranks = words + LOOKAHEAD + 1, hints = (size_t)window->extent.last / HINT_STEP + 1;
  window->ranks = PS_NEW(uint32_t, ranks + hints);
  if (window->ranks == NULL) return PS_NO_MEMORY;
  window->hints = window->ranks + ranks;
  window->bytes = sizeof *window + words * sizeof(uint64_t) + (ranks + hints) * sizeof(uint32_t);
  uint32_t rank = 0, hinted = 0;
  for (size_t w = 0; w < ranks; w++) {
    window->ranks[w] = rank;
    if (w < words) rank += (uint32_t)ps_count_bits(window->words[w]);
    while (hinted * HINT_STEP < rank) window->hints[hinted++] = (uint32_t)w;
  }
  return PS_OK;
}

ps_status ps_window_new(ps_extent extent, ps_window **made, const ps_watch *watch) {
  ps_window *window = PS_NEW(ps_window, 1);
  if (window == NULL) return PS_NO_MEMORY;
  window->extent = (ps_extent){.start = extent.start, .end = extent.end};
  ps_status status = fill(window, watch);
  if (status == PS_OK) *made = window;
  if (status != PS_OK) ps_window_free(window);
  return status;
}

void ps_window_free(ps_window *window) {
  free(window->words);
  free(window->ranks);
  free(window);
}

static inline int64_t number_at(const ps_window *window, size_t w, int bit) {
  return window->extent.start + (int64_t)w * WORD_SPAN + number_of_bit(bit);
}

// The first prime among `bits` of word w, or in a later word.
static inline int64_t first_prime(const ps_window *window, size_t w, uint64_t bits) {
  for (; bits == 0; bits = window->words[w])
    if (++w == word_count(window)) return window->after;
  return number_at(window, w, ps_lowest_bit(bits));
}

static inline int64_t last_prime(const ps_window *window, size_t w, uint64_t bits) {
  for (; bits == 0; bits = window->words[w])
    if (w-- == 0) return window->before;
  return number_at(window, w, ps_highest_bit(bits));
}

// The bits from p(index) on, in the word *w that holds it.
static inline uint64_t bits_from(const ps_window *window, int64_t index, size_t *w) {
  uint32_t rank = (uint32_t)(index - window->extent.first - 1);
  const uint32_t *ranks = window->ranks + window->hints[rank / HINT_STEP];
  __builtin_prefetch(window->words + (ranks - window->ranks));
  for (int passed = LOOKAHEAD; passed == LOOKAHEAD; ranks += passed) {
    passed = 0;
    for (int k = 1; k <= LOOKAHEAD; k++) passed += ranks[k] <= rank;
  }
  *w = (size_t)(ranks - window->ranks);
  uint64_t word = window->words[*w];
  return word & UINT64_MAX << ps_select_bit(word, (int)(rank - *ranks));
}

static inline ps_gap gap_between(int64_t index, int64_t prime, int64_t next) {
  return (ps_gap){(double)index, (double)prime, (double)(next - prime)};
}

ps_gap ps_window_gap_at(const ps_window *window, int64_t index) {
  if (index == window->extent.first)
    return gap_between(index, window->before, first_prime(window, 0, window->words[0]));
  size_t w;
  uint64_t bits = bits_from(window, index, &w);
  return gap_between(index, number_at(window, w, ps_lowest_bit(bits)),
                     first_prime(window, w, bits & (bits - 1)));
}

ps_gap ps_window_gap_around(const ps_window *window, int64_t y) {
  uint32_t offset = (uint32_t)(y - window->extent.start);
  size_t w = offset / WORD_SPAN;
  int passed = bits_below(offset % WORD_SPAN + 1);
  uint64_t above = passed < 64 ? window->words[w] & UINT64_MAX << passed : 0;
  uint64_t below = window->words[w] ^ above;
  return gap_between(window->extent.first + window->ranks[w] + ps_count_bits(below),
                     last_prime(window, w, below), first_prime(window, w, above));
}

ps_status ps_window_list(const ps_window *window, int64_t from, int64_t to, ps_prime_sink sink,
                         void *context) {
  int64_t batch[256];
  size_t w, count = 0;
  for (uint64_t bits = bits_from(window, from, &w); from <= to; from++, bits &= bits - 1) {
    while (bits == 0) bits = window->words[++w];
    batch[count++] = number_at(window, w, ps_lowest_bit(bits));
    if (count < sizeof batch / sizeof *batch && from < to) continue;
    PS_TRY(sink(context, batch, count));
    count = 0;
  }
  return PS_OK;
}
