// Halves one side. It always applies, so its cost is the one that other techniques have to beat.
#include "solve/complete/technique.h"

enum { FEW = 8 }; // values: fixing such an unknown gains more than halving the widest

// With as many equations as unknowns the solutions are isolated, and cubes close in on them: at
// each halving, the neighbours of a solution survive. Otherwise the solutions form a curve or a
// surface, whose points must be gone through.
static double cost(void *state, const ps_cell *cell) {
  (void)cell;
  const ps_survey *s = &((const ps_worker *)state)->survey;
  double cells = s->freedom > 0 ? 1 : 1 + ilogb(s->members[s->rising[s->discrete_count - 1]]);
  for (int k = 0; k < s->discrete_count && (s->freedom <= 0 || k < s->freedom); k++)
    cells *= s->freedom > 0 ? s->members[s->rising[k]] : ps_min(3, s->members[s->rising[k]]);
  return ps_min(cells * s->cell_cost, DBL_MAX);
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  const ps_survey *s = &worker->survey;
  int narrowest = s->rising[0], widest = s->rising[s->discrete_count - 1];
  *effect = PS_DISPOSED;
  if (s->freedom > 0) return ps_worker_split(worker, cell, narrowest);
  return ps_worker_bisect(worker, cell, s->members[narrowest] <= FEW ? narrowest : widest,
                          &worker->stack);
}

const ps_technique ps_bisection_technique = {"bisection",       PS_DISCRETE_CELLS, PS_BRANCHES,
                                             .essential = true, .cost = cost,      .run = run};
