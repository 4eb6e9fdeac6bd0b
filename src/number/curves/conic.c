#include "number/curves/conic.h"

#include "number/curves/arithmetic.h"
#include "number/curves/factorization.h"
#include "number/curves/norm_form.h"
#include "number/curves/square_roots.h"

#define SETUP_COST 1000          // nanoseconds, with the square roots modulo the primes
#define POINT_COST 50            // on a parabola
enum { MOST_CLASSES = 1 << 18 }; // on a parabola; more need a modulus of over 100 bits

// For a y^2 + b y z + c z^2 + d y + e z + f with a not 0, X = 2 a y + b z + d has
// X^2 = D z^2 + 2 E z + F. If b and d are even, X is half that.
typedef struct {
  ps_points *search;
  ps_big a, b, d; // X = a y + b z + d
  ps_big big_d, big_e, big_f;
  ps_big k, shift; // of a central conic: W = k X and Y = k z + shift
} conic;

static conic complete_square(ps_points *search, ps_bivariate p) {
  ps_arena *arena = &search->arena;
  ps_big a = ps_coefficient(p, 2, 0), b = ps_coefficient(p, 1, 1), d = ps_coefficient(p, 1, 0);
  ps_big e = ps_coefficient(p, 0, 1), two = ps_integer(2);
  bool halved = ps_big_residue(b, 2) == 0 && ps_big_residue(d, 2) == 0 &&
                (ps_big_residue(a, 2) == 0 || ps_big_residue(e, 2) == 0);
  ps_big multiplier = halved ? a : scaled(arena, 4, a);
  if (halved) b = floored(arena, b, two), d = floored(arena, d, two);
  return (conic){
      search,
      halved ? a : scaled(arena, 2, a),
      b,
      d,
      .big_d = cross(arena, b, b, multiplier, ps_coefficient(p, 0, 2)),
      .big_e = minus(arena, times(arena, b, d), floored(arena, times(arena, multiplier, e), two)),
      .big_f = cross(arena, d, d, multiplier, ps_coefficient(p, 0, 0))};
}

static ps_status take_point(const conic *q, ps_big x, ps_big z) {
  ps_arena *arena = &q->search->scratch;
  ps_big y;
  if (!divide_exactly(arena, minus(arena, x, times_plus(arena, q->b, z, q->d)), q->a, &y))
    return PS_OK;
  return ps_points_add(q->search, y, z);
}

static ps_status take_all_signs(void *context, ps_big w, ps_big y) {
  const conic *q = context;
  ps_arena *arena = &q->search->scratch;
  ps_big x, z;
  if (!divide_exactly(arena, w, q->k, &x)) return PS_OK;
  for (int turn = is_zero(y); turn < 2; turn++, y = negated(arena, y)) {
    if (!divide_exactly(arena, minus(arena, y, q->shift), q->k, &z)) continue;
    PS_TRY(take_point(q, x, z));
    if (!is_zero(x)) PS_TRY(take_point(q, negated(arena, x), z));
  }
  return PS_OK;
}

static ps_big largest_size(ps_arena *arena, const ps_big ends[2]) {
  ps_big below = negated(arena, ends[0]);
  return compared(below, ends[1]) > 0 ? below : ends[1];
}

// With E / D = shift / k, W^2 - D Y^2 = F k^2 - D shift^2.
static ps_status solve_central(conic *q) {
  ps_points *search = q->search;
  ps_arena *arena = &search->arena;
  ps_rational centre = ps_rational_quotient(arena, q->big_e, q->big_d);
  q->k = ps_rational_denominator(arena, centre), q->shift = ps_rational_numerator(arena, centre);
  ps_big ends[2];
  ps_points_range(search, ps_integer(0), q->k, q->shift, ends);
  ps_norm_form form = {
      q->big_d, cross(arena, q->big_f, squared(arena, q->k), q->big_d, squared(arena, q->shift)),
      .bound = largest_size(arena, ends), .take = take_all_signs, .context = q};
  if (is_zero(form.n)) {
    PS_TRY(ps_points_charge(search, SETUP_COST));
    return take_all_signs(q, form.n, form.n);
  }
  double rest = SETUP_COST + 2 * ps_norm_form_root_cost(form.d, form.n, form.bound);
  PS_TRY(ps_points_factor(search, ps_big_abs(arena, form.n), (ps_big[]){q->a, q->big_d}, 2, rest,
                          &form.factors));
  return ps_solve_norm_form(search, form);
}

// Goes through the X of [ends[0], ends[1]] that are in the classes.
static ps_status walk_parabola(const conic *q, ps_classes roots, ps_big slope, const ps_big *ends) {
  ps_arena *arena = &q->search->arena, *scratch = &q->search->scratch;
  for (int k = 0; k < roots.count && compared(ends[0], ends[1]) <= 0; k++) {
    ps_big offset = ps_big_modulo(arena, minus(arena, roots.residues[k], ends[0]), roots.modulus);
    ps_big start = plus(arena, ends[0], offset);
    for (int64_t turns = 0;; turns++) {
      PS_TRY(ps_points_step(q->search));
      ps_big x = times_plus(scratch, ps_integer(turns), roots.modulus, start);
      if (compared(x, ends[1]) > 0) break;
      PS_TRY(
          take_point(q, x, floored(scratch, minus(scratch, squared(scratch, x), q->big_f), slope)));
    }
  }
  return PS_OK;
}

// The values of X that the box allows on each of the two arms, and about their number.
static double find_arms(const conic *q, ps_big slope, ps_big arms[2][2]) {
  ps_arena *arena = &q->search->arena;
  ps_big squares[2], x[2], one = ps_integer(1);
  ps_points_range(q->search, ps_integer(0), slope, q->big_f, squares);
  ps_points_range(q->search, q->a, q->b, q->d, x);
  ps_big least = sign_of(squares[0]) > 0 ? ps_big_root(arena, squares[0], 2) : ps_integer(0);
  ps_big most = sign_of(squares[1]) >= 0 ? ps_big_root(arena, squares[1], 2) : ps_integer(-1);
  arms[0][0] = negated(arena, most), arms[0][1] = negated(arena, is_zero(least) ? one : least);
  arms[1][0] = least, arms[1][1] = most;
  double count = 0;
  for (int k = 0; k < 2; k++) {
    if (compared(arms[k][0], x[0]) < 0) arms[k][0] = x[0];
    if (compared(arms[k][1], x[1]) > 0) arms[k][1] = x[1];
    count += ps_max(0, ps_rational_value(minus(arena, arms[k][1], arms[k][0])) + 1);
  }
  return count;
}

// Each class of X = a u + d that has members becomes a class of scale u + shift.
static void change_variable(ps_arena *arena, ps_classes *classes, ps_big a, ps_big d, ps_big scale,
                            ps_big shift) {
  ps_big common = ps_big_gcd(arena, a, classes->modulus), inverse, rest;
  ps_big period = floored(arena, classes->modulus, common);
  ps_big_invmod(arena, floored(arena, a, common), period, &inverse);
  int kept = 0;
  for (int k = 0; k < classes->count; k++) {
    if (!divide_exactly(arena, minus(arena, classes->residues[k], d), common, &rest)) continue;
    ps_big u = ps_big_modulo(arena, times(arena, rest, inverse), period);
    classes->residues[kept++] = times_plus(arena, scale, u, shift);
  }
  classes->count = kept, classes->modulus = times(arena, period, ps_big_abs(arena, scale));
}

// X is a multiple of some u, plus d. In a basis that starts with u the parabola is upright, and its
// points are the square roots of F modulo 2 E that give a whole u.
static ps_status solve_parabola(const conic *q, ps_bivariate p) {
  ps_points *search = q->search;
  ps_arena *arena = &search->arena;
  ps_big scale = ps_big_gcd(arena, q->a, q->b), slope = scaled(arena, 2, q->big_e), arms[2][2];
  ps_big along[] = {floored(arena, negated(arena, q->b), scale), floored(arena, q->a, scale)};
  if (ps_rational_bits(along[0]) > 63 || ps_rational_bits(along[1]) > 63)
    return ps_points_decline(search);
  ps_basis basis = ps_basis_along(arena, along[0].small, along[1].small);
  conic upright = complete_square(search, ps_bivariate_in_basis(arena, p, &basis));
  if (arena->failed) return PS_NO_MEMORY;

  ps_big modulus = ps_big_abs(arena, scaled(arena, 2, upright.big_e));
  double length = find_arms(q, slope, arms);
  double points = length / ps_rational_value(scale) *
                  fabs(ps_rational_value(upright.a) / ps_rational_value(modulus));
  ps_big_factors factors;
  PS_TRY(
      ps_points_factor(search, modulus, &upright.a, 1, SETUP_COST + POINT_COST * points, &factors));
  ps_classes roots = {ps_integer(1), &(ps_big){0}, 1}, local;
  for (int i = 0; i < factors.count && roots.count > 0; i++) {
    if (roots.count > MOST_CLASSES) return ps_points_decline(search);
    PS_TRY(ps_square_roots(arena, upright.big_f, factors.factors[i].prime,
                           factors.factors[i].exponent, search->watch, &local));
    roots = ps_common_classes(arena, roots, local);
  }
  change_variable(arena, &roots, upright.a, upright.d, scale, q->d);
  PS_TRY(ps_points_expect(search, roots.count * (length / ps_rational_value(roots.modulus))));
  PS_TRY(walk_parabola(q, roots, slope, arms[0]));
  return walk_parabola(q, roots, slope, arms[1]);
}

static ps_status solve_with_y_squared(ps_points *search, ps_bivariate p) {
  conic q = complete_square(search, p);
  if (is_zero(q.big_d) && !is_zero(q.big_e)) return solve_parabola(&q, p);
  if (ps_big_is_square(&search->arena, q.big_d, NULL)) return ps_points_decline(search);
  return solve_central(&q);
}

static void transpose(ps_points *search) {
  ps_extent first = search->box[0];
  search->box[0] = search->box[1], search->box[1] = first;
  for (size_t k = 0; k < search->points.count; k++) {
    ps_pair *point = ps_list_at(&search->points, k);
    *point = (ps_pair){point->z, point->y};
  }
}

static double span_of(ps_points *search, int k) {
  return 1 + ps_rational_value(minus(&search->arena, search->box[k].last, search->box[k].first));
}

// The smaller of the squares' coefficients gives the smaller numbers to factor. On a parabola, z
// should rather be the coordinate that leaves the box first, since only its range is used.
static bool should_square_y(ps_points *search, ps_bivariate p) {
  ps_arena *arena = &search->arena;
  ps_big a = ps_coefficient(p, 2, 0), b = ps_coefficient(p, 1, 1), c = ps_coefficient(p, 0, 2);
  if (is_zero(a) || is_zero(c)) return is_zero(c);
  if (!is_zero(cross(arena, b, b, scaled(arena, 4, a), c)))
    return ps_rational_bits(a) <= ps_rational_bits(c);
  return span_of(search, 1) * fabs(ps_rational_value(b)) <=
         span_of(search, 0) * 2 * fabs(ps_rational_value(a));
}

ps_status ps_solve_conic(ps_points *search, ps_bivariate p) {
  if (p.degree != 2 || (is_zero(ps_coefficient(p, 2, 0)) && is_zero(ps_coefficient(p, 0, 2))))
    return ps_points_decline(search);
  if (should_square_y(search, p)) return solve_with_y_squared(search, p);
  ps_bivariate turned = ps_bivariate_new(&search->arena, 2, 2);
  if (turned.c == NULL) return PS_NO_MEMORY;
  for (int j = 0; j <= 2; j++)
    for (int i = 0; i + j <= 2; i++) turned.c[i + turned.stride * j] = ps_coefficient(p, j, i);
  transpose(search);
  ps_status status = solve_with_y_squared(search, ps_bivariate_trimmed(turned));
  transpose(search);
  return status;
}
