#include "solve/method.h"

#include "solve/auto.h"
#include "solve/checkpoint/checkpoint.h"
#include "solve/complete/complete.h"
#include "solve/complete/explorer.h"
#include "solve/complete/pointwise.h"
#include "solve/complete/region.h"
#include "solve/extractor/extractor.h"
#include "solve/result.h"
#include "solve/unbounded/unbounded.h"

// A called-back function is tried at every point of a box with no more than 1e7, which takes about
// a second. The rest is room for the estimate of the primes.
#define MOST_POINTS 1.1e7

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
  if (!ps_is_bounded(search->problem) || search->options.first > 0) {
    search->share_scale = 0; // the parts say nothing of the whole
    return ps_solve_unbounded(search);
  }
  return method == PS_METHOD_AUTO ? ps_solve_auto(search) : ps_solve_complete(search);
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
