// The integer points that solve some linear equations: an origin plus a lattice. A point is given
// by the values of linear forms, each with a range. The first `bounded` forms have more than one
// value in theirs, and the others are the equations.
//
// The vectors are exact. Floats guide the reduction, in coordinates where every range is [-1, 1],
// and a wrong guess there costs only time. Bounds drawn from floats allow for `noise`.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LATTICE_COSET_H
#define PS_SOLVE_COMPLETE_DISCRETE_LATTICE_COSET_H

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
// the ranges, and vector j with the forms' coefficients of unknown j.
bool ps_coset_init(ps_coset *coset, ps_worker *worker, ps_arena *arena, int rank, int forms,
                   int bounded);

// Keeps the points that solve the equations, in a reduced basis and from an origin near the centre.
ps_status ps_coset_solve(ps_coset *coset);

static inline double ps_lattice_dot(const double *a, const double *b, int count) {
  double even = 0, odd = 0;
  for (; count >= 2; count -= 2, a += 2, b += 2) even += a[0] * b[0], odd += a[1] * b[1];
  return count > 0 ? even + odd + a[0] * b[0] : even + odd;
}

static inline double ps_lattice_norm_1(const double *a, int count) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += fabs(a[i]);
  return sum;
}

#endif
