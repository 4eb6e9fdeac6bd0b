#include "solve/newton/lattice.h"

#include <math.h>

#include "base/memory.h"
#include "primes/sieve.h"

// Above this the sieve needs too long to start.
static const int64_t LISTED_HEIGHT = (int64_t)1 << 50;
static const double LEAST_RELATIVE_STEP = 0x1p-36; // leaves a difference 16 good bits

static bool same_primes(const ps_range *a, const ps_range *b) {
  return a->domain == b->domain && a->first == b->first && a->last == b->last;
}

ps_status ps_lattices_new(const ps_problem *problem, int64_t span, const ps_watch *watch,
                          ps_lattice **lattices) {
  ps_lattice *all = *lattices = PS_NEW(ps_lattice, problem->unknown_count);
  if (all == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < problem->unknown_count; i++) {
    const ps_range *range = all[i].range = &problem->ranges[i];
    all[i].size = (double)((uint64_t)range->last - (uint64_t)range->first) + 1;
    if (range->domain != PS_PRIMES) continue;
    all[i].size = ceil(all[i].size / fmax(1, log(range->hi) - 1));
    if (i > 0 && same_primes(range, range - 1)) {
      all[i] = all[i - 1];
      all[i].borrows_primes = true;
    } else if (range->last - range->first < span && range->last <= LISTED_HEIGHT) {
      span -= range->last - range->first;
      PS_TRY(ps_sieve(range->first, range->last, ps_append_integers, &all[i].primes, watch));
      all[i].size = (double)all[i].primes.count;
    }
  }
  return PS_OK;
}

void ps_lattices_free(ps_lattice *lattices, int count) {
  for (int i = 0; lattices != NULL && i < count; i++)
    if (!lattices[i].borrows_primes) free(lattices[i].primes.items);
  free(lattices);
}

int64_t ps_round_into(const ps_range *range, double x) {
  if (!(x > range->lo)) return range->first;
  return x < range->hi ? (int64_t)rint(x) : range->last;
}

// The members on either side of an integer of the range; both are n if it is a member.
static void bracket(const ps_lattice *lattice, int64_t n, int64_t *below, int64_t *above) {
  *below = *above = n;
  if (lattice->range->domain != PS_PRIMES) return;
  if (lattice->primes.count == 0) {
    *above = ps_next_prime(n);
    if (*above != n) *below = ps_previous_prime(n);
    return;
  }
  const int64_t *at = lattice->primes.items;
  for (size_t left = lattice->primes.count; left > 1; left -= left / 2)
    at += at[left / 2] <= n ? left / 2 : 0;
  *below = *at;
  if (*at != n) *above = at[1];
}

int64_t ps_lattice_nearest(const ps_lattice *lattice, double x) {
  int64_t below, above;
  bracket(lattice, ps_round_into(lattice->range, x), &below, &above);
  return x - (double)below <= (double)above - x ? below : above;
}

int64_t ps_lattice_at(const ps_lattice *lattice, double fraction) {
  if (lattice->primes.count > 0) return lattice->primes.items[(size_t)(fraction * lattice->size)];
  const ps_range *range = lattice->range;
  uint64_t span = (uint64_t)range->last - (uint64_t)range->first;
  uint64_t offset = (uint64_t)(fraction * ((double)span + 1));
  int64_t n = (int64_t)((uint64_t)range->first + (offset < span ? offset : span));
  return range->domain == PS_PRIMES ? ps_next_prime(n) : n;
}

int64_t ps_lattice_neighbour(const ps_lattice *lattice, int64_t member) {
  uint64_t room_below = (uint64_t)member - (uint64_t)lattice->range->first;
  uint64_t room_above = (uint64_t)lattice->range->last - (uint64_t)member;
  bool down = room_above == 0 || (member > 0 && room_below > 0);
  uint64_t room = down ? room_below : room_above;
  uint64_t wanted = 1 + (uint64_t)(fabs((double)member) * LEAST_RELATIVE_STEP);
  int64_t step = (int64_t)(wanted < room ? wanted : room), below, above;
  bracket(lattice, down ? member - step : member + step, &below, &above);
  return down ? below : above;
}
