// A solution is f times a coprime one for m = N / f^2, and that has W = r Y modulo m for a square
// root r of D. Then (W + r Y) / (m Y) is so near (r + sqrt D) / m, or r / m if D is negative, that
// by Legendre's theorem it is a convergent. Following the convergents to the bound on Y passes
// every unit on the way, so the length of the period does not matter.
#include "number/curves/norm_form.h"

#include "number/curves/arithmetic.h"
#include "number/curves/square_roots.h"

enum { MOST_ROOTS = 1 << 19 }; // which take up to 100 MB on the way
enum { LEAST_D = 5 };          // for Legendre's theorem to hold when N is negative

typedef struct {
  ps_points *search;
  ps_norm_form form;
  ps_big root_of_d;   // rounded down
  ps_big w_scale;     // the caller's W is this times ours,
  bool doubled;       // and half that if this is set
  ps_classes **roots; // [i][j]: modulo what is left of prime i when f holds it j times
} solver;

double ps_norm_form_root_cost(ps_big d, ps_big n, ps_big bound) {
  double step = ps_big_is_small(n) ? 10 : 100;
  return 200 + (sign_of(d) < 0 ? step / 5 * ps_rational_bits(n)
                               : step * (ps_rational_bits(bound) + ps_rational_bits(n) / 2.0));
}

static ps_status take(const solver *s, ps_big f, ps_big w, ps_big y) {
  ps_arena *arena = &s->search->scratch;
  w = times(arena, times(arena, w, f), s->w_scale);
  if (s->doubled && !divide_exactly(arena, w, ps_integer(2), &w)) return PS_OK;
  return s->form.take(s->form.context, w, times(arena, y, f));
}

// Cornacchia's algorithm. A root and its negative lead to the same solutions.
static ps_status follow_definite(const solver *s, ps_big f, ps_big m, ps_big root_of_m, ps_big r) {
  ps_arena *arena = &s->search->scratch;
  if (compared(scaled(arena, 2, r), m) > 0) return PS_OK;
  ps_big earlier = m, y = ps_integer(1), earlier_y = ps_integer(0);
  while (compared(y, root_of_m) <= 0 && !arena->failed) {
    if (compared(r, root_of_m) <= 0 &&
        ps_rational_equal(cross(arena, r, r, s->form.d, squared(arena, y)), m))
      PS_TRY(take(s, f, r, y));
    if (is_zero(r)) break;
    ps_big quotient = floored(arena, earlier, r);
    ps_big rest = minus(arena, earlier, times(arena, quotient, r));
    ps_big next_y = times_plus(arena, quotient, y, earlier_y);
    earlier = r, r = rest, earlier_y = y, y = next_y;
  }
  return PS_OK;
}

// The continued fraction of (p + sqrt D) / q. After k steps, w^2 - D y^2 = (-1)^k q |m|.
static ps_status follow_indefinite(const solver *s, ps_big f, ps_big m, ps_big bound, ps_big p) {
  ps_arena *arena = &s->search->scratch;
  ps_big q = m, earlier_q = floored(arena, minus(arena, s->form.d, squared(arena, p)), m);
  ps_big w = m, earlier_w = negated(arena, p), y = ps_integer(0), earlier_y = ps_integer(1);
  for (int wanted = -sign_of(s->form.n); !arena->failed; wanted = -wanted) {
    ps_big top = plus(arena, plus(arena, p, s->root_of_d), ps_integer(sign_of(q) < 0));
    ps_big a = floored(arena, top, q), next_p = minus(arena, times(arena, a, q), p);
    ps_big next_q = times_plus(arena, a, minus(arena, p, next_p), earlier_q);
    ps_big next_w = times_plus(arena, a, w, earlier_w), next_y = times_plus(arena, a, y, earlier_y);
    p = next_p, earlier_q = q, q = next_q, earlier_w = w, w = next_w, earlier_y = y, y = next_y;
    if (compared(y, bound) > 0) break;
    if (ps_big_is_small(q) && q.small == wanted && sign_of(w) >= 0) PS_TRY(take(s, f, w, y));
  }
  return PS_OK;
}

static ps_status follow_roots(const solver *s, ps_big f, ps_classes roots) {
  ps_arena *arena = &s->search->arena;
  ps_big m = floored(arena, ps_big_abs(arena, s->form.n), squared(arena, f));
  bool definite = sign_of(s->form.d) < 0;
  ps_big limit = definite ? ps_big_root(arena, m, 2) : floored(arena, s->form.bound, f);
  if (is_one(m) && sign_of(s->form.n) > 0) PS_TRY(take(s, f, m, ps_integer(0)));
  for (int k = 0; k < roots.count; k++) {
    for (ps_big r = roots.residues[k]; compared(r, m) < 0;) {
      PS_TRY(ps_points_step(s->search));
      PS_TRY(definite ? follow_definite(s, f, m, limit, r) : follow_indefinite(s, f, m, limit, r));
      if (ps_rational_equal(roots.modulus, m)) break;
      r = plus(arena, r, roots.modulus);
    }
  }
  return PS_OK;
}

// Chooses how often f holds each prime from number i on.
static ps_status choose(const solver *s, int i, ps_big f, ps_classes roots) {
  if (i == s->form.factors.count) return follow_roots(s, f, roots);
  ps_arena *arena = &s->search->arena;
  ps_big_factor factor = s->form.factors.factors[i];
  for (int j = 0; 2 * j <= factor.exponent; j++, f = times(arena, f, factor.prime))
    if (s->roots[i][j].count > 0)
      PS_TRY(choose(s, i + 1, f, ps_common_classes(arena, roots, s->roots[i][j])));
  return PS_OK;
}

// A square that D and N share divides W^2. Left in, it would multiply the number of roots.
static void remove_shared_squares(solver *s) {
  ps_arena *arena = &s->search->arena;
  for (int i = 0; i < s->form.factors.count; i++) {
    ps_big_factor *factor = &s->form.factors.factors[i];
    for (ps_big less; factor->exponent >= 2; factor->exponent -= 2) {
      ps_big square = squared(arena, factor->prime);
      if (!divide_exactly(arena, s->form.d, square, &less)) break;
      s->form.d = less, s->form.n = floored(arena, s->form.n, square);
      s->w_scale = times(arena, s->w_scale, factor->prime);
    }
  }
}

static void double_w(solver *s) {
  ps_big_factors *factors = &s->form.factors;
  int i = 0;
  while (i < factors->count && !ps_rational_equal(factors->factors[i].prime, ps_integer(2))) i++;
  if (i == factors->count) factors->factors[factors->count++] = (ps_big_factor){ps_integer(2), 0};
  factors->factors[i].exponent += 2;
  s->form.d.small *= 4, s->form.n = scaled(&s->search->arena, 4, s->form.n);
  s->doubled = true;
}

ps_status ps_solve_norm_form(ps_points *search, ps_norm_form form) {
  ps_arena *arena = &search->arena;
  solver s = {search, form, .w_scale = ps_integer(1)};
  if (sign_of(form.d) < 0 && sign_of(form.n) < 0) return PS_OK;
  remove_shared_squares(&s);
  if (sign_of(form.n) < 0 && ps_big_is_small(s.form.d) && s.form.d.small < LEAST_D) double_w(&s);
  if (sign_of(form.d) > 0) s.root_of_d = ps_big_root(arena, s.form.d, 2);

  s.roots = ps_arena_take(arena, (size_t)s.form.factors.count * sizeof *s.roots);
  double total = 1;
  for (int i = 0; i < s.form.factors.count && total > 0; i++) {
    ps_big_factor factor = s.form.factors.factors[i];
    ps_classes *roots = ps_arena_take(arena, (size_t)(factor.exponent / 2 + 1) * sizeof *roots);
    if (arena->failed) return PS_NO_MEMORY;
    s.roots[i] = roots;
    int count = 0;
    for (int left = factor.exponent; left >= 0; left -= 2, count += roots++->count)
      PS_TRY(ps_square_roots(arena, s.form.d, factor.prime, left, search->watch, roots));
    total *= count;
  }
  if (total == 0) return PS_OK;
  if (total > MOST_ROOTS) return ps_points_decline(search);
  search->cost +=
      total * ps_norm_form_root_cost(form.d, form.n, form.bound); // too late to turn back
  return choose(&s, 0, ps_integer(1), (ps_classes){ps_integer(1), &(ps_big){0}, 1});
}
