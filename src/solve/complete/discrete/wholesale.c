// When solutions are only counted, a cell in which intervals show every inequality to hold is
// counted at once. A region with some thickness then costs as much as its border.
#include "base/random.h"
#include "expr/function.h"
#include "solve/complete/technique.h"

enum { ROW_WORTH = 8 };      // solutions: so many, one by one, cost as much as a cell
enum { MOST_SAMPLES = 256 }; // to find a solution at random, which shows that a region is thick
#define MOST_AT_ONCE 0x1p44  // with the cost below, no tally can overflow between two visits to the
#define COST_OF_ONE 0x1p-30  // pool; in nanoseconds
#define COST_OF_PRIME 100    // nanoseconds to report one, against about y^(2/3) to count up to y

// Intervals cannot follow a function that jumps about, such as a remainder.
static bool is_tame(ps_node node) {
  return node.op != PS_CALL || node.function == PS_FN_abs || node.function == PS_FN_sqrt ||
         node.function == PS_FN_exp || node.function == PS_FN_log || node.function == PS_FN_min ||
         node.function == PS_FN_max;
}

static ps_status open_state(ps_worker *worker, void **state) {
  const ps_tape *tape = worker->problem->tape;
  bool applies = ps_is_discrete(worker->problem) && tape->equation_count == 0;
  for (int i = 0; applies && i < tape->node_count; i++) applies = is_tame(tape->nodes[i]);
  *state = applies ? worker : NULL;
  return PS_OK;
}

static bool surely_holds(ps_relation relation, ps_interval range, bool is_whole) {
  if (relation == PS_LESS_OR_EQUAL) return range.hi <= 0 || (is_whole && range.hi < 1);
  return range.hi < 0 || (relation == PS_UNEQUAL && range.lo > 0);
}

static ps_status holds_throughout(ps_worker *worker, bool *holds) {
  const ps_tape *tape = worker->problem->tape;
  const ps_enclosure *enclosure = &worker->enclosure;
  PS_TRY(ps_worker_enclose(worker, worker->box, holds));
  *holds = *holds && (enclosure->trouble & PS_DOMAIN_EDGE) == 0;
  for (const ps_constraint *c = tape->constraints;
       *holds && c < tape->constraints + tape->constraint_count; c++)
    *holds = surely_holds(c->relation, enclosure->range[c->node], enclosure->whole[c->node]);
  return PS_OK;
}

static bool can_count_primes(const ps_worker *worker, const ps_cell *cell) {
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    double last = (double)cell->side[i].hi.integer, members = worker->survey.members[i];
    if (worker->problem->ranges[i].domain != PS_PRIMES || members == 1 || last <= PS_TABLE_LIMIT)
      continue;
    if (last >= (double)PS_PRIME_LIMIT || COST_OF_PRIME * members < cbrt(last * last)) return false;
  }
  return true;
}

static ps_status count_cell(ps_worker *worker, const ps_cell *cell) {
  int64_t points = 1;
  for (int i = 0; i < worker->problem->unknown_count; i++) {
    ps_side side = cell->side[i];
    if (ps_side_span(side) == 0) continue;
    points *= worker->problem->ranges[i].domain == PS_PRIMES
                  ? ps_prime_pi(&worker->cursor, side.hi.integer) -
                        ps_prime_pi(&worker->cursor, side.lo.integer - 1)
                  : (int64_t)ps_side_span(side) + 1;
    PS_TRY(worker->cursor.status);
  }
  *worker->tally += points;
  return ps_worker_spend(worker, COST_OF_ONE * (double)points);
}

// Whether a row along the widest unknown has, on average, enough solutions to be worth a cell.
static ps_status is_thick(ps_worker *worker, const ps_cell *cell, double row, bool *thick) {
  uint64_t random = 0;
  *thick = false;
  for (int k = 1; k <= MOST_SAMPLES && k * ROW_WORTH <= row && !*thick; k++) {
    for (int i = 0; i < worker->problem->unknown_count; i++) {
      uint64_t bits = ps_random_bits(&random), span = ps_side_span(cell->side[i]);
      int64_t x = ps_side_at(cell->side[i], span == UINT64_MAX ? bits : bits % (span + 1));
      worker->box[i] = ps_from_integers(x, x);
    }
    PS_TRY(holds_throughout(worker, thick));
  }
  ps_worker_load(worker, cell);
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  const ps_survey *survey = &worker->survey;
  if (worker->tally == NULL || !can_count_primes(worker, cell)) return PS_OK;
  int narrowest = survey->rising[0], widest = survey->rising[survey->discrete_count - 1];
  double points = 1;
  for (int k = 0; k < survey->discrete_count; k++) points *= survey->members[survey->rising[k]];
  bool is_full, thick = true;
  ps_worker_load(worker, cell);
  PS_TRY(holds_throughout(worker, &is_full));
  if (!is_full) PS_TRY(is_thick(worker, cell, survey->members[widest], &thick));
  if (!thick) return PS_OK;
  *effect = PS_DISPOSED;
  if (is_full && points <= MOST_AT_ONCE) return count_cell(worker, cell);
  return is_full || narrowest == widest ? ps_worker_bisect(worker, cell, widest, &worker->stack)
                                        : ps_worker_split(worker, cell, narrowest);
}

const ps_technique ps_wholesale_technique = {"wholesale", PS_DISCRETE_CELLS,  PS_NARROWS,
                                             .rank = -1,  .open = open_state, .run = run};
