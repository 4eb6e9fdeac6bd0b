#include "solve/unbounded/unbounded.h"

#include "solve/unbounded/first.h"
#include "solve/unbounded/outward.h"

// Nanoseconds for the first proof of bounds. One that fails mostly does so in a thousandth of that.
#define PROOF_BUDGET 2e9
// The proof does not count as evaluations, but a small limit on them shortens it at this rate.
#define PROOF_PER_EVALUATION 1e5

static ps_status solve(ps_parts *parts) {
  ps_search *search = parts->search;
  double budget = PROOF_PER_EVALUATION * (double)search->options.max_evaluations;
  PS_TRY(ps_parts_bound(parts, &search->left, ps_min(budget, PROOF_BUDGET)));
  if (search->options.first == 0) return ps_search_outward(parts);
  bool stuck;
  PS_TRY(ps_search_in_order(parts, &stuck));
  if (!stuck) return PS_OK;
  PS_TRY(ps_search_outward(parts));
  if (search->left.count == 0 || search->found == 0) return PS_OK;
  return ps_search_note(search, "These solutions are not known to be the least, or all of those, "
                                "since what comes next in order has no bound.");
}

ps_status ps_solve_unbounded(ps_search *search) {
  ps_parts parts;
  int threads = search->options.threads;
  ps_status status = ps_parts_init(&parts, search);
  if (status == PS_OK) status = solve(&parts);
  search->options.threads = threads;
  ps_parts_free(&parts);
  return status;
}
