#include "number/curves/square_roots.h"

#include "number/curves/arithmetic.h"
#include "number/modular.h"

static ps_big product_modulo(ps_arena *arena, ps_big a, ps_big b, ps_big m) {
  if (!both_small(a, b) || !ps_big_is_small(m) || (a.small | b.small | (m.small - 1)) < 0)
    return ps_big_modulo(arena, times(arena, a, b), m);
  return ps_integer((int64_t)ps_mulmod((uint64_t)a.small, (uint64_t)b.small, (uint64_t)m.small));
}

// Cipolla's method: if w = t^2 - a is no square, (t + sqrt w)^((p + 1) / 2) is a root of a.
static ps_status big_root(ps_arena *arena, ps_big a, ps_big p, const ps_watch *watch,
                          ps_big *root) {
  ps_big t = ps_integer(0), w, x = ps_integer(1), y = ps_integer(0), s = ps_integer(1);
  do {
    t.small++;
    w = ps_big_modulo(arena, minus(arena, squared(arena, t), a), p);
  } while (ps_big_kronecker(arena, w, p) >= 0 && !arena->failed);
  ps_big n = floored(arena, plus(arena, p, ps_integer(1)), ps_integer(2));
  for (; !is_zero(n) && !arena->failed; n = floored(arena, n, ps_integer(2))) {
    PS_TRY(ps_poll(watch));
    ps_big ws = product_modulo(arena, w, s, p), next;
    if (ps_big_residue(n, 2) == 1) {
      next = ps_big_modulo(arena, times_plus(arena, x, t, times(arena, y, ws)), p);
      y = ps_big_modulo(arena, times_plus(arena, x, s, times(arena, y, t)), p), x = next;
    }
    next = ps_big_modulo(arena, times_plus(arena, t, t, times(arena, s, ws)), p);
    s = product_modulo(arena, scaled(arena, 2, t), s, p), t = next;
  }
  *root = x;
  return PS_OK;
}

// These two take an a that the prime does not divide, and fill in the modulus and one root.
static ps_status odd_roots(ps_arena *arena, ps_big a, ps_big p, int exponent, const ps_watch *watch,
                           ps_classes *roots) {
  ps_big *root = roots->residues;
  if (ps_big_is_small(p)) {
    uint64_t word;
    if (!ps_sqrtmod(ps_big_residue(a, (uint64_t)p.small), (uint64_t)p.small, &word)) return PS_OK;
    *root = ps_integer((int64_t)word);
  } else {
    if (ps_big_kronecker(arena, a, p) < 0) return PS_OK;
    PS_TRY(big_root(arena, a, p, watch, root));
  }
  roots->count = 2, roots->modulus = p;
  ps_big slope; // Hensel's lifting, a digit at a time
  if (exponent > 1) ps_big_invmod(arena, scaled(arena, 2, *root), p, &slope);
  for (int k = 1; k < exponent; k++) {
    roots->modulus = times(arena, roots->modulus, p);
    ps_big miss = minus(arena, a, squared(arena, *root));
    *root = ps_big_modulo(arena, times_plus(arena, miss, slope, *root), roots->modulus);
  }
  return PS_OK;
}

static void even_roots(ps_arena *arena, ps_big a, int exponent, ps_classes *roots) {
  if (ps_big_residue(a, exponent < 3 ? 1U << exponent : 8) != 1) return;
  ps_big *root = roots->residues;
  *root = ps_integer(1), roots->modulus = ps_integer(2), roots->count = exponent > 3 ? 2 : 1;
  for (int k = 3; k <= exponent && exponent > 3;
       k++) { // a root modulo 2^k becomes one of 2^(k + 1)
    roots->modulus = scaled(arena, 2, roots->modulus);
    ps_big miss = minus(arena, squared(arena, *root), a);
    if (k < exponent && !is_zero(ps_big_modulo(arena, miss, scaled(arena, 4, roots->modulus))))
      *root = plus(arena, *root, roots->modulus);
  }
}

ps_status ps_square_roots(ps_arena *arena, ps_big a, ps_big prime, int exponent,
                          const ps_watch *watch, ps_classes *roots) {
  *roots = (ps_classes){ps_integer(1), new_bigs(arena, 2), 0};
  if (roots->residues == NULL) return PS_NO_MEMORY;
  int shared = 0;
  for (ps_big less; shared < exponent && divide_exactly(arena, a, prime, &less); shared++) a = less;
  if (shared == exponent)
    roots->count = 1;
  else if (shared % 2 == 1)
    return PS_OK;
  else if (ps_rational_equal(prime, ps_integer(2)))
    even_roots(arena, a, exponent - shared, roots);
  else
    PS_TRY(odd_roots(arena, a, prime, exponent - shared, watch, roots));
  ps_big scale = ps_rational_power(arena, prime, (uint64_t)(shared + 1) / 2);
  roots->modulus = times(arena, roots->modulus, scale);
  roots->residues[0] = times(arena, roots->residues[0], scale);
  roots->residues[1] = minus(arena, roots->modulus, roots->residues[0]);
  return PS_OK;
}

ps_classes ps_common_classes(ps_arena *arena, ps_classes a, ps_classes b) {
  if (is_one(a.modulus) && a.count == 1) return b;
  if (is_one(b.modulus) && b.count == 1) return a;
  ps_classes both = {times(arena, a.modulus, b.modulus), new_bigs(arena, a.count * b.count), 0};
  ps_big inverse;
  ps_big_invmod(arena, a.modulus, b.modulus, &inverse);
  for (int i = 0; i < a.count && !arena->failed; i++) {
    ps_big start = ps_big_modulo(arena, a.residues[i], b.modulus);
    for (int j = 0; j < b.count; j++) {
      ps_big gap = minus(arena, b.residues[j], start);
      if (sign_of(gap) < 0) gap = plus(arena, gap, b.modulus);
      both.residues[both.count++] = times_plus(
          arena, product_modulo(arena, gap, inverse, b.modulus), a.modulus, a.residues[i]);
    }
  }
  return both;
}
