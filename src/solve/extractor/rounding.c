// The paper draws discrete unknowns to the lattice with a sum of squared sines, whose valleys hold
// a process in the cell where it began. Rounding does the same for far fewer evaluations.
#include "base/random.h"
#include "linalg/rotations.h"
#include "solve/extractor/multistart.h"

enum { MAX_LEAPS = 8 };               // more find no more than as many fresh starts
enum { MAX_ITERATIONS = 200 };        // a run that still gains by then is on its way to no root
static const double CANCELLED = 1e-7; // differences leave an entry no more digits than this
// How far from the lattice a rough descent may end: at least, and relative to a large value.
static const double SLACK = 1e-3, RELATIVE_SLACK = 1e-10;

static bool is_open(const ps_multistart *self, int j) { return self->lo[j] < self->hi[j]; }

static void fix(ps_multistart *self, int j, int64_t value) {
  self->point[j].integer = value;
  self->x[j] = self->lo[j] = self->hi[j] = (double)value;
}

static void round_off(ps_multistart *self, int j) {
  fix(self, j, ps_lattice_nearest(&self->lattices[j], self->x[j]));
}

static ps_status descend(ps_multistart *self, bool roughly) {
  ps_process *process = &self->process;
  ps_newton_options options = {.lo = self->lo,
                               .hi = self->hi,
                               .eps0 = self->evidence.eps0,
                               .max_iterations = MAX_ITERATIONS};
  process->resolution = roughly ? self->resolution : NULL;
  process->extractors = self->extractors.count > 0 ? &self->extractors : NULL;
  ps_status status = ps_process_run(process, &options, self->x);
  self->evidence.iterations += process->iterations;
  self->search->stats.iterations += process->iterations;
  return status;
}

int ps_choose_spare(ps_multistart *self, int *order, int *count) {
  int spare = self->system->left_out_count - self->m;
  *count = 0;
  for (int j = 0; j < self->n; j++) {
    if (self->problem->ranges[j].lo == self->problem->ranges[j].hi) continue;
    spare++;
    if (self->problem->is_real[j]) continue;
    double key = self->near_x[j] = sqrt(self->lattices[j].size) * ps_random(&self->starts.random);
    int at = (*count)++;
    for (; at > 0 && self->near_x[order[at - 1]] > key; at--) order[at] = order[at - 1];
    order[at] = j;
  }
  return spare < 0 ? 0 : spare < *count ? spare : *count;
}

// One step of Gaussian elimination on the Jacobian, if unknown j adds to the rank so far.
static bool eliminate(ps_multistart *self, double *jacobian, int rank, int j) {
  size_t n = self->n;
  int best = rank;
  for (int i = rank + 1; i < self->m; i++)
    if (fabs(jacobian[i * n + j]) > fabs(jacobian[best * n + j])) best = i;
  if (rank == self->m || jacobian[best * n + j] == 0) return false;
  double *pivot = jacobian + rank * n;
  if (best != rank) ps_rotate(pivot, jacobian + best * n, self->n, 0, 1);
  for (double *row = pivot + n; row < jacobian + self->m * n; row += n) {
    double factor = row[j] / pivot[j];
    for (size_t c = 0; factor != 0 && c < n; c++) {
      double left = row[c] - factor * pivot[c];
      row[c] = fabs(left) > CANCELLED * fabs(row[c]) ? left : 0;
    }
  }
  return true;
}

// Keeps in `order` only the unknowns that the equations can spare, as the last Jacobian has it.
static ps_status keep_spare(ps_multistart *self, int *count) {
  double *jacobian = self->process.jacobian;
  int rank = 0, spare = 0;
  for (int k = self->n + *count - 1; k >= 0; k--) {
    int j = k >= *count ? k - *count : self->order[k];
    if (k >= *count && !(self->problem->is_real[j] && is_open(self, j))) continue;
    bool needed = eliminate(self, jacobian, rank, j);
    rank += needed;
    if (needed && k < *count) self->order[k] = -1;
    if (self->m > 32) PS_TRY(ps_poll(&self->watch));
  }
  for (int k = 0; k < *count; k++)
    if (self->order[k] >= 0) self->order[spare++] = self->order[k];
  *count = spare;
  return PS_OK;
}

// Rounds the spare unknowns half at a time, and lets the others make up for it in between.
static ps_status round_gradually(ps_multistart *self, int count, bool *alive) {
  const ps_process *process = &self->process;
  for (int done = 0; done < count || done == 0;) {
    PS_TRY(descend(self, true));
    *alive = process->ending != PS_PROCESS_UNDEFINED && process->ending != PS_PROCESS_CRAWLS;
    if (!*alive || (done == 0 && process->iterations == 0)) break;
    if (done == 0) PS_TRY(keep_spare(self, &count));
    if (count == 0) break;
    for (int half = done + (count - done + 1) / 2; done < half; done++)
      round_off(self, self->order[done]);
  }
  return PS_OK;
}

// Whether x is as near to the lattice as the last step leaves possible. Toward a multiple root the
// way that is left is several times that step.
static bool round_the_rest(ps_multistart *self) {
  const ps_process *process = &self->process;
  bool near = true;
  for (int j = 0; j < self->n && near; j++) {
    if (self->problem->is_real[j] || !is_open(self, j)) continue;
    double x = self->x[j], slack = 4 * fabs(process->delta[j]) + SLACK + RELATIVE_SLACK * fabs(x);
    near = process->ending != PS_PROCESS_CLOSE || fabs(x - rint(x)) <= slack;
    if (near) round_off(self, j);
    near &= fabs(x - self->x[j]) <= (process->ending == PS_PROCESS_CLOSE ? slack : 0.25 + slack);
  }
  return near;
}

static ps_status settle_discrete(ps_multistart *self, ps_rounding kind, bool *arrived) {
  int count = self->sweep.open_count, spare = self->sweep.spare_count;
  const int *order = kind == PS_SWEPT ? self->sweep.spare : self->order;
  if (kind != PS_SWEPT) spare = ps_choose_spare(self, self->order, &count);
  if (kind != PS_GRADUAL || self->m == self->system->left_out_count) {
    for (int k = 0; k < spare; k++) fix(self, order[k], self->start[order[k]].integer);
    if (spare == count) return PS_OK;
  } else {
    PS_TRY(round_gradually(self, count, arrived));
    if (!*arrived) return PS_OK;
  }
  PS_TRY(descend(self, true));
  *arrived = self->process.ending != PS_PROCESS_UNDEFINED && round_the_rest(self);
  return PS_OK;
}

// A descent ends at a fold, where the Jacobian is singular. The paper's process, which need not
// descend, is thrown from there along the singular direction, and often lands beyond the fold.
static ps_status leave_dead_ends(ps_multistart *self) {
  ps_process *process = &self->process;
  for (int leap = 0; self->leaps && leap < MAX_LEAPS; leap++) {
    bool leapt;
    PS_TRY(ps_process_leap(process, self->lo, self->hi, self->x, &leapt));
    if (!leapt) break;
    PS_TRY(descend(self, false));
  }
  return PS_OK;
}

static ps_status settle_reals(ps_multistart *self, bool *arrived) {
  PS_TRY(descend(self, false));
  PS_TRY(leave_dead_ends(self));
  *arrived = self->process.ending != PS_PROCESS_UNDEFINED;
  for (int j = 0; j < self->n; j++)
    if (self->problem->is_real[j]) self->point[j].real = self->x[j];
  return PS_OK;
}

ps_status ps_descend_and_round(ps_multistart *self, double eps0, ps_rounding kind, bool *arrived) {
  self->evidence = (ps_evidence){.eps0 = eps0};
  for (int j = 0; j < self->n; j++) {
    self->point[j] = self->start[j];
    self->x[j] = ps_coordinate_value(self->problem, self->start, j);
    self->lo[j] = self->problem->ranges[j].lo;
    self->hi[j] = self->problem->ranges[j].hi;
  }
  *arrived = true;
  if (self->real_count < self->n) PS_TRY(settle_discrete(self, kind, arrived));
  return *arrived && self->real_count > 0 ? settle_reals(self, arrived) : PS_OK;
}
