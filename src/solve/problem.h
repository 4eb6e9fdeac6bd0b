// What is to be solved. Nothing here changes during a search, so any thread may read it.
#ifndef PS_SOLVE_PROBLEM_H
#define PS_SOLVE_PROBLEM_H

#include <string.h>

#include "expr/exact.h"
#include "expr/tape.h"
#include "spline/spline.h"

enum { PS_MAX_UNKNOWNS = 5000, PS_MAX_JACOBIAN = 1 << 25 };

typedef enum { PS_REALS, PS_INTEGERS, PS_PRIMES } ps_domain;

// The values that one unknown may take. A search never sees an empty range.
typedef struct {
  ps_domain domain;
  double lo, hi;       // infinite for no bound; else, for a discrete one, first and last rounded
  int64_t first, last; // discrete only: the least and greatest member among the 64-bit integers
} ps_range;

// A residual beyond this is taken as Lua computes it. A smaller one may be a zero lost to rounding.
#define PS_NEARLY_ZERO 1e-6

struct ps_audit;

// A script's function that could not be traced. Only the calling thread may use it.
typedef struct {
  int equation_count;
  // *integers says whether every residual came back as one.
  ps_status (*evaluate)(void *context, const ps_coordinate *x, double *f, bool *integers);
  // With floats for the discrete unknowns too, which cannot wrap. NaN if the function refuses them.
  ps_status (*evaluate_in_floats)(void *context, const double *x, double *f);
  ps_status (*jacobian)(void *context, const ps_coordinate *x, double *rows); // or NULL
  // Goes through `count` discrete points, and stops at the first whose residuals are all nearly
  // zero. *passed counts those before it, also after a failure. `f` is scratch.
  ps_status (*sift)(void *context, const ps_coordinate *points, size_t count, double *f,
                    size_t *passed);
  // Watches a call at x, or at `floats` if they are given, for arithmetic that wraps or rounds.
  ps_status (*audit)(void *context, const ps_coordinate *x, const double *floats,
                     struct ps_audit *audit);
  void *context;
} ps_callback;

typedef struct {
  int unknown_count;
  int equation_count; // the tape's, then the callback's
  const ps_range *ranges;
  const bool *is_real;         // ranges[i].domain == PS_REALS, as the tape's evaluators want it
  const ps_tape *tape;         // finished; never NULL, but beside a callback it may be empty
  const ps_callback *callback; // NULL when the tape is the whole problem
  ps_primes *primes;
  bool avx2;
  bool is_counted;     // nothing is asked of the solutions but their number
  const char *without; // the names of what a test has switched off, each between commas; or NULL
} ps_problem;

static inline bool ps_is_bounded(const ps_problem *problem) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (isinf(problem->ranges[i].lo) || isinf(problem->ranges[i].hi)) return false;
  return true;
}

static inline bool ps_is_discrete(const ps_problem *problem) {
  for (int i = 0; i < problem->unknown_count; i++)
    if (problem->is_real[i]) return false;
  return true;
}

static inline bool ps_goes_without(const ps_problem *problem, const char *name) {
  for (const char *at = problem->without; at != NULL && (at = strstr(at, name)) != NULL; at++)
    if (at[-1] == ',' && at[strlen(name)] == ',') return true;
  return false;
}

static inline double ps_coordinate_value(const ps_problem *problem, const ps_coordinate *x, int i) {
  return problem->is_real[i] ? x[i].real : (double)x[i].integer;
}

#endif
