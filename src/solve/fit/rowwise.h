// One equation of a tape, with its derivatives, on a block of rows of data at once.
#ifndef PS_SOLVE_FIT_ROWWISE_H
#define PS_SOLVE_FIT_ROWWISE_H

#include "base/lanes.h"
#include "expr/point.h"

// A finished tape, whose leaf for the unknown numbered unknown_count + k stands for arrays[k].
typedef struct {
  const ps_tape *tape;
  const double *const *arrays;
  const size_t *rows; // for each equation the length of its arrays, or 1; NULL without arrays
} ps_data_tape;

typedef struct {
  ps_data_tape data;
  bool avx2;
  ps_evaluator point; // for the nodes that use no data
  double *x;
  unsigned char *flags;
  int *nodes, count; // that the equation at hand uses, last first and unknowns included
  size_t size;       // the most rows in a block: a multiple of PS_LANES
  double *memory, *values, *adjoints, *slopes;
} ps_rowwise;

ps_status ps_rowwise_init(ps_rowwise *block, ps_data_tape data, ps_cursor *cursor, bool avx2);
void ps_rowwise_free(ps_rowwise *block); // safe when zeroed, and after a failed init

// First the unknowns are set, then an equation is chosen, and then its rows are evaluated.
void ps_rowwise_move(ps_rowwise *block, const double *x);

bool ps_rowwise_uses_data(const ps_rowwise *block, int equation);
void ps_rowwise_choose(ps_rowwise *block, int equation);

// The residuals of `count` rows of data from `first` on. They may be overwritten after the
// derivatives.
double *ps_rowwise_evaluate(ps_rowwise *block, size_t first, size_t count);

// After that: the derivatives, to be read from ps_rowwise_column.
void ps_rowwise_differentiate(ps_rowwise *block, size_t count);

static inline double *ps_rowwise_column(const ps_rowwise *block, int unknown) {
  return block->adjoints + unknown * block->size;
}

#endif
