// What is left of the constraints once each real unknown that an equation defines is substituted.
// Every solution meets them.
#ifndef PS_SOLVE_SIMPLIFY_REDUCTION_H
#define PS_SOLVE_SIMPLIFY_REDUCTION_H

#include "solve/simplify/substitution.h"

typedef struct {
  ps_substitution substitution;
  ps_writer written;
  ps_writer remaining; // finished and restated; it has no tape if nothing was defined
} ps_reduction;

// It must be zeroed, and then stay where it is. After a failure it still needs ps_reduction_free.
ps_status ps_reduce_system(ps_reduction *reduction, const ps_tape *given, const bool *is_real);
void ps_reduction_free(ps_reduction *reduction);

#endif
