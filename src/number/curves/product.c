// In a basis where u is the first coordinate, the curve is r(u) + g(u) v (...) = 0. So g(u)
// divides r(u), and with it a constant.
#include "number/curves/product.h"

#include "number/curves/arithmetic.h"
#include "number/curves/conic.h"
#include "number/curves/factorization.h"
#include "number/curves/roots.h"
#include "number/curves/thue.h"

// In nanoseconds.
#define SETUP_COST 800
#define DIVISOR_COST 10 // to see that it gives no u
#define ROOT_COST                                                                                  \
  100 // to solve for u or v by a formula; isolating roots takes ISOLATION times that
#define ISOLATION 30

enum { MOST_PRODUCT_DEGREE = 16 }; // a change of basis takes degree^4 steps

typedef struct {
  ps_points *search;
  ps_basis basis;
  ps_bivariate p;     // in u and v
  ps_univariate g, r; // in u
  ps_int128 u[2], v[2];
  bool lists_u; // and does not solve for v
} product;

static ps_status take_u(const product *q, ps_int128 at) {
  ps_arena *arena = &q->search->scratch;
  ps_big u = ps_big_from_wide(arena, at);
  if (q->lists_u) return ps_points_add(q->search, u, ps_integer(0));
  ps_int128 roots[PS_MOST_DEGREE];
  int count = ps_integer_roots(arena, ps_bivariate_at(arena, q->p, u), q->v[0], q->v[1], roots);
  for (int k = 0; k < count; k++)
    PS_TRY(ps_points_add_in_basis(q->search, &q->basis, u, ps_big_from_wide(arena, roots[k])));
  return PS_OK;
}

// Takes each u with g(u) = value.
static ps_status take_value(const product *q, ps_int128 value) {
  ps_arena *arena = &q->search->scratch;
  const ps_big *g = q->g.c;
  int64_t top;
  if (q->g.degree == 1 && both_small(g[0], g[1]) && value == (int64_t)value &&
      !__builtin_sub_overflow((int64_t)value, g[0].small, &top)) { // the usual case
    int64_t u = top / g[1].small;
    if (u * g[1].small != top || u < q->u[0] || u > q->u[1]) return PS_OK;
    PS_TRY(ps_points_step(q->search));
    return take_u(q, u);
  }
  PS_TRY(ps_points_step(q->search));
  ps_univariate shifted = ps_univariate_copy(arena, q->g);
  if (shifted.degree >= 0) shifted.c[0] = minus(arena, g[0], ps_big_from_wide(arena, value));
  ps_int128 roots[PS_MOST_DEGREE];
  int count = ps_integer_roots(arena, shifted, q->u[0], q->u[1], roots);
  for (int k = 0; k < count; k++) PS_TRY(take_u(q, roots[k]));
  return PS_OK;
}

// Bounds on g over the range of u, by Horner's rule in intervals, cut down to [-n, n].
static bool find_values(const product *q, ps_big n, ps_int128 values[2]) {
  ps_arena *arena = &q->search->arena;
  ps_big ends[2] = {q->g.c[q->g.degree], q->g.c[q->g.degree]};
  for (int i = q->g.degree - 1; i >= 0; i--) {
    ps_big before[2] = {ends[0], ends[1]};
    for (int k = 0; k < (i == q->g.degree - 1 ? 2 : 4); k++) {
      ps_big x = times_plus(arena, before[k / 2], ps_big_from_wide(arena, q->u[k % 2]), q->g.c[i]);
      if (k == 0 || compared(x, ends[0]) < 0) ends[0] = x;
      if (k == 0 || compared(x, ends[1]) > 0) ends[1] = x;
    }
  }
  ps_big least = negated(arena, n);
  return ps_big_to_wide(compared(ends[0], least) < 0 ? least : ends[0], &values[0]) &&
         ps_big_to_wide(compared(ends[1], n) > 0 ? n : ends[1], &values[1]);
}

static double cost_of_roots(int degree) { return ROOT_COST * (degree > 2 ? ISOLATION : degree); }

static double cost_per_divisor(const product *q) {
  double for_v = q->lists_u ? 0 : cost_of_roots(q->p.z_degree);
  if (q->g.degree > 1) return cost_of_roots(q->g.degree);
  return DIVISOR_COST + for_v / ps_rational_value(q->g.c[1]);
}

static ps_status go_through_divisors(const product *q, ps_big n) {
  ps_points *search = q->search;
  ps_int128 values[2];
  if (!find_values(q, n, values)) return ps_points_decline(search);
  ps_int128 limit = -values[0] > values[1] ? -values[0] : values[1];
  double each = cost_per_divisor(q) * ((values[0] < 0) + (values[1] > 0));
  double expected = ps_wide_bits((ps_uint128)limit); // the mean is the logarithm, but few are prime
  ps_big_factors factors;
  PS_TRY(ps_points_factor(search, n, q->g.c, 1, SETUP_COST + each * expected, &factors));
  ps_uint128 *divisors;
  size_t count;
  PS_TRY(
      ps_points_divisors(search, &factors, limit > 0 ? (ps_uint128)limit : 0, &divisors, &count));
  search->cost += each * ps_max(0, (double)count - expected); // too late to turn back
  for (size_t k = 0; k < count; k++) {
    ps_int128 d = (ps_int128)divisors[k];
    if (values[0] <= d && d <= values[1]) PS_TRY(take_value(q, d));
    if (values[0] <= -d && -d <= values[1]) PS_TRY(take_value(q, -d));
  }
  return PS_OK;
}

// A factor of the curve that holds u alone is a set of lines. What is left is a curve again.
static ps_status take_lines(const product *q, ps_univariate factor, ps_bivariate p) {
  ps_points *search = q->search;
  ps_arena *arena = &search->arena;
  ps_bivariate rest = ps_bivariate_new(arena, q->p.y_degree, q->p.z_degree);
  for (int j = 0; j <= rest.z_degree; j++) {
    ps_univariate row;
    ps_univariate_divide(arena, ps_bivariate_row(q->p, j), factor, &row);
    for (int i = 0; i <= row.degree; i++) rest.c[i + rest.stride * j] = row.c[i];
  }
  const int64_t *across = q->basis.across, *along = q->basis.along;
  ps_basis back = {{along[1], -across[1]}, {-along[0], across[0]}};
  rest = ps_bivariate_in_basis(arena, ps_bivariate_trimmed(rest), &back);
  if (arena->failed) return PS_NO_MEMORY;

  search->repeats = true;
  PS_TRY(ps_solve_any_curve(search, rest));
  PS_TRY(ps_points_charge(search, SETUP_COST * p.degree));

  ps_int128 roots[PS_MOST_DEGREE];
  int count = ps_integer_roots(arena, factor, q->u[0], q->u[1], roots);
  for (int k = 0; k < count; k++) PS_TRY(ps_points_add_line(search, &q->basis, roots[k]));
  return PS_OK;
}

// Sets g and r. False if g is constant; it is 0 if v does not occur.
static bool find_factor(product *q, ps_bivariate p, ps_pair direction) {
  ps_arena *arena = &q->search->arena;
  q->basis = ps_basis_along(arena, direction.y, direction.z);
  q->p = ps_bivariate_in_basis(arena, p, &q->basis);
  if (arena->failed) return false;
  q->r = ps_bivariate_row(q->p, 0), q->g = (ps_univariate){-1, NULL};
  for (int j = q->p.z_degree; j > 0 && q->g.degree != 0; j--)
    q->g = ps_univariate_gcd(arena, ps_bivariate_row(q->p, j), q->g);
  return q->g.degree != 0 && !arena->failed &&
         ps_points_ranges_in(q->search, &q->basis, q->u, q->v);
}

static bool form_vanishes(ps_arena *arena, ps_bivariate p, ps_pair at) {
  ps_big value = ps_integer(0), power = ps_integer(1);
  for (int j = p.degree; j >= 0; j--, power = scaled(arena, at.y, power))
    value =
        times_plus(arena, ps_coefficient(p, p.degree - j, j), power, scaled(arena, at.z, value));
  return is_zero(value);
}

static bool try_direction(product *q, ps_bivariate p, ps_pair direction) {
  if (!form_vanishes(&q->search->arena, p, direction) || !find_factor(q, p, direction))
    return false;
  q->search->direction = direction;
  return true;
}

// Times the leading coefficient, a rational root is an integer.
int ps_rational_directions(ps_arena *arena, ps_bivariate p, ps_pair *directions) {
  ps_univariate form = ps_leading_form(arena, p);
  if (form.degree < 1) return 0;
  ps_big lead = form.c[form.degree], power = ps_integer(1);
  form.c[form.degree] = power;
  for (int i = form.degree - 1; i >= 0; i--, power = times(arena, power, lead))
    form.c[i] = times(arena, form.c[i], power);
  ps_int128 roots[PS_MOST_DEGREE], far = (ps_int128)1 << 124, y, z;
  int count = 0, root_count = ps_integer_roots(arena, form, -far, far, roots);
  for (int k = 0; k < root_count; k++)
    if (ps_rational_parts(ps_rational_quotient(arena, ps_big_from_wide(arena, roots[k]), lead), &z,
                          &y) &&
        (ps_wide_magnitude(y) | ps_wide_magnitude(z)) >> 63 == 0)
      directions[count++] = (ps_pair){(int64_t)y, (int64_t)z};
  return count;
}

// u is constant along a rational root of the leading form.
static bool try_rational_roots(product *q, ps_bivariate p) {
  ps_pair directions[PS_MOST_DEGREE];
  int count = ps_rational_directions(&q->search->arena, p, directions);
  for (int k = 0; k < count; k++)
    if (try_direction(q, p, directions[k])) return true;
  return false;
}

ps_status ps_solve_product(ps_points *search, ps_bivariate p) {
  product q = {.search = search};
  ps_pair last = search->direction;
  if (p.degree < 1 || p.degree > MOST_PRODUCT_DEGREE ||
      !(try_direction(&q, p, (ps_pair){0, 1}) || (last.y != 0 && try_direction(&q, p, last)) ||
        try_rational_roots(&q, p)))
    return ps_points_decline(search);
  ps_arena *arena = &search->arena;
  ps_big n = q.g.degree > 0 ? ps_univariate_eliminant(arena, q.g, q.r) : ps_integer(0);
  if (!is_zero(n)) return go_through_divisors(&q, n);
  return take_lines(&q, ps_univariate_gcd(arena, q.g, q.r), p);
}

ps_status ps_solve_first_factor(ps_points *search, ps_bivariate p) {
  product q = {.search = search, .lists_u = true};
  if (p.y_degree > MOST_PRODUCT_DEGREE || !find_factor(&q, p, (ps_pair){0, 1}) || q.g.degree < 1)
    return ps_points_decline(search);
  ps_big n = ps_univariate_eliminant(&search->arena, q.g, q.r);
  return is_zero(n) ? ps_points_decline(search) : go_through_divisors(&q, n);
}

ps_status ps_solve_any_curve(ps_points *search, ps_bivariate p) {
  if (p.degree <= 0) return p.degree == 0 ? PS_OK : ps_points_decline(search);
  ps_curve_solver *const solvers[] = {ps_solve_product, ps_solve_conic, ps_solve_thue};
  double cost = search->cost;
  for (size_t k = 0; k < sizeof solvers / sizeof *solvers; k++) {
    search->cost = cost;
    search->repeats |= search->points.count > 0;
    ps_status status = solvers[k](search, p);
    if (status != PS_OUT_OF_RANGE || search->cost != INFINITY) return status;
  }
  return PS_OUT_OF_RANGE;
}
