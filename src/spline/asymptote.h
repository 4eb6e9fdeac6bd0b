// Cipolla's expansion of the n-th prime, and its derivatives. All are NaN for x <= 1.
#ifndef PS_SPLINE_ASYMPTOTE_H
#define PS_SPLINE_ASYMPTOTE_H

double ps_asymptote(double x);
double ps_dasymptote(double x);

// The value and two derivatives, for the logarithms of one.
typedef struct {
  double ratio, slope, curvature; // the value is x times the ratio, which cannot overflow
} ps_expansion;

ps_expansion ps_expand(double x);

#endif
