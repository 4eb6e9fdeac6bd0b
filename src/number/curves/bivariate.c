#include "number/curves/bivariate.h"

#include <string.h>

#include "number/curves/arithmetic.h"

ps_bivariate ps_bivariate_new(ps_arena *arena, int y_degree, int z_degree) {
  ps_big *c = new_bigs(arena, (y_degree + 1) * (z_degree + 1));
  if (c == NULL) return (ps_bivariate){-1, -1, -1, 0, NULL};
  return (ps_bivariate){y_degree, z_degree, y_degree + z_degree, y_degree + 1, c};
}

ps_bivariate ps_bivariate_trimmed(ps_bivariate p) {
  ps_bivariate trimmed = {-1, -1, -1, p.stride, p.c};
  for (int j = 0; j <= p.z_degree; j++) {
    int i = ps_bivariate_row(p, j).degree;
    if (i < 0) continue;
    trimmed.z_degree = j;
    if (i > trimmed.y_degree) trimmed.y_degree = i;
    if (i + j > trimmed.degree) trimmed.degree = i + j;
  }
  return trimmed;
}

ps_univariate ps_bivariate_at(ps_arena *arena, ps_bivariate p, ps_big y) {
  ps_univariate in_z = ps_univariate_new(arena, p.z_degree);
  for (int j = 0; j <= in_z.degree; j++)
    in_z.c[j] = ps_univariate_at(arena, ps_bivariate_row(p, j), y);
  return ps_univariate_trimmed(in_z);
}

ps_univariate ps_leading_form(ps_arena *arena, ps_bivariate p) {
  ps_univariate form = ps_univariate_new(arena, p.degree);
  for (int j = 0; j <= form.degree; j++) form.c[j] = ps_coefficient(p, p.degree - j, j);
  return ps_univariate_trimmed(form);
}

static bool is_form_and_constant(ps_bivariate p) {
  for (int j = 0; j <= p.z_degree; j++)
    for (int i = j == 0; i + j < p.degree; i++)
      if (!is_zero(ps_coefficient(p, i, j))) return false;
  return true;
}

// p(z + shift, y): two calls move both coordinates.
static ps_bivariate shifted_and_turned(ps_arena *arena, ps_bivariate p, ps_rational shift) {
  ps_bivariate turned = ps_bivariate_new(arena, p.z_degree, p.y_degree);
  for (int j = 0; j <= turned.y_degree; j++) {
    ps_univariate row = ps_univariate_shifted(arena, ps_bivariate_row(p, j), shift);
    for (int i = 0; i <= row.degree; i++) turned.c[j + turned.stride * i] = row.c[i];
  }
  return ps_bivariate_trimmed(turned);
}

// The terms of the next degree are the form's derivative along the shift. Any two of them that are
// independent give it by Cramer's rule.
static bool find_shift(ps_arena *arena, ps_bivariate p, ps_rational shift[2]) {
  ps_big first[3] = {0};
  for (int j = 0, i = p.degree - 1; i >= 0; j++, i--) {
    ps_big row[] = {scaled(arena, i + 1, ps_coefficient(p, i + 1, j)),
                    scaled(arena, j + 1, ps_coefficient(p, i, j + 1)), ps_coefficient(p, i, j)};
    ps_big determinant = cross(arena, first[0], row[1], first[1], row[0]);
    if (!is_zero(determinant)) {
      shift[0] = ps_rational_quotient(arena, cross(arena, first[2], row[1], first[1], row[2]),
                                      determinant);
      shift[1] = ps_rational_quotient(arena, cross(arena, first[0], row[2], first[2], row[0]),
                                      determinant);
      return true;
    }
    if (is_zero(first[0]) && is_zero(first[1])) memcpy(first, row, sizeof row);
  }
  return false;
}

bool ps_is_shifted_form(ps_arena *arena, ps_bivariate p, ps_rational shift[2],
                        ps_rational *constant) {
  shift[0] = shift[1] = ps_integer(0);
  if (!is_form_and_constant(p)) {
    if (!find_shift(arena, p, shift)) return false;
    for (int k = 0; k < 2 && !arena->failed; k++)
      p = shifted_and_turned(arena, p, negated(arena, shift[k]));
  }
  *constant = ps_coefficient(p, 0, 0);
  return is_form_and_constant(p);
}

// The determinant is 1, so that u = along[1] y - along[0] z.
ps_basis ps_basis_along(ps_arena *arena, int64_t y, int64_t z) {
  if (z == 1 || z == -1) return (ps_basis){{z, 0}, {y, z}};
  if (y == 1 || y == -1) return (ps_basis){{0, -y}, {y, z}};
  ps_big first, second;
  ps_big_bezout(arena, ps_integer(z), ps_integer(-y), &first, &second);
  return (ps_basis){{first.small, second.small}, {y, z}};
}

// p times (a u + b v), in place, given that this keeps it within its bounds.
static void multiply_linearly(ps_arena *arena, ps_bivariate p, int degree, int64_t a, int64_t b) {
  for (int j = degree; j >= 0; j--) {
    for (int i = degree - j; i >= 0; i--) {
      ps_big *c = &p.c[i + p.stride * j];
      *c = plus(arena, i > 0 ? scaled(arena, a, c[-1]) : ps_integer(0),
                j > 0 ? scaled(arena, b, c[-p.stride]) : ps_integer(0));
    }
  }
}

// Horner's rule in z, around the same in y.
ps_bivariate ps_bivariate_in_basis(ps_arena *arena, ps_bivariate p, const ps_basis *basis) {
  const int64_t *across = basis->across, *along = basis->along;
  if (across[0] == 1 && across[1] == 0 && along[0] == 0) return p;
  ps_bivariate total = ps_bivariate_new(arena, p.degree, p.degree);
  for (int j = p.z_degree; j >= 0 && total.c != NULL; j--) {
    ps_univariate row = ps_bivariate_row(p, j);
    if (j < p.z_degree) multiply_linearly(arena, total, p.degree - j, across[1], along[1]);
    if (row.degree < 0) continue;
    ps_bivariate part = ps_bivariate_new(arena, row.degree, row.degree);
    for (int i = row.degree; i >= 0 && part.c != NULL; i--) {
      multiply_linearly(arena, part, row.degree - i, across[0], along[0]);
      part.c[0] = row.c[i];
    }
    for (int v = 0; v <= part.z_degree; v++) {
      for (int u = 0; u + v <= part.z_degree; u++) {
        ps_big *c = &total.c[u + total.stride * v];
        *c = plus(arena, *c, ps_coefficient(part, u, v));
      }
    }
  }
  return ps_bivariate_trimmed(total);
}
