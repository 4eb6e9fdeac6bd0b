// Hardy's Z(t) = exp(i theta(t)) zeta(1/2 + it), a real function with the zeros of zeta.
#ifndef PS_SPECIAL_HARDY_Z_H
#define PS_SPECIAL_HARDY_Z_H

enum { PS_Z_MAX_TERMS = 512, PS_Z_CORRECTIONS = 5, PS_Z_DEGREE = 64 };

// Tables that every evaluation shares.
typedef struct {
  int least_factor[PS_Z_MAX_TERMS];
  long double log_turns[PS_Z_MAX_TERMS];             // ln n / 2 pi
  double corrections[PS_Z_CORRECTIONS][PS_Z_DEGREE]; // the Riemann-Siegel C0 .. C4, as polynomials
} ps_hardy;

void ps_hardy_init(ps_hardy *hardy);

// For 9 <= t <= 1e6, to about 1e-11.
double ps_hardy_z(const ps_hardy *hardy, double t);

// theta(t) / 2 pi, for t >= 9.
long double ps_theta_turns(double t);

#endif
