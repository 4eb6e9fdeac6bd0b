#include "solve/extractor/extractor.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "solve/extractor/filters.h"
#include "solve/extractor/multistart.h"

// The table of first regularizers, for a Jacobian whose entries are scaled to at most 1.
static const double EPS0[] = {1e-8, 1e-5, 1e-3, 1e-1};
enum {
  EPS0_COUNT = sizeof EPS0 / sizeof *EPS0,
  LISTED_SPAN = 1 << 23, // primes in this many numbers are sieved within milliseconds
  MANY_UNKNOWNS = 100, // past this a run is too dear to repeat from the centre for each regularizer
};
static const double ROUGH_SHARE = 1e-3; // of a real range: near enough to round the other unknowns
// Luck moves a tactic's share only so far, since the rare roots may need the unlucky one.
static const double LEAST_FAVOUR = 0.35, MOST_FAVOUR = 2.8;

// An extractor fades out over this share of the box, unless the roots' spacing is known.
static const double FIRST_REACH = 0.5;
static const double LEAST_REACH =
    1e-150; // a distance over a shorter one could overflow when squared

// Starts are drawn in these ways, each of which gets a share of the evaluations.
typedef struct {
  double share;
  ps_spread spread;
  ps_rounding rounding;
  bool extracted; // whether the known roots have extractors from the first run on
  bool near_root; // instead of the spread
  bool varied;    // and then in a few coordinates only
  bool leaps;     // from dead ends
} tactic;

static const tactic REAL_TACTICS[] = {
    {3, PS_EVENLY, .rounding = PS_SWEPT},
    {2, PS_BY_MAGNITUDE, .rounding = PS_DIRECT},
    {0.5, PS_ON_DIAGONAL, .rounding = PS_GRADUAL},
    {2, PS_EVENLY, PS_GRADUAL, .extracted = true},
    {1, PS_BY_MAGNITUDE, PS_GRADUAL, .extracted = true},
    {2, PS_EVENLY, PS_GRADUAL, .extracted = true, .near_root = true},
    {2, PS_BY_MAGNITUDE, PS_GRADUAL, .near_root = true, .varied = true},
    {2, PS_BY_MAGNITUDE, PS_GRADUAL, .leaps = true},
};
static const tactic LATTICE_TACTICS[] = {
    {6, PS_EVENLY, .rounding = PS_SWEPT},           {1.5, PS_BY_MAGNITUDE, .rounding = PS_DIRECT},
    {1, PS_EVENLY, .rounding = PS_GRADUAL},         {0.5, PS_BY_MAGNITUDE, .rounding = PS_GRADUAL},
    {0.25, PS_ON_DIAGONAL, .rounding = PS_GRADUAL}, {0.5, PS_EVENLY, PS_GRADUAL, .near_root = true},
};
enum { TACTIC_COUNT = sizeof REAL_TACTICS / sizeof *REAL_TACTICS };

static bool limit_is_met(void *context) {
  ps_multistart *self = context;
  if (self->failure != PS_OK) return true;
  ps_effort effort = ps_multistart_effort(self);
  self->search->stats.work = effort.evaluations * self->patience.evaluation_cost + effort.algebra;
  // The count of evaluations lags here; the system itself keeps to their limit.
  self->failure = ps_search_poll(self->search, self->share_done);
  return self->failure != PS_OK || ps_search_is_over(self->search);
}

static ps_status allocate(ps_multistart *self) {
  size_t n = self->n;
  self->start = PS_NEW(ps_coordinate, 2 * n);
  self->x = PS_NEW(double, (6 + PS_MAX_EXTRACTORS) * n);
  self->order = PS_NEW(int, 2 * n);
  self->system = PS_NEW(ps_system, 1);
  if (!self->start || !self->x || !self->order || !self->system) return PS_NO_MEMORY;
  self->point = self->start + n;
  self->sweep.spare = self->order + n;
  double *next = self->x + n;
  double **per_unknown[] = {&self->lo, &self->hi, &self->resolution, &self->near_x,
                            &self->extractors.inverse_reach};
  for (int i = 0; i < 5; i++, next += n) *per_unknown[i] = next;
  self->extractors.roots = next;
  return PS_OK;
}

static ps_status prepare(ps_multistart *self) {
  const ps_problem *problem = self->problem;
  PS_TRY(allocate(self));
  PS_TRY(ps_system_init(self->system, problem, &self->cursor, &self->watch));
  PS_TRY(ps_process_init(&self->process, self->system));
  self->system->evaluations = self->search->stats.evaluations;
  self->system->budget = self->search->options.max_evaluations;
  self->extractors.unknown_count = self->n;
  PS_TRY(ps_lattices_new(problem, LISTED_SPAN, &self->watch, &self->lattices));
  if (problem->callback != NULL) self->system->lattices = self->lattices;
  for (int j = 0; j < self->n; j++) {
    self->real_count += problem->is_real[j];
    double half_gap = problem->ranges[j].domain == PS_PRIMES ? 1 : 0.5;
    self->resolution[j] =
        problem->is_real[j] ? ps_range_width(self->system, j) * ROUGH_SHARE : half_gap;
  }
  PS_TRY(ps_record_init(self));
  PS_TRY(ps_leave_out_filters(self->system));
  ps_patience_init(&self->patience, self->system, self->lattices);
  return ps_starts_init(&self->starts, problem, self->lattices, self->search->options.seed);
}

static void release(ps_multistart *self) {
  ps_starts_free(&self->starts);
  ps_patience_free(&self->patience);
  ps_record_free(self);
  ps_lattices_free(self->lattices, self->n);
  ps_process_free(&self->process);
  if (self->system != NULL) ps_system_free(self->system);
  free(self->system);
  free(self->start);
  free(self->x);
  free(self->order);
}

// False if the root has an extractor already, or there is no room for one.
static bool extract(ps_multistart *self, size_t root) {
  ps_extractors *extractors = &self->extractors;
  for (int r = 0; r < extractors->count; r++)
    if (self->extracted[r] == root) return false;
  if (!self->search->options.extractors || extractors->count == PS_MAX_EXTRACTORS) return false;
  double *row = extractors->roots + (size_t)extractors->count * self->n;
  for (int j = 0; j < self->n; j++)
    row[j] = ps_coordinate_value(self->problem, ps_multistart_root(self, root), j);
  self->extracted[extractors->count++] = root;
  return true;
}

static void set_reach(ps_multistart *self, double share) {
  for (int j = 0; j < self->n; j++) {
    double reach = share * ps_range_width(self->system, j);
    self->extractors.inverse_reach[j] = reach > LEAST_REACH ? 1 / reach : 0;
  }
}

// Extractors that reached much further than the roots lie apart would drive every run to the edge.
static void extract_neighbours(ps_multistart *self) {
  ps_neighbours near;
  ps_root_index_find(&self->roots_known, self->start, PS_MAX_NEIGHBOURS, &near);
  for (int k = 0; k < near.count; k++) extract(self, near.root[k]);
  if (near.count > 0) set_reach(self, near.distance[0]);
}

static ps_status run(ps_multistart *self, double eps0, ps_rounding rounding, ps_find *find) {
  bool arrived;
  find->kind = PS_NO_ROOT;
  PS_TRY(ps_descend_and_round(self, eps0, rounding, &arrived));
  return arrived ? ps_record(self, find) : PS_OK;
}

// The paper's way with its one given start: every regularizer in turn, each for as long as the
// extractors lead it to other roots.
static ps_status exhaust_first_start(ps_multistart *self) {
  ps_start_at(&self->starts, self->search->options.x0, self->start);
  self->search->stats.starts++;
  int regularizers = self->search->options.x0 != NULL || self->n <= MANY_UNKNOWNS ? EPS0_COUNT : 1;
  for (int k = 0; k < regularizers && !ps_search_is_over(self->search);) {
    ps_find find;
    set_reach(self, FIRST_REACH);
    PS_TRY(run(self, EPS0[k], PS_GRADUAL, &find));
    if (find.kind == PS_NO_ROOT || !extract(self, find.root)) k++;
    // An extractor is infinite at its own root.
    if (find.kind != PS_NO_ROOT &&
        memcmp(self->point, self->start, self->n * sizeof *self->start) == 0)
      ps_start_near(&self->starts, self->point, self->start);
  }
  return PS_OK;
}

static ps_status try_start(ps_multistart *self, const tactic *way) {
  uint64_t choice = ps_random_bits(&self->starts.random);
  size_t roots = self->patience.root_count;
  if (way->near_root && roots > 0)
    (way->varied ? ps_start_varied : ps_start_near)(
        &self->starts, ps_multistart_root(self, (choice >> 8) % roots), self->start);
  else
    ps_start_next(&self->starts, way->spread, self->start);
  if (way->rounding == PS_SWEPT) ps_sweep_start(self);
  self->search->stats.starts++;
  self->extractors.count = 0;
  self->leaps = way->leaps;
  if (way->extracted) extract_neighbours(self);
  double eps0 = EPS0[self->real_count > 0 ? choice % EPS0_COUNT : 0];

  ps_find find;
  PS_TRY(run(self, eps0, way->rounding, &find));
  if (find.kind == PS_KNOWN_ROOT && !way->near_root)
    ps_patience_revisited(&self->patience, find.root);
  // A start that has led somewhere new may do so again.
  while (find.kind == PS_NEW_ROOT && !ps_search_is_over(self->search) && extract(self, find.root)) {
    if (self->extractors.count == 1) set_reach(self, FIRST_REACH);
    PS_TRY(run(self, eps0, way->rounding, &find));
  }
  return PS_OK;
}

static bool is_stalled(ps_multistart *self) {
  const ps_search *search = self->search;
  double spent = ps_patience_spent(&self->patience, ps_multistart_effort(self));
  self->share_done = ps_max(self->share_done, spent);
  return spent >= 1 || search->stats.starts >= search->options.max_starts;
}

// The more unknowns, the less a start chosen at large is worth, and the more folds lie in its way.
static double share_of(const ps_multistart *self, const tactic *way) {
  if (way->leaps || way->varied) return way->share * ps_clamp(self->n / 8.0, 0.25, 4);
  return way->spread == PS_ON_DIAGONAL ? way->share * ps_clamp(self->n / 4.0, 1, 20) : way->share;
}

// The tactic that is furthest behind its share goes next. A tactic's finds raise its share.
static ps_status search_widely(ps_multistart *self) {
  const tactic *tactics = self->real_count > 0 ? REAL_TACTICS : LATTICE_TACTICS;
  int count =
      self->real_count > 0 ? TACTIC_COUNT : sizeof LATTICE_TACTICS / sizeof *LATTICE_TACTICS;
  double used[TACTIC_COUNT] = {0}, evaluations[TACTIC_COUNT] = {0}, finds[TACTIC_COUNT] = {0};
  while (!ps_search_is_over(self->search) && !is_stalled(self)) {
    int next = 0;
    for (int t = 1; t < count; t++)
      if (used[t] < used[next]) next = t;
    int64_t before = self->system->evaluations;
    size_t known = self->patience.root_count;
    PS_TRY(try_start(self, &tactics[next]));
    // A start that needed no evaluation must still use up patience.
    if (self->system->evaluations == before) PS_TRY(ps_system_count(self->system));

    double cost = (double)(self->system->evaluations - before);
    evaluations[next] += cost;
    finds[next] += (double)(self->patience.root_count - known);
    double expected = (double)known * evaluations[next] / (double)self->system->evaluations;
    used[next] += cost / (share_of(self, &tactics[next]) *
                          ps_clamp((finds[next] + 2) / (expected + 2), LEAST_FAVOUR, MOST_FAVOUR));
  }
  return PS_OK;
}

ps_status ps_solve_extractor(ps_search *search) {
  const ps_problem *problem = search->problem;
  ps_multistart self = {.search = search,
                        .problem = problem,
                        .m = problem->equation_count,
                        .n = problem->unknown_count};
  self.watch = (ps_watch){limit_is_met, &self};
  search->stats.method = PS_METHOD_EXTRACTOR;
  ps_cursor_open(&self.cursor, problem->primes, &self.watch);
  ps_status status = prepare(&self);
  if (status == PS_OK) status = exhaust_first_start(&self);
  if (status == PS_OK) status = search_widely(&self);

  if (self.system != NULL) search->stats.evaluations = self.system->evaluations;
  if (self.system != NULL && self.system->spent) ps_search_end(search, PS_MAX_EVALUATIONS);
  if (self.failure != PS_OK)
    status = self.failure;
  else if (status == PS_INTERRUPTED && ps_search_is_over(search))
    status = PS_OK;
  ps_search_end(search, PS_STALLED);
  release(&self);
  ps_cursor_close(&self.cursor);
  return status;
}
