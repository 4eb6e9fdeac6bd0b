// The values of a line that its domain, congruences and sieves leave, in rising order.
#ifndef PS_SOLVE_COMPLETE_SCAN_CANDIDATES_H
#define PS_SOLVE_COMPLETE_SCAN_CANDIDATES_H

#include "solve/complete/scan/sieving.h"

// Starts zeroed, but for the line.
typedef struct {
  ps_line line;
  ps_side rest;  // after the present piece,
  bool has_rest; // if there is any
  enum { PS_NO_PIECE, PS_WHOLE_PIECE, PS_WHEEL_PIECE, PS_SIEVED_PIECE } piece;
  bool needs_test; // of what the piece gives, for being prime
  ps_uint128 turn; // the offset that the wheel has come to
  size_t spoke;
  ps_bit_sieve sieve;
  double overhead; // nanoseconds that would be spent again if the line were given up and resumed
} ps_candidates;

void ps_candidates_start(ps_candidates *candidates, ps_side side);
void ps_candidates_free(ps_candidates *candidates);

// Gives up to PS_SCAN_LANES values. Those up to *reached are then done with; *more is false at the
// end, and there may be none before it.
ps_status ps_candidates_next(ps_candidates *candidates, int64_t *values, int *count,
                             int64_t *reached, bool *more);

#endif
