// Integrals of chirps, in closed form.
#ifndef PS_HARMONIC_FRESNEL_H
#define PS_HARMONIC_FRESNEL_H

#include "harmonic/phase.h"

// The integral of exp(i (slope t + bend t^2)) over [from, to], for |bend| of about 1 or more.
ps_complex ps_chirp_integral(double slope, double bend, double from, double to);

#endif
