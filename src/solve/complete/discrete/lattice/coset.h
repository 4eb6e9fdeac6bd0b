// The integer points that solve some linear equations: an origin plus a lattice. A point is given
// by the values of linear forms, each with a range. The first `bounded` forms have more than one
// value in theirs, and the others are the equations.
//
// The vectors are exact. Floats guide the reduction, in coordinates where every range is [-1, 1],
// and a wrong guess there costs only time. Bounds drawn from floats allow for `noise`.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LATTICE_COSET_H
#define PS_SOLVE_COMPLETE_DISCRETE_LATTICE_COSET_H

#include "base/lanes.h"
#include "number/big.h"
#include "solve/complete/worker.h"

typedef struct {
  ps_big *exact;
  double *scaled; // the bounded forms alone
  double *axis;   // the unit vector that Gram and Schmidt make of it
  double height;  // along that axis
  double reach;   // no point within the ranges takes a larger multiple of it
} ps_lattice_vector;

typedef struct {
  ps_worker *worker;
  ps_arena *arena;
  int rank, forms, bounded;
  ps_big *lo, *hi;
  double *parts; // scratch, by vector
  double *scale; // by bounded form
  ps_lattice_vector *basis, origin;
  bool is_empty; // no point lies within the ranges
  bool failed;   // floats could not follow, or the numbers took too much memory

  // Set by ps_coset_solve, for points within the ranges.
  double rounding; // the most that a float sum of vectors is off, along any unit vector
  double noise;    // the same along an axis, counting the vectors that should be square to it
  double radius;   // at least the length of their parts along the axes
} ps_coset;

// Everything is taken from the arena, and zeroed. False without memory. The caller then fills in
// the ranges, and vector j with the forms' coefficients of unknown j. The first forms must be the
// unknowns, with ranges from 0.
bool ps_coset_init(ps_coset *coset, ps_worker *worker, ps_arena *arena, int rank, int forms,
                   int bounded);

// Keeps the points that solve the equations, in a reduced basis and from an origin near the centre.
ps_status ps_coset_solve(ps_coset *coset);

// After that: reduces the basis further by deep insertions (Schnorr and Euchner), for about
// `budget` nanoseconds at most. In many dimensions, that shortens an enumeration many times.
ps_status ps_coset_deepen(ps_coset *coset, double budget);

static inline double ps_lattice_dot(const double *a, const double *b, int count) {
  ps_lanes sums = {0};
  for (; count >= PS_LANES; count -= PS_LANES, a += PS_LANES, b += PS_LANES)
    sums += PS_LANES_AT(a) * PS_LANES_AT(b);
  double sum = PS_SUM_OF_LANES(sums);
  while (count-- > 0) sum += a[count] * b[count];
  return sum;
}

static inline double ps_lattice_norm_1(const double *a, int count) {
  double even = 0, odd = count % 2 == 1 ? fabs(a[count - 1]) : 0;
  for (int i = 0; i + 1 < count; i += 2) even += fabs(a[i]), odd += fabs(a[i + 1]);
  return even + odd;
}

// sum = a + factor b, where `sum` may be a.
static inline void ps_lattice_add(double *sum, const double *a, double factor, const double *b,
                                  int count) {
  for (; count >= PS_LANES; count -= PS_LANES, sum += PS_LANES, a += PS_LANES, b += PS_LANES)
    PS_SET_LANES(sum, PS_LANES_AT(a) + factor * PS_LANES_AT(b));
  while (count-- > 0) sum[count] = a[count] + factor * b[count];
}

#endif
