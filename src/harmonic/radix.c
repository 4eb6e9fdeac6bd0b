// Decimation in time. Lane l of the blocks transforms the samples l, l + 4, l + 8, ... on its own,
// so no stage moves data between lanes until the last, which joins the four.
#include "harmonic/radix.h"

#include <stdint.h>

#include "base/memory.h"
#include "harmonic/butterfly.h"

enum {
  MAX_STAGES = 32,
  CACHED_BLOCKS = 256,   // this many go through all their stages while in the first-level cache
  POLLED_BLOCKS = 65536, // a multiple of BATCH
  BATCH = 128,           // of twiddles; a multiple of PS_LANES
};

// Joins `radix` transforms of `span` blocks into one.
typedef struct {
  size_t radix, span;
  ps_complex *twiddles; // radix - 1 for each block of the span
} stage;

struct ps_radix_fft {
  size_t blocks;
  int stage_count;
  stage stages[MAX_STAGES];
  uint32_t *places; // where each butterfly of the first stage puts its results
  ps_complex *twiddles;
  void *memory;
  ps_block *work, *last_twiddles; // in `memory`, aligned
};

size_t ps_radix_size(size_t n) {
  size_t best = SIZE_MAX;
  for (size_t fives = PS_LANES; fives < best; fives *= 5)
    for (size_t threes = fives; threes < best; threes *= 3) {
      size_t size = threes;
      while (size < n || size < PS_LANES * PS_LANES) size *= 2;
      best = ps_smaller(best, size);
    }
  return best;
}

static void choose_stages(ps_radix_fft *fft) {
  static const size_t radices[] = {4, 5, 3, 2};
  size_t span = 1;
  for (int i = 0; i < 4; i++)
    for (; fft->blocks / span % radices[i] == 0; span *= radices[i])
      fft->stages[fft->stage_count++] = (stage){radices[i], span, NULL};
}

// Up to BATCH powers of exp(-2 pi i step / order), from the first-th on.
typedef struct {
  double re[BATCH], im[BATCH];
} roots;

static ps_status find_roots(roots *found, size_t step, size_t order, size_t first, size_t count,
                            const ps_runtime *runtime) {
  ps_wide powers[BATCH], turns = ps_wide_divide(ps_widen(-(double)step), ps_widen((double)order));
  for (int k = 0; k < (int)count; k++) powers[k] = ps_widen((double)first + k);
  ps_circle_of_products(runtime->avx2, turns, powers, count, found->re, found->im);
  return (first + BATCH) % POLLED_BLOCKS == 0 ? ps_poll(runtime->watch) : PS_OK;
}

static ps_status fill_stage_twiddles(stage *s, const ps_runtime *runtime) {
  roots found;
  for (size_t first = 0; first < s->span; first += BATCH)
    for (size_t q = 1, count = ps_smaller(BATCH, s->span - first); q < s->radix; q++) {
      PS_TRY(find_roots(&found, q, s->radix * s->span, first, count, runtime));
      for (size_t k = 0; k < count; k++)
        s->twiddles[(first + k) * (s->radix - 1) + q - 1] = (ps_complex){found.re[k], found.im[k]};
    }
  return PS_OK;
}

// The last stage takes four blocks at a time. Its last group may overlap the one before.
static size_t group_start(const ps_radix_fft *fft, size_t k) {
  return ps_smaller(k, fft->blocks - PS_LANES);
}

static ps_status fill_last_twiddles(ps_radix_fft *fft, const ps_runtime *runtime) {
  roots found;
  for (size_t from = 0; from < fft->blocks; from += BATCH) {
    size_t first = group_start(fft, from), to = ps_smaller(from + BATCH, fft->blocks);
    for (size_t q = 1; q < PS_LANES; q++) {
      PS_TRY(find_roots(&found, q, PS_LANES * fft->blocks, first, to - first, runtime));
      for (size_t k = from; k < to; k += PS_LANES) {
        size_t at = group_start(fft, k) - first;
        fft->last_twiddles[k / PS_LANES * (PS_LANES - 1) + q - 1] =
            (ps_block){PS_LANES_AT(found.re + at), PS_LANES_AT(found.im + at)};
      }
    }
  }
  return PS_OK;
}

// Digit reversal, in the mixed radix of the stages.
static void fill_places(ps_radix_fft *fft) {
  size_t known = 1;
  for (int i = fft->stage_count - 1; i > 0; i--) {
    const stage *s = &fft->stages[i];
    for (size_t j = known; j < known * s->radix; j++)
      fft->places[j] = fft->places[j - known] + (uint32_t)s->span;
    known *= s->radix;
  }
}

ps_status ps_radix_new(ps_radix_fft **result, size_t size, const ps_runtime *runtime) {
  ps_radix_fft *fft = *result = PS_NEW(ps_radix_fft, 1);
  if (fft == NULL) return PS_NO_MEMORY;
  size_t blocks = fft->blocks = size / PS_LANES;
  choose_stages(fft);
  fft->places = PS_NEW(uint32_t, blocks / 2);
  fft->twiddles = PS_NEW(ps_complex, blocks);
  fft->memory = PS_NEW(ps_block, 1 + blocks + (blocks / PS_LANES + 1) * (PS_LANES - 1));
  if (fft->places == NULL || fft->twiddles == NULL || fft->memory == NULL) return PS_NO_MEMORY;
  ps_ask_for_large_pages(fft->memory, 7 * blocks / 4 * sizeof(ps_block));
  fft->work = (ps_block *)((char *)fft->memory + -(uintptr_t)fft->memory % sizeof(ps_block));
  fft->last_twiddles = fft->work + blocks;
  fill_places(fft);
  ps_complex *next = fft->twiddles;
  for (stage *s = fft->stages; s < fft->stages + fft->stage_count; s++) {
    s->twiddles = next;
    next += s->span * (s->radix - 1);
    PS_TRY(fill_stage_twiddles(s, runtime));
  }
  return fill_last_twiddles(fft, runtime);
}

void ps_radix_free(ps_radix_fft *fft) {
  if (fft == NULL) return;
  free(fft->places);
  free(fft->twiddles);
  free(fft->memory);
  free(fft);
}

// Calls a function with the radix as a constant first argument.
#define WITH_RADIX(radix, function, ...)                                                           \
  switch (radix) {                                                                                 \
  case 2: function(2, __VA_ARGS__); break;                                                         \
  case 3: function(3, __VA_ARGS__); break;                                                         \
  case 4: function(4, __VA_ARGS__); break;                                                         \
  default: function(5, __VA_ARGS__);                                                               \
  }

PS_INLINE void scatter(size_t radix, const ps_radix_fft *fft, const double *re, const double *im,
                       size_t from) {
  size_t stride = fft->blocks / radix, to = ps_smaller(from + POLLED_BLOCKS, stride);
  for (size_t j = from; j < to; j++) {
    ps_block v[PS_MAX_RADIX], *out = fft->work + fft->places[j];
    PS_UNROLLED for (size_t q = 0; q < radix; q++) {
      size_t at = PS_LANES * (j + q * stride);
      v[q] = (ps_block){PS_LANES_AT(re + at), PS_LANES_AT(im + at)};
    }
    butterfly(v, radix);
    PS_UNROLLED for (size_t q = 0; q < radix; q++) out[q] = (ps_block){v[q].re, v[q].im};
  }
}

PS_KERNEL(first_stage, (const ps_radix_fft *fft, const double *re, const double *im, size_t from),
          (fft, re, im, from)){WITH_RADIX(fft->stages[0].radix, scatter, fft, re, im, from)}

PS_INLINE void join(size_t radix, const stage *s, ps_block *data, size_t count) {
  size_t span = s->span;
  for (ps_block *part = data; part < data + count; part += radix * span) {
    const ps_complex *w = s->twiddles;
    for (ps_block *at = part; at < part + span; at++) {
      ps_block v[PS_MAX_RADIX];
      v[0] = (ps_block){at->re, at->im};
      PS_UNROLLED for (size_t q = 1; q < radix; q++, w++) {
        const ps_block *x = at + q * span;
        v[q] = (ps_block){x->re * w->re - x->im * w->im, x->re * w->im + x->im * w->re};
      }
      butterfly(v, radix);
      PS_UNROLLED for (size_t q = 0; q < radix; q++) at[q * span] = (ps_block){v[q].re, v[q].im};
    }
  }
}

PS_KERNEL(middle_stage, (const stage *s, ps_block *data, size_t count),
          (s, data, count)){WITH_RADIX(s->radix, join, s, data, count)}

PS_KERNEL(last_stage, (const ps_radix_fft *fft, double *re, double *im, size_t from),
          (fft, re, im, from)) {
  size_t blocks = fft->blocks, to = ps_smaller(from + POLLED_BLOCKS, blocks);
  const ps_block *w = fft->last_twiddles + from / PS_LANES * (PS_LANES - 1);
  for (size_t group = from; group < to; group += PS_LANES) {
    size_t k = group_start(fft, group);
    const ps_block *x = fft->work + k;
    ps_block v[PS_LANES];
    PS_UNROLLED for (int q = 0; q < PS_LANES; q++) {
      v[q] = (ps_block){{x[0].re[q], x[1].re[q], x[2].re[q], x[3].re[q]},
                        {x[0].im[q], x[1].im[q], x[2].im[q], x[3].im[q]}};
    }
    PS_UNROLLED for (int q = 1; q < PS_LANES; q++, w++) {
      v[q] = (ps_block){v[q].re * w->re - v[q].im * w->im, v[q].re * w->im + v[q].im * w->re};
    }
    butterfly_4(v);
    PS_UNROLLED for (size_t q = 0; q < PS_LANES; q++) {
      PS_SET_LANES(re + k + q * blocks, v[q].re);
      PS_SET_LANES(im + k + q * blocks, v[q].im);
    }
  }
}

// Stages 1 .. last on one part, depth first so that small parts stay in the cache.
// NOLINTNEXTLINE(misc-no-recursion): at most MAX_STAGES deep
static ps_status middle_stages(const ps_radix_fft *fft, int last, ps_block *part,
                               const ps_runtime *runtime) {
  const stage *s = &fft->stages[last];
  size_t count = s->radix * s->span;
  if (count <= CACHED_BLOCKS) {
    for (int i = 1; i <= last; i++) middle_stage(runtime->avx2, &fft->stages[i], part, count);
    return PS_OK;
  }
  for (size_t q = 0; q < s->radix; q++)
    PS_TRY(middle_stages(fft, last - 1, part + q * s->span, runtime));
  middle_stage(runtime->avx2, s, part, count);
  return count >= POLLED_BLOCKS ? ps_poll(runtime->watch) : PS_OK;
}

ps_status ps_radix_run(ps_radix_fft *fft, const double *re, const double *im, double *out_re,
                       double *out_im, const ps_runtime *runtime) {
  for (size_t from = 0; from * fft->stages[0].radix < fft->blocks; from += POLLED_BLOCKS) {
    PS_TRY(ps_poll(runtime->watch));
    first_stage(runtime->avx2, fft, re, im, from);
  }
  PS_TRY(middle_stages(fft, fft->stage_count - 1, fft->work, runtime));
  for (size_t from = 0; from < fft->blocks; from += POLLED_BLOCKS) {
    PS_TRY(ps_poll(runtime->watch));
    last_stage(runtime->avx2, fft, out_re, out_im, from);
  }
  return PS_OK;
}
