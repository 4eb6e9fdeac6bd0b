// How well the residuals determine the point where a fit stands.
#ifndef PS_SOLVE_FIT_STATISTICS_H
#define PS_SOLVE_FIT_STATISTICS_H

#include "solve/fit/fit.h"

// Of the Jacobian, falling: as many as there are residuals or unknowns, whichever is fewer.
ps_status ps_fit_singular_values(ps_fit *fit, double *singular);

// The standard errors, and unless it is NULL, the covariance s^2 (J'J)^-1 row by row. An unknown
// that the box fixes gets zeros. They exist only with full rank and more residuals than unknowns.
ps_status ps_fit_covariance(ps_fit *fit, double *errors, double *covariance, bool *exist);

#endif
