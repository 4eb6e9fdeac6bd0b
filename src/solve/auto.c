#include "solve/auto.h"

#include "solve/complete/cell.h"
#include "solve/complete/complete.h"
#include "solve/extractor/extractor.h"

// All work is in estimated nanoseconds.
#define HEAD_START 1e8 // of the complete search, within which most problems are done
#define TURN 1e8       // its least share at a time: each turn starts its threads anew
#define LEAD 2         // its work for each unit of the extractor's, while both run

// A search over the reals goes on for its endurance in any case. With many unknowns its cost mostly
// explodes, which shows within the brief one; signs of life earn it the full one. Only a search
// whose end is in sight goes on beyond that.
#define FULL_ENDURANCE 3e10
#define BRIEF_ENDURANCE 4e9
#define HORIZON 1.2e11 // by which the end must come, unless the timeout allows more
// Hopeless searches have done a thousandth of the box at most, and those that end a good part of
// it.
#define PROMISING_SHARE 0.02
enum { FEW_UNKNOWNS = 20 };

// Among integers the extractor is only worth a short try: its cost explodes with the box.
enum { DISCRETE_EVALUATIONS = 20000 };

typedef struct {
  ps_search *search;
  ps_prover *prover;
  ps_headway now, then; // `then` was at most half the work ago
  double last_find;     // the work at which the complete search last found a new root
  double endurance, horizon;
  bool is_hopeless;

  // The extractor runs on a search of its own, and passes on its finds and costs.
  ps_search inner;
  ps_stats booked;
  ps_status status;
} director;

static bool goes_on(const director *d) {
  return d->now.has_cells && !d->is_hopeless && !ps_search_is_over(d->search);
}

static bool makes_headway(const director *d) {
  double pace = (d->now.share - d->then.share) / (d->now.work - d->then.work);
  bool end_in_sight =
      d->now.work < d->horizon && 1 - d->now.share <= pace * (d->horizon - d->now.work);
  bool shows_life = d->last_find > d->then.work || d->now.share >= PROMISING_SHARE;
  return end_in_sight || (shows_life && d->now.work < FULL_ENDURANCE);
}

// The search is judged each time that its work has doubled.
static ps_status advance_to(director *d, double work) {
  while (goes_on(d) && d->now.work < work) {
    double next_look = ps_max(2 * d->then.work, d->endurance / 2);
    int64_t found = d->search->found;
    PS_TRY(ps_prover_advance(d->prover, ps_min(work, next_look) - d->now.work, &d->now));
    if (d->search->found > found) d->last_find = d->now.work;
    if (d->now.work < next_look) continue;
    d->is_hopeless = d->then.work > 0 && !makes_headway(d);
    d->then = d->now;
  }
  return PS_OK;
}

static void book(director *d) {
  ps_stats *total = &d->search->stats, now = d->inner.stats;
  total->starts += now.starts - d->booked.starts;
  total->iterations += now.iterations - d->booked.iterations;
  total->evaluations += now.evaluations - d->booked.evaluations;
  d->booked = now;
}

// The complete search has its turns from within the extractor's watch.
static bool extractor_should_stop(void *context) {
  director *d = context;
  book(d);
  if (d->status == PS_OK) d->status = ps_search_poll(d->search, d->now.share);
  double due = HEAD_START + LEAD * d->inner.stats.work;
  if (d->status == PS_OK && due >= d->now.work + TURN) d->status = advance_to(d, due);
  return d->status != PS_OK || ps_search_is_over(d->search) || !d->now.has_cells;
}

static ps_status pass_on(void *context, const ps_coordinate *x, const ps_evidence *evidence,
                         bool *stop) {
  director *d = context;
  book(d);
  d->status = ps_prover_offer(d->prover, x, evidence);
  *stop = ps_search_is_over(d->search);
  return d->status;
}

static ps_status run_extractor(director *d) {
  ps_search *search = d->search;
  if (!d->now.has_cells || ps_search_is_over(search)) return PS_OK;
  ps_watch watch = {extractor_should_stop, d};
  ps_search_options options = ps_default_search_options();
  options.seed = search->options.seed;
  options.x0 = search->options.x0;
  options.extractors = search->options.extractors;
  options.max_starts = search->options.max_starts;
  if (search->options.max_evaluations < INT64_MAX)
    options.max_evaluations = (search->options.max_evaluations - search->stats.evaluations) / 2;
  if (d->endurance == INFINITY && options.max_evaluations > DISCRETE_EVALUATIONS)
    options.max_evaluations = DISCRETE_EVALUATIONS;
  options.watch = &watch;
  options.on_solution = pass_on;
  options.context = d;

  search->stats.method = PS_METHOD_AUTO;
  ps_search_init(&d->inner, search->problem, &options);
  ps_status status = ps_solve_extractor(&d->inner);
  book(d);
  ps_search_free(&d->inner);
  return status == PS_INTERRUPTED ? d->status : status;
}

// The extractor's roots matter only if the search is cut short: by a limit or a callback, which may
// come soon, or by giving up.
static ps_status direct(ps_prover *prover, void *context) {
  director *d = context;
  d->prover = prover;
  const ps_search_options *options = &d->search->options;
  bool is_impatient =
      ps_search_is_limited(d->search) || (options->on_solution != NULL && d->endurance < INFINITY);
  PS_TRY(advance_to(d, is_impatient ? HEAD_START : INFINITY));
  PS_TRY(run_extractor(d));
  return advance_to(d, INFINITY);
}

ps_status ps_solve_auto(ps_search *search) {
  int continuous = ps_count_continuous(search->problem);
  double timeout = search->options.timeout < INFINITY ? 1e9 * search->options.timeout : 0;
  double endurance = continuous <= FEW_UNKNOWNS ? FULL_ENDURANCE : BRIEF_ENDURANCE;
  director d = {search, .now.has_cells = true, .horizon = ps_max(HORIZON, timeout),
                .endurance = continuous == 0 ? INFINITY
                                             : ps_max(endurance, ps_min(timeout, FULL_ENDURANCE))};
  return ps_solve_directed(search, direct, &d);
}
