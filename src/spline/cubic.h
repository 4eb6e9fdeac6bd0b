// The cubic spline around one knot: p(i + t) = p(i) + c1 t + c2 t^2 + c3 t^3, for |t| <= 1/2.
#ifndef PS_SPLINE_CUBIC_H
#define PS_SPLINE_CUBIC_H

#include "spline/parabola.h"

typedef struct {
  double index, prime, c1, c2, c3;
} ps_cubic;

// The piece around the knot where `after` begins, and the gap before it has length `before`.
ps_cubic ps_cubic_between(double before, ps_gap after);

ps_point ps_cubic_at(const ps_cubic *piece, double x);
ps_point ps_cubic_envelope(const ps_cubic *piece, double x);   // see ps_spline_envelope
ps_preimage ps_cubic_inverse(const ps_cubic *piece, double y); // the solution nearest the knot

// Whether the slope fails to be positive somewhere in the piece.
bool ps_cubic_falls(const ps_cubic *piece);

#endif
