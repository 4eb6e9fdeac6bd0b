#include "solve/complete/scan/plan.h"

#define LINE_COST 60       // nanoseconds to start a line, beside its checks
#define SIEVED_COST 0.1    // for a value of a long line that is sieved
#define LONG_LINE 1e5      // values that take as long to test as a sieve does to start
#define WORTH_ORDERING 1e3 // nanoseconds of scan for each set and check: 50 times what they take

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

// The best way found to loop over a set of the free unknowns, as places in survey->rising.
typedef struct {
  double cost, lines;
  int last;
} prefix;

static prefix extended(const ps_program *program, const ps_survey *survey, prefix outer,
                       unsigned set, int place) {
  int unknown = survey->rising[place];
  uint64_t bit = UINT64_C(1) << unknown, unset = 0;
  for (int k = 0; k < survey->discrete_count; k++)
    unset |= (uint64_t)(~set >> k & 1) << survey->rising[k];
  double members = survey->members[unknown];
  estimate e = {members, members, .start = LINE_COST};
  for (int i = 0; i < (int)program->checks.count; i++) {
    const ps_check *check = ps_check_at(program, i);
    if ((ps_step_at(program, check->step)->uses & unset) == bit)
      include(&e, program, check, unknown, members);
  }
  return (prefix){outer.cost + outer.lines * line_cost(&e), outer.lines * e.left, place};
}

ps_scan_plan ps_plan_scan(const ps_program *program, const ps_survey *survey, double rival) {
  ps_scan_plan plan = {survey->discrete_count, {0}, INFINITY};
  if ((unsigned)plan.count > PS_SCAN_LEVELS) return plan;
  prefix best[1 << PS_SCAN_LEVELS];
  unsigned all = (1U << plan.count) - 1;
  best[0] = (prefix){20 * (double)program->steps.count, 1, 0};
  for (int k = 0; k < plan.count; k++)
    best[(2U << k) - 1] = extended(program, survey, best[(1U << k) - 1], (1U << k) - 1, k);
  bool searches =
      ps_min(best[all].cost, rival) > WORTH_ORDERING * all * (double)(program->checks.count + 1);
  for (unsigned set = 1; searches && set <= all; set++) {
    if ((set & (set + 1)) != 0) best[set].cost = INFINITY;
    for (int k = plan.count - 1; k >= 0; k--) {
      unsigned outer = set & ~(1U << k);
      prefix way = outer != set ? extended(program, survey, best[outer], outer, k) : best[set];
      if (way.cost < best[set].cost) best[set] = way;
    }
  }
  for (unsigned set = all, level = (unsigned)plan.count; level-- > 0;
       set &= ~(1U << best[set].last))
    plan.order[level] = survey->rising[best[set].last];
  // Where intervals alone can judge a constraint, they do so as fast in cells.
  plan.cost =
      best[all].cost + best[all].lines * survey->cell_cost * (program->is_partial ? 1 : 0.1);
  return plan;
}
