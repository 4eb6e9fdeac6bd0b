#include "solve/extractor/patience.h"

#include "base/memory.h"

enum { ENOUGH_VISITS = 8 }; // a root as easy to reach would be missed once in 3,000 searches

// However large the problem, the two waits are cut to about these nanoseconds. Only the least
// number of starts may take longer.
static const double SHORT_WAIT = 2e8, LONG_WAIT = 7e8, LEAST_STARTS_WAIT = 3e9;

// Evaluations to wait: at least, for each real unknown squared, and for each lattice descent. A run
// takes tens, so the first gives a small system a hundred runs, and the second thousands.
typedef struct {
  double base, per_real, per_descent;
} wait_rule;
static const wait_rule LEAST = {500, 4000, 100}, MOST = {5000, 1.5e5, 2000};

// Starts after the last find, if they are affordable: enough to try each tactic, and to vary each
// real coordinate of a root a few times.
static const double FEWEST_STARTS = 2, ENOUGH_STARTS = 12, STARTS_PER_REAL = 12;

static double wait_of(wait_rule rule, double reals, double descents) {
  return rule.per_real * reals * reals + rule.base + rule.per_descent * descents;
}

void ps_patience_init(ps_patience *patience, const ps_system *system, const ps_lattice *lattices) {
  const ps_problem *problem = system->problem;
  double reals = 0, points = 1, largest = 1;
  for (int j = 0; j < problem->unknown_count; j++) {
    reals += problem->is_real[j];
    if (problem->is_real[j]) continue;
    points *= lattices[j].size;
    largest = fmax(largest, lattices[j].size);
  }
  // An equation settles one discrete unknown, and a descent tries one value of the others.
  double descents = system->m - system->left_out_count > reals ? points / largest : points;
  // In nanoseconds, as measured: a step's overhead, a node, and a call into Lua with its values.
  double cost = 400 + 5.0 * problem->tape->node_count;
  if (problem->callback != NULL) {
    descents = fmax(descents, points / 10); // it may be far from smooth
    cost += 200 + 40.0 * (problem->equation_count + problem->unknown_count);
  }
  *patience = (ps_patience){.least = wait_of(LEAST, reals, descents),
                            .most = wait_of(MOST, reals, descents),
                            .starts = ps_max(ENOUGH_STARTS, STARTS_PER_REAL * reals),
                            .evaluation_cost = cost};
}

void ps_patience_free(ps_patience *patience) { free(patience->visits); }

ps_status ps_patience_found(ps_patience *patience, bool notable, ps_effort effort) {
  PS_TRY(PS_RESERVE(patience->visits, patience->capacity, patience->root_count + 1));
  patience->visits[patience->root_count++] = notable ? 0 : ENOUGH_VISITS;
  patience->rare_count += notable;
  if (notable) patience->at_last_find = effort;
  return PS_OK;
}

void ps_patience_revisited(ps_patience *patience, size_t root) {
  if (patience->visits[root] < ENOUGH_VISITS)
    patience->rare_count -= ++patience->visits[root] == ENOUGH_VISITS;
}

void ps_patience_dismiss(ps_patience *patience, size_t root) {
  patience->rare_count -= patience->visits[root] < ENOUGH_VISITS;
  patience->visits[root] = ENOUGH_VISITS;
}

double ps_patience_spent(const ps_patience *patience, ps_effort effort) {
  ps_effort last = patience->at_last_find;
  bool found = patience->root_count > 0;
  double cost = patience->evaluation_cost + effort.algebra / (effort.evaluations + 1);
  double least = ps_min(patience->least, SHORT_WAIT / cost);
  double most = ps_min(patience->most, LONG_WAIT / cost);
  double wait = patience->rare_count > 0 ? most : found ? least : ps_max(least, most / 3);
  wait = ps_max(wait, 2 * last.evaluations);

  double affordable = LEAST_STARTS_WAIT / (cost * (effort.evaluations + 1) / effort.starts);
  double enough = found ? patience->starts : ENOUGH_STARTS;
  double starts = ps_clamp(affordable, FEWEST_STARTS, enough) * (found ? 1 : 4);
  return ps_min(effort.evaluations / (last.evaluations + wait),
                effort.starts / (last.starts + starts));
}
