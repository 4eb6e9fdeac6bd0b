// The tape in ball arithmetic, for when doubles are too coarse: values to any number of bits, and
// slopes. A function that has no such form, and a constant that a script has rounded, keep the
// width that they have in doubles.
#ifndef PS_EXPR_PRECISE_H
#define PS_EXPR_PRECISE_H

#include "expr/exact.h"
#include "number/ball.h"
#include "number/interval_matrix.h"

enum { PS_UNSCALED_ORDER = 500 }; // the square of a slope within 2^+-this is still a double

typedef struct ps_precise ps_precise; // one thread's workspace

// These mark the unknowns that take only integers, and those that vary. NULL without memory.
ps_precise *ps_precise_new(const ps_tape *tape, const bool *is_whole, const bool *is_free,
                           ps_cursor *cursor, ps_meter meter);
void ps_precise_free(ps_precise *precise);

// Gives the other unknowns their values, for the evaluations that follow.
void ps_precise_fix(ps_precise *precise, const ps_coordinate *point);

// Evaluates the tape with a ball for each unknown, of which only the free ones are read.
ps_status ps_precise_evaluate(ps_precise *precise, const ps_ball *x, int bits);

// These follow an evaluation, and their results last until the next one.
ps_ball ps_precise_node(const ps_precise *precise, int node);
// Bounds on an equation's slopes between any two points of the balls, for each free unknown.
ps_status ps_precise_slopes(ps_precise *precise, int equation, ps_ball *by_unknown);
// In bits: from the smallest node that is not 0 to the largest, or the longest constant. A term can
// hardly hide further down than this.
int ps_precise_span(const ps_precise *precise);
bool ps_precise_underflows(const ps_precise *precise); // a node is too small even for a ball

// For the mean-value form, in doubles: the equations at `point` as sharply as can be, and then
// their slopes over `box`. An equation that is out of the range of doubles is multiplied by
// 2^ps_precise_scale. What cannot be bounded, as across a pole or a jump, is every real.
ps_status ps_precise_expand(ps_precise *precise, const ps_coordinate *point,
                            const ps_interval *box);
ps_status ps_precise_row(ps_precise *precise, int equation, ps_interval *value,
                         ps_interval *by_unknown);
int ps_precise_scale(const ps_precise *precise, int equation); // of its last row
void ps_precise_unscale(ps_precise *precise);

#endif
