// The spline as parabolas about its knots, so that p(x) need never be rounded to a double.
#ifndef PS_HARMONIC_PIECES_H
#define PS_HARMONIC_PIECES_H

#include "harmonic/phase.h"
#include "primes/primes.h"

// Positions stay within this, where the spline is exact.
#define PS_MAX_POSITION 2.5e14

typedef enum { PS_SINE_WAVE, PS_COSINE_WAVE } ps_wave; // sin p(x), cos p(x)

// p(knot + t) = prime + t + bend t^2 on half a unit beside the knot, or everywhere below 2.
typedef struct {
  double knot, prime, bend;
} ps_piece;

// The piece on the right of x. A failure shows in the cursor's status.
ps_piece ps_piece_at(ps_cursor *cursor, double x);

static inline double ps_piece_slope(ps_piece piece, double x) {
  return 1 + 2 * piece.bend * (x - piece.knot);
}

ps_wide ps_wide_p(ps_cursor *cursor, ps_wide x);

// p(to) - p(from)
ps_wide ps_wide_rise(ps_cursor *cursor, double from, double to);

// The largest p'(x) on [from, to].
ps_status ps_steepest_slope(ps_cursor *cursor, double from, double to, double *slope,
                            const ps_watch *watch);

// The wave at from + j (to - from) / count, for j < count. These points are not rounded either.
ps_status ps_sample_wave(ps_cursor *cursor, ps_wave wave, double from, double to, double *samples,
                         size_t count, const ps_watch *watch);

#endif
