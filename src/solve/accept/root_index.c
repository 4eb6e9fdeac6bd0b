#include "solve/accept/root_index.h"

#include "base/memory.h"
#include "base/random.h"

// From one coordinate's weight to the next. Uneven weights keep apart the roots of symmetric
// systems.
static const double DECAY = 0.37;

void ps_root_index_free(ps_root_index *index) {
  free(index->roots);
  free(index->entries);
}

static double width_of(const ps_range *range) {
  return isinf(range->lo) || isinf(range->hi) ? 1 : ps_min(range->hi - range->lo, DBL_MAX);
}

// The key is a weighted mean of the real coordinates. The truth's is within *reach of it.
static ps_root_index_entry entry_of(const ps_root_index *index, const ps_coordinate *x,
                                    const ps_coordinate *radius, double *reach) {
  ps_root_index_entry entry = {.root = index->count};
  double weight = 1 - DECAY;
  *reach = 0;
  for (int j = 0, n = index->problem->unknown_count; j < n; j++) {
    double width = width_of(&index->problem->ranges[j]);
    if (!index->problem->is_real[j]) {
      entry.lattice ^= (uint64_t)x[j].integer;
      entry.lattice = ps_random_bits(&entry.lattice);
    } else if (width > 0) {
      double term = weight * (x[j].real / width), slack = radius != NULL ? radius[j].real : 0;
      entry.key += term;
      *reach += weight * (slack / width) + (n + 4) * DBL_EPSILON * fabs(term) + DBL_MIN;
      weight *= DECAY;
    }
  }
  return entry;
}

static double distance(const ps_problem *problem, const ps_coordinate *x, const ps_coordinate *y) {
  double largest = 0;
  for (int j = 0; j < problem->unknown_count; j++) {
    if (x[j].integer == y[j].integer) continue;
    if (!problem->is_real[j]) return INFINITY;
    largest = ps_max(fabs(x[j].real - y[j].real) / width_of(&problem->ranges[j]), largest);
  }
  return largest;
}

static int in_order(const void *left, const void *right) {
  const ps_root_index_entry *a = left, *b = right;
  if (a->lattice != b->lattice) return a->lattice < b->lattice ? -1 : 1;
  return a->key != b->key ? (a->key < b->key ? -1 : 1) : (a->root > b->root) - (a->root < b->root);
}

typedef struct {
  const ps_root_index_entry *entries;
  size_t count;
} run;

// The entries are sorted in runs, one for each binary digit of their number. This one ends at
// `end`.
static run run_before(const ps_root_index *index, size_t end) {
  size_t count = end & -end;
  return (run){index->entries + end - count, count};
}

static size_t first_at_least(run r, ps_root_index_entry entry) {
  size_t lo = 0, hi = r.count;
  entry.root = 0;
  while (lo < hi) {
    size_t middle = lo + (hi - lo) / 2;
    if (in_order(&r.entries[middle], &entry) < 0)
      lo = middle + 1;
    else
      hi = middle;
  }
  return lo;
}

// How far the entry at a position is from another along the projection. Any position will do.
static double gap(run r, size_t at, ps_root_index_entry entry) {
  bool comparable = at < r.count && r.entries[at].lattice == entry.lattice;
  return comparable ? fabs(r.entries[at].key - entry.key) : INFINITY;
}

ps_status ps_root_index_add(ps_root_index *index, const ps_coordinate *root,
                            const ps_coordinate *radius) {
  size_t n = index->problem->unknown_count, count = index->count;
  PS_TRY(PS_RESERVE(index->roots, index->root_capacity, (count + 1) * 2 * n));
  PS_TRY(PS_RESERVE(index->entries, index->entry_capacity, count + 1));
  ps_coordinate *row = index->roots + count * 2 * n;
  for (size_t j = 0; j < n; j++)
    row[j] = root[j], row[n + j].real = radius != NULL ? radius[j].real : 0;
  double reach;
  ps_root_index_entry entry = entry_of(index, root, radius, &reach);
  index->reach = ps_max(index->reach, reach);
  index->entries[index->count++] = entry;
  size_t length = run_before(index, index->count).count;
  qsort(index->entries + index->count - length, length, sizeof entry, in_order);
  return PS_OK;
}

static bool meets(const ps_problem *problem, const ps_coordinate *row, const ps_coordinate *x,
                  const ps_coordinate *radius) {
  for (int j = 0, n = problem->unknown_count; j < n; j++)
    if (problem->is_real[j] ? fabs(row[j].real - x[j].real) > row[n + j].real + radius[j].real
                            : row[j].integer != x[j].integer)
      return false;
  return true;
}

ptrdiff_t ps_root_index_match(const ps_root_index *index, const ps_coordinate *x,
                              const ps_coordinate *radius) {
  double reach;
  ps_root_index_entry entry = entry_of(index, x, radius, &reach), first = entry;
  reach = ps_min(2 * (reach + index->reach), DBL_MAX);
  first.key -= reach;
  for (size_t end = index->count; end > 0; end &= end - 1) {
    run r = run_before(index, end);
    for (size_t at = first_at_least(r, first); gap(r, at, entry) <= ps_min(2 * reach, DBL_MAX);
         at++)
      if (meets(index->problem, ps_root_index_root(index, r.entries[at].root), x, radius))
        return (ptrdiff_t)r.entries[at].root;
  }
  return -1;
}

static void insert(ps_neighbours *found, int wanted, size_t root, double d) {
  int at = found->count < wanted ? found->count++ : wanted - 1;
  for (; at > 0 && found->distance[at - 1] > d; at--) {
    found->root[at] = found->root[at - 1];
    found->distance[at] = found->distance[at - 1];
  }
  found->root[at] = root;
  found->distance[at] = d;
}

// Walks outward from x's key, until the keys alone are further off than the roots in hand.
void ps_root_index_find(const ps_root_index *index, const ps_coordinate *x, int wanted,
                        ps_neighbours *found) {
  double reach, bound = DBL_MAX;
  ps_root_index_entry entry = entry_of(index, x, NULL, &reach);
  found->count = 0;
  for (size_t end = index->count; end > 0; end &= end - 1) {
    run r = run_before(index, end);
    for (size_t above = first_at_least(r, entry), below = above;;) {
      double down = gap(r, below - 1, entry), up = gap(r, above, entry);
      if (!(ps_min(down, up) - 2 * reach <= bound)) break;
      size_t root = r.entries[down < up ? --below : above++].root;
      double d = distance(index->problem, x, ps_root_index_root(index, root));
      if (d < bound) insert(found, wanted, root, d);
      if (found->count == wanted) bound = found->distance[wanted - 1];
    }
  }
}
