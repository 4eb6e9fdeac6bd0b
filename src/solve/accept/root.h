// The verdict on the point where a process has ended, and the last touches to a root.
#ifndef PS_SOLVE_ACCEPT_ROOT_H
#define PS_SOLVE_ACCEPT_ROOT_H

#include "solve/accept/vanishing.h"
#include "solve/newton/process.h"

struct ps_newton {
  ps_system system;
  ps_process process;
  ps_vanishing test;
  double *candidate, *halfway;
};

// After a process within [lo, hi]: is x a root? If so it may be moved a little, to shed rounding
// errors, and *residual is set.
ps_status ps_confirm_root(ps_newton *newton, const double *lo, const double *hi, double *x,
                          bool *is_root, double *residual);

// Makes the process, which is large, when it is first needed.
ps_status ps_probe_prepare(ps_newton *newton);

// Do the equations vanish at x, once it has shed its rounding errors?
ps_status ps_probe_settle(ps_newton *newton, double *x, bool *vanishes);

// Do the equations vanish at x, or within `reach` units of it along their well-determined
// directions? x moves there.
ps_status ps_settle(ps_newton *newton, const double *lo, const double *hi, double reach, double *x,
                    bool *vanishes);

#endif
