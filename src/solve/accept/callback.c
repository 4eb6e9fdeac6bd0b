// Whether a callback's residuals are truly zero at a lattice point. The script computes them in
// integers, which wrap, or in floats, which round. So it is called with both, and at neighbouring
// points, whose differences show how large its terms are.
#include <fenv.h>

#include "base/random.h"
#include "solve/accept/workspace.h"
#include "solve/newton/system.h"

// Below this many lattice steps to a term, a rounded zero is no accident: sqrt(x^2 + 1), the
// nearest of the common near misses, first rounds to x at 2^26.
static const double SAFE_STEPS = 0x1p24;

static int residual_count(const ps_gate *gate) { return gate->problem->callback->equation_count; }

static ps_status call_in_floats(ps_gate *gate, const double *x, double *f, bool *rounded) {
  const ps_callback *callback = gate->problem->callback;
  PS_TRY(ps_gate_spend(gate, 1));
  feclearexcept(FE_INEXACT);
  PS_TRY(callback->evaluate_in_floats(callback->context, x, f));
  *rounded = fetestexcept(FE_INEXACT) != 0;
  return PS_OK;
}

static ps_status call(ps_gate *gate, const ps_coordinate *x, double *f, ps_arithmetic_used *used) {
  const ps_callback *callback = gate->problem->callback;
  PS_TRY(ps_gate_spend(gate, 1));
  feclearexcept(FE_INEXACT | FE_UNDERFLOW);
  PS_TRY(callback->evaluate(callback->context, x, f, &used->integers));
  used->rounded = fetestexcept(FE_INEXACT) != 0;
  used->underflowed = fetestexcept(FE_UNDERFLOW) != 0;
  return PS_OK;
}

static ps_status call_nearby(ps_gate *gate, bool in_floats) {
  ps_arithmetic_used used;
  if (in_floats) return call_in_floats(gate, gate->lo, gate->near_f, &used.rounded);
  for (int j = 0; j < gate->problem->unknown_count; j++)
    gate->near[j].integer = ps_round_into(&gate->problem->ranges[j], gate->lo[j]);
  return call(gate, gate->near, gate->near_f, &used);
}

// Estimates the size of each residual's terms, as the sum of |x df/dx|, and its least step.
static ps_status survey_neighbours(ps_gate *gate, bool in_floats) {
  memcpy(gate->lo, gate->x, gate->problem->unknown_count * sizeof(double));
  for (int i = 0; i < residual_count(gate); i++) {
    gate->term_size[i] = 0;
    gate->least_change[i] = INFINITY;
  }
  for (int j = 0; j < gate->problem->unknown_count; j++) {
    double x = gate->x[j],
           next = (double)ps_lattice_neighbour(&(ps_lattice){.range = &gate->problem->ranges[j]},
                                               gate->point[j].integer);
    gate->lo[j] = next != x ? next : x + ps_max(1, rint(fabs(x) * 0x1p-36));
    double step = fabs(gate->lo[j] - x);
    PS_TRY(call_nearby(gate, in_floats));
    gate->lo[j] = x;
    for (int i = 0; i < residual_count(gate); i++) {
      double change = fabs(gate->near_f[i] - gate->float_f[i]) / step;
      if (!(change > 0)) continue;
      gate->term_size[i] += change * ps_max(fabs(x), 1);
      gate->least_change[i] = ps_min(gate->least_change[i], change);
    }
  }
  return PS_OK;
}

// A function that gives whole numbers at small points is taken to do so everywhere, and floats hold
// those exactly up to 2^53. This is asked because pow() reports rounding even for 2^3.
static ps_status test_whole_valued(ps_gate *gate, bool in_floats) {
  uint64_t random = 0;
  gate->whole_valued = PS_HOLDS;
  for (int trial = 0; trial < 8 && gate->whole_valued == PS_HOLDS; trial++) {
    for (int j = 0; j < gate->problem->unknown_count; j++) {
      double small = ps_clamp(0, gate->problem->ranges[j].lo, gate->problem->ranges[j].hi);
      small += (2 + trial) * ps_random_component(&random);
      gate->lo[j] =
          (double)ps_lattice_nearest(&(ps_lattice){.range = &gate->problem->ranges[j]}, small);
      if (fabs(gate->lo[j]) > 1024) gate->whole_valued = PS_FAILS;
    }
    PS_TRY(call_nearby(gate, in_floats));
    for (int i = 0; i < residual_count(gate); i++)
      if (gate->near_f[i] != rint(gate->near_f[i])) gate->whole_valued = PS_FAILS;
  }
  return PS_OK;
}

static ps_verdict judge(const ps_gate *gate, int i, ps_arithmetic_used how, bool floats_rounded) {
  double f = gate->f[i], in_floats = gate->float_f[i], size = gate->term_size[i];
  double error = 16 * DBL_EPSILON * size;
  if (f != 0) return how.rounded && fabs(f) <= error ? PS_UNSURE : PS_FAILS;

  // Integers are right up to a multiple of 2^64, which the floats must rule out.
  if (isinf(in_floats) || (fabs(in_floats) > error && fabs(in_floats) >= 0x1p63)) return PS_FAILS;
  if (error > 0x1p62 || (fabs(in_floats) > error && floats_rounded)) return PS_UNSURE;
  if (!how.rounded) return PS_HOLDS;

  if (size >= 0x1p52 || how.underflowed || (size == 0 && !how.integers)) return PS_UNSURE;
  bool coarse = size < SAFE_STEPS * gate->least_change[i];
  return coarse || gate->whole_valued == PS_HOLDS ? PS_HOLDS : PS_UNSURE;
}

static bool is_far_from_zero(ps_gate *gate, ps_arithmetic_used how) {
  bool far = false;
  for (int i = 0; i < residual_count(gate); i++) {
    double size = fabs(gate->f[i]);
    if (isfinite(size)) gate->typical_f[i] += (size - gate->typical_f[i]) / 8;
    double plausible = how.rounded && !how.integers ? 1e-6 * ps_max(gate->typical_f[i], 1) : 0;
    far |= !(size <= plausible);
  }
  return far;
}

ps_status ps_gate_call(ps_gate *gate, ps_verdict *verdict) {
  ps_arithmetic_used how;
  *verdict = PS_FAILS;
  PS_TRY(call(gate, gate->point, gate->f, &how));
  if (is_far_from_zero(gate, how)) return PS_OK;

  bool floats_rounded;
  for (int j = 0; j < gate->problem->unknown_count; j++)
    gate->x[j] = (double)gate->point[j].integer;
  PS_TRY(call_in_floats(gate, gate->x, gate->float_f, &floats_rounded));
  bool takes_floats = !isnan(gate->float_f[0]);
  if (!takes_floats) memcpy(gate->float_f, gate->f, residual_count(gate) * sizeof(double));
  PS_TRY(survey_neighbours(gate, takes_floats));
  if (how.rounded && gate->whole_valued == PS_UNSURE) PS_TRY(test_whole_valued(gate, takes_floats));
  *verdict = PS_HOLDS;
  for (int i = 0; i < residual_count(gate) && *verdict != PS_FAILS; i++) {
    ps_verdict one = judge(gate, i, how, floats_rounded);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}
