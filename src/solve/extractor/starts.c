#include "solve/extractor/starts.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "primes/sieve.h"
#include "solve/newton/system.h"

enum { FEW_MEMBERS = 64 };         // even starts soon visit all of these
static const double VARIATION = 3; // times two coordinates' sizes: it reaches past the next fold
static const double NEAREST_SHARE = 1e-7; // of the box: closer roots are smeared into one

ps_status ps_starts_init(ps_starts *starts, const ps_problem *problem, const ps_lattice *lattices,
                         uint64_t seed) {
  int n = problem->unknown_count;
  *starts = (ps_starts){.problem = problem, .lattices = lattices, .random = seed};
  starts->stride = PS_NEW(uint64_t, n);
  starts->position = PS_NEW(uint64_t, PS_SPREAD_COUNT * n);
  if (!starts->stride || !starts->position) return PS_NO_MEMORY;
  int64_t prime = 1;
  for (int j = 0; j < n; j++) {
    prime = ps_next_prime(prime + 1); // square roots of primes are independent over the rationals
    starts->stride[j] = (uint64_t)(fmod(sqrt((double)prime), 1) * 0x1p64) | 1;
  }
  for (int j = 0; j < PS_SPREAD_COUNT * n; j++)
    starts->position[j] = ps_random_bits(&starts->random);
  return PS_OK;
}

void ps_starts_free(ps_starts *starts) {
  free(starts->stride);
  free(starts->position);
}

static ps_coordinate nearest(const ps_starts *starts, int j, double x) {
  const ps_range *range = &starts->problem->ranges[j];
  if (range->domain == PS_REALS) return (ps_coordinate){.real = ps_clamp(x, range->lo, range->hi)};
  return (ps_coordinate){.integer = ps_lattice_nearest(&starts->lattices[j], x)};
}

static ps_coordinate evenly(const ps_starts *starts, int j, double fraction) {
  const ps_range *range = &starts->problem->ranges[j];
  if (range->domain != PS_REALS)
    return (ps_coordinate){.integer = ps_lattice_at(&starts->lattices[j], fraction)};
  return nearest(starts, j, (1 - fraction) * range->lo + fraction * range->hi);
}

// Even in the logarithm of the distance from the range's point nearest to 0, down to `fine`.
static ps_coordinate by_magnitude(const ps_starts *starts, int j, double fraction, double fine) {
  const ps_range *range = &starts->problem->ranges[j];
  if (range->domain != PS_REALS && starts->lattices[j].size < FEW_MEMBERS)
    return evenly(starts, j, fraction);
  double origin = ps_clamp(0, range->lo, range->hi);
  fine = range->domain == PS_REALS ? fine * ps_min(range->hi - range->lo, 1) : 2;
  if (fine == 0) return nearest(starts, j, origin);
  double below = log(origin - range->lo + fine) - log(fine);
  double above = log(range->hi - origin + fine) - log(fine);
  double t = fraction * (below + above) - below;
  return nearest(starts, j, origin + copysign(exp(fabs(t) + log(fine)) - fine, t));
}

void ps_start_at(const ps_starts *starts, const double *x0, ps_coordinate *start) {
  for (int j = 0; j < starts->problem->unknown_count; j++)
    start[j] = x0 != NULL ? nearest(starts, j, x0[j]) : evenly(starts, j, 0.5);
}

void ps_start_next(ps_starts *starts, ps_spread spread, ps_coordinate *start) {
  static const double fineness[] = {1, 1, 1e-1, 1e-2, 1e-3, 1e-5, 1e-10, 1e-100};
  int n = starts->problem->unknown_count;
  uint64_t *position = starts->position + (size_t)spread * n;
  uint64_t choice = spread == PS_EVENLY ? 0 : ps_random_bits(&starts->random);
  bool even = spread == PS_EVENLY || (spread == PS_ON_DIAGONAL && choice & 8);
  for (int j = 0; j < n; j++) {
    position[j] += starts->stride[j];
    double fraction = ps_bits_to_fraction(position[j]);
    // In many dimensions only points whose coordinates are alike have a fair chance.
    if (spread == PS_ON_DIAGONAL)
      fraction = 0.99 * ps_bits_to_fraction(position[0]) + fraction / 101;
    start[j] = even ? evenly(starts, j, fraction)
                    : by_magnitude(starts, j, fraction, fineness[choice & 7]);
  }
}

void ps_start_near(ps_starts *starts, const ps_coordinate *root, ps_coordinate *start) {
  const ps_problem *problem = starts->problem;
  double depth = ps_random(&starts->random),
         share = pow(NEAREST_SHARE, depth * depth * depth * 0.95 + 0.05);
  for (int j = 0; j < problem->unknown_count; j++) {
    const ps_range *range = &problem->ranges[j];
    double x = ps_coordinate_value(problem, root, j);
    double radius = share * ps_min(range->hi - range->lo, 8 * (fabs(x) + 1));
    if (!problem->is_real[j]) radius += 2 * (range->hi - range->lo + 1) / starts->lattices[j].size;
    start[j] =
        nearest(starts, j, x + ps_min(radius, DBL_MAX) * (2 * ps_random(&starts->random) - 1));
  }
}

// The root's other coordinates are the best guide to the size of this one.
static ps_coordinate vary(ps_starts *starts, const ps_coordinate *root, int j, bool upward) {
  const ps_problem *problem = starts->problem;
  const ps_range *range = &problem->ranges[j];
  int other = (int)(ps_random_bits(&starts->random) % problem->unknown_count);
  double x = ps_coordinate_value(problem, root, j);
  double size = VARIATION * (fabs(x) + fabs(ps_coordinate_value(problem, root, other)));
  if (size == 0) return evenly(starts, j, ps_random(&starts->random));
  double room = upward ? range->hi - x : x - range->lo;
  double step = ps_min(ps_min(size, room), DBL_MAX) * fabs(ps_random_component(&starts->random));
  return nearest(starts, j, upward ? x + step : x - step);
}

// Each coordinate has its turn alone, upward and downward. In later rounds others may join it.
void ps_start_varied(ps_starts *starts, const ps_coordinate *root, ps_coordinate *start) {
  uint64_t n = starts->problem->unknown_count, turn = starts->variations++;
  memcpy(start, root, n * sizeof *root);
  start[turn % n] = vary(starts, root, (int)(turn % n), turn / n % 2 == 0);
  while (turn >= 2 * n && ps_random_bits(&starts->random) % 2 == 0) {
    uint64_t choice = ps_random_bits(&starts->random), j = choice / 2 % n;
    start[j] = vary(starts, root, (int)j, choice % 2 == 0);
  }
}
