#include "solve/complete/scan/plan.h"

#define LINE_COST 60    // nanoseconds to start a line, beside its checks
#define SIEVED_COST 0.1 // for a value of a long line that is sieved
#define LONG_LINE 1e5
#define FEW_DIVISORS 1e3 // values that take as long to test as a number does to factor

// What the checks that an unknown completes make of its line.
typedef struct {
  double tried, left;            // values
  double start, cheapest, total; // nanoseconds: for the line, and for a value by its checks
  bool is_sieved;
} estimate;

static int degree(const ps_program *program, int step, int unknown) {
  return step < 0 ? PS_NO_POLYNOMIAL : ps_step_at(program, step)->degree[unknown];
}

// The share of points that pass. An equation is taken to leave one value of its last unknown.
static double share_passing(const ps_program *program, const ps_check *check, double members) {
  if (check->modulus >= 0) {
    const ps_step *modulus = ps_step_at(program, check->modulus);
    return modulus->op == PS_STEP_CONSTANT
               ? 1 / ps_max(1, fabs(ps_rational_value(modulus->constant)))
               : 0.01;
  }
  if (check->prime >= 0 || check->square >= 0) return check->prime >= 0 ? 0.15 : 0.01;
  int op = ps_step_at(program, check->step)->op;
  return op == PS_STEP_IS_ZERO ? 1 / members : op == PS_STEP_SUBTRACT ? 0.9 : 0.5;
}

static void include(estimate *e, const ps_program *program, const ps_check *check, int unknown,
                    double members) {
  const ps_step *step = ps_step_at(program, check->step);
  double share = share_passing(program, check, members);
  bool relates = step->op == PS_STEP_IS_ZERO || step->op == PS_STEP_IS_NEGATIVE;
  bool is_polynomial = degree(program, check->multiple, unknown) != PS_NO_POLYNOMIAL;
  e->left *= share;
  e->start += 20 * ps_min(step->whole_cost, step->depth);
  if (relates && degree(program, step->operands[0], unknown) == 1) {
    e->tried *= share;
    return;
  }
  if (is_polynomial && degree(program, check->modulus, unknown) == 0)
    e->tried = ps_max(e->tried * share, ps_min(e->tried, 16));
  if (is_polynomial && degree(program, check->modulus, unknown) == 1)
    e->tried = ps_min(e->tried, FEW_DIVISORS), e->left = ps_min(e->left, 10);
  e->is_sieved |= degree(program, check->prime >= 0 ? check->prime : check->square, unknown) !=
                  PS_NO_POLYNOMIAL;
  e->cheapest = e->total == 0 ? step->whole_cost : ps_min(e->cheapest, step->whole_cost);
  e->total += step->whole_cost;
}

// Later checks see only what the first has left.
static double line_cost(const estimate *e) {
  double each = 1 + e->cheapest + (e->total - e->cheapest) / 4;
  double tested = e->is_sieved ? ps_min(e->tried, LONG_LINE) : e->tried;
  return e->start + tested * each + (e->tried - tested) * SIEVED_COST;
}

// Each level takes the unknown that leaves the fewest lines to the next.
ps_scan_plan ps_plan_scan(const ps_program *program, const ps_survey *survey) {
  ps_scan_plan plan = {survey->discrete_count, {0}, INFINITY};
  if (plan.count > PS_SCAN_LEVELS) return plan;
  uint64_t free = 0;
  for (int k = 0; k < plan.count; k++) free |= UINT64_C(1) << survey->rising[k];
  double lines = 1;
  plan.cost = 20 * (double)program->steps.count;
  for (int level = 0; level < plan.count; level++) {
    estimate best = {.left = INFINITY};
    for (int k = 0; k < plan.count; k++) {
      int unknown = survey->rising[k];
      uint64_t bit = UINT64_C(1) << unknown;
      if ((free & bit) == 0) continue;
      double members = survey->members[unknown];
      estimate e = {members, members, .start = LINE_COST};
      for (int i = 0; i < (int)program->checks.count; i++) {
        const ps_check *check = ps_check_at(program, i);
        if ((ps_step_at(program, check->step)->uses & free) == bit)
          include(&e, program, check, unknown, members);
      }
      if (e.left < best.left) best = e, plan.order[level] = unknown;
    }
    free &= ~(UINT64_C(1) << plan.order[level]);
    plan.cost += lines * line_cost(&best);
    lines *= best.left;
  }
  // Where intervals alone can judge a constraint, they do so as fast in cells.
  plan.cost += lines * survey->cell_cost * (program->is_partial ? 1 : 0.1);
  return plan;
}
