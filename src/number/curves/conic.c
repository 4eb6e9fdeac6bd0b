#include "number/curves/conic.h"

#include "number/curves/arithmetic.h"
#include "number/curves/factorization.h"
#include "number/curves/norm_form.h"
#include "number/curves/square_roots.h"

#define SETUP_COST 1000          // nanoseconds, with the square roots modulo the primes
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

// X^2 = 2 E z + F, so X is a square root of F modulo 2 E.
static ps_status solve_parabola(const conic *q) {
  ps_points *search = q->search;
  ps_arena *arena = &search->arena;
  ps_big slope = scaled(arena, 2, q->big_e), modulus = ps_big_abs(arena, slope), arms[2][2];
  double length = find_arms(q, slope, arms);
  ps_big_factors factors;
  // About one X in `modulus` is a root, and takes several operations on big numbers.
  double rest = SETUP_COST + 50 * length / ps_rational_value(modulus);
  PS_TRY(ps_points_factor(search, modulus, &q->a, 1, rest, &factors));
  ps_classes roots = {ps_integer(1), &(ps_big){0}, 1}, local;
  for (int i = 0; i < factors.count && roots.count > 0; i++) {
    if (roots.count > MOST_CLASSES) return ps_points_decline(search);
    PS_TRY(ps_square_roots(arena, q->big_f, factors.factors[i].prime, factors.factors[i].exponent,
                           search->watch, &local));
    roots = ps_common_classes(arena, roots, local);
  }
  PS_TRY(ps_points_expect(search, roots.count * (length / ps_rational_value(roots.modulus))));
  PS_TRY(walk_parabola(q, roots, slope, arms[0]));
  return walk_parabola(q, roots, slope, arms[1]);
}

static ps_status solve_with_y_squared(ps_points *search, ps_bivariate p) {
  conic q = complete_square(search, p);
  if (is_zero(q.big_d) && !is_zero(q.big_e)) return solve_parabola(&q);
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

// The smaller of the squares' coefficients, unless it is 0, gives the smaller numbers to factor.
ps_status ps_solve_conic(ps_points *search, ps_bivariate p) {
  ps_big a = ps_coefficient(p, 2, 0), c = ps_coefficient(p, 0, 2);
  if (p.degree != 2 || (is_zero(a) && is_zero(c))) return ps_points_decline(search);
  if (is_zero(c) || (!is_zero(a) && ps_rational_bits(a) <= ps_rational_bits(c)))
    return solve_with_y_squared(search, p);
  ps_bivariate turned = ps_bivariate_new(&search->arena, 2, 2);
  if (turned.c == NULL) return PS_NO_MEMORY;
  for (int j = 0; j <= 2; j++)
    for (int i = 0; i + j <= 2; i++) turned.c[i + turned.stride * j] = ps_coefficient(p, j, i);
  transpose(search);
  ps_status status = solve_with_y_squared(search, turned);
  transpose(search);
  return status;
}
