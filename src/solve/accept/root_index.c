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

static size_t first_at_least(const ps_root_index *index, ps_root_index_entry entry) {
  size_t lo = 0, hi = index->count;
  while (lo < hi) {
    size_t middle = lo + (hi - lo) / 2;
    ps_root_index_entry other = index->entries[middle];
    if (other.lattice != entry.lattice ? other.lattice < entry.lattice : other.key < entry.key)
      lo = middle + 1;
    else
      hi = middle;
  }
  return lo;
}

// How far the entry at a position is from another along the projection. Any position will do.
static double gap(const ps_root_index *index, size_t at, ps_root_index_entry entry) {
  bool comparable = at < index->count && index->entries[at].lattice == entry.lattice;
  return comparable ? fabs(index->entries[at].key - entry.key) : INFINITY;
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
  size_t at = first_at_least(index, entry);
  memmove(index->entries + at + 1, index->entries + at, (count - at) * sizeof entry);
  index->entries[at] = entry;
  index->count++;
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
  for (size_t at = first_at_least(index, first);
       gap(index, at, entry) <= ps_min(2 * reach, DBL_MAX); at++) {
    size_t root = index->entries[at].root;
    if (meets(index->problem, ps_root_index_root(index, root), x, radius)) return (ptrdiff_t)root;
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
  size_t above = first_at_least(index, entry), below = above;
  found->count = 0;
  for (;;) {
    double down = gap(index, below - 1, entry), up = gap(index, above, entry);
    if (!(ps_min(down, up) - 2 * reach <= bound)) return;
    size_t root = index->entries[down < up ? --below : above++].root;
    double d = distance(index->problem, x, ps_root_index_root(index, root));
    if (d < bound) insert(found, wanted, root, d);
    if (found->count == wanted) bound = found->distance[wanted - 1];
  }
}
