#include "solve/search.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/threads.h"
#include "solve/complete/cell.h"

static const double PROGRESS_PERIOD = 0.1; // seconds: smooth to the eye

// Sorting the solutions and the boxes, and making them Lua values, comes after the search. It may
// pass the timeout by no more than the grace. All are in seconds.
static const double SOLUTION_TIME = 3e-7, BOX_TIME = 1.5e-6, GRACE = 0.2;

// A slot holds the upper half of a solution's hash above its position plus one; 0 is empty.
static const uint64_t POSITION_BITS = UINT32_MAX;

ps_search_options ps_default_search_options(void) {
  return (ps_search_options){.max_solutions = INT64_MAX,
                             .max_evaluations = INT64_MAX,
                             .max_starts = INT64_MAX,
                             .timeout = INFINITY,
                             .threads = 1,
                             .extractors = true,
                             .shards = 1};
}

void ps_search_init(ps_search *search, const ps_problem *problem,
                    const ps_search_options *options) {
  *search = (ps_search){.problem = problem, .options = *options, .started = ps_seconds()};
  search->last_progress = -INFINITY;
  search->share_scale = 1;
  search->part_ceiling = INFINITY;
  search->keeps_refused = true;
  search->is_discrete = ps_is_discrete(problem);
  search->notes = ps_empty_list(sizeof(ps_note));
  search->region = search->left = search->unsettled = ps_empty_list(ps_cell_size(problem));
}

void ps_search_free(ps_search *search) {
  free(search->solutions);
  free(search->evidence);
  free(search->refused);
  free(search->undecided);
  ps_list *lists[] = {&search->notes, &search->region, &search->left, &search->unsettled};
  for (size_t i = 0; i < sizeof lists / sizeof(ps_list *); i++) ps_list_free(lists[i]);
  free(search->slots);
  *search = (ps_search){0};
}

// The coordinate with -0.0 turned into 0.0, so that equal points have equal bits.
static ps_coordinate canonical(const ps_search *search, const ps_coordinate *x, int i) {
  return search->problem->is_real[i] ? (ps_coordinate){.real = x[i].real + 0.0} : x[i];
}

static uint64_t tag_of(const ps_search *search, const ps_coordinate *x) {
  uint64_t hash = 0;
  for (int i = 0; i < search->problem->unknown_count; i++) {
    hash = (hash ^ (hash >> 29)) + (uint64_t)canonical(search, x, i).integer;
    hash = (hash ^ (hash >> 32)) * 0x9E3779B97F4A7C15U;
  }
  return hash & ~POSITION_BITS;
}

static bool is_stored_at(const ps_search *search, const ps_coordinate *x, size_t position) {
  const ps_coordinate *stored = ps_search_solution(search, position);
  for (int i = 0; i < search->problem->unknown_count; i++)
    if (stored[i].integer != canonical(search, x, i).integer) return false;
  return true;
}

// The slot that holds x, or else the empty one where it belongs.
static uint64_t *slot_for(const ps_search *search, const ps_coordinate *x, uint64_t tag) {
  for (size_t i = tag >> 32;; i++) {
    uint64_t *slot = &search->slots[i & (search->slot_count - 1)];
    if (*slot == 0) return slot;
    bool same_tag = (*slot & ~POSITION_BITS) == tag;
    if (same_tag && is_stored_at(search, x, (*slot & POSITION_BITS) - 1)) return slot;
  }
}

static ps_status grow_slots(ps_search *search) {
  size_t count = search->slot_count > 0 ? 4 * search->slot_count : 64;
  uint64_t *slots = count <= POSITION_BITS ? PS_NEW(uint64_t, count) : NULL;
  if (slots == NULL) return PS_NO_MEMORY;
  for (size_t old = 0; old < search->slot_count; old++) {
    if (search->slots[old] == 0) continue;
    size_t i = search->slots[old] >> 32;
    while (slots[i & (count - 1)] != 0) i++;
    slots[i & (count - 1)] = search->slots[old];
  }
  free(search->slots);
  search->slots = slots;
  search->slot_count = count;
  return PS_OK;
}

ptrdiff_t ps_search_find(const ps_search *search, const ps_coordinate *x) {
  if (search->slot_count == 0) return -1;
  return (ptrdiff_t)(*slot_for(search, x, tag_of(search, x)) & POSITION_BITS) - 1;
}

static bool is_plain(const ps_evidence *evidence) {
  return evidence->proved && !evidence->on_edge && !evidence->probable &&
         evidence->iterations == 0 && evidence->residual == 0 && evidence->radius == 0;
}

ps_status ps_search_refuse(ps_search *search, size_t i) {
  PS_TRY(PS_RESERVE(search->refused, search->refused_capacity, i + 1));
  while (search->refused_count <= i) search->refused[search->refused_count++] = false;
  search->refused[i] = true;
  return PS_OK;
}

static ps_status store(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence,
                       bool wanted) {
  size_t position = search->solution_count, n = (size_t)search->problem->unknown_count;
  if ((position + 1) * n > search->solution_capacity)
    PS_TRY(PS_RESERVE(search->solutions, search->solution_capacity, (2 * position + 1) * n));
  if (!wanted) PS_TRY(ps_search_refuse(search, position));
  if (search->evidence != NULL || search->keeping == PS_INDEXED || !search->is_discrete ||
      !is_plain(evidence)) {
    size_t known = search->evidence != NULL ? position : 0;
    PS_TRY(PS_RESERVE(search->evidence, search->evidence_capacity, position + 1));
    while (known < position) search->evidence[known++] = (ps_evidence){.proved = true};
    search->evidence[position] = *evidence;
  }
  ps_coordinate *row = search->solutions + position * n;
  for (size_t i = 0; i < n; i++) row[i] = search->is_discrete ? x[i] : canonical(search, x, (int)i);
  search->solution_count++;
  return PS_OK;
}

// Where a new point goes in the hash table, if there is one.
typedef struct {
  uint64_t tag, *slot;
  bool is_taken;
} place;

static ps_status find_place(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence,
                            place *at) {
  *at = (place){0};
  if (search->keeping != PS_INDEXED) return PS_OK;
  if (3 * search->solution_count >= 2 * search->slot_count) PS_TRY(grow_slots(search));
  at->tag = tag_of(search, x);
  at->slot = slot_for(search, x, at->tag);
  at->is_taken = *at->slot != 0;
  if (at->is_taken) search->evidence[(*at->slot & POSITION_BITS) - 1].proved |= evidence->proved;
  return PS_OK;
}

static ps_status take_in(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence,
                         bool wanted, place at) {
  if (search->keeping != PS_COUNTED && (wanted || search->keeps_refused)) {
    PS_TRY(store(search, x, evidence, wanted));
    if (at.slot != NULL) *at.slot = at.tag | search->solution_count;
  }
  search->found += wanted;
  search->probable |= wanted && evidence->probable;
  return PS_OK;
}

ps_status ps_search_restore(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence,
                            bool wanted) {
  place at;
  PS_TRY(find_place(search, x, evidence, &at));
  return at.is_taken ? PS_OK : take_in(search, x, evidence, wanted, at);
}

ps_status ps_search_add(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence) {
  if (search->outcome == PS_MAX_SOLUTIONS || search->outcome == PS_STOPPED) return PS_OK;
  const ps_search_options *options = &search->options;
  if (search->found >= options->max_solutions) return PS_OK;
  place at;
  PS_TRY(find_place(search, x, evidence, &at));
  if (at.is_taken) return PS_OK;
  bool wanted = true, stop = false;
  if (options->where != NULL) PS_TRY(options->where(options->context, x, &wanted));
  PS_TRY(take_in(search, x, evidence, wanted, at));
  if (!wanted) return PS_OK;
  if (!search->is_discrete)
    x = ps_search_solution(search, search->solution_count - 1); // without -0
  if (options->on_solution != NULL && options->first == 0)
    PS_TRY(options->on_solution(options->context, x, evidence, &stop));
  if (stop) ps_search_end(search, PS_STOPPED);
  if (search->found == options->max_solutions) ps_search_end(search, PS_MAX_SOLUTIONS);
  return PS_OK;
}

ps_status ps_search_add_undecided(ps_search *search, const ps_coordinate *lo,
                                  const ps_coordinate *hi) {
  size_t n = search->problem->unknown_count, used = 2 * n * search->undecided_count;
  PS_TRY(PS_RESERVE(search->undecided, search->undecided_capacity, used + 2 * n));
  memcpy(search->undecided + used, lo, n * sizeof *lo);
  memcpy(search->undecided + used + n, hi, n * sizeof *hi);
  search->undecided_count++;
  return PS_OK;
}

ps_status ps_search_poll(ps_search *search, double share_done) {
  const ps_search_options *options = &search->options;
  PS_TRY(ps_poll(options->watch));
  if (search->stats.evaluations >= options->max_evaluations)
    ps_search_end(search, PS_MAX_EVALUATIONS);
  if (options->timeout == INFINITY && options->progress == NULL) return PS_OK;

  double now = ps_seconds();
  double boxes = (double)(search->unsettled.count + search->cells_in_hand);
  double delay =
      ps_max(0, SOLUTION_TIME * (double)search->solution_count + BOX_TIME * boxes - GRACE);
  if (now + delay - search->started >= options->timeout && now >= search->not_before)
    ps_search_end(search, PS_TIMEOUT);
  bool due = now - search->last_progress >= PROGRESS_PERIOD && !ps_search_is_over(search);
  if (options->progress == NULL || !due) return PS_OK;
  bool stop = false;
  share_done = search->share_start + search->share_scale * share_done;
  search->last_share = fmin(fmax(share_done, search->last_share), 1);
  PS_TRY(options->progress(options->context, search->last_share, &stop));
  search->last_progress = ps_seconds();
  if (stop) ps_search_end(search, PS_STOPPED);
  return PS_OK;
}

ps_status ps_search_note(ps_search *search, const char *format, ...) {
  ps_note note = {0};
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(note.text, sizeof note.text, format, arguments);
  va_end(arguments);
  for (size_t i = 0; i < search->notes.count; i++)
    if (strcmp(ps_list_at(&search->notes, i), note.text) == 0) return PS_OK;
  return ps_list_push(&search->notes, &note);
}
