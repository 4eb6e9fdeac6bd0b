// Affine arithmetic on a network. Over the solutions in a box each vertex equals
// centre + sum of coefficient * e(column), give or take `error`, where every e lies in [-1, 1] and
// is the same for all vertices. Column i is unknown i. The others stand for the curvature of a
// vertex that is used more than once, so that it cancels when equations are combined.
#ifndef PS_EXPR_AFFINE_H
#define PS_EXPR_AFFINE_H

#include "expr/network.h"

typedef struct {
  double centre, error; // the error may be infinite
  double radius;        // the error and all the coefficients
  ps_interval range;
  double slope[2], bend; // of the vertex's own operation: see ps_band
} ps_affine_form;

// One thread's. A failure of the prime source shows in cursor->status.
typedef struct {
  const ps_network *network;
  ps_cursor *cursor;
  int columns;
  int *start, *column; // vertex v has the entries start[v] to start[v + 1] - 1
  double *coefficient;
  ps_affine_form *forms;
  int *block;  // of each vertex: the last among its unknowns
  double work; // estimated nanoseconds, for the caller to take away
  ps_trouble trouble;

  double *blame; // by vertex

  // Private.
  int *own, *square; // by vertex: the columns for its error and for its square, or -1
  double *dense, *weight;
  ps_interval *scratch;
} ps_affine;

// It must be zeroed. `forms` stays NULL if the forms would be too long to be of use.
// After a failure it still needs ps_affine_free.
ps_status ps_affine_init(ps_affine *affine, const ps_network *network, ps_cursor *cursor);
void ps_affine_free(ps_affine *affine);

// Given the block of each unknown; without this call, all are in block 0.
void ps_affine_set_blocks(ps_affine *affine, const int *block);

// Sets the forms of the blocks up to `last`, from the ranges of all vertices. Those before `first`
// get no coefficients. False if there is no solution.
bool ps_affine_evaluate(ps_affine *affine, const ps_interval *range, int first, int last);

// After that: sets blame[i] for each unknown, to how much of the constraints' spread is due to its
// width. False if some vertex is unbounded, which is blamed on none.
bool ps_affine_blame(ps_affine *affine, int first, int last);

// The vertices that a form is made of. A third operand has no slope.
static inline int ps_source_count(const ps_vertex *vertex) {
  int count = ps_operand_count(vertex);
  return vertex->kind == PS_SUM_VERTEX || count < 2 ? count : 2;
}

static inline int ps_source(const ps_network *network, const ps_vertex *vertex, int k) {
  return vertex->base >= 0 ? vertex->base : ps_operand(network, vertex, k);
}

#endif
