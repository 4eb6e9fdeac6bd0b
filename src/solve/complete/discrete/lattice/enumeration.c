// Fixes the multiples of the basis vectors from the last to the first. Each gets a range from the
// ball around the cube of ranges (Fincke and Pohst), and from linear programming where the ball
// leaves much room. The first vector's range is exact.
#include "solve/complete/discrete/lattice/enumeration.h"

#include "number/word.h"
#include "solve/complete/discrete/lattice/projection.h"

// Two linear programs cost about this many nodes for each of their columns.
#define PROGRAM_NODES 6
// Where the ball is tight they gain nothing. So after the first few multiples, they may cost only a
// part of the work below them, and of what they have spared: the outer multiples are the cheap
// ones.
#define FIRST_CHILDREN 8
#define PROGRAM_TRIAL 0.01
#define SPARED_WORTH 0.3
// The share done says little before this part of the budget is spent, and even then it may be off
// by this factor.
#define TRIAL (1 / 16.0)
#define DOUBT 4
#define LARGEST_SUM 0x1p124     // of exact entries
#define LARGEST_MULTIPLE 0x1p52 // which floats can still count to

typedef struct {
  double *point;         // the scaled origin plus the later vectors' multiples
  double *projection;    // of that, on the later axes
  const ps_int128 *step; // the vector
  int64_t multiple;
  double roomy; // from this radius on, programs pay
  ps_projection *programs[2];
  double program_work, spared; // what they have cost, and how many multiples they have ruled out
  double child_work, children; // the same for the multiples that were gone through
} level;

typedef struct {
  ps_enumeration *task;
  const ps_coset *coset;
  level *levels;
  ps_int128 *origin, *spans, *values; // from the lower ends
  double started, later_cost, share_done;
} walk;

static double spent(const walk *w) { return w->coset->worker->work - w->started + w->later_cost; }

static bool must_stop(walk *w) {
  double budget = w->task->budget, so_far = spent(w);
  if (so_far > budget * ps_min(1, ps_max(TRIAL, DOUBT * w->share_done))) w->task->finished = false;
  return !w->task->finished;
}

// By Gauss's heuristic, a ball of k dimensions holds its volume over that of k heights.
static double roomy_radius(const ps_coset *c, int j) {
  double least = INFINITY, log_volume = log(PROGRAM_NODES * (j + 1.0)), ball[2] = {1, 2};
  for (int k = 1; k <= j + 1; k++) {
    if (k > 1) ball[k % 2] *= 2 * M_PI / k;
    log_volume += log(c->basis[j + 1 - k].height);
    least = ps_min(least, (log_volume - log(ball[k % 2])) / k);
  }
  return exp(least);
}

// Sets w->values to the point with none of the first vector, and gives the multiples of that which
// keep it within the ranges. A coset of rank 0 has only its origin.
static bool first_multiples(walk *w, ps_int128 *first, ps_int128 *last) {
  const ps_coset *c = w->coset;
  *last = c->rank > 0 ? (ps_int128)LARGEST_SUM : 0, *first = -*last;
  for (int i = 0; i < c->bounded && *first <= *last; i++) {
    ps_int128 value = w->origin[i], step = c->rank > 0 ? w->levels[0].step[i] : 0;
    for (int j = 1; j < c->rank; j++) value += w->levels[j].multiple * w->levels[j].step[i];
    w->values[i] = value;
    if (step == 0) {
      if (value < 0 || value > w->spans[i]) return false;
      continue;
    }
    ps_int128 from = ps_wide_ceiling((step > 0 ? 0 : w->spans[i]) - value, step);
    ps_int128 to = ps_wide_floor((step > 0 ? w->spans[i] : 0) - value, step);
    if (from > *first) *first = from;
    if (to < *last) *last = to;
  }
  return *first <= *last;
}

static ps_status walk_line(walk *w, double share) {
  const ps_coset *c = w->coset;
  ps_int128 first, last;
  PS_TRY(ps_worker_spend(c->worker, (10.0 + c->rank) * c->bounded));
  if (!first_multiples(w, &first, &last)) {
    w->share_done += share;
    return PS_OK;
  }
  share /= (double)(last - first + 1);
  for (ps_int128 t = first, step = first; t <= last && !must_stop(w); t++, step = 1) {
    for (int i = 0; step != 0 && i < c->bounded; i++) w->values[i] += step * w->levels[0].step[i];
    PS_TRY(w->task->take(w->task->context, w->values, &w->later_cost));
    PS_TRY(ps_worker_spend(c->worker, 10 + c->bounded));
    w->share_done += share;
  }
  return PS_OK;
}

static double count_in(ps_interval x) { return ps_max(0, floor(x.hi) - ceil(x.lo) + 1); }

static ps_status narrow_by_programs(walk *w, int j, ps_interval *range) {
  level *own = &w->levels[j];
  double each = own->child_work / ps_max(1, own->children);
  if (own->program_work > PROGRAM_TRIAL * own->child_work + SPARED_WORTH * each * own->spared &&
      own->children > FIRST_CHILDREN)
    return PS_OK;
  double before = spent(w), count = count_in(*range);
  for (int k = 0; k < 2 && ceil(range->lo) <= range->hi; k++) {
    if (own->programs[k] == NULL) own->programs[k] = ps_projection_new(w->coset, j, 2 * k - 1);
    if (own->programs[k] == NULL) return PS_NO_MEMORY;
    *range = ps_meet(*range, ps_projection_bound(own->programs[k], own->point));
  }
  own->program_work += spent(w) - before;
  own->spared += count - count_in(*range);
  return PS_OK;
}

// `used` is at most, and `length` about, the squared length of the level's projection.
static ps_status descend(walk *w, int j, double used, double length, double share) {
  const ps_coset *c = w->coset;
  const ps_lattice_vector *v = &c->basis[j];
  level *own = &w->levels[j];
  int m = c->bounded;
  double offset = ps_lattice_dot(v->axis, own->point, m);
  double room = sqrt(ps_max(0, c->radius * c->radius - used)) + c->noise;
  ps_interval range = {ps_max(-v->reach, (-room - offset) / v->height),
                       ps_min(v->reach, (room - offset) / v->height)};
  if (j > 0 && room > own->roomy) PS_TRY(narrow_by_programs(w, j, &range));
  double first = ceil(range.lo), last = floor(range.hi);
  if (first > last) {
    w->share_done += share;
    return PS_OK;
  }
  if (j == 0) return walk_line(w, share);
  if (ps_max(-first, last) > LARGEST_MULTIPLE) w->task->finished = false;
  if (!w->task->finished) return PS_OK;

  share /= last - first + 1;
  for (own->multiple = (int64_t)first; own->multiple <= (int64_t)last && !must_stop(w);
       own->multiple++) {
    double before = spent(w);
    double t = (double)own->multiple, part = offset + t * v->height;
    double least = ps_max(0, fabs(part) - c->noise), longer = length + part * part;
    ps_lattice_add(own[-1].point, own->point, t, v->scaled, m);
    ps_lattice_add(own[-1].projection, own->projection, part, v->axis, m);
    PS_TRY(ps_worker_spend(c->worker, 20 + m));
    // Hoelder's inequality: a point of the cube has at most this product with its projection.
    double product = ps_lattice_norm_1(own[-1].projection, m) + c->rank * c->noise * (1 + longer);
    if (longer > product)
      w->share_done += share;
    else
      PS_TRY(descend(w, j - 1, used + least * least, longer, share));
    own->child_work += spent(w) - before, own->children++;
  }
  return PS_OK;
}

// Copies a vector, less the lower ends if asked. Adds to *size the most that `times` of it can be.
static ps_int128 *narrowed(const walk *w, const ps_big *exact, bool from_lo, double times,
                           double *size) {
  const ps_coset *c = w->coset;
  ps_int128 *copy = ps_arena_take(c->arena, (size_t)c->bounded * sizeof *copy);
  double largest = 0;
  for (int i = 0; copy != NULL && i < c->bounded; i++) {
    ps_big entry = from_lo ? ps_big_subtract(c->arena, exact[i], c->lo[i]) : exact[i];
    largest = ps_max(largest, ps_big_to_wide(entry, &copy[i]) ? fabs((double)copy[i]) : INFINITY);
  }
  *size += ps_max(times, 1) * largest;
  return copy;
}

ps_status ps_enumerate(ps_enumeration *task, const ps_coset *c) {
  ps_arena *arena = c->arena;
  double size = 0;
  size_t row = (size_t)c->bounded * sizeof(double);
  walk w = {task, c, .started = c->worker->work};
  w.levels = ps_arena_take(arena, (size_t)(c->rank + 1) * sizeof *w.levels);
  w.values = ps_arena_take(arena, (size_t)c->bounded * sizeof *w.values);
  w.origin = narrowed(&w, c->origin.exact, true, 1, &size);
  w.spans = narrowed(&w, c->hi, true, 1, &size);
  for (int j = 0; j < c->rank && !arena->failed; j++)
    w.levels[j] = (level){ps_arena_take(arena, row), ps_arena_take(arena, row),
                          narrowed(&w, c->basis[j].exact, false,
                                   j > 0 ? ps_min(c->basis[j].reach, LARGEST_MULTIPLE) : 1, &size),
                          .roomy = roomy_radius(c, j)};
  if (arena->failed) return PS_NO_MEMORY;
  task->finished = size < LARGEST_SUM;
  if (task->finished && c->rank == 0) PS_TRY(walk_line(&w, 1));
  if (task->finished && c->rank > 0) {
    memcpy(w.levels[c->rank - 1].point, c->origin.scaled, row);
    PS_TRY(descend(&w, c->rank - 1, 0, 0, 1));
  }
  task->estimate = w.share_done > 0 ? spent(&w) / w.share_done : INFINITY;
  return PS_OK;
}
