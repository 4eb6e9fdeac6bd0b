// In a basis (u, v) along an axis or a rational asymptote, the curve is a polynomial in v whose
// coefficients hold u. Then u is bounded if the coefficients but the last share a factor g(u),
// which must divide a constant; or if the degree is 2, and the discriminant can be a square only
// for small u (Runge's method). For each such u, v is a root of a polynomial that is not 0.
#include "solve/simplify/curve_bounds.h"

#include "number/curves/arithmetic.h"
#include "number/curves/product.h"

enum { MOST_DEGREE = 12 }; // a change of basis takes degree^4 steps
// Quadratic factors are sought up to this size, among those whose value at SAMPLE divides that of
// the polynomial.
enum { SMALL = 8, SAMPLE = 100 };
#define SLICE 1.25       // the ratio of the ends of each range of u in which v is bounded
#define FARTHEST 0x1p200 // no use is made of larger bounds

// The largest size of a root, for coefficients within these ranges whose leading one is whole.
static double root_bound(const ps_interval *c, int degree) {
  double bound = 0;
  for (; degree > 0; degree--) {
    double lead = ps_max(1, ps_absolute(c[degree]).lo), terms = 0;
    if (ps_magnitude(c[degree]) == 0) continue;
    for (int j = 0; j < degree; j++) terms += ps_magnitude(c[j]) > 0;
    for (int j = 0; j < degree; j++) { // beyond this, the leading term outweighs each share
      ps_interval power = {0, ps_up(ps_product_up(terms, ps_magnitude(c[j])) / lead)};
      bound = ps_max(bound, ps_whole_power_preimage(PS_NOT_NEGATIVE, degree - j, power).hi);
    }
    if (!ps_holds(c[degree], 0)) break;
  }
  return floor(bound);
}

// For p(u) = e + k r(u), with |e| <= slack and |k| <= 1. r has the lower degree.
static double solutions_bound(ps_univariate p, double slack, ps_univariate r) {
  ps_interval c[2 * MOST_DEGREE + 1];
  for (int j = 0; j <= p.degree; j++) {
    double more = j <= r.degree ? ps_magnitude(ps_rational_range(r.c[j])) : 0;
    if (j == 0) more = ps_up(more + slack);
    c[j] = ps_rational_range(p.c[j]);
    if (more > 0) c[j] = ps_sum(c[j], (ps_interval){-more, more});
  }
  return root_bound(c, p.degree);
}

static const ps_univariate NOTHING = {-1, NULL};

// Adds factor a b to a sum that has room for it.
static void add_product(ps_arena *arena, ps_univariate sum, int factor, ps_univariate a,
                        ps_univariate b) {
  for (int i = 0; sum.degree >= 0 && i <= a.degree; i++)
    for (int j = 0; j <= b.degree; j++)
      sum.c[i + j] = times_plus(arena, scaled(arena, factor, a.c[i]), b.c[j], sum.c[i + j]);
}

// Bounds the u for which d(u) is a square. With m^2 d = q^2 + r, such a square other than q^2 is at
// least 2 |q| - 1 away from that.
static double square_bound(ps_arena *arena, ps_univariate d) {
  if (d.degree < 2 || d.degree % 2 == 1) return INFINITY;
  if (sign_of(d.c[d.degree]) < 0) return solutions_bound(d, 0, NOTHING);
  int k = d.degree / 2;
  ps_univariate q = ps_univariate_new(arena, k), r = ps_univariate_copy(arena, d);
  if (arena->failed || !ps_big_is_square(arena, d.c[d.degree], &q.c[k])) return INFINITY;
  for (int i = k - 1; i >= 0; i--) {
    ps_rational rest = d.c[k + i];
    for (int j = i + 1; j < k; j++)
      rest =
          ps_rational_difference(arena, rest, ps_rational_product(arena, q.c[j], q.c[k + i - j]));
    q.c[i] = ps_rational_quotient(arena, rest, scaled(arena, 2, q.c[k]));
  }
  ps_big m = ps_clear_denominators(arena, q.c, k + 1);
  for (int i = 0; i <= r.degree; i++) r.c[i] = times(arena, squared(arena, m), r.c[i]);
  add_product(arena, r, -1, q, q);
  r = ps_univariate_trimmed(r);
  if (r.degree < 0 || arena->failed) return INFINITY;
  for (int i = 0; i <= k; i++) q.c[i] = scaled(arena, 2, q.c[i]);
  return ps_max(solutions_bound(q, 1, r), solutions_bound(r, 0, NOTHING));
}

static double bound_u(ps_arena *arena, ps_bivariate p) {
  ps_univariate g = NOTHING, last = ps_bivariate_row(p, 0);
  for (int j = p.z_degree; j > 0 && g.degree != 0; j--)
    g = ps_univariate_gcd(arena, ps_bivariate_row(p, j), g);
  double bound = INFINITY;
  if (g.degree > 0) {
    ps_big n = ps_univariate_eliminant(arena, g, last);
    if (is_zero(n)) return INFINITY; // there may be a whole line of points
    bound = solutions_bound(g, ps_magnitude(ps_rational_range(n)), NOTHING);
  }
  if (p.z_degree != 2) return bound;
  ps_univariate d = ps_univariate_new(arena, 2 * p.y_degree);
  add_product(arena, d, 1, ps_bivariate_row(p, 1), ps_bivariate_row(p, 1));
  add_product(arena, d, -4, ps_bivariate_row(p, 2), last);
  return ps_min(bound, square_bound(arena, ps_univariate_trimmed(d)));
}

static void cover_slice(ps_bivariate p, const ps_basis *basis, ps_interval u, double bounds[2]) {
  ps_interval c[MOST_DEGREE + 1];
  for (int j = 0; j <= p.z_degree; j++) {
    c[j] = ps_just(0);
    for (int i = p.y_degree; i >= 0; i--)
      c[j] = ps_sum(ps_product(c[j], u), ps_rational_range(ps_coefficient(p, i, j)));
  }
  double v = root_bound(c, p.z_degree);
  for (int k = 0; k < 2; k++) {
    ps_interval across = ps_product(u, ps_from_integers(basis->across[k], basis->across[k]));
    ps_interval along =
        ps_product((ps_interval){-v, v}, ps_from_integers(basis->along[k], basis->along[k]));
    bounds[k] = ps_max(bounds[k], ps_magnitude(ps_sum(across, along)));
  }
}

static void try_direction(ps_arena *arena, ps_bivariate curve, ps_pair direction, double best[2]) {
  ps_basis basis = ps_basis_along(arena, direction.y, direction.z);
  ps_bivariate p = ps_bivariate_in_basis(arena, curve, &basis);
  double most = arena->failed ? INFINITY : bound_u(arena, p), bounds[2] = {0, 0};
  if (most > FARTHEST) return;
  for (ps_interval u = {0, 0}; u.lo <= most; u.hi = ps_min(most, floor(SLICE * u.lo))) {
    cover_slice(p, &basis, u, bounds);
    cover_slice(p, &basis, ps_negated(u), bounds);
    if (u.hi == most) break;
    u.lo = u.hi < 0x1p52 ? u.hi + 1 : u.hi;
  }
  for (int k = 0; k < 2; k++) best[k] = ps_min(best[k], floor(bounds[k]));
}

// A factor of f of lower degree: a linear one, or a small quadratic as in y^4 + 4. Else NOTHING.
static ps_univariate find_factor(ps_arena *arena, ps_univariate f) {
  ps_bivariate form = ps_bivariate_new(arena, f.degree, f.degree);
  ps_univariate g = ps_univariate_new(arena, 2), quotient;
  if (arena->failed || f.degree < 2) return NOTHING;
  for (int j = 0; j <= f.degree; j++) form.c[f.degree - j + form.stride * j] = f.c[j];
  ps_pair roots[MOST_DEGREE];
  if (ps_rational_directions(arena, ps_bivariate_trimmed(form), roots) > 0) {
    g.c[0] = ps_integer(-roots[0].z), g.c[1] = ps_integer(roots[0].y);
    return ps_univariate_trimmed(g);
  }
  ps_big sample = ps_univariate_at(arena, f, ps_integer(SAMPLE));
  for (int a = 1; f.degree > 3 && a <= SMALL; a++) {
    for (int b = -SMALL; b <= SMALL; b++) {
      for (int c = -SMALL; c <= SMALL; c++) {
        if (ps_big_residue(sample, (uint64_t)(a * SAMPLE + b) * SAMPLE + c) != 0) continue;
        g.c[0] = ps_integer(c), g.c[1] = ps_integer(b), g.c[2] = ps_integer(a);
        bool primitive = ps_gcd(a, ps_gcd(b, c)) == 1;
        if (primitive && ps_univariate_divide(arena, f, g, &quotient).degree < 0) return g;
      }
    }
  }
  return NOTHING;
}

// If c z = g(y) h(y), a prime z divides one factor, and the other divides c. Of a prime power, the
// other may also hold as much as the two can have in common.
static void try_prime(ps_arena *arena, ps_bivariate p, ps_integer_kind z_kind, double best[2]) {
  if (p.z_degree != 1 || ps_bivariate_row(p, 1).degree != 0) return;
  ps_univariate f = ps_bivariate_row(p, 0), g = find_factor(arena, f), h;
  if (g.degree < 0) return;
  ps_univariate_divide(arena, f, g, &h);
  double c = ps_magnitude(ps_rational_range(ps_coefficient(p, 0, 1)));
  if (z_kind == PS_A_PRIME_POWER) {
    ps_big common = ps_univariate_eliminant(arena, g, h);
    if (is_zero(common)) return;
    c = ps_product_up(c, ps_magnitude(ps_rational_range(common)));
  }
  best[0] = ps_min(best[0], ps_max(solutions_bound(g, c, NOTHING), solutions_bound(h, c, NOTHING)));
  ps_interval y = {-best[0], best[0]}, values = ps_just(0);
  for (int i = f.degree; i >= 0; i--)
    values = ps_sum(ps_product(values, y), ps_rational_range(f.c[i]));
  best[1] = ps_min(best[1], ps_magnitude(values));
}

ps_status ps_bound_curve(ps_poly curve, int y, int z, ps_integer_kind z_kind, double bounds[2]) {
  bounds[0] = bounds[1] = INFINITY;
  if (ps_poly_total_degree(curve) > MOST_DEGREE) return PS_OK;
  ps_arena arena = {0};
  ps_bivariate p = ps_bivariate_new(&arena, ps_poly_degree(curve, y), ps_poly_degree(curve, z));
  if (p.c != NULL) {
    for (const ps_term *term = curve.terms; term < curve.terms + curve.count; term++)
      p.c[term->power[y] + p.stride * term->power[z]] = ps_big_from_wide(&arena, term->coefficient);
    p = ps_bivariate_trimmed(p);
    if (z_kind != PS_AN_INTEGER) try_prime(&arena, p, z_kind, bounds);
    ps_pair directions[MOST_DEGREE + 2] = {{0, 1}, {1, 0}};
    int count = 2 + ps_rational_directions(&arena, p, directions + 2);
    for (int k = 0; k < count && !arena.failed; k++)
      try_direction(&arena, p, directions[k], bounds);
  }
  bool failed = arena.failed;
  ps_arena_free(&arena);
  return failed ? PS_NO_MEMORY : PS_OK;
}
