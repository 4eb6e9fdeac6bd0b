// A condition can be a curve with a hidden coordinate k: is_square(a) says a = k^2, and each of
// divides(b, a), a % b = 0, is_integer(a / b) and lcm(b, c) = a says a = b k. The curve's points
// list the values of its last unknown.
#include "base/memory.h"
#include "expr/function.h"
#include "number/curves/arithmetic.h"
#include "number/curves/product.h"
#include "solve/complete/discrete/restriction.h"
#include "solve/complete/technique.h"

enum { MOST_CONDITIONS = 8 }; // each cell looks at all of them
#define USUAL_COST 2e4        // nanoseconds for a curve, with factoring at 50 bits

typedef struct {
  ps_polynomial *polynomial; // in discrete unknowns and whole constants
  ps_int128 denominator;
} quotient;

typedef struct {
  quotient a, b;    // b has no polynomial if a must be a square
  ps_rational rest; // that a leaves
} condition;

typedef struct {
  ps_worker *worker;
  ps_points search;
  int count;
  condition conditions[MOST_CONDITIONS];
  const condition *best; // for the present cell,
  int y, other;          // with its last unknown, and the narrowest other free one or -1
} lister;

// The nodes of a, of b or -1, and the remainder.
static bool recognise(const ps_tape *tape, ps_constraint constraint, int *a, int *b,
                      ps_rational *rest) {
  ps_node node = tape->nodes[constraint.node];
  *rest = ps_integer(0);
  if (node.op == PS_SUBTRACT && tape->nodes[node.b].op == PS_CONSTANT) {
    ps_number number = tape->constants[tape->nodes[node.b].a].number;
    if (constraint.relation != PS_EQUAL || number.kind != PS_RATIONAL) return false;
    *rest = number.exact, node = tape->nodes[node.a];
  }
  if (node.op != PS_CALL || !ps_rational_is_whole(*rest)) return false;
  *a = node.a, *b = node.b;
  if (constraint.relation != PS_UNEQUAL)
    return constraint.relation == PS_EQUAL && node.function == PS_FN_mod;
  if (node.function == PS_FN_divides) *a = node.b, *b = node.a;
  if (node.function != PS_FN_is_integer)
    return node.function == PS_FN_divides || node.function == PS_FN_is_square;
  *a = tape->nodes[node.a].a, *b = tape->nodes[node.a].b;
  return tape->nodes[node.a].op == PS_DIVIDE;
}

// Leaves the polynomial NULL if the node is none of the right kind.
static ps_status expand(const ps_problem *problem, int root, quotient *q) {
  const ps_tape *tape = problem->tape;
  PS_TRY(ps_expand_node(tape, root, &q->polynomial, &q->denominator));
  for (int v = 0; q->polynomial != NULL && v < q->polynomial->variable_count; v++) {
    int index = q->polynomial->variables[v];
    ps_node node = tape->nodes[index];
    const ps_number *number = node.op == PS_CONSTANT ? &tape->constants[node.a].number : NULL;
    if (number != NULL ? number->kind == PS_RATIONAL && ps_rational_is_whole(number->exact)
                       : node.op == PS_UNKNOWN && !problem->is_real[index])
      continue;
    free(q->polynomial);
    q->polynomial = NULL;
  }
  return PS_OK;
}

static void close_lister(void *state) {
  lister *l = state;
  for (int k = 0; k < MOST_CONDITIONS; k++) {
    free(l->conditions[k].a.polynomial);
    free(l->conditions[k].b.polynomial);
  }
  ps_points_free(&l->search);
  free(l);
}

// The lister is made for the first condition.
static ps_status add_condition(ps_worker *worker, void **state, int a, int b, ps_rational rest) {
  lister *l = *state != NULL ? *state : (*state = PS_NEW(lister, 1));
  if (l == NULL) return PS_NO_MEMORY;
  if (l->count == MOST_CONDITIONS) return PS_OK;
  l->worker = worker, l->search = ps_points_new(&worker->watch);
  condition *c = &l->conditions[l->count];
  c->rest = rest;
  PS_TRY(expand(worker->problem, a, &c->a));
  if (b >= 0) PS_TRY(expand(worker->problem, b, &c->b));
  if (c->a.polynomial != NULL && (b < 0 || c->b.polynomial != NULL)) return l->count++, PS_OK;
  free(c->a.polynomial);
  free(c->b.polynomial);
  *c = (condition){0};
  return PS_OK;
}

// Each argument of an lcm divides what that equals. Longer lists are nested in the first.
static ps_status add_divisors(ps_worker *worker, void **state, int lcm, int multiple) {
  const ps_node *nodes = worker->problem->tape->nodes;
  if (!ps_calls(nodes[lcm], PS_FN_lcm)) return PS_OK;
  for (; ps_calls(nodes[lcm], PS_FN_lcm); lcm = nodes[lcm].a)
    PS_TRY(add_condition(worker, state, multiple, nodes[lcm].b, ps_integer(0)));
  return add_condition(worker, state, multiple, lcm, ps_integer(0));
}

static ps_status open_lister(ps_worker *worker, void **state) {
  const ps_tape *tape = worker->problem->tape;
  for (int i = 0; i < tape->constraint_count; i++) {
    int a, b;
    ps_rational rest;
    ps_node node = tape->nodes[tape->constraints[i].node];
    if (recognise(tape, tape->constraints[i], &a, &b, &rest))
      PS_TRY(add_condition(worker, state, a, b, rest));
    if (i >= tape->equation_count || node.op != PS_SUBTRACT) continue;
    PS_TRY(add_divisors(worker, state, node.a, node.b));
    PS_TRY(add_divisors(worker, state, node.b, node.a));
  }
  return PS_OK;
}

static int degree_in(const ps_polynomial *polynomial, int unknown) {
  unsigned set = polynomial != NULL ? ps_variable_of(polynomial, unknown) : 0;
  if (set == 0) return 0;
  return ps_poly_degree((ps_poly){polynomial->term_count, polynomial->terms}, __builtin_ctz(set));
}

static double cost(void *state, const ps_cell *cell) {
  (void)cell;
  lister *l = state;
  const ps_survey *s = &l->worker->survey;
  double least = INFINITY;
  for (const condition *c = l->conditions; c < l->conditions + l->count; c++) {
    int y = -1, other = -1;
    double total = USUAL_COST;
    for (int k = s->discrete_count - 1; k >= 0 && total < l->worker->rival; k--) {
      int i = s->rising[k], in_a = degree_in(c->a.polynomial, i),
          in_b = degree_in(c->b.polynomial, i);
      if (y < 0 && (c->b.polynomial != NULL ? in_b > 0 : in_a == 2))
        y = i;
      else if (in_a + in_b > 0)
        other = i, total *= s->members[i];
    }
    if (y >= 0 && total < ps_min(least, l->worker->rival))
      least = total, l->best = c, l->y = y, l->other = other;
  }
  return least;
}

// The numerator as a polynomial in y, times `factor`.
static ps_univariate in_last_unknown(lister *l, quotient q, ps_int128 factor) {
  const ps_tape *tape = l->worker->problem->tape;
  ps_arena *arena = &l->search.arena;
  ps_rational values[PS_MAX_VARIABLES];
  for (int v = 0; v < q.polynomial->variable_count; v++) {
    int node = q.polynomial->variables[v];
    values[v] = node < tape->unknown_count ? ps_integer(l->worker->point[node].integer)
                                           : tape->constants[tape->nodes[node].a].number.exact;
  }
  ps_bivariate p = ps_restrict(arena, q.polynomial, values, ps_variable_of(q.polynomial, l->y), 0);
  for (int i = 0; i <= p.y_degree; i++)
    p.c[i] = times(arena, p.c[i], ps_big_from_wide(arena, factor));
  return (ps_univariate){p.y_degree, p.c};
}

static ps_status list_values(lister *l) {
  const condition *c = l->best;
  ps_points *search = &l->search;
  ps_arena *arena = &search->arena;
  bool is_square = c->b.polynomial == NULL;
  ps_int128 scale = is_square ? 1 : c->b.denominator;
  ps_big denominator = ps_big_from_wide(arena, c->a.denominator);
  ps_univariate a = in_last_unknown(l, c->a, scale), b = {-1, NULL};
  if (!is_square) b = in_last_unknown(l, c->b, c->a.denominator);
  ps_bivariate p = ps_bivariate_new(arena, 1 + (a.degree > b.degree ? a.degree : b.degree), 2);
  if (arena->failed) return PS_NO_MEMORY;
  for (int i = 0; i <= a.degree; i++) p.c[i] = a.c[i];
  for (int i = 0; i <= b.degree; i++) p.c[i + p.stride] = b.c[i]; // k has either sign
  p.c[0] = minus(arena, p.c[0],
                 times(arena, c->rest, times(arena, denominator, ps_big_from_wide(arena, scale))));
  if (!is_square) return ps_solve_first_factor(search, ps_bivariate_trimmed(p));

  p.c[2 * p.stride] = negated(arena, denominator);
  p = ps_bivariate_trimmed(p);
  ps_big reach = ps_points_reach(search, 0), most = ps_integer(0);
  for (int i = a.degree; i >= 0; i--)
    most = times_plus(arena, most, reach, ps_big_abs(arena, a.c[i]));
  search->box[1] = (ps_extent){ps_integer(0), ps_big_root(arena, most, 2), .hidden = true};
  return ps_solve_any_curve(search, p);
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  lister *l = state;
  ps_worker *worker = l->worker;
  if (l->other >= 0) {
    *effect = PS_DISPOSED;
    return ps_worker_split(worker, cell, l->other);
  }
  PS_TRY(ps_worker_evaluates(worker, worker->survey.cell_cost));
  ps_worker_load(worker, cell);
  ps_points_start(&l->search, worker->rival);
  l->search.box[0] = ps_extent_of(cell->side[l->y]);
  return ps_take_values(worker, cell, l->y, &l->search, list_values(l), effect);
}

const ps_technique ps_conditions_technique = {
    "conditions",        PS_DISCRETE_CELLS,     PS_BRANCHES,  .rank = 3,
    .open = open_lister, .close = close_lister, .cost = cost, .run = run};
