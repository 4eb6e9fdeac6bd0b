// The equation W^2 - D Y^2 = N, for D not a square and N not 0.
#ifndef PS_NUMBER_CURVES_NORM_FORM_H
#define PS_NUMBER_CURVES_NORM_FORM_H

#include "number/big_factor.h"
#include "number/curves/points.h"

typedef struct {
  ps_big d, n;
  ps_big_factors factors; // of |N|, from ps_points_factor
  ps_big bound;           // on Y
  // Hears once of each solution with W >= 0 and 0 <= Y <= bound, and perhaps of larger ones.
  // The numbers may be in the search's scratch arena.
  ps_status (*take)(void *context, ps_big w, ps_big y);
  void *context;
} ps_norm_form;

// Nanoseconds to follow one square root of D to its solutions.
double ps_norm_form_root_cost(ps_big d, ps_big n, ps_big bound);

ps_status ps_solve_norm_form(ps_points *search, ps_norm_form form);

#endif
