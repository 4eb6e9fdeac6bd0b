// What every method of search shares: its options, its limits and the store of what it finds.
// A search belongs to the calling thread.
#ifndef PS_SOLVE_SEARCH_H
#define PS_SOLVE_SEARCH_H

#include "base/list.h"
#include "base/watch.h"
#include "solve/problem.h"

typedef enum {
  PS_RUNNING,
  PS_COMPLETE,
  PS_STALLED,
  PS_UNDECIDED,
  PS_MAX_SOLUTIONS,
  PS_MAX_EVALUATIONS,
  PS_TIMEOUT,
  PS_STOPPED,
  PS_FIRST,
} ps_outcome;

typedef enum { PS_METHOD_EXTRACTOR, PS_METHOD_COMPLETE, PS_METHOD_AUTO } ps_method;

typedef struct {
  double residual; // the Euclidean norm
  double eps0;     // the first regularizer, or 0 if no Newton process was needed
  int iterations;
  bool proved, on_edge;
  bool probable; // it rests on the BPSW test past 2^64
  double radius; // if proved: no coordinate is further than this from the true solution's
} ps_evidence;

typedef struct {
  ps_method method;
  int64_t max_solutions, max_evaluations; // INT64_MAX for no limit
  int64_t max_starts;                     // of the extractor search; likewise
  double timeout;                         // in seconds, or INFINITY
  int64_t first;                          // how many of the least solutions are wanted; 0 for all
  bool counts;                            // only their number is wanted
  uint64_t seed;
  int threads;
  const double *x0; // or NULL
  bool extractors;
  int64_t shard, shards;            // 0 <= shard < shards
  struct ps_checkpoint *checkpoint; // or NULL
  const ps_watch *watch;
  // Any of these may be NULL. Setting *stop ends the search as PS_STOPPED.
  ps_status (*where)(void *context, const ps_coordinate *x, bool *wanted);
  ps_status (*on_solution)(void *context, const ps_coordinate *x, const ps_evidence *evidence,
                           bool *stop);
  ps_status (*progress)(void *context, double share_done, bool *stop);
  void *context;
} ps_search_options;

// The methods add to these themselves.
typedef struct {
  ps_method method;
  int64_t starts, iterations, evaluations;
  double work; // of the extractor, in estimated nanoseconds
} ps_stats;

// How a search keeps its solutions. The last two are for discrete ones that come once each.
typedef enum {
  PS_INDEXED, // in a hash table
  PS_LISTED,  // any that came twice are dropped at the end
  PS_COUNTED, // not at all
} ps_keeping;

typedef struct {
  char text[320];
} ps_note;

// What a method has in hand, beyond what the search holds.
typedef struct {
  ps_list left, unsettled; // cells
  int64_t count;           // of solutions that are only counted
  bool probable;
} ps_snapshot;

typedef struct ps_search {
  const ps_problem *problem;
  ps_search_options options;
  ps_outcome outcome;
  ps_stats stats;
  double started, not_before; // by ps_seconds: the timeout counts from one, and waits for the other
  ps_list notes;

  // Lists of cells, for a complete search: what it is to cover, what it has not searched yet, and
  // what it has searched and could not settle.
  ps_list region, left, unsettled;
  size_t cells_in_hand; // that the method will add to those

  // With a checkpoint, the method must call this once ps_seconds has passed next_save; else NULL.
  ps_status (*save)(struct ps_search *search, const ps_snapshot *snapshot);
  double next_save;

  ps_keeping keeping;
  bool is_discrete;
  bool keeps_refused; // those that `where` refuses are stored too, until the end
  bool probable;      // some solution rests on the BPSW test
  int64_t found;      // the solutions that count
  int64_t announced;  // with `first`: the least that on_solution has seen

  size_t solution_count, refused_count, undecided_count;
  ps_coordinate *solutions; // a row of unknown_count for each
  ps_evidence *evidence;    // NULL while all are discrete, and simply proved
  bool *refused;            // up to the last that is
  ps_coordinate *undecided; // for each box a row of lower ends, then a row of upper ends

  size_t solution_capacity, evidence_capacity, refused_capacity, undecided_capacity;
  uint64_t *slots; // the hash table
  size_t slot_count;
  double last_progress, last_share;
  // A method that works in parts sets these: its own share is start + scale times the part's.
  double share_start, share_scale;
  double part_ceiling; // the work at which it gives a part up, even in the middle of a step
} ps_search;

// No limits, no callbacks, one thread, one shard, extractors on and a fixed seed.
ps_search_options ps_default_search_options(void);

// Starts the clock. The options are copied; the problem is not.
void ps_search_init(ps_search *search, const ps_problem *problem, const ps_search_options *options);
void ps_search_free(ps_search *search); // safe when zeroed

static inline bool ps_search_is_over(const ps_search *search) {
  return search->outcome != PS_RUNNING;
}

#define PS_DEADLINE_GRACE 0.1 // seconds: many polls, and well within the half that is promised

// When, by ps_seconds, even work that cannot be taken up again must give way to the timeout. A
// search that polls has ended a little sooner.
static inline double ps_search_deadline(const ps_search *search) {
  return ps_max(search->started + search->options.timeout, search->not_before) + PS_DEADLINE_GRACE;
}

static inline bool ps_search_is_limited(const ps_search *search) {
  const ps_search_options *options = &search->options;
  return options->max_solutions < INT64_MAX || options->max_evaluations < INT64_MAX ||
         options->timeout < INFINITY;
}

// The first outcome stands.
static inline void ps_search_end(ps_search *search, ps_outcome outcome) {
  if (!ps_search_is_over(search)) search->outcome = outcome;
}

static inline const ps_coordinate *ps_search_solution(const ps_search *search, size_t i) {
  return search->solutions + i * search->problem->unknown_count;
}

static inline ps_evidence ps_search_evidence(const ps_search *search, size_t i) {
  return search->evidence != NULL ? search->evidence[i] : (ps_evidence){.proved = true};
}

static inline bool ps_search_is_refused(const ps_search *search, size_t i) {
  return i < search->refused_count && search->refused[i];
}

// Whether nothing is asked of a solution but that it be added to `found`.
static inline bool ps_search_only_counts(const ps_search *search) {
  const ps_search_options *options = &search->options;
  return search->keeping == PS_COUNTED && options->where == NULL && options->on_solution == NULL &&
         options->max_solutions == INT64_MAX;
}

// The lower ends; the upper ends follow.
static inline const ps_coordinate *ps_search_box(const ps_search *search, size_t i) {
  return search->undecided + 2 * i * search->problem->unknown_count;
}

// The position at which exactly this point is stored, or -1.
ptrdiff_t ps_search_find(const ps_search *search, const ps_coordinate *x);

// Asks `where` about a solution, stores it and announces it, which may end the search. A point
// stored already is dropped, though it passes on its proof. After PS_MAX_SOLUTIONS or PS_STOPPED
// every point is dropped.
ps_status ps_search_add(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence);

// Stores a solution that was found earlier, whatever the limits, and tells no one.
ps_status ps_search_restore(ps_search *search, const ps_coordinate *x, const ps_evidence *evidence,
                            bool wanted);

// Marks a stored solution to be left out of the result.
ps_status ps_search_refuse(ps_search *search, size_t i);

// Stores a box that may hold solutions. Merging neighbours is up to the caller.
ps_status ps_search_add_undecided(ps_search *search, const ps_coordinate *lo,
                                  const ps_coordinate *hi);

// Polls the watch, ends the search if its evaluations or its time are spent, and reports progress
// ten times a second. It reads the clock, which takes about 30 ns.
ps_status ps_search_poll(ps_search *search, double share_done);

// Adds a sentence to the result's notes, unless it is there already.
ps_status ps_search_note(ps_search *search, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
