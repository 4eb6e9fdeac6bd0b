// Unknowns that must all differ. If as many of them lie in an interval as it has members, they use
// it up (a Hall interval), and the others' ends move out of it. If more do, there is no solution.
#include "base/memory.h"
#include "solve/complete/technique.h"

enum { SMALLEST_GROUP = 3, MOST_UNKNOWNS = 1024 }; // contraction sees pairs; the table is square
enum { ADJACENT = 1, COVERED = 2 };

typedef struct {
  ps_worker *worker;
  ps_list groups; // of ints: each group's size, then its unknowns
} distinctness;

static int *group_at(const distinctness *d, size_t start) { return ps_list_at(&d->groups, start); }

// Adds an unknown to the last group, if it must differ from all that are there.
static ps_status join(distinctness *d, size_t start, uint8_t *pairs, int i) {
  size_t n = (size_t)d->worker->problem->unknown_count;
  int *group = group_at(d, start);
  for (int k = 1; k <= group[0]; k++)
    if (pairs[(size_t)i * n + (size_t)group[k]] == 0) return PS_OK;
  for (int k = 1; k <= group[0]; k++)
    pairs[(size_t)i * n + (size_t)group[k]] = pairs[(size_t)group[k] * n + (size_t)i] = COVERED;
  group[0]++;
  return ps_list_push(&d->groups, &i);
}

// Each pair that is not yet in a group starts one, which takes unknowns in the order of the pairs
// that follow. That recovers the lists that `distinct` was given.
static ps_status find_groups(distinctness *d, uint8_t *pairs) {
  const ps_shapes *shapes = d->worker->shapes;
  size_t n = (size_t)d->worker->problem->unknown_count;
  const ps_ordering *all = shapes->orderings, *end = all + shapes->ordering_count;
  for (const ps_ordering *o = all; o < end; o++)
    if ((o->relation == PS_UNEQUAL || o->relation == PS_LESS) && o->left != o->right)
      pairs[(size_t)o->left * n + (size_t)o->right] =
          pairs[(size_t)o->right * n + (size_t)o->left] = ADJACENT;
  for (const ps_ordering *o = all; o < end; o++) {
    if (o->relation != PS_UNEQUAL || pairs[(size_t)o->left * n + (size_t)o->right] != ADJACENT)
      continue;
    size_t start = d->groups.count;
    PS_TRY(ps_list_push(&d->groups, NULL));
    for (const ps_ordering *next = o; next < end && next < o + n * n / 2; next++) {
      PS_TRY(join(d, start, pairs, next->left));
      PS_TRY(join(d, start, pairs, next->right));
    }
    if (*group_at(d, start) < SMALLEST_GROUP) d->groups.count = start;
  }
  return PS_OK;
}

static void close_groups(void *state) {
  ps_list_free(&((distinctness *)state)->groups);
  free(state);
}

static ps_status open_groups(ps_worker *worker, void **state) {
  size_t n = (size_t)worker->problem->unknown_count;
  if (worker->shapes->ordering_count < SMALLEST_GROUP || n > MOST_UNKNOWNS) return PS_OK;
  distinctness *d = *state = PS_NEW(distinctness, 1);
  if (d == NULL) return PS_NO_MEMORY;
  *d = (distinctness){worker, ps_empty_list(sizeof(int))};
  uint8_t *pairs = PS_NEW(uint8_t, n * n);
  ps_status status = pairs != NULL ? find_groups(d, pairs) : PS_NO_MEMORY;
  free(pairs);
  return status;
}

// Moves the ends of the sides that reach outside a used-up interval. False if one is left empty.
static bool vacate(ps_worker *worker, ps_cell *cell, const int *unknowns, int count, ps_side used,
                   bool *moved) {
  int64_t first = used.lo.integer, last = used.hi.integer;
  for (const int *i = unknowns; i < unknowns + count; i++) {
    ps_side *side = &cell->side[*i];
    bool starts_in = first <= side->lo.integer && side->lo.integer <= last;
    if (starts_in == (first <= side->hi.integer && side->hi.integer <= last)) continue;
    *(starts_in ? &side->lo.integer : &side->hi.integer) = starts_in ? last + 1 : first - 1;
    *moved = true;
    if (!ps_worker_snap(worker, *i, side)) return false;
  }
  return true;
}

// The intervals that start at `first`. The unknowns are in order of their upper ends, and stay so
// well enough: the greatest end so far is what counts.
static bool use_up_from(ps_worker *worker, ps_cell *cell, const int *unknowns, int count,
                        int64_t first, bool over_primes, bool *moved) {
  ps_side needed = ps_discrete_side(first, first), held = needed;
  bool any = false;
  for (const int *i = unknowns; i < unknowns + count; i++) {
    ps_side side = cell->side[*i];
    if (side.lo.integer < first) continue;
    if (side.hi.integer > held.hi.integer) held.hi = side.hi;
    if (any && needed.hi.integer == held.hi.integer) return false;
    if (any)
      needed.hi.integer = over_primes
                              ? ps_nearest_prime(&worker->primes, needed.hi.integer + 1, true)
                              : needed.hi.integer + 1;
    any = true;
    if (needed.hi.integer == held.hi.integer && !vacate(worker, cell, unknowns, count, held, moved))
      return false;
  }
  return true;
}

static bool narrow_group(ps_worker *worker, ps_cell *cell, int *unknowns, int count, bool *moved) {
  bool over_primes = true;
  for (int k = 0; k < count; k++) {
    int i = unknowns[k], place = k;
    over_primes &= worker->problem->ranges[i].domain == PS_PRIMES;
    for (; place > 0 && cell->side[unknowns[place - 1]].hi.integer > cell->side[i].hi.integer;
         place--)
      unknowns[place] = unknowns[place - 1];
    unknowns[place] = i;
  }
  for (int k = 0; k < count; k++)
    if (!use_up_from(worker, cell, unknowns, count, cell->side[unknowns[k]].lo.integer, over_primes,
                     moved))
      return false;
  return true;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  distinctness *d = state;
  bool alive = true, moved = false;
  for (size_t start = 0; alive && start < d->groups.count;) {
    int *group = group_at(d, start), count = group[0];
    alive = narrow_group(d->worker, cell, group + 1, count, &moved);
    d->worker->work += 3.0 * count * count;
    start += (size_t)count + 1;
  }
  *effect = !alive ? PS_DISPOSED : moved ? PS_NARROWED : PS_DECLINED;
  return PS_OK;
}

const ps_technique ps_distinct_technique = {"distinct",          PS_DISCRETE_CELLS,     PS_NARROWS,
                                            .open = open_groups, .close = close_groups, .run = run};
