// Whether a callback's residuals are truly zero at a lattice point. The script computes them in
// integers, which wrap, or in floats, which round. So it is called with both, and at neighbouring
// points, whose differences show how large its terms are.
#include <fenv.h>
#include <string.h>

#include "solve/extractor/hunt.h"
#include "solve/random.h"

// Below this many lattice steps to a term, a rounded zero is no accident: sqrt(x^2 + 1), the
// nearest of the common near misses, first rounds to x at 2^26.
static const double SAFE_STEPS = 0x1p24;

static int residual_count(const ps_hunt *hunt) { return hunt->problem->callback->equation_count; }

static ps_status call_in_floats(ps_hunt *hunt, const double *x, double *f, bool *rounded) {
  const ps_callback *callback = hunt->problem->callback;
  PS_TRY(ps_system_count(hunt->system));
  feclearexcept(FE_INEXACT);
  PS_TRY(callback->evaluate_in_floats(callback->context, x, f));
  *rounded = fetestexcept(FE_INEXACT) != 0;
  return PS_OK;
}

static ps_status call_nearby(ps_hunt *hunt, bool in_floats) {
  ps_arithmetic_used used;
  if (in_floats) return call_in_floats(hunt, hunt->near_x, hunt->near_f, &used.rounded);
  return ps_system_call(hunt->system, ps_system_coordinates(hunt->system, hunt->near_x),
                        hunt->near_f, &used);
}

// Estimates the size of each residual's terms, as the sum of |x df/dx|, and its least step.
static ps_status survey_neighbours(ps_hunt *hunt, bool in_floats) {
  memcpy(hunt->near_x, hunt->x, hunt->n * sizeof(double));
  for (int i = 0; i < residual_count(hunt); i++) {
    hunt->term_size[i] = 0;
    hunt->least_change[i] = INFINITY;
  }
  for (int j = 0; j < hunt->n; j++) {
    double x = hunt->x[j],
           next = (double)ps_lattice_neighbour(&hunt->lattices[j], hunt->point[j].integer);
    hunt->near_x[j] = next != x ? next : x + ps_max(1, rint(fabs(x) * 0x1p-36));
    double step = fabs(hunt->near_x[j] - x);
    PS_TRY(call_nearby(hunt, in_floats));
    hunt->near_x[j] = x;
    for (int i = 0; i < residual_count(hunt); i++) {
      double change = fabs(hunt->near_f[i] - hunt->float_f[i]) / step;
      if (!(change > 0)) continue;
      hunt->term_size[i] += change * ps_max(fabs(x), 1);
      hunt->least_change[i] = ps_min(hunt->least_change[i], change);
    }
  }
  return PS_OK;
}

// A function that gives whole numbers at small points is taken to do so everywhere, and floats hold
// those exactly up to 2^53. This is asked because pow() reports rounding even for 2^3.
static ps_status test_whole_valued(ps_hunt *hunt, bool in_floats) {
  hunt->whole_valued = PS_HOLDS;
  for (int trial = 0; trial < 8 && hunt->whole_valued == PS_HOLDS; trial++) {
    for (int j = 0; j < hunt->n; j++) {
      double small = ps_clamp(0, hunt->lattices[j].range->lo, hunt->lattices[j].range->hi);
      small += (2 + trial) * ps_random_component(&hunt->starts.random);
      hunt->near_x[j] = (double)ps_lattice_nearest(&hunt->lattices[j], small);
      if (fabs(hunt->near_x[j]) > 1024) hunt->whole_valued = PS_FAILS;
    }
    PS_TRY(call_nearby(hunt, in_floats));
    for (int i = 0; i < residual_count(hunt); i++)
      if (hunt->near_f[i] != rint(hunt->near_f[i])) hunt->whole_valued = PS_FAILS;
  }
  return PS_OK;
}

static ps_verdict judge(const ps_hunt *hunt, int i, ps_arithmetic_used how, bool floats_rounded) {
  double f = hunt->f[i], in_floats = hunt->float_f[i], size = hunt->term_size[i];
  double error = 16 * DBL_EPSILON * size;
  if (f != 0) return how.rounded && fabs(f) <= error ? PS_UNSURE : PS_FAILS;

  // Integers are right up to a multiple of 2^64, which the floats must rule out.
  if (isinf(in_floats) || (fabs(in_floats) > error && fabs(in_floats) >= 0x1p63)) return PS_FAILS;
  if (error > 0x1p62 || (fabs(in_floats) > error && floats_rounded)) return PS_UNSURE;
  if (!how.rounded) return PS_HOLDS;

  if (size >= 0x1p52 || how.underflowed || (size == 0 && !how.integers)) return PS_UNSURE;
  bool coarse = size < SAFE_STEPS * hunt->least_change[i];
  return coarse || hunt->whole_valued == PS_HOLDS ? PS_HOLDS : PS_UNSURE;
}

static bool is_far_from_zero(ps_hunt *hunt, ps_arithmetic_used how) {
  bool far = false;
  for (int i = 0; i < residual_count(hunt); i++) {
    double size = fabs(hunt->f[i]);
    if (isfinite(size)) hunt->typical_f[i] += (size - hunt->typical_f[i]) / 8;
    double plausible = how.rounded && !how.integers ? 1e-6 * ps_max(hunt->typical_f[i], 1) : 0;
    far |= !(size <= plausible);
  }
  return far;
}

ps_status ps_verify_callback(ps_hunt *hunt, ps_verdict *verdict) {
  ps_arithmetic_used how;
  *verdict = PS_FAILS;
  PS_TRY(ps_system_call(hunt->system, hunt->point, hunt->f, &how));
  if (is_far_from_zero(hunt, how)) return PS_OK;

  bool floats_rounded;
  PS_TRY(call_in_floats(hunt, hunt->x, hunt->float_f, &floats_rounded));
  bool takes_floats = !isnan(hunt->float_f[0]);
  if (!takes_floats) memcpy(hunt->float_f, hunt->f, residual_count(hunt) * sizeof(double));
  PS_TRY(survey_neighbours(hunt, takes_floats));
  if (how.rounded && hunt->whole_valued == PS_UNSURE) PS_TRY(test_whole_valued(hunt, takes_floats));
  *verdict = PS_HOLDS;
  for (int i = 0; i < residual_count(hunt) && *verdict != PS_FAILS; i++) {
    ps_verdict one = judge(hunt, i, how, floats_rounded);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}
