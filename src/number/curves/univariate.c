#include "number/curves/univariate.h"

#include "number/curves/arithmetic.h"

ps_univariate ps_univariate_new(ps_arena *arena, int degree) {
  ps_big *c = degree >= 0 ? new_bigs(arena, degree + 1) : NULL;
  return (ps_univariate){c != NULL ? degree : -1, c};
}

ps_univariate ps_univariate_trimmed(ps_univariate p) {
  while (p.degree >= 0 && is_zero(p.c[p.degree])) p.degree--;
  return p;
}

ps_univariate ps_univariate_copy(ps_arena *arena, ps_univariate p) {
  ps_univariate copy = ps_univariate_new(arena, p.degree);
  for (int i = 0; i <= copy.degree; i++) copy.c[i] = p.c[i];
  return copy;
}

ps_big ps_univariate_at(ps_arena *arena, ps_univariate p, ps_big x) {
  ps_big value = ps_integer(0);
  for (int i = p.degree; i >= 0; i--) value = times_plus(arena, value, x, p.c[i]);
  return value;
}

ps_univariate ps_univariate_derivative(ps_arena *arena, ps_univariate p) {
  ps_univariate slope = ps_univariate_new(arena, p.degree - 1);
  for (int i = 0; i <= slope.degree; i++) slope.c[i] = scaled(arena, i + 1, p.c[i + 1]);
  return slope;
}

ps_univariate ps_univariate_shifted(ps_arena *arena, ps_univariate p, ps_big k) {
  p = ps_univariate_copy(arena, p);
  for (int done = 0; done < p.degree; done++)
    for (int i = p.degree - 1; i >= done; i--) p.c[i] = times_plus(arena, p.c[i + 1], k, p.c[i]);
  return p;
}

ps_univariate ps_univariate_reversed(ps_arena *arena, ps_univariate p, int degree) {
  ps_univariate reversed = ps_univariate_new(arena, degree);
  for (int i = 0; i <= p.degree && i <= reversed.degree; i++) reversed.c[degree - i] = p.c[i];
  return ps_univariate_trimmed(reversed);
}

// Takes factor x^shift b from a, in place.
static void take_multiple(ps_arena *arena, ps_univariate a, ps_rational factor, int shift,
                          ps_univariate b) {
  for (int i = 0; i <= b.degree && i + shift <= a.degree; i++)
    a.c[i + shift] = minus(arena, a.c[i + shift], times(arena, factor, b.c[i]));
}

ps_univariate ps_univariate_divide(ps_arena *arena, ps_univariate a, ps_univariate b,
                                   ps_univariate *quotient) {
  a = ps_univariate_copy(arena, a);
  *quotient = ps_univariate_new(arena, b.degree >= 0 ? a.degree - b.degree : -1);
  if (a.c == NULL) return (ps_univariate){-1, NULL};
  for (int shift = quotient->degree; shift >= 0; shift--) {
    quotient->c[shift] = ps_rational_quotient(arena, a.c[shift + b.degree], b.c[b.degree]);
    take_multiple(arena, a, quotient->c[shift], shift, b);
  }
  if (a.degree >= b.degree) a.degree = b.degree > 0 ? b.degree - 1 : -1;
  return ps_univariate_trimmed(a);
}

ps_big ps_clear_denominators(ps_arena *arena, ps_rational *fractions, int count) {
  ps_big common = ps_integer(1);
  for (int i = 0; i < count; i++)
    if (!ps_rational_is_whole(fractions[i]))
      common =
          times(arena, common, ps_rational_denominator(arena, times(arena, common, fractions[i])));
  for (int i = 0; i < count && !is_one(common); i++)
    fractions[i] = times(arena, common, fractions[i]);
  return common;
}

// With a positive leading coefficient.
static ps_univariate primitive_part(ps_arena *arena, ps_univariate p) {
  p = ps_univariate_copy(arena, p);
  ps_clear_denominators(arena, p.c, p.degree + 1);
  ps_big content = ps_integer(0);
  for (int i = 0; i <= p.degree && !is_one(content); i++)
    content = ps_big_gcd(arena, content, p.c[i]);
  if (p.degree >= 0 && sign_of(p.c[p.degree]) < 0) content = negated(arena, content);
  for (int i = 0; i <= p.degree && !is_one(content); i++) p.c[i] = floored(arena, p.c[i], content);
  return p;
}

ps_univariate ps_univariate_gcd(ps_arena *arena, ps_univariate a, ps_univariate b) {
  while (b.degree >= 0) {
    ps_univariate divisor = primitive_part(arena, b), quotient;
    b = ps_univariate_divide(arena, a, divisor, &quotient);
    a = divisor;
  }
  return primitive_part(arena, a);
}

// Euclid's algorithm gives s with s r = 1 modulo g. If m s has integer coefficients, then by
// Gauss's lemma m is a combination of g and r with integer coefficients.
static ps_big eliminant_by_euclid(ps_arena *arena, ps_univariate g, ps_univariate r) {
  ps_univariate earlier = ps_univariate_new(arena, g.degree), quotient;
  ps_univariate s = ps_univariate_new(arena, g.degree);
  if (s.degree >= 0) s.c[0] = ps_integer(1);
  for (r = ps_univariate_divide(arena, r, g, &quotient); r.degree > 0;) {
    ps_univariate rest = ps_univariate_divide(arena, g, r, &quotient), next = earlier;
    for (int k = 0; k <= quotient.degree; k++) take_multiple(arena, next, quotient.c[k], k, s);
    g = r, r = rest, earlier = s, s = next;
  }
  if (r.degree < 0) return ps_integer(0);
  for (int i = 0; i <= s.degree; i++) s.c[i] = ps_rational_quotient(arena, s.c[i], r.c[0]);
  return ps_clear_denominators(arena, s.c, s.degree + 1);
}

ps_big ps_univariate_eliminant(ps_arena *arena, ps_univariate g, ps_univariate r) {
  if (g.degree != 1) return eliminant_by_euclid(arena, g, r);
  // The numerator of r at the root of g.
  ps_big value = ps_integer(0), scale = ps_integer(1);
  for (int i = r.degree; i >= 0; i--) {
    value = cross(arena, r.c[i], scale, value, g.c[0]);
    if (i > 0) scale = times(arena, scale, g.c[1]);
  }
  return ps_big_abs(arena, value);
}
