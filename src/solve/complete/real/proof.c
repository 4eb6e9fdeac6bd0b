#include "solve/complete/real/proof.h"

#include <string.h>

enum { MAX_INFLATIONS = 6, MAX_TIGHTENINGS = 12 };
#define PROBE 1024 // how many times the root's uncertainty a probe steps away

static ps_interval value_of(const ps_worker *worker, int constraint) {
  ps_number number =
      ps_exact_node(worker->exact, worker->problem->tape->constraints[constraint].node);
  return number.kind == PS_UNDEFINED ? PS_ALL_REALS : ps_number_range(number);
}

// Sets at_point to each constraint's value at the candidate, and spread to how far it certainly
// moves between there and the probes.
static ps_status probe(ps_candidate *candidate) {
  ps_worker *worker = candidate->worker;
  int count = worker->problem->tape->constraint_count;
  for (int c = 0; c < count; c++)
    candidate->at_point[c] = value_of(worker, c), candidate->spread[c] = 0;
  for (int j = 0; j < candidate->linear.columns; j++) {
    ps_interval side = candidate->tight[candidate->linear.unknown[j]];
    double *x = &worker->point[candidate->linear.unknown[j]].real, home = *x;
    *x -= copysign(PROBE * (ps_width(side) + DBL_EPSILON * fabs(home)), home);
    PS_TRY(ps_worker_evaluates(worker, 10 * worker->evaluation_cost));
    if (isfinite(*x)) PS_TRY(ps_exact_evaluate(worker->exact, worker->point));
    *x = home;
    for (int c = 0; c < count; c++)
      candidate->spread[c] +=
          ps_absolute(ps_difference(value_of(worker, c), candidate->at_point[c])).lo;
  }
  return PS_OK;
}

// Just after an exact check: does each constraint hold, or miss by no more than the root's
// uncertainty explains? A value that overflows, underflows or drowns in rounding does neither.
static ps_status holds_within_rounding(ps_candidate *candidate, bool *holds) {
  const ps_tape *tape = candidate->worker->problem->tape;
  PS_TRY(probe(candidate));
  *holds = true;
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_interval value = candidate->at_point[c];
    ps_relation relation = tape->constraints[c].relation;
    double miss = relation == PS_EQUAL     ? ps_magnitude(value)
                  : relation == PS_UNEQUAL ? 0
                                           : value.hi;
    *holds &= !candidate->linear.is_row[c] || miss <= 8 * candidate->spread[c] / PROBE;
  }
  return PS_OK;
}

// Just after an exact check: does the candidate solve the rows that the proof was about?
static bool is_the_root(const ps_linear *linear) {
  for (int j = 0; j < linear->columns; j++)
    if (ps_exact_verdict(linear->worker->exact, linear->equation[linear->pivot_row[j]]) != PS_HOLDS)
      return false;
  return true;
}

// `tight` holds the only root of some square part of the system. Is it a solution?
static ps_status admit(ps_candidate *candidate, const ps_cell *cell) {
  const ps_linear *linear = &candidate->linear;
  ps_standing standing;
  PS_TRY(ps_candidate_judge(candidate, &standing));
  if (standing == PS_ONE_FAILS) return PS_OK;
  ps_newton_report report;
  PS_TRY(ps_candidate_descend(candidate, 0.5, 3, &report));
  ps_candidate_choose(candidate, cell, true);
  if (!ps_candidate_in_region(candidate, false)) return PS_OK;
  bool on_border = standing != PS_ALL_HOLD;
  if (!on_border && linear->rows == linear->columns)
    return ps_candidate_report(candidate, report, true, false);

  ps_verdict verdict;
  PS_TRY(ps_candidate_check(candidate, &verdict));
  if (verdict == PS_HOLDS) return ps_candidate_report(candidate, report, true, on_border);
  if (verdict == PS_FAILS && is_the_root(linear)) return PS_OK;
  bool plausible = standing != PS_STRICT_ON_BORDER;
  if (plausible) PS_TRY(holds_within_rounding(candidate, &plausible));
  return plausible ? ps_candidate_report(candidate, report, false, on_border)
                   : ps_candidate_set_aside(candidate, cell);
}

// Krawczyk's operator on `tight`, into `image`. *usable is false if it has no value.
static ps_status find_image(ps_candidate *candidate, bool *usable, bool *inside) {
  ps_linear *linear = &candidate->linear;
  PS_TRY(ps_linearize(linear, candidate->tight, PS_TO_PROVE));
  *usable = *inside = linear->preconditioned;
  for (int j = 0; *usable && j < linear->columns; j++) {
    double noise;
    ps_interval image = candidate->image[j] = ps_krawczyk(linear, j, &noise);
    ps_interval box = candidate->tight[linear->unknown[j]];
    *usable = ps_magnitude(image) < DBL_MAX / 8;
    *inside &= box.lo < image.lo && image.hi < box.hi;
  }
  return PS_OK;
}

static ps_interval inflated(ps_interval x) {
  double margin = 0.25 * ps_width(x) + 4 * DBL_EPSILON * ps_magnitude(x) + 0x1p-900;
  return (ps_interval){x.lo - margin, x.hi + margin};
}

// Moves `tight` to its image for as long as that shrinks it.
static ps_status tighten(ps_candidate *candidate) {
  const ps_linear *linear = &candidate->linear;
  bool usable = true, inside;
  for (int round = 0; usable; round++) {
    bool gained = false;
    for (int j = 0; j < linear->columns; j++) {
      ps_interval *side = &candidate->tight[linear->unknown[j]];
      gained |= ps_width(candidate->image[j]) < 0.9 * ps_width(*side) &&
                ps_width(candidate->image[j]) > 8 * DBL_EPSILON * ps_magnitude(*side);
      *side = ps_meet(*side, candidate->image[j]);
    }
    // With spare equations, another round might choose other rows, which have another root.
    if (!gained || round == MAX_TIGHTENINGS || linear->rows > linear->columns) break;
    PS_TRY(find_image(candidate, &usable, &inside));
  }
  return PS_OK;
}

ps_status ps_prove_root(ps_candidate *candidate, const ps_cell *cell, const ps_interval *box,
                        bool *settled) {
  const ps_linear *linear = &candidate->linear;
  memcpy(candidate->tight, box, (size_t)candidate->worker->problem->unknown_count * sizeof *box);
  bool usable = linear->rows >= linear->columns, inside = false;
  for (int round = 0; usable && !inside && round < MAX_INFLATIONS; round++) {
    for (int j = 0; j < linear->columns; j++) {
      int i = linear->unknown[j];
      candidate->tight[i] = inflated(round == 0 ? box[i] : ps_hull(box[i], candidate->image[j]));
    }
    PS_TRY(find_image(candidate, &usable, &inside));
  }
  *settled = usable && inside;
  if (!*settled) return PS_OK;
  PS_TRY(tighten(candidate));
  return admit(candidate, cell);
}

ps_status ps_settle_point(ps_candidate *candidate, const ps_cell *cell) {
  ps_verdict verdict;
  ps_candidate_span(candidate, cell);
  ps_worker_load(candidate->worker, cell);
  PS_TRY(ps_candidate_check(candidate, &verdict));
  if (verdict == PS_UNSURE) return ps_candidate_set_aside(candidate, cell);
  return verdict == PS_HOLDS ? ps_candidate_report(candidate, (ps_newton_report){0}, true, false)
                             : PS_OK;
}
