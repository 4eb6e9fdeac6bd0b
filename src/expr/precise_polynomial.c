#include "expr/precise_polynomial.h"

enum { MAX_DEGREE = 200, MAX_NODES = 4000 }; // one call then takes some milliseconds

// Its coefficients rise. None stands for no polynomial.
typedef struct {
  int degree;
  ps_ball *c;
} polynomial;

typedef struct {
  ps_precision *p;
  double operations;
} expansion;

static polynomial zeros(expansion *e, int degree) {
  e->operations += degree;
  return (polynomial){degree,
                      degree <= MAX_DEGREE
                          ? ps_arena_take(&e->p->arena, (size_t)(degree + 1) * sizeof(ps_ball))
                          : NULL};
}

static polynomial constant(expansion *e, ps_ball value) {
  polynomial a = zeros(e, 0);
  if (a.c != NULL) a.c[0] = value;
  return a;
}

static polynomial sum(expansion *e, polynomial a, polynomial b, bool subtract) {
  polynomial total = a.c != NULL && b.c != NULL
                         ? zeros(e, a.degree > b.degree ? a.degree : b.degree)
                         : (polynomial){0};
  for (int k = 0; total.c != NULL && k <= total.degree; k++) {
    ps_ball x = k <= a.degree ? a.c[k] : (ps_ball){0}, y = k <= b.degree ? b.c[k] : (ps_ball){0};
    total.c[k] = ps_ball_sum(e->p, x, subtract ? ps_ball_negated(y) : y);
  }
  return total;
}

static polynomial product(expansion *e, polynomial a, polynomial b) {
  polynomial total = a.c != NULL && b.c != NULL ? zeros(e, a.degree + b.degree) : (polynomial){0};
  for (int i = 0; total.c != NULL && i <= a.degree; i++)
    for (int k = 0; !ps_ball_is_zero(a.c[i]) && k <= b.degree; k++) {
      if (ps_ball_is_zero(b.c[k])) continue;
      total.c[i + k] = ps_ball_sum(e->p, total.c[i + k], ps_ball_product(e->p, a.c[i], b.c[k]));
      e->operations += 2;
    }
  return total;
}

static polynomial power(expansion *e, polynomial a, int n) {
  if (n <= 1) return n == 1 ? a : constant(e, ps_ball_integer(e->p, 1));
  polynomial half = power(e, a, n / 2), square = product(e, half, half);
  return n % 2 == 1 ? product(e, square, a) : square;
}

static polynomial expand(expansion *e, ps_node node, const polynomial *all) {
  switch (node.op) {
  case PS_UNKNOWN: {
    polynomial x = zeros(e, 1);
    if (x.c != NULL) x.c[1] = ps_ball_integer(e->p, 1);
    return x;
  }
  case PS_ADD:
  case PS_SUBTRACT: return sum(e, all[node.a], all[node.b], node.op == PS_SUBTRACT);
  case PS_NEGATE: return sum(e, zeros(e, 0), all[node.a], true);
  case PS_MULTIPLY: return product(e, all[node.a], all[node.b]);
  case PS_WHOLE_POWER: return power(e, all[node.a], node.b);
  case PS_DIVIDE:
    if (all[node.b].c == NULL || all[node.b].degree > 0) return (polynomial){0};
    return product(e, all[node.a],
                   constant(e, ps_ball_quotient(e->p, ps_ball_integer(e->p, 1), all[node.b].c[0])));
  default: return (polynomial){0};
  }
}

// Shifts the polynomial to the middle of x by Horner's rule, and sums its derivative there.
static ps_ball slopes_over(expansion *e, polynomial a, ps_ball x) {
  ps_ball middle = ps_ball_middle(x), offset = {.radius = x.radius}, total = {0};
  int terms = 0;
  for (int k = 1; k <= a.degree; k++) terms += !ps_ball_is_zero(a.c[k]);
  if (a.degree > 8 * terms) return PS_UNKNOWN_BALL; // so few terms cannot cancel much
  for (int from = 0; from < a.degree; from++)
    for (int k = a.degree - 1; k >= from; k--)
      a.c[k] = ps_ball_sum(e->p, a.c[k], ps_ball_product(e->p, a.c[k + 1], middle));
  for (int k = a.degree; k >= 1; k--)
    total = ps_ball_sum(e->p, ps_ball_product(e->p, total, offset),
                        ps_ball_product(e->p, a.c[k], ps_ball_integer(e->p, k)));
  e->operations += a.degree * (a.degree + 3);
  return total;
}

ps_ball ps_polynomial_slopes(ps_precision *p, const ps_tape *tape, const bool *varies,
                             const ps_ball *value, int root, double *operations) {
  expansion e = {p, 0};
  polynomial *all =
      root < MAX_NODES ? ps_arena_take(&p->arena, (size_t)(root + 1) * sizeof *all) : NULL;
  ps_ball x = PS_UNKNOWN_BALL;
  for (int i = 0; all != NULL && i <= root; i++) {
    all[i] = varies[i] ? expand(&e, tape->nodes[i], all) : constant(&e, value[i]);
    if (varies[i] && i < tape->unknown_count) x = value[i];
  }
  ps_ball slopes =
      all != NULL && all[root].c != NULL ? slopes_over(&e, all[root], x) : PS_UNKNOWN_BALL;
  *operations += e.operations;
  return slopes;
}
