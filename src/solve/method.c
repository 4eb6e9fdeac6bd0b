#include "solve/method.h"

#include "solve/checkpoint/checkpoint.h"
#include "solve/complete/complete.h"
#include "solve/complete/explorer.h"
#include "solve/complete/pointwise.h"
#include "solve/complete/region.h"
#include "solve/extractor/extractor.h"
#include "solve/result.h"

// In estimated nanoseconds: the work before the extractor is asked, and before giving up. A search
// over the reals grows exponentially with the unknowns, so with many it is hardly worth going on.
#define PATIENCE 2e8
#define ENDURANCE 3e10
#define BRIEF_ENDURANCE 1e9
// A called-back function is tried at every point of a box with no more than 1e7, which takes about
// a second. The rest is room for the estimate of the primes.
#define MOST_POINTS 1.1e7
enum { FEW_UNKNOWNS = 20, MOST_UNKNOWNS = 1000 };
enum { DISCRETE_EVALUATIONS = 20000, REAL_EVALUATIONS = 500000 }; // that the extractor may take

// The extractor runs on a search of its own, and passes its finds and costs to the main one.
typedef struct {
  ps_search inner, *outer;
  const ps_handover *handover;
  ps_stats booked;
  ps_status status;
} inner_search;

static void book(inner_search *e) {
  ps_stats *total = &e->outer->stats, now = e->inner.stats;
  total->starts += now.starts - e->booked.starts;
  total->iterations += now.iterations - e->booked.iterations;
  total->evaluations += now.evaluations - e->booked.evaluations;
  e->booked = now;
}

static bool outer_should_stop(void *context) {
  inner_search *e = context;
  book(e);
  if (e->status == PS_OK) e->status = ps_search_poll(e->outer, e->handover->share_done);
  return e->status != PS_OK || ps_search_is_over(e->outer);
}

static ps_status pass_on(void *context, const ps_coordinate *x, const ps_evidence *evidence,
                         bool *stop) {
  inner_search *e = context;
  book(e);
  e->status = e->handover->offer(e->handover->receiver, x, evidence);
  *stop = ps_search_is_over(e->outer);
  return e->status;
}

static ps_status run_extractor(ps_search *search, const ps_handover *handover) {
  inner_search e = {.outer = search, .handover = handover};
  ps_watch watch = {outer_should_stop, &e};
  ps_search_options options = ps_default_search_options();
  options.seed = search->options.seed;
  options.x0 = search->options.x0;
  options.extractors = search->options.extractors;
  options.max_starts = search->options.max_starts;
  options.max_evaluations =
      ps_count_continuous(search->problem) > 0 ? REAL_EVALUATIONS : DISCRETE_EVALUATIONS;
  int64_t spare = (search->options.max_evaluations - search->stats.evaluations) / 2;
  if (spare < options.max_evaluations) options.max_evaluations = spare;
  options.watch = &watch;
  options.on_solution = pass_on;
  options.context = &e;

  search->stats.method = PS_METHOD_AUTO;
  ps_search_init(&e.inner, search->problem, &options);
  ps_status status = ps_solve_extractor(&e.inner);
  book(&e);
  ps_search_free(&e.inner);
  return status == PS_INTERRUPTED ? e.status : status;
}

static ps_status solve_with_help(ps_search *search) {
  int continuous = ps_count_continuous(search->problem);

  // Help matters only if the search is cut short: by a limit, which may come soon, or by giving up.
  bool limited = ps_search_is_limited(search);
  double endurance = continuous <= FEW_UNKNOWNS ? ENDURANCE : BRIEF_ENDURANCE;
  if (continuous == 0) endurance = INFINITY;
  ps_assistance assistance = {limited ? PATIENCE : endurance, limited ? endurance : 0,
                              run_extractor};
  return ps_solve_assisted(search, &assistance);
}

static ps_method choose_method(const ps_search *search) {
  const ps_problem *problem = search->problem;
  const ps_search_options *options = &search->options;
  if (options->method != PS_METHOD_AUTO) return options->method;
  if (!ps_is_bounded(problem) || options->first > 0) return PS_METHOD_COMPLETE;
  if (problem->callback != NULL) {
    bool few =
        ps_is_discrete(problem) && (options->counts || ps_count_points(problem) <= MOST_POINTS);
    return few ? PS_METHOD_COMPLETE : PS_METHOD_EXTRACTOR;
  }
  if (ps_count_continuous(problem) > MOST_UNKNOWNS) return PS_METHOD_EXTRACTOR;
  // The extractor would bring solutions a second time.
  return options->counts && ps_is_discrete(problem) ? PS_METHOD_COMPLETE : PS_METHOD_AUTO;
}

// A checkpoint holds what `where` has refused too, since a later call may bring another. And only a
// plain count can be saved without its solutions: a find that the script has seen may come again.
static void choose_keeping(ps_search *search) {
  const ps_search_options *options = &search->options;
  if (!search->is_discrete) return;
  bool one_by_one = options->max_solutions < INT64_MAX || options->on_solution != NULL;
  bool is_saved = options->checkpoint != NULL;
  search->keeps_refused = is_saved;
  if (options->first > 0) return;
  if (options->counts && !(is_saved && (one_by_one || options->where != NULL)))
    search->keeping = PS_COUNTED;
  else if (!one_by_one)
    search->keeping = PS_LISTED;
}

static ps_status search_what_is_left(ps_search *search, ps_method method) {
  if (ps_search_is_over(search)) return PS_OK;
  if (search->problem->callback != NULL) return ps_solve_pointwise(search);
  if (!ps_is_bounded(search->problem)) return PS_OK;
  return method == PS_METHOD_AUTO ? solve_with_help(search) : ps_solve_complete(search);
}

static ps_status solve_exhaustively(ps_search *search, ps_method method) {
  const ps_search_options *options = &search->options;
  search->stats.method = PS_METHOD_COMPLETE;
  choose_keeping(search);
  if (search->problem->callback != NULL) PS_TRY(ps_search_note(search, PS_CALLED_BACK_NOTE));
  PS_TRY(ps_region_cells(search->problem, options->shard, options->shards, &search->region));
  PS_TRY(ps_list_copy(&search->left, &search->region));
  if (options->checkpoint == NULL) return search_what_is_left(search, method);
  ps_status status = ps_checkpoint_resume(options->checkpoint, search);
  if (status == PS_OK && !options->checkpoint->is_finished)
    status = search_what_is_left(search, method);
  return ps_checkpoint_conclude(options->checkpoint, search, status);
}

ps_status ps_solve(ps_search *search) {
  ps_method method = choose_method(search);
  PS_TRY(method == PS_METHOD_EXTRACTOR ? ps_solve_extractor(search)
                                       : solve_exhaustively(search, method));
  return ps_search_finish(search);
}

bool ps_can_go_without(const char *name) {
  return ps_technique_is_optional(name) || strcmp(name, "substitution") == 0;
}
