#include "solve/extractor/patience.h"

#include <math.h>

#include "base/memory.h"

enum { ENOUGH_VISITS = 8, LEAST_STARTS = 12 };

// The work per evaluation, where 1 is a small system's. A clock would not repeat from run to run.
static double evaluation_cost(const ps_problem *problem) {
  double m = problem->equation_count, n = problem->unknown_count;
  double algebra = m * n * fmin(fmin(m, n), 24) / 400;
  double cost = 1 + problem->tape->node_count / 100.0;
  if (problem->callback == NULL) return cost + algebra;
  return cost + 1 + (m + n) / 10 + (problem->callback->jacobian ? algebra : algebra / (n + 1));
}

void ps_patience_init(ps_patience *patience, const ps_problem *problem,
                      const ps_lattice *lattices) {
  double reals = 0, points = 1, largest = 1, cost = evaluation_cost(problem);
  for (int j = 0; j < problem->unknown_count; j++) {
    reals += problem->is_real[j];
    if (problem->is_real[j]) continue;
    points *= lattices[j].size;
    largest = fmax(largest, lattices[j].size);
  }
  // An equation settles one discrete unknown, and a dive tries one value of the others.
  double dives = problem->equation_count > reals ? points / largest : points;
  if (problem->callback != NULL) dives = fmax(dives, points / 10); // it may be far from smooth
  double least = 4000 * reals * reals + 500 + 100 * dives;
  double most = 1.5e5 * reals * reals + 5000 + 2000 * dives;
  *patience = (ps_patience){.least = fmin(least, 4e5 / cost), .most = fmin(most, 1.5e6 / cost)};
}

void ps_patience_free(ps_patience *patience) { free(patience->visits); }

ps_status ps_patience_found(ps_patience *patience, bool notable, int64_t evaluations,
                            int64_t starts) {
  PS_TRY(PS_RESERVE(patience->visits, patience->capacity, patience->root_count + 1));
  patience->visits[patience->root_count++] = notable ? 0 : ENOUGH_VISITS;
  if (!notable) return PS_OK;
  patience->rare_count++;
  patience->last_evaluations = evaluations;
  patience->last_starts = starts;
  return PS_OK;
}

void ps_patience_revisited(ps_patience *patience, size_t root) {
  if (root < patience->root_count && patience->visits[root] < ENOUGH_VISITS)
    patience->rare_count -= ++patience->visits[root] == ENOUGH_VISITS;
}

void ps_patience_dismiss(ps_patience *patience, size_t root) {
  patience->rare_count -= patience->visits[root] < ENOUGH_VISITS;
  patience->visits[root] = ENOUGH_VISITS;
}

double ps_patience_spent(const ps_patience *patience, int64_t evaluations, int64_t starts) {
  double last = (double)patience->last_evaluations;
  double wait = patience->rare_count > 0    ? fmax(patience->most, 2 * last)
                : patience->root_count == 0 ? fmax(patience->least, patience->most / 3)
                                            : fmax(patience->least, 2 * last);
  int64_t least_starts = patience->root_count > 0 ? LEAST_STARTS : 4 * LEAST_STARTS;
  return fmin((double)evaluations / (last + wait),
              (double)starts / (double)(patience->last_starts + least_starts));
}
