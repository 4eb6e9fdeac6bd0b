#include "expr/poly_ring.h"

#include <string.h>

enum { MOST_ELIMINATED_DEGREE = 24 }; // past it the terms would be too many anyway

// Coefficients stay well inside 128 bits, so that they can be negated and divided freely.
static bool in_range(ps_int128 a) { return a < (ps_int128)1 << 126 && a > -((ps_int128)1 << 126); }

void ps_poly_collect(ps_poly_ring *ring, ps_term term) {
  for (int i = 0; i < ring->pending_count; i++) {
    ps_term *like = &ring->pending[i];
    if (memcmp(like->power, term.power, sizeof term.power) != 0) continue;
    like->coefficient += term.coefficient;
    ring->failed |= !in_range(like->coefficient);
    if (like->coefficient == 0 || ring->failed) *like = ring->pending[--ring->pending_count];
    return;
  }
  ring->failed |= ring->pending_count == PS_MAX_TERMS;
  if (!ring->failed && term.coefficient != 0) ring->pending[ring->pending_count++] = term;
}

ps_poly ps_poly_collected(ps_poly_ring *ring) {
  int count = ring->pending_count;
  size_t bytes = (size_t)count * sizeof(ps_term);
  ps_term *terms = ring->failed ? NULL : ps_arena_take(&ring->arena, bytes);
  ring->pending_count = 0;
  ring->failed |= terms == NULL;
  return terms == NULL ? (ps_poly){0} : (ps_poly){count, memcpy(terms, ring->pending, bytes)};
}

ps_poly ps_poly_constant(ps_poly_ring *ring, ps_int128 value) {
  ps_poly_collect(ring, (ps_term){value, {0}});
  return ps_poly_collected(ring);
}

ps_poly ps_poly_monomial(ps_poly_ring *ring, int variable, int power) {
  ps_term term = {1, {0}};
  term.power[variable] = (uint8_t)power;
  ps_poly_collect(ring, term);
  return ps_poly_collected(ring);
}

static void collect_product(ps_poly_ring *ring, ps_poly a, ps_poly b, int sign) {
  for (int i = 0; i < a.count; i++) {
    for (int j = 0; j < b.count && !ring->failed; j++) {
      ps_term term = a.terms[i];
      ps_int128 factor = sign * b.terms[j].coefficient;
      bool overflows = fabs((double)term.coefficient * (double)factor) > 0x1p125;
      for (int v = 0; v < PS_MAX_VARIABLES; v++) {
        term.power[v] += b.terms[j].power[v];
        overflows |= term.power[v] < b.terms[j].power[v];
      }
      ring->failed |= overflows;
      if (ring->failed) return;
      term.coefficient *= factor;
      ps_poly_collect(ring, term);
    }
  }
}

ps_poly ps_poly_cross(ps_poly_ring *ring, ps_poly a, ps_poly b, int sign, ps_poly c, ps_poly d) {
  collect_product(ring, a, b, 1);
  collect_product(ring, c, d, sign);
  return ps_poly_collected(ring);
}

ps_poly ps_poly_product(ps_poly_ring *ring, ps_poly a, ps_poly b) {
  collect_product(ring, a, b, 1);
  return ps_poly_collected(ring);
}

ps_poly ps_poly_power(ps_poly_ring *ring, ps_poly a, int n) {
  if (n <= 1) return n == 1 ? a : ps_poly_constant(ring, 1);
  ps_poly half = ps_poly_power(ring, a, n / 2), square = ps_poly_product(ring, half, half);
  return n % 2 == 1 ? ps_poly_product(ring, square, a) : square;
}

ps_int128 ps_poly_content(ps_poly a, ps_int128 common) {
  for (int i = 0; i < a.count && common != 1; i++) common = ps_gcd(a.terms[i].coefficient, common);
  return common;
}

ps_poly ps_poly_divided(ps_poly_ring *ring, ps_poly a, ps_int128 divisor) {
  if (divisor == 0 || divisor == 1) return a;
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    term.coefficient /= divisor;
    ps_poly_collect(ring, term);
  }
  return ps_poly_collected(ring);
}

int ps_poly_degree(ps_poly a, int variable) {
  int degree = 0;
  for (int i = 0; i < a.count; i++)
    if (a.terms[i].power[variable] > degree) degree = a.terms[i].power[variable];
  return degree;
}

int ps_poly_total_degree(ps_poly a) {
  int most = 0;
  for (int i = 0; i < a.count; i++) {
    int degree = 0;
    for (int v = 0; v < PS_MAX_VARIABLES; v++) degree += a.terms[i].power[v];
    if (degree > most) most = degree;
  }
  return most;
}

unsigned ps_poly_variables(ps_poly a) {
  unsigned set = 0;
  for (int i = 0; i < a.count; i++)
    for (int v = 0; v < PS_MAX_VARIABLES; v++) set |= (unsigned)(a.terms[i].power[v] > 0) << v;
  return set;
}

ps_poly ps_poly_coefficient(ps_poly_ring *ring, ps_poly a, int variable, int power) {
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    term.power[variable] = 0;
    if (a.terms[i].power[variable] == power) ps_poly_collect(ring, term);
  }
  return ps_poly_collected(ring);
}

ps_poly ps_poly_substitute(ps_poly_ring *ring, ps_poly a, int variable, ps_poly top,
                           ps_poly bottom) {
  int degree = ps_poly_degree(a, variable);
  ps_poly total = ps_poly_coefficient(ring, a, variable, degree), scale = ps_poly_constant(ring, 1);
  while (degree-- > 0) { // by Horner's rule
    scale = ps_poly_product(ring, scale, bottom);
    total =
        ps_poly_cross(ring, total, top, 1, ps_poly_coefficient(ring, a, variable, degree), scale);
  }
  return total;
}

ps_poly ps_poly_minus_discriminant(ps_poly_ring *ring, ps_poly a, int v) {
  ps_poly b = ps_poly_coefficient(ring, a, v, 1), c = ps_poly_coefficient(ring, a, v, 0);
  a = ps_poly_product(ring, ps_poly_coefficient(ring, a, v, 2), ps_poly_constant(ring, 4));
  a = ps_poly_cross(ring, a, c, -1, b, b);
  return ps_poly_divided(ring, a, ps_poly_content(a, 0));
}

ps_poly ps_poly_eliminate(ps_poly_ring *ring, ps_poly a, ps_poly b, int v) {
  ring->failed |= ps_poly_degree(a, v) > MOST_ELIMINATED_DEGREE;
  for (int n = ps_poly_degree(b, v); n > 0 && !ring->failed; n = ps_poly_degree(b, v)) {
    ps_poly lead = ps_poly_coefficient(ring, b, v, n);
    if (n == 1) {
      ps_poly rest = ps_poly_divided(ring, ps_poly_coefficient(ring, b, v, 0), -1);
      a = ps_poly_substitute(ring, a, v, rest, lead);
    }
    for (int m = ps_poly_degree(a, v); m >= n; m = ps_poly_degree(a, v)) {
      ps_poly factor = ps_poly_coefficient(ring, a, v, m);
      factor = ps_poly_product(ring, factor, ps_poly_monomial(ring, v, m - n));
      a = ps_poly_cross(ring, lead, a, -1, factor, b);
    }
    ps_poly remainder = ps_poly_divided(ring, a, ps_poly_content(a, 0));
    a = b, b = remainder;
  }
  return ring->failed ? (ps_poly){0} : b;
}
