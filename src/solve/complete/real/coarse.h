// Nearly all cells are coarse: some side is still far wider than rounding. They are worked on
// through the network, which is quick and strong but sure of nothing at the last digits. Fine cells
// go back to the tape as it was written.
#ifndef PS_SOLVE_COMPLETE_REAL_COARSE_H
#define PS_SOLVE_COMPLETE_REAL_COARSE_H

#include "expr/affine.h"
#include "expr/propagator.h"
#include "solve/complete/real/effort.h"
#include "solve/complete/real/scale.h"
#include "solve/complete/worker.h"

// A block with no solution would be searched again for every solution of the blocks before it. So
// once the search has come back from one empty-handed, that one and what it depends on go first.
typedef struct {
  int furthest; // the last block reached; INT32_MAX once the order is to stay as it is
  int lead;     // the blocks from here to the furthest go first, if they need no earlier one
} ps_block_order;

// One thread's. Without the technique "propagation", no cell counts as coarse.
typedef struct {
  ps_worker *worker;
  int count;          // of the continuous unknowns
  const int *unknown; // which those are
  const ps_scale *scale;
  ps_network network;
  ps_propagator propagator;
  ps_affine affine;
  ps_effort effort;
  int *
      origin; // by block: the first that it depends on, itself included; NULL if there is one block
  ps_block_order order;
  bool has_ranges; // the propagator's are valid for the unknowns' ranges among them

  // Of the cell in hand.
  bool is_coarse;
  bool has_collapsed;          // it is fine, and narrowing made it so
  bool is_linearized;          // `affine` is set for it, or for one a little larger
  bool awaits_relaxation;      // which has let the other techniques go first
  bool outdoes_tape;           // contraction on the tape could add nothing
  int first_block, last_block; // in focus: the first with a coarse side, and those before it that
                               // are not yet tight
} ps_coarse;

// It must be zeroed. After a failure it still needs ps_coarse_free. The pointers are kept.
ps_status ps_coarse_init(ps_coarse *coarse, ps_worker *worker, const int *unknown, int count,
                         const ps_scale *scale);
void ps_coarse_free(ps_coarse *coarse);

static inline bool ps_coarse_is_usable(const ps_coarse *coarse) {
  return coarse->affine.forms != NULL;
}

static inline bool ps_in_focus(const ps_coarse *coarse, int vertex) {
  int block = coarse->affine.block[vertex];
  return coarse->first_block <= block && block <= coarse->last_block;
}

// Finds the blocks in focus, and so whether the cell is coarse.
void ps_coarse_focus(ps_coarse *coarse, const ps_cell *cell);

// Passes on to the worker the work done so far, and any failure.
ps_status ps_coarse_charge(ps_coarse *coarse);

// If *alive: works the propagator's queue off, and narrows the cell to its ranges.
// *bits is what that gains on the sides in focus.
ps_status ps_coarse_propagate(ps_coarse *coarse, ps_cell *cell, bool *alive, double *bits);

// Sets `affine`, unless it is set.
ps_status ps_coarse_linearize(ps_coarse *coarse, bool *alive);

// After that: loads the cell into the worker, and says how much a split would help, for each
// continuous unknown; -1 if it is out of the question.
ps_status ps_coarse_rate_sides(ps_coarse *coarse, const ps_cell *cell, double *merit);

#endif
