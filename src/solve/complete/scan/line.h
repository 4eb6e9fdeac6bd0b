// The range of one unknown while those of outer levels are set, and the checks that it completes.
#ifndef PS_SOLVE_COMPLETE_SCAN_LINE_H
#define PS_SOLVE_COMPLETE_SCAN_LINE_H

#include "solve/complete/scan/block.h"
#include "solve/complete/scan/wheel.h"

// A check in a line, with what the last blocks showed of it.
typedef struct {
  const ps_check *check;
  double tried, passed, work;
  bool bounds, sieved; // it holds by the line's ends, or by the present piece's sieve
} ps_filter;

typedef struct {
  ps_lane_block *block;
  int unknown;
  bool is_prime;
  ps_filter *filters;
  int filter_count;
  ps_wheel wheel; // the piece of the range that is being gone through
} ps_line;

// In the line's unknown.
static inline int ps_line_degree(const ps_line *line, int step) {
  return step < 0 ? PS_NO_POLYNOMIAL
                  : ps_step_at(line->block->program, step)->degree[line->unknown];
}

// Sets the unknown to `count` numbers in a row.
static inline void ps_line_sample(const ps_line *line, int64_t first, int count) {
  int64_t values[PS_SCAN_LANES];
  for (int i = 0; i < count; i++) values[i] = first + i;
  ps_block_set(line->block, line->unknown, values, count);
}

// A step's values at the first `count` of them. False unless all are known.
static inline bool ps_line_values(const ps_line *line, int step, int count, ps_int128 *values) {
  const ps_column *c = ps_block_filled(line->block, step, count);
  bool known = true;
  for (int i = 0; i < count; i++)
    values[i] = ps_value_at(c, i), known &= ps_flaw_at(c, c->is_single ? 0 : i) == 0;
  return known;
}

// Narrows the range by the equations and inequalities that are linear in it. False if it is empty.
bool ps_line_bound(ps_line *line, ps_side *side);

// Narrows the wheel by the checks that make a polynomial a multiple of a fixed number.
ps_status ps_line_apply_congruences(ps_line *line);

#endif
