// Settling a small box, by proving that it holds at most one root.
#ifndef PS_SOLVE_COMPLETE_REAL_PROOF_H
#define PS_SOLVE_COMPLETE_REAL_PROOF_H

#include "solve/complete/real/candidate.h"

// Tries Krawczyk's test on a neighbourhood of `box`, which has the cell's discrete values. If that
// succeeds it deals with the one root there, and the box is settled.
ps_status ps_prove_root(ps_candidate *candidate, const ps_cell *cell, const ps_interval *box,
                        bool *settled);

// For a cell that has shrunk to a single point: checks it exactly.
ps_status ps_settle_point(ps_candidate *candidate, const ps_cell *cell);

#endif
