// By formula up to degree 2, and past that by the method of Cantor and Zassenhaus.
#include "number/modular_roots.h"

#include "number/modular.h"

typedef struct {
  int degree; // -1 for 0
  uint64_t c[2 * PS_MOST_MODULAR_ROOTS];
} polynomial;

static void trim(polynomial *a) {
  while (a->degree >= 0 && a->c[a->degree] == 0) a->degree--;
}

static void make_monic(polynomial *a, uint64_t p) {
  uint64_t inverse;
  ps_invmod(a->c[a->degree], p, &inverse);
  for (int i = 0; i <= a->degree; i++) a->c[i] = ps_mulmod(a->c[i], inverse, p);
}

// Leaves the remainder in a, and returns the quotient.
static polynomial divide(polynomial *a, const polynomial *monic, uint64_t p) {
  polynomial quotient = {a->degree - monic->degree, {0}};
  for (int k = quotient.degree; k >= 0; k--) {
    uint64_t digit = quotient.c[k] = a->c[k + monic->degree];
    for (int i = 0; i <= monic->degree; i++)
      a->c[k + i] = ps_submod(a->c[k + i], ps_mulmod(digit, monic->c[i], p), p);
  }
  trim(a);
  return quotient;
}

static polynomial product(const polynomial *a, const polynomial *b, const polynomial *monic,
                          uint64_t p) {
  polynomial y = {a->degree < 0 || b->degree < 0 ? -1 : a->degree + b->degree, {0}};
  for (int i = 0; i <= a->degree; i++)
    for (int j = 0; j <= b->degree; j++)
      y.c[i + j] = ps_addmod(y.c[i + j], ps_mulmod(a->c[i], b->c[j], p), p);
  divide(&y, monic, p);
  return y;
}

// The monic gcd of f and (x + shift)^exponent - x^k, for k = 0 or 1.
static polynomial common_factor(polynomial f, uint64_t shift, uint64_t exponent, int k,
                                uint64_t p) {
  polynomial base = {1, {shift, 1}}, g = base;
  for (int bit = ps_word_bits(exponent) - 2; bit >= 0; bit--) {
    g = product(&g, &g, &f, p);
    if (exponent >> bit & 1) g = product(&g, &base, &f, p);
  }
  g.c[k] = ps_submod(g.c[k], 1, p);
  if (g.degree < k) g.degree = k;
  for (trim(&g); g.degree >= 0;) {
    make_monic(&g, p);
    polynomial rest = f;
    divide(&rest, &g, p);
    f = g, g = rest;
  }
  return f;
}

// For a product of distinct x - root. For about half of the roots, root + shift is a square.
static int split(polynomial f, uint64_t p, uint64_t *roots) {
  if (f.degree == 1) roots[0] = ps_submod(0, f.c[0], p);
  for (uint64_t shift = 0; f.degree > 1; shift++) {
    polynomial part = common_factor(f, shift, p / 2, 0, p);
    if (part.degree == 0 || part.degree == f.degree) continue;
    int count = split(divide(&f, &part, p), p, roots);
    return count + split(part, p, roots + count);
  }
  return f.degree;
}

// degree! times the polynomial, from Newton's differences by Horner's rule.
static void interpolate(const ps_int128 *values, int degree, uint64_t p, polynomial *f) {
  uint64_t *c = f->c, scale = 1;
  for (int i = 0; i <= degree; i++) c[i] = ps_wide_residue(values[i], p);
  for (int k = 1; k <= degree; k++)
    for (int i = degree; i >= k; i--) c[i] = ps_submod(c[i], c[i - 1], p);
  for (int k = degree - 1; k >= 0; k--) {
    scale *= (uint64_t)k + 1;
    if (scale > 1) c[k] = ps_mulmod(c[k], scale, p);
    for (int i = k; k > 0 && i < degree; i++)
      c[i] = ps_submod(c[i], ps_mulmod(c[i + 1], (uint64_t)k, p), p);
  }
  f->degree = degree;
  trim(f);
}

int ps_modular_roots(const ps_int128 *values, int degree, uint64_t prime, uint64_t *roots) {
  polynomial f;
  interpolate(values, degree, prime, &f);
  if (f.degree <= 0) return f.degree;
  make_monic(&f, prime);
  if (f.degree == 1) return roots[0] = ps_submod(0, f.c[0], prime), 1;
  if (f.degree > 2) return split(common_factor(f, 0, prime, 1, prime), prime, roots);
  uint64_t middle = ps_submod(0, ps_mulmod(f.c[1], prime / 2 + 1, prime), prime), root;
  if (!ps_sqrtmod(ps_submod(ps_mulmod(middle, middle, prime), f.c[0], prime), prime, &root))
    return 0;
  roots[0] = ps_addmod(middle, root, prime), roots[1] = ps_submod(middle, root, prime);
  return root == 0 ? 1 : 2;
}

// The part of the exponent that is prime to the group's order can be undone.
int ps_modular_radicals(uint64_t exponent, uint64_t value, uint64_t prime, uint64_t *roots) {
  if (value == 0) return roots[0] = 0, 1;
  uint64_t degree = ps_word_gcd(exponent, prime - 1), order = (prime - 1) / degree, undoing;
  if (ps_powmod(value, order, prime) != 1) return 0;
  if (degree > PS_MOST_MODULAR_ROOTS) return -1;
  ps_invmod(exponent / degree % order, order, &undoing);
  ps_int128 values[PS_MOST_MODULAR_ROOTS + 1], power = ps_powmod(value, undoing, prime);
  for (uint64_t x = 0; x <= degree; x++) values[x] = ps_powmod(x, degree, prime) - power;
  return ps_modular_roots(values, (int)degree, prime, roots);
}
