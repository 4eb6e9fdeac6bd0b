#include "harmonic/pieces.h"

ps_piece ps_piece_at(ps_cursor *cursor, double x) {
  if (x < 2) return (ps_piece){2, 3, 0};
  ps_gap gap = ps_gap_at(cursor, x);
  double bend = 2 * (gap.length - 1);
  if (x - gap.index < 0.5) return (ps_piece){gap.index, gap.prime, bend};
  return (ps_piece){gap.index + 1, gap.prime + gap.length, -bend};
}

ps_wide ps_wide_p(ps_cursor *cursor, ps_wide x) {
  ps_piece piece = ps_piece_at(cursor, x.lo < 0 ? nextafter(x.hi, -INFINITY) : x.hi);
  ps_wide t = ps_wide_subtract(x, ps_widen(piece.knot));
  ps_wide curve = ps_wide_multiply(ps_wide_multiply(t, ps_widen(piece.bend)), t);
  return ps_wide_add(ps_widen(piece.prime), ps_wide_add(t, curve));
}

ps_wide ps_wide_rise(ps_cursor *cursor, double from, double to) {
  if (from < 2 && to < 2) return ps_exact_sum(to, -from); // adding 1 would drown a tiny interval
  return ps_wide_subtract(ps_wide_p(cursor, ps_widen(to)), ps_wide_p(cursor, ps_widen(from)));
}

// Between two knots the slope rises to the middle and falls again.
ps_status ps_steepest_slope(ps_cursor *cursor, double from, double to, double *slope,
                            const ps_watch *watch) {
  *slope = 1;
  for (int64_t n = (int64_t)fmax(from, 2); (double)n < to && cursor->status == PS_OK; n++) {
    PS_TRY(ps_poll(watch));
    double x = fmin(fmax((double)n + 0.5, from), to);
    *slope = fmax(*slope, ps_piece_slope(ps_piece_at(cursor, x), x));
  }
  return cursor->status;
}

ps_status ps_sample_wave(ps_cursor *cursor, ps_wave wave, double from, double to, double *samples,
                         size_t count, const ps_watch *watch) {
  ps_wide step = ps_wide_divide(ps_exact_sum(to, -from), ps_widen((double)count));
  for (size_t j = 0; j < count && cursor->status == PS_OK; j++) {
    if (j % 4096 == 0) PS_TRY(ps_poll(watch));
    ps_wide x = ps_wide_add(ps_widen(from), ps_wide_multiply(step, ps_widen((double)j)));
    ps_complex point = ps_circle_of_product(ps_rate(1), ps_wide_p(cursor, x));
    samples[j] = wave == PS_SINE_WAVE ? point.im : point.re;
  }
  return cursor->status;
}
