#include "solve/extractor/extractor.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "solve/extractor/multistart.h"

// The table of first regularizers, for a Jacobian whose entries are scaled to at most 1.
static const double EPS0[] = {1e-8, 1e-5, 1e-3, 1e-1};
enum { EPS0_COUNT = sizeof EPS0 / sizeof *EPS0, LISTED_SPAN = 1 << 23 };

// An extractor fades out over this share of the box, unless the roots' spacing is known.
static const double FIRST_REACH = 0.5;

// Starts are drawn in these ways, each of which gets a share of the evaluations.
typedef struct {
  double share;
  ps_spread spread;
  ps_rounding rounding;
  bool extracted; // whether the known roots have extractors from the first run on
  bool near_root; // instead of the spread
} tactic;

static const tactic REAL_TACTICS[] = {
    {3, PS_EVENLY, .rounding = PS_SWEPT},
    {2, PS_BY_MAGNITUDE, .rounding = PS_DIRECT},
    {0.5, PS_ON_DIAGONAL, .rounding = PS_GRADUAL},
    {2, PS_EVENLY, PS_GRADUAL, .extracted = true},
    {1, PS_BY_MAGNITUDE, PS_GRADUAL, .extracted = true},
    {2, PS_EVENLY, PS_GRADUAL, .extracted = true, .near_root = true},
};
static const tactic LATTICE_TACTICS[] = {
    {6, PS_EVENLY, .rounding = PS_SWEPT},           {1.5, PS_BY_MAGNITUDE, .rounding = PS_DIRECT},
    {1, PS_EVENLY, .rounding = PS_GRADUAL},         {0.5, PS_BY_MAGNITUDE, .rounding = PS_GRADUAL},
    {0.25, PS_ON_DIAGONAL, .rounding = PS_GRADUAL}, {0.5, PS_EVENLY, PS_GRADUAL, .near_root = true},
};
enum { TACTIC_COUNT = sizeof REAL_TACTICS / sizeof *REAL_TACTICS };

static bool limit_is_met(void *context) {
  ps_multistart *multistart = context;
  if (multistart->failure != PS_OK) return true;
  // The count of evaluations lags here; the system itself keeps to their limit.
  multistart->failure = ps_search_poll(multistart->search, multistart->share_done);
  return multistart->failure != PS_OK || ps_search_is_over(multistart->search);
}

static ps_status allocate(ps_multistart *multistart) {
  size_t m = multistart->m, n = multistart->n;
  multistart->start = PS_NEW(ps_coordinate, 2 * n);
  multistart->x = PS_NEW(double, (6 + PS_MAX_EXTRACTORS) * n + 6 * m);
  multistart->order = PS_NEW(int, 2 * n);
  multistart->needs_reals = PS_NEW(bool, multistart->problem->tape->node_count);
  multistart->newton = ps_newton_new(multistart->problem, &multistart->cursor, &multistart->watch);
  if (!multistart->start || !multistart->x || !multistart->order || !multistart->needs_reals ||
      !multistart->newton)
    return PS_NO_MEMORY;
  multistart->point = multistart->start + n;
  multistart->sweep.spare = multistart->order + n;
  double *next = multistart->x + n;
  double **per_unknown[] = {&multistart->lo, &multistart->hi, &multistart->resolution,
                            &multistart->near_x, &multistart->extractors.inverse_reach};
  double **per_equation[] = {
      &multistart->f,         &multistart->float_f,      &multistart->near_f,
      &multistart->term_size, &multistart->least_change, &multistart->typical_f};
  for (int i = 0; i < 5; i++, next += n) *per_unknown[i] = next;
  for (int i = 0; i < 6; i++, next += m) *per_equation[i] = next;
  multistart->extractors.roots = next;
  return PS_OK;
}

static ps_status prepare(ps_multistart *multistart) {
  const ps_problem *problem = multistart->problem;
  PS_TRY(allocate(multistart));
  multistart->roots_known.system = multistart->system = &multistart->newton->system;
  multistart->system->evaluations = multistart->search->stats.evaluations;
  multistart->system->budget = multistart->search->options.max_evaluations;
  multistart->extractors.unknown_count = multistart->n;
  PS_TRY(ps_lattices_new(problem, LISTED_SPAN, &multistart->watch, &multistart->lattices));
  if (problem->callback != NULL) multistart->system->lattices = multistart->lattices;
  for (int j = 0; j < multistart->n; j++) {
    multistart->real_count += problem->is_real[j];
    double half_gap = problem->ranges[j].domain == PS_PRIMES ? 1 : 0.5;
    multistart->resolution[j] =
        problem->is_real[j] ? ps_range_width(multistart->system, j) / 1000 : half_gap;
  }
  ps_mark_real_nodes(multistart);
  ps_patience_init(&multistart->patience, problem, multistart->lattices);
  return ps_starts_init(&multistart->starts, problem, multistart->lattices,
                        multistart->search->options.seed);
}

static void release(ps_multistart *multistart) {
  ps_starts_free(&multistart->starts);
  ps_patience_free(&multistart->patience);
  ps_root_index_free(&multistart->roots_known);
  ps_lattices_free(multistart->lattices, multistart->n);
  ps_newton_free(multistart->newton);
  free(multistart->start);
  free(multistart->x);
  free(multistart->order);
  free(multistart->needs_reals);
}

// False if the root has an extractor already, or there is no room for one.
static bool extract(ps_multistart *multistart, size_t root) {
  ps_extractors *extractors = &multistart->extractors;
  for (int r = 0; r < extractors->count; r++)
    if (multistart->extracted[r] == root) return false;
  if (!multistart->search->options.extractors || extractors->count == PS_MAX_EXTRACTORS)
    return false;
  double *row = extractors->roots + (size_t)extractors->count * multistart->n;
  for (int j = 0; j < multistart->n; j++)
    row[j] = ps_coordinate_value(multistart->problem, ps_multistart_root(multistart, root), j);
  multistart->extracted[extractors->count++] = root;
  return true;
}

static void set_reach(ps_multistart *multistart, double share) {
  for (int j = 0; j < multistart->n; j++) {
    double reach = share * ps_range_width(multistart->system, j);
    multistart->extractors.inverse_reach[j] = reach > 1e-150 ? 1 / reach : 0;
  }
}

// Extractors that reached much further than the roots lie apart would drive every run to the edge.
static void extract_neighbours(ps_multistart *multistart) {
  ps_neighbours near;
  ps_root_index_find(&multistart->roots_known, multistart->start, PS_MAX_NEIGHBOURS, &near);
  for (int k = 0; k < near.count; k++) extract(multistart, near.root[k]);
  if (near.count > 0) set_reach(multistart, near.distance[0]);
}

static ps_status run(ps_multistart *multistart, double eps0, ps_rounding rounding, ps_find *find) {
  bool arrived;
  find->kind = PS_NO_ROOT;
  PS_TRY(ps_descend_and_round(multistart, eps0, rounding, &arrived));
  return arrived ? ps_record(multistart, find) : PS_OK;
}

// The paper's way with its one given start: every regularizer in turn, each for as long as the
// extractors lead it to other roots.
static ps_status exhaust_first_start(ps_multistart *multistart) {
  ps_start_at(&multistart->starts, multistart->search->options.x0, multistart->start);
  multistart->search->stats.starts++;
  int regularizers =
      multistart->search->options.x0 != NULL || multistart->n <= 100 ? EPS0_COUNT : 1;
  for (int k = 0; k < regularizers && !ps_search_is_over(multistart->search);) {
    ps_find find;
    set_reach(multistart, FIRST_REACH);
    PS_TRY(run(multistart, EPS0[k], PS_GRADUAL, &find));
    if (find.kind == PS_NO_ROOT || !extract(multistart, find.root)) k++;
    // An extractor is infinite at its own root.
    if (find.kind != PS_NO_ROOT && memcmp(multistart->point, multistart->start,
                                          multistart->n * sizeof *multistart->start) == 0)
      ps_start_near(&multistart->starts, multistart->point, multistart->start);
  }
  return PS_OK;
}

static ps_status try_start(ps_multistart *multistart, const tactic *way) {
  uint64_t choice = ps_random_bits(&multistart->starts.random);
  size_t roots = multistart->patience.root_count;
  if (way->near_root && roots > 0)
    ps_start_near(&multistart->starts, ps_multistart_root(multistart, (choice >> 8) % roots),
                  multistart->start);
  else
    ps_start_next(&multistart->starts, way->spread, multistart->start);
  if (way->rounding == PS_SWEPT) ps_sweep_start(multistart);
  multistart->search->stats.starts++;
  multistart->extractors.count = 0;
  if (way->extracted) extract_neighbours(multistart);
  double eps0 = EPS0[multistart->real_count > 0 ? choice % EPS0_COUNT : 0];

  ps_find find;
  PS_TRY(run(multistart, eps0, way->rounding, &find));
  if (find.kind == PS_KNOWN_ROOT && !way->near_root)
    ps_patience_revisited(&multistart->patience, find.root);
  // A start that has led somewhere new may do so again.
  while (find.kind == PS_NEW_ROOT && !ps_search_is_over(multistart->search) &&
         extract(multistart, find.root)) {
    if (multistart->extractors.count == 1) set_reach(multistart, FIRST_REACH);
    PS_TRY(run(multistart, eps0, way->rounding, &find));
  }
  return PS_OK;
}

static bool is_stalled(ps_multistart *multistart) {
  const ps_search *search = multistart->search;
  double spent = ps_patience_spent(&multistart->patience, ps_multistart_effort(multistart));
  multistart->share_done = ps_max(multistart->share_done, spent);
  return spent >= 1 || search->stats.starts >= search->options.max_starts;
}

// The more unknowns, the less a start chosen at large is worth.
static double share_of(const ps_multistart *multistart, const tactic *way) {
  return way->spread == PS_ON_DIAGONAL ? way->share * ps_clamp(multistart->n / 4.0, 1, 20)
                                       : way->share;
}

// The tactic that is furthest behind its share goes next. A tactic's finds raise its share.
static ps_status search_widely(ps_multistart *multistart) {
  const tactic *tactics = multistart->real_count > 0 ? REAL_TACTICS : LATTICE_TACTICS;
  double used[TACTIC_COUNT] = {0}, evaluations[TACTIC_COUNT] = {0}, finds[TACTIC_COUNT] = {0};
  while (!ps_search_is_over(multistart->search) && !is_stalled(multistart)) {
    int next = 0;
    for (int t = 1; t < TACTIC_COUNT; t++)
      if (used[t] < used[next]) next = t;
    int64_t before = multistart->system->evaluations;
    size_t known = multistart->patience.root_count;
    PS_TRY(try_start(multistart, &tactics[next]));
    // A start that needed no evaluation must still use up patience.
    if (multistart->system->evaluations == before) PS_TRY(ps_system_count(multistart->system));

    double cost = (double)(multistart->system->evaluations - before);
    evaluations[next] += cost;
    finds[next] += (double)(multistart->patience.root_count - known);
    double expected = (double)known * evaluations[next] / (double)multistart->system->evaluations;
    used[next] += cost / (share_of(multistart, &tactics[next]) *
                          ps_clamp((finds[next] + 2) / (expected + 2), 0.35, 2.8));
  }
  return PS_OK;
}

ps_status ps_solve_extractor(ps_search *search) {
  const ps_problem *problem = search->problem;
  ps_multistart multistart = {.search = search,
                              .problem = problem,
                              .m = problem->equation_count,
                              .n = problem->unknown_count,
                              .whole_valued = PS_UNSURE};
  multistart.watch = (ps_watch){limit_is_met, &multistart};
  search->stats.method = PS_METHOD_EXTRACTOR;
  ps_cursor_open(&multistart.cursor, problem->primes, &multistart.watch);
  ps_status status = prepare(&multistart);
  if (status == PS_OK) status = exhaust_first_start(&multistart);
  if (status == PS_OK) status = search_widely(&multistart);

  if (multistart.system != NULL) search->stats.evaluations = multistart.system->evaluations;
  if (multistart.system != NULL && multistart.system->spent)
    ps_search_end(search, PS_MAX_EVALUATIONS);
  if (multistart.failure != PS_OK)
    status = multistart.failure;
  else if (status == PS_INTERRUPTED && ps_search_is_over(search))
    status = PS_OK;
  ps_search_end(search, PS_STALLED);
  release(&multistart);
  ps_cursor_close(&multistart.cursor);
  return status;
}
