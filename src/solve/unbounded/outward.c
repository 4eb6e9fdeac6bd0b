// The window is a cube around the origin, in the unknowns that have no bound. It grows as fast as
// the cost of the last shell allows, so that the search can end at a shell's edge and say how far
// it got.
#include "solve/unbounded/outward.h"

#include <inttypes.h>

#include "primes/sieve.h"
#include "solve/complete/merge.h"
#include "solve/complete/region.h"
#include "solve/unbounded/dominance.h"

// In nanoseconds of work. A proved bound is worth more patience. A shell is searched in slices, to
// keep count of its solutions, and the first slice tries a proved box whole.
#define BOUNDED_ENDURANCE (6 * PS_OPEN_ENDURANCE)
#define SLICE 5e8
#define CHEAP_SHELL 1e6
#define LAST_PROOF 2e8
#define SHELL_SHARE 3       // a shell may cost this many times all before it
#define MOST_GROWTH 0x1p16  // of the radius, in one step
#define OFF_ROUND 1.0271828 // real borders avoid round numbers, where roots like to be
#define FARTHEST_REAL 1e300 // leaves room for sums

static bool has_no_bound(const ps_range *range) { return isinf(range->lo) || isinf(range->hi); }

// The last discrete value of an open range stands for all that follow, so it stays outside.
static void set_window(ps_parts *parts, double radius) {
  for (int i = 0; i < parts->problem->unknown_count; i++) {
    const ps_range *range = &parts->problem->ranges[i];
    double reach = has_no_bound(range) ? radius : INFINITY;
    int64_t size = reach < 0x1p63 ? (int64_t)reach : INT64_MAX;
    ps_side *side = &parts->window[i];
    if (range->domain == PS_REALS) {
      *side = ps_real_side((ps_interval){-reach * OFF_ROUND, reach * OFF_ROUND});
      continue;
    }
    *side = ps_discrete_side(reach < 0x1p63 ? -size : INT64_MIN + (range->lo == -INFINITY), size);
    if (isinf(range->hi) && size >= range->last) side->hi.integer = range->last - 1;
  }
}

// The least radius whose window meets what is left.
static double nearest(const ps_parts *parts) {
  const ps_list *left = &parts->search->left;
  double least = INFINITY;
  for (size_t k = 0; k < left->count; k++) {
    double distance = 0;
    for (int i = 0; i < parts->problem->unknown_count; i++)
      if (has_no_bound(&parts->problem->ranges[i]))
        distance = ps_max(distance, ps_absolute(ps_parts_extent(parts, ps_list_at(left, k), i)).lo);
    least = ps_min(least, distance);
  }
  return least;
}

static bool is_done(const ps_search *search) {
  return search->left.count == 0 || ps_search_is_over(search) ||
         (search->options.first > 0 && search->found >= search->options.first);
}

static ps_status search_shell(ps_parts *parts, double radius, double endurance, bool *finished) {
  ps_search *search = parts->search;
  set_window(parts, radius);
  do {
    search->share_start = parts->work / endurance;
    PS_TRY(ps_take_out(parts->problem, parts->window, &search->left, &parts->taken));
    PS_TRY(ps_parts_search(parts, SLICE, finished));
  } while (!*finished && parts->work < endurance && !is_done(search));
  return ps_merge_exactly(parts->problem, &search->left, search->options.watch);
}

// *reached is the radius within which all is searched, or -1.
static ps_status search_shells(ps_parts *parts, double endurance, double *reached) {
  int dimension = 0;
  double farthest = 0x1p63, started = parts->work;
  for (int i = 0; i < parts->problem->unknown_count; i++) {
    if (!has_no_bound(&parts->problem->ranges[i])) continue;
    dimension++;
    if (parts->problem->is_real[i]) farthest = FARTHEST_REAL;
  }
  // The shells' thickness counts from where the box begins, which may be far from 0.
  double start = ps_min(floor(nearest(parts)), farthest), depth = 1;
  for (*reached = -1; !is_done(parts->search) && *reached < farthest;) {
    double radius = ps_min(ps_max(start + depth, ps_up(*reached)), farthest), before = parts->work;
    bool finished;
    PS_TRY(search_shell(parts, radius, endurance, &finished));
    if (!finished) return PS_OK;
    *reached = radius;
    double cost = 1 + parts->work - before, spare = endurance - parts->work;
    if (spare < cost) return PS_OK;
    double allowed = ps_min(SHELL_SHARE * ps_max(parts->work - started, CHEAP_SHELL), spare / 2);
    double growth = ps_min(pow(1 + allowed / cost, 1.0 / dimension), MOST_GROWTH);
    depth = ceil(growth * ps_max(depth, radius - start));
  }
  return PS_OK;
}

// The values that stand for infinity may be solutions themselves. Their cells stay.
static ps_status search_limits(ps_parts *parts) {
  ps_list *left = &parts->search->left;
  size_t count = left->count;
  bool finished;
  PS_TRY(ps_list_copy(&parts->taken, left));
  ps_status status = ps_parts_search(parts, SLICE, &finished);
  if (left->count > count) left->count = count;
  return status;
}

#define LEFT_OVER ", and the rest is in 'undecided'."

static ps_status note_reach(ps_parts *parts, double reached) {
  ps_search *search = parts->search;
  bool open = ps_parts_any_open(parts, &search->left);
  if (search->left.count == 0 || (!open && ps_search_is_over(search))) return PS_OK;
  const char *why = open ? "No bound on the solutions could be proved"
                         : "The solutions have a bound, but it is too far to reach";
  if (reached < 0) return ps_search_note(search, "%s. The search was cut short" LEFT_OVER, why);
  if (reached == 0x1p63)
    return ps_search_note(search, "There may be solutions too large for Lua. The search covered "
                                  "all 64-bit integers" LEFT_OVER);
  if (reached > 0x1p63)
    return ps_search_note(search, "%s. The search covered all reals up to 1e%d in size" LEFT_OVER,
                          why, (int)log10(reached));
  return ps_search_note(search,
                        "%s. The search covered all values up to %" PRId64 " in size" LEFT_OVER,
                        why, (int64_t)reached);
}

ps_status ps_search_outward(ps_parts *parts) {
  ps_search *search = parts->search;
  bool open = ps_parts_any_open(parts, &search->left), limited = ps_has_limit(&search->options);
  double endurance = limited ? INFINITY
                     : open  ? PS_OPEN_ENDURANCE
                             : BOUNDED_ENDURANCE,
         reached = -1;
  bool finished;
  parts->endurance = endurance;
  if (!open && search->options.first == 0) { // the real search would not gain from shells
    bool real = ps_count_continuous(parts->problem) > 0;
    PS_TRY(ps_list_move(&parts->taken, &search->left));
    PS_TRY(
        ps_parts_search(parts, real ? ps_min(endurance, BOUNDED_ENDURANCE / 2) : SLICE, &finished));
    if (real && !limited) endurance = 0;
  }
  // Where a search gives up must not depend on the threads' timing.
  if (open && !limited) search->options.threads = 1;
  if (parts->work < endurance) PS_TRY(search_shells(parts, endurance, &reached));
  PS_TRY(ps_parts_bound(parts, &search->left, LAST_PROOF));
  if (open && !is_done(search) && !ps_parts_any_open(parts, &search->left)) {
    PS_TRY(ps_list_move(&parts->taken, &search->left));
    PS_TRY(ps_parts_search(parts, SLICE, &finished));
  }
  // A count has no table to drop what a resumed search would find again.
  bool may_repeat = search->keeping == PS_COUNTED && search->options.checkpoint != NULL;
  if (reached == 0x1p63 && !may_repeat && !is_done(search)) PS_TRY(search_limits(parts));
  return note_reach(parts, reached);
}
