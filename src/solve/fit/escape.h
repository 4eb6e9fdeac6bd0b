// What makes "minimum" true. The linear model is also at rest on a maximum, a saddle, a plateau or
// a kink, so unless the sum clearly curves upward, its values are tried all around.
#ifndef PS_SOLVE_FIT_ESCAPE_H
#define PS_SOLVE_FIT_ESCAPE_H

#include "solve/fit/descent.h"

typedef enum {
  PS_STRICT_MINIMUM,
  PS_FLAT_MINIMUM, // some unknown, or some direction, hardly matters
  PS_ESCAPED,      // descent->trial.x is lower
} ps_rest;

// Examines descent->here. The descent must be started anew before it goes on.
ps_status ps_escape(ps_descent *descent, ps_rest *rest);

#endif
