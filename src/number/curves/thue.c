// The points s u + t v with s, t >= 1 make up a cone, if u and v are a basis of the plane. On the
// half with t > s, the form is s^n g(t / s). Where g is monotonic and keeps its sign between two
// integers, its least size there bounds s: that is the small search. What remains are intervals
// [k, k + 1] around the roots of g and its slope, and each is a narrower cone. So the cones follow
// the continued fractions of the roots until they leave the box, and every bound is exact.
#include "number/curves/thue.h"

#include "number/curves/arithmetic.h"
#include "number/curves/roots.h"

// In nanoseconds.
#define CONE_COST 150 // for each coefficient squared
#define VALUE_COST 40 // for each s of a small search

enum { REACH_BITS = 80 }; // so that a coordinate times any s that is ever tried fits 128 bits

typedef struct {
  ps_int128 y, z;
} vector;

typedef struct {
  ps_points *search;
  int degree;
  ps_big m;
  ps_big scale, shift[2]; // a vector is `scale` times the point, plus `shift`
  vector reach;           // the box lies within these sizes
} thue;

static vector combined(ps_int128 s, vector u, ps_int128 t, vector v) {
  return (vector){s * u.y + t * v.y, s * u.z + t * v.z};
}

static ps_int128 size_of(ps_int128 n) { return n < 0 ? -n : n; }

// The greatest k with u + k v within reach, or less than 1. The two lie in one quadrant.
static ps_int128 steps_within(const thue *e, vector u, vector v) {
  ps_int128 room_y = e->reach.y - size_of(u.y), room_z = e->reach.z - size_of(u.z);
  if (room_y < size_of(v.y) || room_z < size_of(v.z)) return 0;
  if (v.y == 0 || v.z == 0) return v.y == 0 ? room_z / size_of(v.z) : room_y / size_of(v.y);
  room_y /= size_of(v.y), room_z /= size_of(v.z);
  return room_y < room_z ? room_y : room_z;
}

// Only half the plane is searched, so values of either sign count if the degree is odd.
static bool is_wanted(const thue *e, int sign) {
  return !is_zero(e->m) && sign != 0 && (e->degree % 2 == 1 || sign == sign_of(e->m));
}

static ps_status take_one(const thue *e, vector at) {
  ps_arena *arena = &e->search->scratch;
  ps_big x[] = {ps_big_from_wide(arena, at.y), ps_big_from_wide(arena, at.z)};
  for (int k = 0; k < 2; k++)
    if (!divide_exactly(arena, minus(arena, x[k], e->shift[k]), e->scale, &x[k])) return PS_OK;
  return ps_points_add(e->search, x[0], x[1]);
}

// For a vector where the form has this sign, and the size of m.
static ps_status take(const thue *e, vector at, int sign) {
  if (sign == sign_of(e->m)) PS_TRY(take_one(e, at));
  if (sign == sign_of(e->m) && e->degree % 2 == 1) return PS_OK;
  return take_one(e, (vector){-at.y, -at.z});
}

// The greatest s with s^n |value| <= |m|, for a value other than 0.
static ps_big most_multiple(const thue *e, ps_arena *arena, ps_big value) {
  ps_big ratio = floored(arena, ps_big_abs(arena, e->m), ps_big_abs(arena, value));
  return ps_big_root(arena, ratio, e->degree);
}

// The multiples of a vector at which the form has this value.
static ps_status search_ray(const thue *e, ps_arena *arena, vector u, ps_big value) {
  ps_int128 most = steps_within(e, (vector){0, 0}, u);
  if (most < 1) return PS_OK;
  if (is_zero(e->m) && is_zero(value)) {
    if (!is_zero(e->shift[0]) || !is_zero(e->shift[1]) || (size_of(u.y) | size_of(u.z)) >> 63 != 0)
      return ps_points_decline(e->search);
    ps_basis basis = ps_basis_along(arena, (int64_t)u.y, (int64_t)u.z);
    return ps_points_add_line(e->search, &basis, 0);
  }
  if (!is_wanted(e, sign_of(value))) return PS_OK;
  ps_big s = most_multiple(e, arena, value);
  ps_big reached = times(arena, ps_rational_power(arena, s, (uint64_t)e->degree), value);
  ps_int128 multiple;
  if (!ps_rational_equal(ps_big_abs(arena, reached), ps_big_abs(arena, e->m)) ||
      !ps_big_to_wide(s, &multiple) || multiple > most)
    return PS_OK;
  return take(e, combined(multiple, u, 0, u), sign_of(value));
}

// The points with from < t / s <= to, where g is monotonic and not 0.
static ps_status search_stretch(const thue *e, ps_arena *arena, vector u, vector v, ps_univariate g,
                                ps_int128 from, ps_int128 to) {
  if (from >= to || is_zero(e->m)) return PS_OK;
  ps_big start = ps_univariate_at(arena, g, ps_big_from_wide(arena, from));
  ps_big end = ps_univariate_at(arena, g, ps_big_from_wide(arena, to));
  int sign = sign_of(start), before = compared(start, end);
  if (!is_wanted(e, sign)) return PS_OK;
  ps_int128 most = steps_within(e, (vector){0, 0}, combined(1, u, from, v)), bound;
  if (ps_big_to_wide(most_multiple(e, arena, before == sign ? end : start), &bound) && bound < most)
    most = bound;
  if (most < 1) return PS_OK;

  // With all n + 1 coefficients, the section is the form itself.
  ps_univariate padded = ps_univariate_new(arena, e->degree);
  for (int i = 0; i <= g.degree && i <= padded.degree; i++) padded.c[i] = g.c[i];
  ps_section form;
  ps_section_init(&form, &e->search->scratch, padded, scaled(arena, sign * sign_of(e->m), e->m));
  ps_int128 t = 0, slope = 0;
  for (form.s = 1; form.s <= most; form.s++) {
    PS_TRY(ps_points_step(e->search));
    if (form.s > e->search->budget / VALUE_COST) return ps_points_decline(e->search);
    ps_int128 lo = form.s * from, hi = steps_within(e, combined(form.s, u, 0, u), v), last = t;
    if (hi > form.s * to) hi = form.s * to;
    t = ps_section_crossing(&form, before, lo, hi, t + slope);
    slope = t - last;
    if (t > lo && t <= hi && ps_section_sign(&form, t) == 0)
      PS_TRY(take(e, combined(form.s, u, t, v), sign));
  }
  return PS_OK;
}

static ps_status search_cone(const thue *e, vector u, vector v, ps_univariate g);

// The points with k < t / s <= k + 1.
static ps_status search_interval(const thue *e, ps_arena *arena, vector u, vector v,
                                 ps_univariate g, ps_int128 k) {
  g = ps_univariate_shifted(arena, g, ps_big_from_wide(arena, k));
  g = ps_univariate_shifted(arena, ps_univariate_reversed(arena, g, e->degree), ps_integer(1));
  if (arena->failed) return PS_NO_MEMORY;
  PS_TRY(search_ray(e, arena, combined(1, u, k + 1, v), g.c[0]));
  return search_cone(e, combined(1, u, k + 1, v), combined(1, u, k, v), g);
}

// The points with t > s.
static ps_status search_half(const thue *e, ps_arena *arena, vector u, vector v, ps_univariate g) {
  ps_int128 end = steps_within(e, u, v) + 1, from = 1, *roots = NULL, *turns = NULL;
  if (arena->failed) return PS_NO_MEMORY;
  if (g.degree < 1) return ps_points_decline(e->search);
  int root_count = ps_breaks(arena, g, 1, end, &roots);
  int turn_count =
      is_zero(e->m) ? 0 : ps_breaks(arena, ps_univariate_derivative(arena, g), 1, end, &turns);
  for (int i = 0, j = 0; i < root_count || j < turn_count;) {
    bool is_root = j == turn_count || (i < root_count && roots[i] < turns[j]);
    ps_int128 k = is_root ? roots[i++] : turns[j++];
    if (k < from) continue;
    PS_TRY(search_stretch(e, arena, u, v, g, from, k));
    PS_TRY(search_interval(e, arena, u, v, g, k));
    from = k + 1;
  }
  return search_stretch(e, arena, u, v, g, from, end);
}

// g(x) is the form at u + x v.
static ps_status search_cone(const thue *e, vector u, vector v, ps_univariate g) {
  if (steps_within(e, u, v) < 1) return PS_OK;
  PS_TRY(ps_points_step(e->search));
  ps_arena arena = {0};
  ps_status status =
      search_ray(e, &arena, combined(1, u, 1, v), ps_univariate_at(&arena, g, ps_integer(1)));
  if (status == PS_OK) status = search_half(e, &arena, u, v, g);
  if (status == PS_OK)
    status = search_half(e, &arena, v, u, ps_univariate_reversed(&arena, g, e->degree));
  if (arena.failed) status = PS_NO_MEMORY;
  ps_arena_free(&arena);
  return status;
}

// The small searches are longest where the form is least, which is rarely far below this.
static double cost_of(const thue *e, ps_arena *arena, ps_univariate g) {
  ps_big largest = ps_integer(1);
  for (int i = 0; i <= g.degree; i++)
    if (ps_rational_bits(g.c[i]) > ps_rational_bits(largest)) largest = g.c[i];
  double reach = (double)(e->reach.y < e->reach.z ? e->reach.y : e->reach.z);
  double values = ps_min(ps_rational_value(most_multiple(e, arena, largest)), reach);
  return CONE_COST * (e->degree + 1) * (e->degree + 1) * (2 + log2(1 + reach)) +
         VALUE_COST * 4 * e->degree * values;
}

// False unless p is a form and a constant, about some centre.
static bool recognise(thue *e, ps_bivariate p) {
  ps_arena *arena = &e->search->arena;
  ps_rational constant;
  if (p.degree < 2 || p.degree > PS_MOST_DEGREE ||
      !ps_is_shifted_form(arena, p, e->shift, &constant))
    return false;
  e->scale = ps_clear_denominators(arena, e->shift, 2);
  e->m = times(arena, negated(arena, constant),
               ps_rational_power(arena, e->scale, (uint64_t)p.degree));
  for (int k = 0; k < 2; k++) {
    ps_big reach =
        times_plus(arena, e->scale, ps_points_reach(e->search, k), ps_big_abs(arena, e->shift[k]));
    if (ps_rational_bits(reach) > REACH_BITS) return false;
    ps_big_to_wide(reach, k == 0 ? &e->reach.y : &e->reach.z);
  }
  return true;
}

ps_status ps_solve_thue(ps_points *search, ps_bivariate p) {
  ps_arena *arena = &search->arena;
  thue e = {search, .degree = p.degree};
  if (!recognise(&e, p)) return ps_points_decline(search);
  ps_univariate g = ps_leading_form(arena, p), mirrored = ps_univariate_copy(arena, g);
  if (arena->failed) return PS_NO_MEMORY;
  PS_TRY(ps_points_charge(search, cost_of(&e, arena, g)));
  for (int i = 1; i <= g.degree; i += 2) mirrored.c[i] = negated(arena, g.c[i]);
  if (is_zero(e.m)) PS_TRY(take_one(&e, (vector){0, 0}));
  search->repeats |= is_zero(e.m);
  PS_TRY(search_ray(&e, arena, (vector){1, 0}, g.c[0]));
  PS_TRY(search_ray(&e, arena, (vector){0, 1}, ps_coefficient(p, 0, p.degree)));
  PS_TRY(search_cone(&e, (vector){1, 0}, (vector){0, 1}, g));
  return search_cone(&e, (vector){1, 0}, (vector){0, -1}, mirrored);
}
