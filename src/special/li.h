// The logarithmic integral and Riemann's R. All are pure, and NaN for NaN and for x < 0.
#ifndef PS_SPECIAL_LI_H
#define PS_SPECIAL_LI_H

// For li, Li and R:  |computed - true| <= PS_LI_ERROR * max(|true|, floor).
// The floor is 1 for li and Li on [1.25, 4], where their zeros lie, and DBL_MIN elsewhere.
#define PS_LI_ERROR 5e-14
// For the derivative of R, with the floor DBL_MIN.
#define PS_DR_ERROR 1e-12

// The principal value of the integral of 1 / ln t from 0 to x. It falls on [0, 1] from 0 to
// -infinity, and rises on [1, infinity] from -infinity to infinity.
double ps_li(double x);
double ps_Li(double x); // li(x) - li(2)

// On [0, infinity] R rises from 0 to infinity, and R' falls from infinity to 0.
// That holds for every positive double; R oscillates only below 1e-14000.
double ps_R(double x);
double ps_dR(double x);

#endif
