#include "solve/extractor/extractor.h"

#include <string.h>

#include "base/memory.h"
#include "solve/extractor/hunt.h"
#include "solve/random.h"

// The table of first regularizers, for a Jacobian whose entries are scaled to at most 1.
static const double EPS0[] = {1e-8, 1e-5, 1e-3, 1e-1};
enum { EPS0_COUNT = sizeof EPS0 / sizeof *EPS0, LISTED_SPAN = 1 << 23 };

// An extractor fades out over this share of the box, unless the roots' spacing is known.
static const double FIRST_REACH = 0.5;

// Starts are drawn in these ways, each of which gets a share of the evaluations.
typedef struct {
  double share;
  ps_spread spread;
  ps_dive_kind dive;
  bool extracted; // whether the known roots have extractors from the first run on
  bool near_root; // instead of the spread
} tactic;

static const tactic REAL_TACTICS[] = {
    {3, PS_EVENLY, .dive = PS_SWEPT},
    {2, PS_BY_MAGNITUDE, .dive = PS_DIRECT},
    {0.5, PS_ON_DIAGONAL, .dive = PS_GRADUAL},
    {2, PS_EVENLY, PS_GRADUAL, .extracted = true},
    {1, PS_BY_MAGNITUDE, PS_GRADUAL, .extracted = true},
    {2, PS_EVENLY, PS_GRADUAL, .extracted = true, .near_root = true},
};
static const tactic LATTICE_TACTICS[] = {
    {6, PS_EVENLY, .dive = PS_SWEPT},           {1.5, PS_BY_MAGNITUDE, .dive = PS_DIRECT},
    {1, PS_EVENLY, .dive = PS_GRADUAL},         {0.5, PS_BY_MAGNITUDE, .dive = PS_GRADUAL},
    {0.25, PS_ON_DIAGONAL, .dive = PS_GRADUAL}, {0.5, PS_EVENLY, PS_GRADUAL, .near_root = true},
};
enum { TACTIC_COUNT = sizeof REAL_TACTICS / sizeof *REAL_TACTICS };

static bool limit_is_met(void *context) {
  ps_hunt *hunt = context;
  if (hunt->failure != PS_OK) return true;
  // The count of evaluations lags here; the system itself keeps to their limit.
  hunt->failure = ps_search_poll(hunt->search, hunt->share_done);
  return hunt->failure != PS_OK || ps_search_is_over(hunt->search);
}

static ps_status allocate(ps_hunt *hunt) {
  size_t m = hunt->m, n = hunt->n;
  hunt->start = PS_NEW(ps_coordinate, 2 * n);
  hunt->x = PS_NEW(double, (6 + PS_MAX_EXTRACTORS) * n + 6 * m);
  hunt->order = PS_NEW(int, 2 * n);
  hunt->needs_reals = PS_NEW(bool, hunt->problem->tape->node_count);
  hunt->newton = ps_newton_new(hunt->problem, &hunt->cursor, &hunt->watch);
  if (!hunt->start || !hunt->x || !hunt->order || !hunt->needs_reals || !hunt->newton)
    return PS_NO_MEMORY;
  hunt->point = hunt->start + n;
  hunt->sweep.spare = hunt->order + n;
  double *next = hunt->x + n;
  double **per_unknown[] = {&hunt->lo, &hunt->hi, &hunt->resolution, &hunt->near_x,
                            &hunt->extractors.inverse_reach};
  double **per_equation[] = {&hunt->f,         &hunt->float_f,      &hunt->near_f,
                             &hunt->term_size, &hunt->least_change, &hunt->typical_f};
  for (int i = 0; i < 5; i++, next += n) *per_unknown[i] = next;
  for (int i = 0; i < 6; i++, next += m) *per_equation[i] = next;
  hunt->extractors.roots = next;
  return PS_OK;
}

static ps_status prepare(ps_hunt *hunt) {
  const ps_problem *problem = hunt->problem;
  PS_TRY(allocate(hunt));
  hunt->atlas.system = hunt->system = &hunt->newton->system;
  hunt->system->evaluations = hunt->search->stats.evaluations;
  hunt->system->budget = hunt->search->options.max_evaluations;
  hunt->extractors.unknown_count = hunt->n;
  PS_TRY(ps_lattices_new(problem, LISTED_SPAN, &hunt->watch, &hunt->lattices));
  if (problem->callback != NULL) hunt->system->lattices = hunt->lattices;
  for (int j = 0; j < hunt->n; j++) {
    hunt->real_count += problem->is_real[j];
    double half_gap = problem->ranges[j].domain == PS_PRIMES ? 1 : 0.5;
    hunt->resolution[j] = problem->is_real[j] ? ps_range_width(hunt->system, j) / 1000 : half_gap;
  }
  ps_mark_real_nodes(hunt);
  ps_patience_init(&hunt->patience, problem, hunt->lattices);
  return ps_starts_init(&hunt->starts, problem, hunt->lattices, hunt->search->options.seed);
}

static void release(ps_hunt *hunt) {
  ps_starts_free(&hunt->starts);
  ps_patience_free(&hunt->patience);
  ps_atlas_free(&hunt->atlas);
  ps_lattices_free(hunt->lattices, hunt->n);
  ps_newton_free(hunt->newton);
  free(hunt->start);
  free(hunt->x);
  free(hunt->order);
  free(hunt->needs_reals);
}

// False if the root has an extractor already, or there is no room for one.
static bool extract(ps_hunt *hunt, size_t root) {
  ps_extractors *extractors = &hunt->extractors;
  for (int r = 0; r < extractors->count; r++)
    if (hunt->extracted[r] == root) return false;
  if (!hunt->search->options.extractors || extractors->count == PS_MAX_EXTRACTORS) return false;
  double *row = extractors->roots + (size_t)extractors->count * hunt->n;
  for (int j = 0; j < hunt->n; j++)
    row[j] = ps_coordinate_value(hunt->problem, ps_hunt_root(hunt, root), j);
  hunt->extracted[extractors->count++] = root;
  return true;
}

static void set_reach(ps_hunt *hunt, double share) {
  for (int j = 0; j < hunt->n; j++) {
    double reach = share * ps_range_width(hunt->system, j);
    hunt->extractors.inverse_reach[j] = reach > 1e-150 ? 1 / reach : 0;
  }
}

// Extractors that reached much further than the roots lie apart would drive every run to the edge.
static void extract_neighbours(ps_hunt *hunt) {
  ps_neighbours near;
  ps_atlas_find(&hunt->atlas, hunt->start, PS_MAX_NEIGHBOURS, &near);
  for (int k = 0; k < near.count; k++) extract(hunt, near.root[k]);
  if (near.count > 0) set_reach(hunt, near.distance[0]);
}

static ps_status run(ps_hunt *hunt, double eps0, ps_dive_kind dive, ps_find *find) {
  bool arrived;
  find->kind = PS_NO_ROOT;
  PS_TRY(ps_dive(hunt, eps0, dive, &arrived));
  return arrived ? ps_record(hunt, find) : PS_OK;
}

// The paper's way with its one given start: every regularizer in turn, each for as long as the
// extractors lead it to other roots.
static ps_status exhaust_first_start(ps_hunt *hunt) {
  ps_start_at(&hunt->starts, hunt->search->options.x0, hunt->start);
  hunt->search->stats.starts++;
  int regularizers = hunt->search->options.x0 != NULL || hunt->n <= 100 ? EPS0_COUNT : 1;
  for (int k = 0; k < regularizers && !ps_search_is_over(hunt->search);) {
    ps_find find;
    set_reach(hunt, FIRST_REACH);
    PS_TRY(run(hunt, EPS0[k], PS_GRADUAL, &find));
    if (find.kind == PS_NO_ROOT || !extract(hunt, find.root)) k++;
    // An extractor is infinite at its own root.
    if (find.kind != PS_NO_ROOT &&
        memcmp(hunt->point, hunt->start, hunt->n * sizeof *hunt->start) == 0)
      ps_start_near(&hunt->starts, hunt->point, hunt->start);
  }
  return PS_OK;
}

static ps_status try_start(ps_hunt *hunt, const tactic *way) {
  uint64_t choice = ps_random_bits(&hunt->starts.random);
  size_t roots = hunt->patience.root_count;
  if (way->near_root && roots > 0)
    ps_start_near(&hunt->starts, ps_hunt_root(hunt, (choice >> 8) % roots), hunt->start);
  else
    ps_start_next(&hunt->starts, way->spread, hunt->start);
  if (way->dive == PS_SWEPT) ps_sweep_start(hunt);
  hunt->search->stats.starts++;
  hunt->extractors.count = 0;
  if (way->extracted) extract_neighbours(hunt);
  double eps0 = EPS0[hunt->real_count > 0 ? choice % EPS0_COUNT : 0];

  ps_find find;
  PS_TRY(run(hunt, eps0, way->dive, &find));
  if (find.kind == PS_KNOWN_ROOT && !way->near_root)
    ps_patience_revisited(&hunt->patience, find.root);
  // A start that has led somewhere new may do so again.
  while (find.kind == PS_NEW_ROOT && !ps_search_is_over(hunt->search) && extract(hunt, find.root)) {
    if (hunt->extractors.count == 1) set_reach(hunt, FIRST_REACH);
    PS_TRY(run(hunt, eps0, way->dive, &find));
  }
  return PS_OK;
}

static bool is_stalled(ps_hunt *hunt) {
  const ps_search *search = hunt->search;
  double spent = ps_patience_spent(&hunt->patience, ps_hunt_effort(hunt));
  hunt->share_done = ps_max(hunt->share_done, spent);
  return spent >= 1 || search->stats.starts >= search->options.max_starts;
}

// The more unknowns, the less a start chosen at large is worth.
static double share_of(const ps_hunt *hunt, const tactic *way) {
  return way->spread == PS_ON_DIAGONAL ? way->share * ps_clamp(hunt->n / 4.0, 1, 20) : way->share;
}

// The tactic that is furthest behind its share goes next. A tactic's finds raise its share.
static ps_status search_widely(ps_hunt *hunt) {
  const tactic *tactics = hunt->real_count > 0 ? REAL_TACTICS : LATTICE_TACTICS;
  double used[TACTIC_COUNT] = {0}, evaluations[TACTIC_COUNT] = {0}, finds[TACTIC_COUNT] = {0};
  while (!ps_search_is_over(hunt->search) && !is_stalled(hunt)) {
    int next = 0;
    for (int t = 1; t < TACTIC_COUNT; t++)
      if (used[t] < used[next]) next = t;
    int64_t before = hunt->system->evaluations;
    size_t known = hunt->patience.root_count;
    PS_TRY(try_start(hunt, &tactics[next]));
    // A start that needed no evaluation must still use up patience.
    if (hunt->system->evaluations == before) PS_TRY(ps_system_count(hunt->system));

    double cost = (double)(hunt->system->evaluations - before);
    evaluations[next] += cost;
    finds[next] += (double)(hunt->patience.root_count - known);
    double expected = (double)known * evaluations[next] / (double)hunt->system->evaluations;
    used[next] += cost / (share_of(hunt, &tactics[next]) *
                          ps_clamp((finds[next] + 2) / (expected + 2), 0.35, 2.8));
  }
  return PS_OK;
}

ps_status ps_solve_extractor(ps_search *search) {
  const ps_problem *problem = search->problem;
  ps_hunt hunt = {.search = search,
                  .problem = problem,
                  .m = problem->equation_count,
                  .n = problem->unknown_count,
                  .whole_valued = PS_UNSURE};
  hunt.watch = (ps_watch){limit_is_met, &hunt};
  search->stats.method = PS_METHOD_EXTRACTOR;
  ps_cursor_open(&hunt.cursor, problem->primes, &hunt.watch);
  ps_status status = prepare(&hunt);
  if (status == PS_OK) status = exhaust_first_start(&hunt);
  if (status == PS_OK) status = search_widely(&hunt);

  if (hunt.system != NULL) search->stats.evaluations = hunt.system->evaluations;
  if (hunt.system != NULL && hunt.system->spent) ps_search_end(search, PS_MAX_EVALUATIONS);
  if (hunt.failure != PS_OK)
    status = hunt.failure;
  else if (status == PS_INTERRUPTED && ps_search_is_over(search))
    status = PS_OK;
  ps_search_end(search, PS_STALLED);
  release(&hunt);
  ps_cursor_close(&hunt.cursor);
  return status;
}
