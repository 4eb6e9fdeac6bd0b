// The last touches to a root that is known only in doubles.
#ifndef PS_SOLVE_ACCEPT_PROBE_H
#define PS_SOLVE_ACCEPT_PROBE_H

#include "solve/accept/vanishing.h"
#include "solve/newton/process.h"

// It starts zeroed. The box is test.lo and test.hi.
typedef struct {
  ps_system system;
  ps_process process;
  ps_vanishing test;
  double *candidate, *halfway;
} ps_probe;

// After a failure it still needs ps_probe_free.
ps_status ps_probe_init(ps_probe *probe, const ps_problem *problem, ps_cursor *cursor,
                        const ps_watch *watch);
void ps_probe_free(ps_probe *probe);

// Makes the process, which is large, when it is first needed.
ps_status ps_probe_prepare(ps_probe *probe);

// Do the equations vanish at x, or within `reach` units of it along their well-determined
// directions? x moves there.
ps_status ps_probe_correct(ps_probe *probe, double reach, double *x, bool *vanishes);

// The same where an iteration has ended. Coordinates that are nearly 0 are tried as 0.
ps_status ps_probe_settle(ps_probe *probe, double *x, bool *vanishes);

#endif
