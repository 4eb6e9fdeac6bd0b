// Whether a callback's residuals are truly zero at a lattice point. The script computes them in
// integers, which wrap, or in floats, which round; an audit of the call tells which happened.

#include "solve/accept/workspace.h"

static const double ROUNDING = 64 * DBL_EPSILON; // of the largest term: a few dozen operations
// A rounded zero is no accident if a step on the lattice moves the residual by this share of its
// terms: a near miss then needs more digits to agree than the unknowns have.
static const double COARSE = 0x1p-24;

static int residual_count(const ps_gate *gate) { return gate->problem->callback->equation_count; }

static ps_status call(ps_gate *gate, const ps_coordinate *x, double *f, bool *integers) {
  PS_TRY(ps_gate_spend(gate, 1));
  return gate->problem->callback->evaluate(gate->problem->callback->context, x, f, integers);
}

ps_status ps_gate_audit(ps_gate *gate, const double *floats, ps_audit *audit) {
  PS_TRY(ps_gate_spend(gate, 1));
  return gate->problem->callback->audit(gate->problem->callback->context, gate->point, floats,
                                        audit);
}

// Sums and products that wrap are right up to a multiple of 2^64, which floats may rule out.
static ps_status unwrap(ps_gate *gate, ps_verdict *verdict) {
  const ps_callback *callback = gate->problem->callback;
  ps_audit audit;
  for (int j = 0; j < gate->problem->unknown_count; j++)
    gate->x[j] = (double)gate->point[j].integer;
  PS_TRY(ps_gate_audit(gate, gate->x, &audit));
  PS_TRY(ps_gate_spend(gate, 1));
  PS_TRY(callback->evaluate_in_floats(callback->context, gate->x, gate->near_f));
  double error = ROUNDING * audit.peak;
  *verdict = PS_HOLDS;
  for (int i = 0; i < residual_count(gate) && *verdict != PS_FAILS; i++) {
    double size = fabs(gate->near_f[i]);
    if (!(size + error < 0x1p63)) *verdict = size > error ? PS_FAILS : PS_UNSURE;
  }
  if (audit.wrapped || audit.cut_short) *verdict = PS_UNSURE;
  return PS_OK;
}

// Does each step to a neighbour change every residual coarsely or not at all? A value that has
// snapped must be changed by some step.
static ps_status is_coarse(ps_gate *gate, ps_audit audit, bool *coarse) {
  int n = gate->problem->unknown_count;
  bool integers, moves = false;
  memcpy(gate->near, gate->point, (size_t)n * sizeof *gate->near);
  *coarse = true;
  for (int j = 0; j < n && *coarse; j++) {
    int64_t x = gate->point[j].integer;
    gate->near[j].integer =
        ps_lattice_neighbour(&(ps_lattice){.range = &gate->problem->ranges[j]}, x);
    double step = fabs((double)gate->near[j].integer - (double)x);
    if (step > 0) PS_TRY(call(gate, gate->near, gate->near_f, &integers));
    gate->near[j].integer = x;
    for (int i = 0; step > 0 && i < residual_count(gate); i++) {
      moves |= gate->near_f[i] != 0;
      *coarse &= gate->near_f[i] == 0 || !(fabs(gate->near_f[i]) < COARSE * audit.peak * step);
    }
  }
  *coarse &= moves || !audit.snapped;
  return PS_OK;
}

ps_status ps_gate_call(ps_gate *gate, ps_verdict *verdict) {
  bool integers, coarse = true;
  double miss = 0;
  *verdict = PS_FAILS;
  PS_TRY(call(gate, gate->point, gate->f, &integers));
  for (int i = 0; i < residual_count(gate); i++) {
    if (!(fabs(gate->f[i]) <= PS_NEARLY_ZERO)) return PS_OK;
    miss = ps_max(miss, fabs(gate->f[i]));
  }
  ps_audit audit;
  PS_TRY(ps_gate_audit(gate, NULL, &audit));
  if (miss > 0 && miss > ROUNDING * audit.peak && !audit.cut_short) return PS_OK;
  *verdict = PS_UNSURE;
  if (miss > 0 || audit.lost || audit.misled || (audit.wrapped && audit.rounded)) return PS_OK;
  if (audit.wrapped) return unwrap(gate, verdict);
  if (audit.rounded && !integers) PS_TRY(is_coarse(gate, audit, &coarse));
  if (coarse) *verdict = PS_HOLDS;
  return PS_OK;
}
