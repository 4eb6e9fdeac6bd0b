// Legendre polynomials on [-1, 1]: Gauss's rule, expansions and their Fourier integrals.
#ifndef PS_HARMONIC_LEGENDRE_H
#define PS_HARMONIC_LEGENDRE_H

enum { PS_LEGENDRE_TERMS = 24 };

// Fills `count` rising nodes, and their weights.
void ps_gauss_rule(int count, double *nodes, double *weights);

// P_0(t) ... P_{count - 1}(t), for count >= 2.
void ps_legendre_values(double t, int count, double *values);

// The spherical Bessel functions j_k(z), for z >= 0.
// The integral of P_k(t) exp(-i z t) is 2 (-i)^k j_k(z).
void ps_spherical_bessel(double z, double j[PS_LEGENDRE_TERMS]);

#endif
