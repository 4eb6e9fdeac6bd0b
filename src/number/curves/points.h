// A search for the integer points of a plane curve in a box.
#ifndef PS_NUMBER_CURVES_POINTS_H
#define PS_NUMBER_CURVES_POINTS_H

#include "base/list.h"
#include "number/curves/bivariate.h"

typedef struct {
  int64_t y, z;
} ps_pair;

// The range of one coordinate. A hidden one is listed as 0, so it may be of any size.
typedef struct {
  ps_big first, last;
  bool hidden;
} ps_extent;

typedef struct {
  const ps_watch *watch;
  ps_arena arena, scratch; // for one curve, and for one step of a loop
  ps_extent box[2];
  double budget;  // nanoseconds; 0 asks only for the cost
  double cost;    // estimated, so far
  ps_list points; // of ps_pair
  bool repeats;   // a point may be there twice, until ps_points_finish
  bool crowded;   // the points are too many to hold; a smaller box would do
  unsigned steps;

  // Kept from one curve to the next.
  ps_pair direction;   // the last to give a factor
  uint64_t unfactored; // 1 + the residue of the last number that could not be factored
} ps_points;

// Finds every point of the curve p = 0 in the box. PS_OUT_OF_RANGE says that it has not: the cost
// is over the budget, or INFINITY if the curve is not of its kind, or the points are crowded.
typedef ps_status ps_curve_solver(ps_points *search, ps_bivariate p);

static inline ps_points ps_points_new(const ps_watch *watch) {
  return (ps_points){watch, .points = ps_empty_list(sizeof(ps_pair))};
}

// Empties the arenas, and makes the box the point 0.
void ps_points_start(ps_points *search, double budget);
// Takes the solver's status, and makes it tell of a failed arena too.
ps_status ps_points_finish(ps_points *search, ps_status status);
void ps_points_free(ps_points *search);

// For the solvers.

static inline ps_status ps_points_charge(ps_points *search, double nanoseconds) {
  search->cost += nanoseconds;
  return search->cost < search->budget ? PS_OK : PS_OUT_OF_RANGE;
}

static inline ps_status ps_points_decline(ps_points *search) {
  return ps_points_charge(search, INFINITY);
}

// Before going through `count` candidates that will all be points, unless the box cuts them off.
// They are not charged for, since any other search would have to make them too.
ps_status ps_points_expect(ps_points *search, double count);

// Once in each turn of a loop. Empties the scratch arena, and now and then polls the watch.
ps_status ps_points_step(ps_points *search);

// These ignore what is outside the box.
ps_status ps_points_add(ps_points *search, ps_big y, ps_big z);
ps_status ps_points_add_in_basis(ps_points *search, const ps_basis *basis, ps_big u, ps_big v);
ps_status ps_points_add_line(ps_points *search, const ps_basis *basis, ps_int128 u);

ps_big ps_points_reach(ps_points *search, int k); // the greatest size of coordinate k
// The least and greatest value of a y + b z + c in the box.
void ps_points_range(ps_points *search, ps_big a, ps_big b, ps_big c, ps_big ends[2]);
// The same for u and v. False if they could pass 125 bits.
bool ps_points_ranges_in(ps_points *search, const ps_basis *basis, ps_int128 u[2], ps_int128 v[2]);

#endif
