// Whether a callback's residuals are truly zero at a lattice point. The script computes them in
// integers, which wrap, or in floats, which round. So it is called with both, and at neighbouring
// points, whose differences show how large its terms are.
#include <fenv.h>
#include <string.h>

#include "base/random.h"
#include "solve/extractor/multistart.h"

// Below this many lattice steps to a term, a rounded zero is no accident: sqrt(x^2 + 1), the
// nearest of the common near misses, first rounds to x at 2^26.
static const double SAFE_STEPS = 0x1p24;

static int residual_count(const ps_multistart *multistart) {
  return multistart->problem->callback->equation_count;
}

static ps_status call_in_floats(ps_multistart *multistart, const double *x, double *f,
                                bool *rounded) {
  const ps_callback *callback = multistart->problem->callback;
  PS_TRY(ps_system_count(multistart->system));
  feclearexcept(FE_INEXACT);
  PS_TRY(callback->evaluate_in_floats(callback->context, x, f));
  *rounded = fetestexcept(FE_INEXACT) != 0;
  return PS_OK;
}

static ps_status call_nearby(ps_multistart *multistart, bool in_floats) {
  ps_arithmetic_used used;
  if (in_floats)
    return call_in_floats(multistart, multistart->near_x, multistart->near_f, &used.rounded);
  return ps_system_call(multistart->system,
                        ps_system_coordinates(multistart->system, multistart->near_x),
                        multistart->near_f, &used);
}

// Estimates the size of each residual's terms, as the sum of |x df/dx|, and its least step.
static ps_status survey_neighbours(ps_multistart *multistart, bool in_floats) {
  memcpy(multistart->near_x, multistart->x, multistart->n * sizeof(double));
  for (int i = 0; i < residual_count(multistart); i++) {
    multistart->term_size[i] = 0;
    multistart->least_change[i] = INFINITY;
  }
  for (int j = 0; j < multistart->n; j++) {
    double x = multistart->x[j], next = (double)ps_lattice_neighbour(&multistart->lattices[j],
                                                                     multistart->point[j].integer);
    multistart->near_x[j] = next != x ? next : x + ps_max(1, rint(fabs(x) * 0x1p-36));
    double step = fabs(multistart->near_x[j] - x);
    PS_TRY(call_nearby(multistart, in_floats));
    multistart->near_x[j] = x;
    for (int i = 0; i < residual_count(multistart); i++) {
      double change = fabs(multistart->near_f[i] - multistart->float_f[i]) / step;
      if (!(change > 0)) continue;
      multistart->term_size[i] += change * ps_max(fabs(x), 1);
      multistart->least_change[i] = ps_min(multistart->least_change[i], change);
    }
  }
  return PS_OK;
}

// A function that gives whole numbers at small points is taken to do so everywhere, and floats hold
// those exactly up to 2^53. This is asked because pow() reports rounding even for 2^3.
static ps_status test_whole_valued(ps_multistart *multistart, bool in_floats) {
  multistart->whole_valued = PS_HOLDS;
  for (int trial = 0; trial < 8 && multistart->whole_valued == PS_HOLDS; trial++) {
    for (int j = 0; j < multistart->n; j++) {
      double small =
          ps_clamp(0, multistart->lattices[j].range->lo, multistart->lattices[j].range->hi);
      small += (2 + trial) * ps_random_component(&multistart->starts.random);
      multistart->near_x[j] = (double)ps_lattice_nearest(&multistart->lattices[j], small);
      if (fabs(multistart->near_x[j]) > 1024) multistart->whole_valued = PS_FAILS;
    }
    PS_TRY(call_nearby(multistart, in_floats));
    for (int i = 0; i < residual_count(multistart); i++)
      if (multistart->near_f[i] != rint(multistart->near_f[i])) multistart->whole_valued = PS_FAILS;
  }
  return PS_OK;
}

static ps_verdict judge(const ps_multistart *multistart, int i, ps_arithmetic_used how,
                        bool floats_rounded) {
  double f = multistart->f[i], in_floats = multistart->float_f[i], size = multistart->term_size[i];
  double error = 16 * DBL_EPSILON * size;
  if (f != 0) return how.rounded && fabs(f) <= error ? PS_UNSURE : PS_FAILS;

  // Integers are right up to a multiple of 2^64, which the floats must rule out.
  if (isinf(in_floats) || (fabs(in_floats) > error && fabs(in_floats) >= 0x1p63)) return PS_FAILS;
  if (error > 0x1p62 || (fabs(in_floats) > error && floats_rounded)) return PS_UNSURE;
  if (!how.rounded) return PS_HOLDS;

  if (size >= 0x1p52 || how.underflowed || (size == 0 && !how.integers)) return PS_UNSURE;
  bool coarse = size < SAFE_STEPS * multistart->least_change[i];
  return coarse || multistart->whole_valued == PS_HOLDS ? PS_HOLDS : PS_UNSURE;
}

static bool is_far_from_zero(ps_multistart *multistart, ps_arithmetic_used how) {
  bool far = false;
  for (int i = 0; i < residual_count(multistart); i++) {
    double size = fabs(multistart->f[i]);
    if (isfinite(size)) multistart->typical_f[i] += (size - multistart->typical_f[i]) / 8;
    double plausible =
        how.rounded && !how.integers ? 1e-6 * ps_max(multistart->typical_f[i], 1) : 0;
    far |= !(size <= plausible);
  }
  return far;
}

ps_status ps_verify_callback(ps_multistart *multistart, ps_verdict *verdict) {
  ps_arithmetic_used how;
  *verdict = PS_FAILS;
  PS_TRY(ps_system_call(multistart->system, multistart->point, multistart->f, &how));
  if (is_far_from_zero(multistart, how)) return PS_OK;

  bool floats_rounded;
  PS_TRY(call_in_floats(multistart, multistart->x, multistart->float_f, &floats_rounded));
  bool takes_floats = !isnan(multistart->float_f[0]);
  if (!takes_floats)
    memcpy(multistart->float_f, multistart->f, residual_count(multistart) * sizeof(double));
  PS_TRY(survey_neighbours(multistart, takes_floats));
  if (how.rounded && multistart->whole_valued == PS_UNSURE)
    PS_TRY(test_whole_valued(multistart, takes_floats));
  *verdict = PS_HOLDS;
  for (int i = 0; i < residual_count(multistart) && *verdict != PS_FAILS; i++) {
    ps_verdict one = judge(multistart, i, how, floats_rounded);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}
