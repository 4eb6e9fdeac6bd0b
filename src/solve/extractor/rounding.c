// The paper draws discrete unknowns to the lattice with a sum of squared sines, whose valleys hold
// a process in the cell where it began. Rounding does the same for far fewer evaluations.
#include "base/random.h"
#include "linalg/rotations.h"
#include "solve/extractor/multistart.h"

enum { MAX_ITERATIONS = 200 };

static bool is_open(const ps_multistart *multistart, int j) {
  return multistart->lo[j] < multistart->hi[j];
}

static void fix(ps_multistart *multistart, int j, int64_t value) {
  multistart->point[j].integer = value;
  multistart->x[j] = multistart->lo[j] = multistart->hi[j] = (double)value;
}

static void round_off(ps_multistart *multistart, int j) {
  fix(multistart, j, ps_lattice_nearest(&multistart->lattices[j], multistart->x[j]));
}

static ps_status descend(ps_multistart *multistart, bool roughly) {
  ps_process *process = &multistart->newton->process;
  ps_newton_options options = {.lo = multistart->lo,
                               .hi = multistart->hi,
                               .eps0 = multistart->evidence.eps0,
                               .max_iterations = MAX_ITERATIONS};
  process->resolution = roughly ? multistart->resolution : NULL;
  process->extractors = multistart->extractors.count > 0 ? &multistart->extractors : NULL;
  ps_status status = ps_process_run(process, &options, multistart->x);
  multistart->evidence.iterations += process->iterations;
  multistart->search->stats.iterations += process->iterations;
  return status;
}

int ps_choose_spare(ps_multistart *multistart, int *order, int *count) {
  int spare = -multistart->m;
  *count = 0;
  for (int j = 0; j < multistart->n; j++) {
    if (multistart->problem->ranges[j].lo == multistart->problem->ranges[j].hi) continue;
    spare++;
    if (multistart->problem->is_real[j]) continue;
    double key = multistart->near_x[j] =
        sqrt(multistart->lattices[j].size) * ps_random(&multistart->starts.random);
    int at = (*count)++;
    for (; at > 0 && multistart->near_x[order[at - 1]] > key; at--) order[at] = order[at - 1];
    order[at] = j;
  }
  return spare < 0 ? 0 : spare < *count ? spare : *count;
}

// One step of Gaussian elimination on the Jacobian, if unknown j adds to the rank so far.
static bool eliminate(ps_multistart *multistart, double *jacobian, int rank, int j) {
  size_t n = multistart->n;
  int best = rank;
  for (int i = rank + 1; i < multistart->m; i++)
    if (fabs(jacobian[i * n + j]) > fabs(jacobian[best * n + j])) best = i;
  if (rank == multistart->m || jacobian[best * n + j] == 0) return false;
  double *pivot = jacobian + rank * n;
  if (best != rank) ps_rotate(pivot, jacobian + best * n, multistart->n, 0, 1);
  for (double *row = pivot + n; row < jacobian + multistart->m * n; row += n) {
    double factor = row[j] / pivot[j];
    for (size_t c = 0; factor != 0 && c < n; c++) {
      double left = row[c] - factor * pivot[c];
      row[c] = fabs(left) > 1e-7 * fabs(row[c]) ? left : 0;
    }
  }
  return true;
}

// Keeps in `order` only the unknowns that the equations can spare, as the last Jacobian has it.
static ps_status keep_spare(ps_multistart *multistart, int *count) {
  double *jacobian = multistart->newton->process.jacobian;
  int rank = 0, spare = 0;
  for (int k = multistart->n + *count - 1; k >= 0; k--) {
    int j = k >= *count ? k - *count : multistart->order[k];
    if (k >= *count && !(multistart->problem->is_real[j] && is_open(multistart, j))) continue;
    bool needed = eliminate(multistart, jacobian, rank, j);
    rank += needed;
    if (needed && k < *count) multistart->order[k] = -1;
    if (multistart->m > 32) PS_TRY(ps_poll(&multistart->watch));
  }
  for (int k = 0; k < *count; k++)
    if (multistart->order[k] >= 0) multistart->order[spare++] = multistart->order[k];
  *count = spare;
  return PS_OK;
}

// Rounds the spare unknowns half at a time, and lets the others make up for it in between.
static ps_status round_gradually(ps_multistart *multistart, int count, bool *alive) {
  const ps_process *process = &multistart->newton->process;
  for (int done = 0; done < count || done == 0;) {
    PS_TRY(descend(multistart, true));
    *alive = process->ending != PS_PROCESS_UNDEFINED && process->ending != PS_PROCESS_CRAWLS;
    if (!*alive || (done == 0 && process->iterations == 0)) break;
    if (done == 0) PS_TRY(keep_spare(multistart, &count));
    if (count == 0) break;
    for (int half = done + (count - done + 1) / 2; done < half; done++)
      round_off(multistart, multistart->order[done]);
  }
  return PS_OK;
}

// Whether x is as near to the lattice as the last step leaves possible. Toward a multiple root the
// way that is left is several times that step.
static bool round_the_rest(ps_multistart *multistart) {
  const ps_process *process = &multistart->newton->process;
  bool near = true;
  for (int j = 0; j < multistart->n && near; j++) {
    if (multistart->problem->is_real[j] || !is_open(multistart, j)) continue;
    double x = multistart->x[j], slack = 4 * fabs(process->delta[j]) + 1e-3 + 1e-10 * fabs(x);
    near = process->ending != PS_PROCESS_CLOSE || fabs(x - rint(x)) <= slack;
    if (near) round_off(multistart, j);
    near &=
        fabs(x - multistart->x[j]) <= (process->ending == PS_PROCESS_CLOSE ? slack : 0.25 + slack);
  }
  return near;
}

static ps_status settle_discrete(ps_multistart *multistart, ps_rounding kind, bool *arrived) {
  int count = multistart->sweep.open_count, spare = multistart->sweep.spare_count;
  const int *order = kind == PS_SWEPT ? multistart->sweep.spare : multistart->order;
  if (kind != PS_SWEPT) spare = ps_choose_spare(multistart, multistart->order, &count);
  if (kind != PS_GRADUAL || multistart->m == 0) {
    for (int k = 0; k < spare; k++) fix(multistart, order[k], multistart->start[order[k]].integer);
    if (spare == count) return PS_OK;
  } else {
    PS_TRY(round_gradually(multistart, count, arrived));
    if (!*arrived) return PS_OK;
  }
  PS_TRY(descend(multistart, true));
  *arrived =
      multistart->newton->process.ending != PS_PROCESS_UNDEFINED && round_the_rest(multistart);
  return PS_OK;
}

static ps_status settle_reals(ps_multistart *multistart, bool *arrived) {
  PS_TRY(descend(multistart, false));
  *arrived = multistart->newton->process.ending != PS_PROCESS_UNDEFINED;
  if (*arrived)
    PS_TRY(ps_confirm_root(multistart->newton, multistart->lo, multistart->hi, multistart->x,
                           arrived, &multistart->evidence.residual));
  for (int j = 0; j < multistart->n; j++)
    if (multistart->problem->is_real[j]) multistart->point[j].real = multistart->x[j];
  return PS_OK;
}

ps_status ps_descend_and_round(ps_multistart *multistart, double eps0, ps_rounding kind,
                               bool *arrived) {
  multistart->evidence = (ps_evidence){.eps0 = eps0};
  for (int j = 0; j < multistart->n; j++) {
    multistart->point[j] = multistart->start[j];
    multistart->x[j] = ps_coordinate_value(multistart->problem, multistart->start, j);
    multistart->lo[j] = multistart->problem->ranges[j].lo;
    multistart->hi[j] = multistart->problem->ranges[j].hi;
  }
  *arrived = true;
  if (multistart->real_count < multistart->n) PS_TRY(settle_discrete(multistart, kind, arrived));
  return *arrived && multistart->real_count > 0 ? settle_reals(multistart, arrived) : PS_OK;
}
