// The paper draws discrete unknowns to the lattice with a sum of squared sines, whose valleys hold
// a process in the cell where it began. Rounding does the same for far fewer evaluations.
#include "linalg/rotations.h"
#include "solve/extractor/hunt.h"
#include "solve/random.h"

enum { MAX_ITERATIONS = 200 };

static bool is_open(const ps_hunt *hunt, int j) { return hunt->lo[j] < hunt->hi[j]; }

static void fix(ps_hunt *hunt, int j, int64_t value) {
  hunt->point[j].integer = value;
  hunt->x[j] = hunt->lo[j] = hunt->hi[j] = (double)value;
}

static void round_off(ps_hunt *hunt, int j) {
  fix(hunt, j, ps_lattice_nearest(&hunt->lattices[j], hunt->x[j]));
}

static ps_status descend(ps_hunt *hunt, bool roughly) {
  ps_process *process = &hunt->newton->process;
  ps_newton_options options = {.lo = hunt->lo,
                               .hi = hunt->hi,
                               .eps0 = hunt->evidence.eps0,
                               .max_iterations = MAX_ITERATIONS};
  process->resolution = roughly ? hunt->resolution : NULL;
  process->extractors = hunt->extractors.count > 0 ? &hunt->extractors : NULL;
  ps_status status = ps_process_run(process, &options, hunt->x);
  hunt->evidence.iterations += process->iterations;
  hunt->search->stats.iterations += process->iterations;
  return status;
}

int ps_choose_spare(ps_hunt *hunt, int *order, int *count) {
  int spare = -hunt->m;
  *count = 0;
  for (int j = 0; j < hunt->n; j++) {
    if (hunt->problem->ranges[j].lo == hunt->problem->ranges[j].hi) continue;
    spare++;
    if (hunt->problem->is_real[j]) continue;
    double key = hunt->near_x[j] = sqrt(hunt->lattices[j].size) * ps_random(&hunt->starts.random);
    int at = (*count)++;
    for (; at > 0 && hunt->near_x[order[at - 1]] > key; at--) order[at] = order[at - 1];
    order[at] = j;
  }
  return spare < 0 ? 0 : spare < *count ? spare : *count;
}

// One step of Gaussian elimination on the Jacobian, if unknown j adds to the rank so far.
static bool eliminate(ps_hunt *hunt, double *jacobian, int rank, int j) {
  size_t n = hunt->n;
  int best = rank;
  for (int i = rank + 1; i < hunt->m; i++)
    if (fabs(jacobian[i * n + j]) > fabs(jacobian[best * n + j])) best = i;
  if (rank == hunt->m || jacobian[best * n + j] == 0) return false;
  double *pivot = jacobian + rank * n;
  if (best != rank) ps_rotate(pivot, jacobian + best * n, hunt->n, 0, 1);
  for (double *row = pivot + n; row < jacobian + hunt->m * n; row += n) {
    double factor = row[j] / pivot[j];
    for (size_t c = 0; factor != 0 && c < n; c++) {
      double left = row[c] - factor * pivot[c];
      row[c] = fabs(left) > 1e-7 * fabs(row[c]) ? left : 0;
    }
  }
  return true;
}

// Keeps in `order` only the unknowns that the equations can spare, as the last Jacobian has it.
static ps_status keep_spare(ps_hunt *hunt, int *count) {
  double *jacobian = hunt->newton->process.jacobian;
  int rank = 0, spare = 0;
  for (int k = hunt->n + *count - 1; k >= 0; k--) {
    int j = k >= *count ? k - *count : hunt->order[k];
    if (k >= *count && !(hunt->problem->is_real[j] && is_open(hunt, j))) continue;
    bool needed = eliminate(hunt, jacobian, rank, j);
    rank += needed;
    if (needed && k < *count) hunt->order[k] = -1;
    if (hunt->m > 32) PS_TRY(ps_poll(&hunt->watch));
  }
  for (int k = 0; k < *count; k++)
    if (hunt->order[k] >= 0) hunt->order[spare++] = hunt->order[k];
  *count = spare;
  return PS_OK;
}

// Rounds the spare unknowns half at a time, and lets the others make up for it in between.
static ps_status round_gradually(ps_hunt *hunt, int count, bool *alive) {
  const ps_process *process = &hunt->newton->process;
  for (int done = 0; done < count || done == 0;) {
    PS_TRY(descend(hunt, true));
    *alive = process->ending != PS_PROCESS_UNDEFINED && process->ending != PS_PROCESS_CRAWLS;
    if (!*alive || (done == 0 && process->iterations == 0)) break;
    if (done == 0) PS_TRY(keep_spare(hunt, &count));
    if (count == 0) break;
    for (int half = done + (count - done + 1) / 2; done < half; done++)
      round_off(hunt, hunt->order[done]);
  }
  return PS_OK;
}

// Whether x is as near to the lattice as the last step leaves possible. Toward a multiple root the
// way that is left is several times that step.
static bool round_the_rest(ps_hunt *hunt) {
  const ps_process *process = &hunt->newton->process;
  bool near = true;
  for (int j = 0; j < hunt->n && near; j++) {
    if (hunt->problem->is_real[j] || !is_open(hunt, j)) continue;
    double x = hunt->x[j], slack = 4 * fabs(process->delta[j]) + 1e-3 + 1e-10 * fabs(x);
    near = process->ending != PS_PROCESS_CLOSE || fabs(x - rint(x)) <= slack;
    if (near) round_off(hunt, j);
    near &= fabs(x - hunt->x[j]) <= (process->ending == PS_PROCESS_CLOSE ? slack : 0.25 + slack);
  }
  return near;
}

static ps_status settle_discrete(ps_hunt *hunt, ps_dive_kind kind, bool *arrived) {
  int count = hunt->sweep.open_count, spare = hunt->sweep.spare_count;
  const int *order = kind == PS_SWEPT ? hunt->sweep.spare : hunt->order;
  if (kind != PS_SWEPT) spare = ps_choose_spare(hunt, hunt->order, &count);
  if (kind != PS_GRADUAL || hunt->m == 0) {
    for (int k = 0; k < spare; k++) fix(hunt, order[k], hunt->start[order[k]].integer);
    if (spare == count) return PS_OK;
  } else {
    PS_TRY(round_gradually(hunt, count, arrived));
    if (!*arrived) return PS_OK;
  }
  PS_TRY(descend(hunt, true));
  *arrived = hunt->newton->process.ending != PS_PROCESS_UNDEFINED && round_the_rest(hunt);
  return PS_OK;
}

static ps_status settle_reals(ps_hunt *hunt, bool *arrived) {
  PS_TRY(descend(hunt, false));
  *arrived = hunt->newton->process.ending != PS_PROCESS_UNDEFINED;
  if (*arrived)
    PS_TRY(ps_confirm_root(hunt->newton, hunt->lo, hunt->hi, hunt->x, arrived,
                           &hunt->evidence.residual));
  for (int j = 0; j < hunt->n; j++)
    if (hunt->problem->is_real[j]) hunt->point[j].real = hunt->x[j];
  return PS_OK;
}

ps_status ps_dive(ps_hunt *hunt, double eps0, ps_dive_kind kind, bool *arrived) {
  hunt->evidence = (ps_evidence){.eps0 = eps0};
  for (int j = 0; j < hunt->n; j++) {
    hunt->point[j] = hunt->start[j];
    hunt->x[j] = ps_coordinate_value(hunt->problem, hunt->start, j);
    hunt->lo[j] = hunt->problem->ranges[j].lo;
    hunt->hi[j] = hunt->problem->ranges[j].hi;
  }
  *arrived = true;
  if (hunt->real_count < hunt->n) PS_TRY(settle_discrete(hunt, kind, arrived));
  return *arrived && hunt->real_count > 0 ? settle_reals(hunt, arrived) : PS_OK;
}
