#include "solve/accept/root_index.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"

static const double KEY_ERROR = 1e-8;

void ps_root_index_free(ps_root_index *index) {
  free(index->roots);
  free(index->entries);
}

// A weighted mean of the real coordinates, in [0, 1], plus a multiple of 4 that hashes the rest.
static double key_of(const ps_system *system, const ps_coordinate *x) {
  uint64_t hash = 0;
  double sum = 0, total = DBL_MIN, weight = 1;
  for (int j = 0; j < system->n; j++) {
    double width = ps_range_width(system, j);
    if (!system->problem->is_real[j]) {
      hash ^= (uint64_t)x[j].integer;
      hash = ps_random_bits(&hash);
    } else if (width > 0) {
      sum += weight * (x[j].real / width - system->problem->ranges[j].lo / width);
      total += weight;
      weight *= 0.37;
    }
  }
  return sum / total + 4 * (double)(hash >> 44);
}

static double distance(const ps_system *system, const ps_coordinate *x, const ps_coordinate *y) {
  double largest = 0;
  for (int j = 0; j < system->n; j++) {
    if (x[j].integer == y[j].integer) continue;
    if (!system->problem->is_real[j]) return INFINITY;
    largest = ps_max(fabs(x[j].real - y[j].real) / ps_range_width(system, j), largest);
  }
  return largest;
}

static size_t first_at_least(const ps_root_index *index, double key) {
  size_t lo = 0, hi = index->count;
  while (lo < hi) {
    size_t middle = lo + (hi - lo) / 2;
    if (index->entries[middle].key < key)
      lo = middle + 1;
    else
      hi = middle;
  }
  return lo;
}

ps_status ps_root_index_add(ps_root_index *index, const ps_coordinate *root) {
  size_t n = index->system->n, count = index->count;
  PS_TRY(PS_RESERVE(index->roots, index->root_capacity, (count + 1) * n));
  PS_TRY(PS_RESERVE(index->entries, index->entry_capacity, count + 1));
  memcpy(index->roots + count * n, root, n * sizeof *root);
  ps_root_index_entry entry = {key_of(index->system, root), count};
  size_t at = first_at_least(index, entry.key);
  memmove(index->entries + at + 1, index->entries + at, (count - at) * sizeof entry);
  index->entries[at] = entry;
  index->count++;
  return PS_OK;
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
  double key = key_of(index->system, x), bound = 2;
  size_t above = first_at_least(index, key), below = above;
  found->count = 0;
  for (;;) {
    double down = below > 0 ? key - index->entries[below - 1].key : INFINITY;
    double up = above < index->count ? index->entries[above].key - key : INFINITY;
    if (!(ps_min(down, up) <= bound + KEY_ERROR)) return;
    size_t root = index->entries[down < up ? --below : above++].root;
    double d = distance(index->system, x, ps_root_index_root(index, root));
    if (d < bound) insert(found, wanted, root, d);
    if (found->count == wanted) bound = found->distance[wanted - 1];
  }
}
