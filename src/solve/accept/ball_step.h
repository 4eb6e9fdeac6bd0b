// Newton's step in ball arithmetic. Elimination with complete pivoting takes any rank: an entry
// whose ball holds 0 is no pivot, and an unknown without a pivot stays as it is.
#ifndef PS_SOLVE_ACCEPT_BALL_STEP_H
#define PS_SOLVE_ACCEPT_BALL_STEP_H

#include "solve/accept/workspace.h"

typedef struct {
  ps_gate *gate;
  int rows, columns, rank;
  // A row whose gradient must vanish too, or -1. That adds a row for each column, and makes the
  // root of a sum of squares a simple one.
  int deflated;
  ps_precision p;          // its arena is emptied for each step
  ps_ball *a;              // the slopes and then the value of each row
  ps_ball *f, *step;       // by row; and by column, what is to be subtracted
  long double *slopes;     // the sizes of the entries, before elimination
  int *row_at, *column_at; // in the order of elimination
} ps_ball_step;

// Whether a step takes no more than some tens of milliseconds.
bool ps_ball_step_is_affordable(const ps_gate *gate);

// After a failure it still needs ps_ball_step_free.
ps_status ps_ball_step_init(ps_ball_step *s, ps_gate *gate);
void ps_ball_step_free(ps_ball_step *s);

// The step from the gate's `centre`, with the slopes there, or over `box` if that is given.
ps_status ps_ball_step_find(ps_ball_step *s, const ps_ball *box, int bits, bool *defined);

// The rows without a pivot must be no larger than `slack` steps explain. Of those that are lost in
// their own rounding, *noise is the most.
bool ps_ball_step_explains(const ps_ball_step *s, int slack, long double *noise);

static inline ps_ball *ps_ball_step_coordinate(const ps_ball_step *s, int column) {
  return &s->gate->centre[s->gate->form.unknown[column]];
}

#endif
