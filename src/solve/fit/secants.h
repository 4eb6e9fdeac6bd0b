// Where residuals stay large, the Hessian is more than J'J, and Gauss-Newton steps converge slowly.
// The last few changes of the gradient supply the rest, by limited-memory BFGS from J'J + eps.
#ifndef PS_SOLVE_FIT_SECANTS_H
#define PS_SOLVE_FIT_SECANTS_H

#include "solve/fit/damping.h"

enum { PS_SECANTS = 6 }; // more are too far back to describe the Hessian here

typedef struct {
  int n, count, next;
  double *steps, *changes; // PS_SECANTS rows each
} ps_secants;

ps_status ps_secants_init(ps_secants *secants, int n);
void ps_secants_free(ps_secants *secants); // safe when zeroed

// Remembers a step between two linearized points.
void ps_secants_add(ps_secants *secants, const ps_iterate *from, const ps_iterate *to);

// After ps_damping_factor at `at`: sets damping->delta to the quasi-Newton step, and returns the
// share of the sum of squares that it should remove.
double ps_secants_step(const ps_secants *secants, ps_damping *damping, const ps_iterate *at);

#endif
