// The checks that stand between a candidate and the list of solutions.
#include "solve/extractor/multistart.h"

// A root's coordinates may be off by this much at the least, which inequalities have to allow for.
static const double SPREAD = 256 * DBL_EPSILON;

void ps_mark_real_nodes(ps_multistart *multistart) {
  for (int i = 0; i < multistart->n; i++)
    multistart->needs_reals[i] = multistart->problem->is_real[i];
  ps_tape_mark_dependents(multistart->problem->tape, multistart->needs_reals);
}

// The verdict on the constraints that involve no real unknown.
static ps_status verify_discrete(ps_multistart *multistart, ps_verdict *verdict) {
  const ps_tape *tape = multistart->problem->tape;
  bool evaluated = false;
  *verdict = PS_HOLDS;
  for (int c = 0; c < tape->constraint_count && *verdict != PS_FAILS; c++) {
    if (multistart->needs_reals[tape->constraints[c].node]) continue;
    if (!evaluated) PS_TRY(ps_system_evaluate_exactly(multistart->system, multistart->point, NULL));
    evaluated = true;
    ps_verdict one = ps_exact_verdict(multistart->system->exact, c);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}

ps_status ps_verify_lattice_point(ps_multistart *multistart, ps_verdict *verdict) {
  *verdict = PS_HOLDS;
  if (multistart->problem->tape->constraint_count > 0)
    PS_TRY(ps_system_evaluate_exactly(multistart->system, multistart->point, verdict));
  multistart->evidence.proved = multistart->problem->callback == NULL;
  if (*verdict == PS_FAILS || multistart->problem->callback == NULL) return PS_OK;
  ps_verdict called;
  PS_TRY(ps_verify_callback(multistart, &called));
  if (called != PS_HOLDS) *verdict = called;
  return PS_OK;
}

// A root on the border of an inequality meets <=, but not < or ~=.
static bool meets(ps_relation relation, ps_interval range) {
  if (relation == PS_LESS_OR_EQUAL) return range.lo <= 0;
  return range.hi < 0 || (relation == PS_UNEQUAL && range.lo > 0);
}

ps_status ps_verify_constraints(ps_multistart *multistart, double blur, bool *holds) {
  const ps_tape *tape = multistart->problem->tape;
  ps_verdict verdict;
  PS_TRY(verify_discrete(multistart, &verdict));
  *holds = verdict == PS_HOLDS;
  if (!*holds || tape->constraint_count == tape->equation_count) return PS_OK;
  PS_TRY(ps_system_enclose(multistart->system, multistart->x, SPREAD + blur, holds));
  for (int c = tape->equation_count; c < tape->constraint_count && *holds; c++) {
    ps_constraint constraint = tape->constraints[c];
    if (multistart->needs_reals[constraint.node])
      *holds = meets(constraint.relation, multistart->system->enclosure.range[constraint.node]);
  }
  return PS_OK;
}
