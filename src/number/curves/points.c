#include "number/curves/points.h"

#include <stdlib.h>

#include "number/curves/arithmetic.h"

enum { MOST_POINTS = 1 << 18 }; // 4 MB, and some tens of milliseconds to check
enum { STEPS_PER_POLL = 256 };  // a step takes from 10 ns to a few microseconds

void ps_points_start(ps_points *search, double budget) {
  ps_arena_empty(&search->arena);
  ps_arena_empty(&search->scratch);
  search->budget = budget, search->cost = 0;
  search->points.count = 0;
  search->box[0] = search->box[1] = (ps_extent){0};
  search->repeats = search->crowded = false;
}

static int compare_pairs(const void *left, const void *right) {
  const ps_pair *a = left, *b = right;
  return a->y != b->y ? (a->y > b->y) - (a->y < b->y) : (a->z > b->z) - (a->z < b->z);
}

ps_status ps_points_finish(ps_points *search, ps_status status) {
  if (search->arena.failed || search->scratch.failed) return PS_NO_MEMORY;
  if (status != PS_OK || !search->repeats || search->points.count < 2) return status;
  ps_pair *points = ps_list_at(&search->points, 0);
  size_t kept = 1;
  qsort(points, search->points.count, sizeof *points, compare_pairs);
  for (size_t k = 1; k < search->points.count; k++)
    if (compare_pairs(&points[k], &points[kept - 1]) != 0) points[kept++] = points[k];
  search->points.count = kept;
  return PS_OK;
}

void ps_points_free(ps_points *search) {
  ps_arena_free(&search->arena);
  ps_arena_free(&search->scratch);
  ps_list_free(&search->points);
}

ps_status ps_points_expect(ps_points *search, double count) {
  search->crowded = count > MOST_POINTS;
  return search->crowded ? PS_OUT_OF_RANGE : PS_OK;
}

ps_status ps_points_step(ps_points *search) {
  if (search->arena.failed || search->scratch.failed) return PS_NO_MEMORY;
  if (search->scratch.used > 0) ps_arena_empty(&search->scratch);
  return ++search->steps % STEPS_PER_POLL == 0 ? ps_poll(search->watch) : PS_OK;
}

ps_status ps_points_add(ps_points *search, ps_big y, ps_big z) {
  ps_big x[] = {y, z};
  for (int k = 0; k < 2; k++) {
    const ps_extent *side = &search->box[k];
    if (compared(x[k], side->first) < 0 || compared(x[k], side->last) > 0) return PS_OK;
    if (side->hidden) x[k] = ps_integer(0), search->repeats = true;
  }
  if (!both_small(x[0], x[1])) return ps_points_decline(search);
  search->crowded = search->points.count == MOST_POINTS;
  if (search->crowded) return PS_OUT_OF_RANGE;
  return ps_list_push(&search->points, &(ps_pair){x[0].small, x[1].small});
}

ps_status ps_points_add_in_basis(ps_points *search, const ps_basis *basis, ps_big u, ps_big v) {
  ps_arena *arena = &search->scratch;
  ps_big x[2];
  for (int k = 0; k < 2; k++)
    x[k] = plus(arena, scaled(arena, basis->across[k], u), scaled(arena, basis->along[k], v));
  return ps_points_add(search, x[0], x[1]);
}

// Narrows the range of v to where coordinate k of the point stays in the box.
static bool clip(ps_points *search, int k, ps_big start, int64_t step, ps_big v[2]) {
  ps_arena *arena = &search->arena;
  ps_extent side = search->box[k];
  ps_big below = minus(arena, start, step >= 0 ? side.first : side.last);
  ps_big above = minus(arena, step >= 0 ? side.last : side.first, start);
  if (step == 0) return sign_of(below) >= 0 && sign_of(above) >= 0;
  ps_big least = negated(arena, floored(arena, below, ps_integer(step)));
  ps_big most = floored(arena, above, ps_integer(step));
  if (compared(least, v[0]) > 0) v[0] = least;
  if (compared(most, v[1]) < 0) v[1] = most;
  return compared(v[0], v[1]) <= 0;
}

ps_status ps_points_add_line(ps_points *search, const ps_basis *basis, ps_int128 at) {
  ps_arena *arena = &search->arena;
  ps_big u = ps_big_from_wide(arena, at), v[2];
  ps_points_range(search, ps_integer(-basis->across[1]), ps_integer(basis->across[0]),
                  ps_integer(0), v);
  for (int k = 0; k < 2; k++)
    if (!clip(search, k, scaled(arena, basis->across[k], u), basis->along[k], v)) return PS_OK;
  bool is_seen = (basis->along[0] != 0 && !search->box[0].hidden) ||
                 (basis->along[1] != 0 && !search->box[1].hidden);
  double count = is_seen ? ps_rational_value(minus(arena, v[1], v[0])) + 1 : 1;
  PS_TRY(ps_points_expect(search, count));
  search->repeats |= search->points.count > 0;
  for (int64_t k = 0; k < (int64_t)count; k++) {
    PS_TRY(ps_points_step(search));
    PS_TRY(ps_points_add_in_basis(search, basis, u, plus(&search->scratch, v[0], ps_integer(k))));
  }
  return PS_OK;
}

ps_big ps_points_reach(ps_points *search, int k) {
  ps_big below = negated(&search->arena, search->box[k].first);
  return compared(below, search->box[k].last) > 0 ? below : search->box[k].last;
}

void ps_points_range(ps_points *search, ps_big a, ps_big b, ps_big c, ps_big ends[2]) {
  for (int end = 0; end < 2; end++) {
    ps_big y = (sign_of(a) > 0) == end ? search->box[0].last : search->box[0].first;
    ps_big z = (sign_of(b) > 0) == end ? search->box[1].last : search->box[1].first;
    ends[end] = times_plus(&search->arena, a, y, times_plus(&search->arena, b, z, c));
  }
}

static bool wide_range(ps_points *search, int64_t a, int64_t b, ps_int128 ends[2]) {
  ps_big exact[2];
  ps_points_range(search, ps_integer(a), ps_integer(b), ps_integer(0), exact);
  for (int end = 0; end < 2; end++) {
    ends[end] = exact[end].small;
    if (!ps_big_is_small(exact[end]) &&
        (ps_rational_bits(exact[end]) > 125 || !ps_big_to_wide(exact[end], &ends[end])))
      return false;
  }
  return true;
}

bool ps_points_ranges_in(ps_points *search, const ps_basis *basis, ps_int128 u[2], ps_int128 v[2]) {
  return wide_range(search, basis->along[1], -basis->along[0], u) &&
         wide_range(search, -basis->across[1], basis->across[0], v);
}
