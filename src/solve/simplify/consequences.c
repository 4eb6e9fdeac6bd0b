#include "solve/simplify/consequences.h"

#include "base/memory.h"
#include "expr/arithmetic_facts.h"
#include "expr/function.h"
#include "number/big.h"
#include "number/primality.h"
#include "solve/simplify/curve_bounds.h"
#include "solve/simplify/restatement.h"

// More would slow every later test, and seldom help.
enum { MOST_READ = 48, MOST_EQUATIONS = PS_MAX_VARIABLES, MOST_DERIVED = 200, MOST_NODES = 4000 };
enum { FEW_TERMS = 16 }; // in a longer polynomial, one term hardly outgrows all the others
enum { SETUP_COST = 10000, NODE_COST = 300, CURVE_COST = 30000 }; // nanoseconds

typedef struct {
  ps_writer *w;
  const ps_range *ranges;
  const ps_enclosure *enclosure;
  ps_expander *e;
  ps_poly_ring *ring;
  int *map; // from the given tape to the writer's
  int derived_count;
  ps_poly derived[MOST_DERIVED]; // equations
  double *work;
} deriver;

static bool is_constant(ps_poly a) { return ps_poly_variables(a) == 0; }

static bool has_room(const deriver *d) {
  return d->w->status == PS_OK && d->w->tape->node_count < MOST_NODES;
}

// Like every use of a polynomial, this is void if the ring has failed in making it.
static void require(deriver *d, ps_poly a, ps_relation relation) {
  int nodes[PS_MAX_VARIABLES];
  for (int v = 0; v < d->e->variable_count; v++) nodes[v] = d->map[d->e->variables[v]];
  if (!d->ring->failed && has_room(d))
    ps_write_constraint(d->w, ps_write_poly(d->w, a, nodes), relation);
}

static void require_within(deriver *d, int node, double bound) {
  if (!isfinite(bound) || d->w->status != PS_OK) return;
  int most = ps_write_number(d->w, ps_rational_from_double(ps_writer_arena(d->w), bound));
  int excess =
      ps_write_binary(d->w, PS_SUBTRACT, ps_write_call(d->w, PS_FN_abs, d->map[node]), most);
  ps_write_constraint(d->w, excess, PS_LESS_OR_EQUAL);
}

// Of a whole variable.
static ps_integer_kind kind_of(const deriver *d, int index) {
  ps_node node = d->e->tape->nodes[index];
  if (node.op == PS_UNKNOWN)
    return d->ranges[index].domain == PS_PRIMES ? PS_A_PRIME : PS_AN_INTEGER;
  if (node.op != PS_POWER) return PS_AN_INTEGER;
  ps_interval base = d->enclosure->range[node.a];
  bool is_fixed = base.lo == base.hi && base.lo > 1 && base.lo < 0x1p53;
  bool has_one_prime =
      is_fixed ? ps_word_is_prime_power((uint64_t)base.lo)
               : node.a < d->e->tape->unknown_count && d->ranges[node.a].domain == PS_PRIMES;
  return has_one_prime ? PS_A_PRIME_POWER : PS_AN_INTEGER;
}

// A variable past the expander's last stands for an integer that is not on the tape.
static void bound_curve(deriver *d, ps_poly a, ps_integer_kind spare) {
  unsigned set = ps_poly_variables(a);
  if (d->ring->failed || __builtin_popcount(set) != 2 || d->w->status != PS_OK) return;
  int pair[] = {__builtin_ctz(set), __builtin_ctz(set & (set - 1))};
  ps_integer_kind kinds[2];
  for (int k = 0; k < 2; k++)
    kinds[k] = pair[k] < d->e->variable_count ? kind_of(d, d->e->variables[pair[k]]) : spare;
  int z = !(kinds[0] != PS_AN_INTEGER && ps_poly_degree(a, pair[0]) == 1), y = !z;
  double bounds[2];
  d->w->status = ps_bound_curve(a, pair[y], pair[z], kinds[z], bounds);
  *d->work += CURVE_COST;
  for (int k = 0; k < 2; k++)
    if (pair[k] < d->e->variable_count) require_within(d, d->e->variables[pair[k]], bounds[k == z]);
}

// A product that outgrows the other terms shows it once they are divided by it: x y z = x y + y z
// becomes 1 = 1/z + 1/x.
static void divide_by_leading_term(deriver *d, ps_poly a) {
  const ps_term *lead = a.terms;
  while (ps_poly_total_degree((ps_poly){1, lead}) < ps_poly_total_degree(a)) lead++;
  if (__builtin_popcount(ps_poly_variables((ps_poly){1, lead})) < 2 || a.count > FEW_TERMS) return;
  for (int v = 0; v < d->e->variable_count; v++)
    if (lead->power[v] > 0 && ps_holds(d->enclosure->range[d->e->variables[v]], 0)) return;
  int sum = ps_write_number(d->w, ps_integer(0));
  for (const ps_term *term = a.terms; term < a.terms + a.count && has_room(d); term++) {
    int product = ps_write_number(d->w, ps_big_from_wide(ps_writer_arena(d->w), term->coefficient));
    for (int v = 0; v < d->e->variable_count; v++) {
      if (term->power[v] == lead->power[v]) continue;
      int power = ps_write_number(d->w, ps_integer(term->power[v] - lead->power[v]));
      power = ps_write_binary(d->w, PS_POWER, d->map[d->e->variables[v]], power);
      product = ps_write_binary(d->w, PS_MULTIPLY, product, power);
    }
    sum = ps_write_binary(d->w, PS_ADD, sum, product);
    if (term == a.terms + a.count - 1) ps_write_constraint(d->w, sum, PS_EQUAL);
  }
}

// A quadratic in v has a root only if its discriminant is not negative. The same goes for one that
// is at most 0, if it opens upward. Dropping all variables but one in turn bounds an ellipsoid.
static void project(deriver *d, ps_poly a, ps_relation relation, int kept) {
  for (int v = 0; v < d->e->variable_count; v++) {
    d->ring->failed = false;
    if (v == kept || ps_poly_degree(a, v) != 2) continue;
    ps_poly lead = ps_poly_coefficient(d->ring, a, v, 2);
    bool opens_upward = lead.count == 1 && is_constant(lead) && lead.terms[0].coefficient > 0;
    if (relation != PS_EQUAL && !opens_upward) continue;
    ps_poly shadow = ps_poly_minus_discriminant(d->ring, a, v);
    if (d->ring->failed) continue;
    // The sign of an equation is arbitrary, but its shadow's is not.
    a = shadow, relation = PS_LESS_OR_EQUAL;
    if (__builtin_popcount(ps_poly_variables(a)) <= 1) break;
  }
  d->ring->failed = false;
  if (relation != PS_EQUAL) require(d, a, relation);
}

static void project_on_each(deriver *d, ps_poly a, ps_relation relation) {
  unsigned set = ps_poly_variables(a);
  for (unsigned rest = set; (set & (set - 1)) != 0 && rest != 0; rest &= rest - 1)
    project(d, a, relation, __builtin_ctz(rest));
}

static void add_equation(deriver *d, ps_poly a) {
  ps_poly one = ps_poly_constant(d->ring, 1);
  if (d->ring->failed || a.count == 0 || d->derived_count == MOST_DERIVED || !has_room(d)) return;
  for (int k = 0; k < 2 * d->derived_count; k++)
    if (d->derived[k / 2].count == a.count &&
        ps_poly_cross(d->ring, a, one, k % 2 == 0 ? 1 : -1, d->derived[k / 2], one).count == 0)
      return;
  d->derived[d->derived_count++] = a;
  require(d, a, PS_EQUAL);
  if (ps_has_whole_variables(d->e, d->enclosure, a)) bound_curve(d, a, PS_AN_INTEGER);
  divide_by_leading_term(d, a);
  project_on_each(d, a, PS_EQUAL);
}

// Lower is better: a low degree, and then a constant leading coefficient.
static int difficulty(ps_poly_ring *ring, ps_poly a, int v) {
  int degree = ps_poly_degree(a, v);
  ring->failed = false;
  return degree == 0 ? INT32_MAX
                     : 2 * degree + !is_constant(ps_poly_coefficient(ring, a, v, degree));
}

// Eliminates as many variables as it can, other than `kept`.
static void eliminate_towards(deriver *d, int count, int kept) {
  ps_poly system[MOST_EQUATIONS];
  memcpy(system, d->derived, (size_t)count * sizeof *system);
  while (count > 1) {
    int least = INT32_MAX, pivot = -1, variable = -1;
    for (int k = 0; k < count * d->e->variable_count; k++) {
      int v = k / count, own = v == kept ? INT32_MAX : difficulty(d->ring, system[k % count], v);
      if (own < least) least = own, pivot = k % count, variable = v;
    }
    if (pivot < 0) break;
    ps_poly by = system[pivot];
    system[pivot] = system[--count];
    for (int k = 0; k < count; k++) {
      if (ps_poly_degree(system[k], variable) == 0) continue;
      d->ring->failed = false;
      system[k] = ps_poly_eliminate(d->ring, system[k], by, variable);
      if (count == 1 || __builtin_popcount(ps_poly_variables(system[k])) <= 2)
        add_equation(d, system[k]);
    }
  }
}

// Each whole factor of a product that is a constant other than 0 is at most that in size.
static void bound_factors(deriver *d, int index, double bound) {
  ps_node node = d->e->tape->nodes[index];
  if (node.op == PS_WHOLE_POWER && node.b > 0) {
    bound_factors(d, node.a, bound);
  } else if (node.op == PS_MULTIPLY && has_room(d)) {
    bound_factors(d, node.a, bound);
    if (node.b != node.a) bound_factors(d, node.b, bound);
  } else if (node.op != PS_CONSTANT) {
    require_within(d, index, bound);
  }
}

static void read_products(deriver *d) {
  const ps_tape *tape = d->e->tape;
  for (int i = tape->unknown_count; i < tape->node_count && has_room(d); i++) {
    ps_interval range = d->enclosure->range[i];
    if (tape->nodes[i].op == PS_MULTIPLY && d->enclosure->whole[i] && !tape->optional[i] &&
        !ps_holds(range, 0) && isfinite(ps_width(range)))
      bound_factors(d, i, ps_magnitude(range));
  }
}

// Each fact is a curve: a = k^2 for a square, and a = b k for a multiple of b or a prime quotient.
static void read_fact(deriver *d, ps_constraint constraint) {
  ps_fact fact;
  if (!ps_read_fact(d->e, d->enclosure, constraint, &fact)) return;
  int spare = d->e->variable_count;
  if (spare == PS_MAX_VARIABLES || fact.kind == PS_IS_ZERO) return;
  ps_poly k = ps_poly_monomial(d->ring, spare, 1), one = ps_poly_constant(d->ring, 1);
  ps_poly other = fact.kind == PS_IS_SQUARE ? k : fact.divisor;
  bound_curve(d, ps_poly_cross(d->ring, fact.value, one, -1, other, k),
              fact.kind == PS_IS_PRIME ? PS_A_PRIME : PS_AN_INTEGER);
}

static void derive(deriver *d) {
  const ps_tape *tape = d->e->tape;
  read_products(d);
  for (int c = 0; c < tape->constraint_count && c < MOST_READ; c++) {
    ps_constraint constraint = tape->constraints[c];
    ps_poly top;
    ps_int128 bottom;
    if (constraint.relation == PS_EQUAL) {
      add_equation(d, ps_expander_numerator(d->e, constraint.node));
    } else if (ps_expander_whole_multiple(d->e, constraint.node, &top, &bottom)) {
      require(d, top, constraint.relation);
      if (constraint.relation != PS_UNEQUAL) project_on_each(d, top, constraint.relation);
    }
    read_fact(d, constraint);
  }
  int count = d->derived_count < MOST_EQUATIONS ? d->derived_count : MOST_EQUATIONS;
  for (int v = 0; v < d->e->variable_count; v++) eliminate_towards(d, count, v);
}

static ps_status write_given(ps_consequences *c, const ps_problem *problem, const ps_interval *box,
                             ps_cursor *cursor) {
  const ps_tape *tape = problem->tape;
  ps_writer *w = &c->given;
  *w = ps_writer_new(tape->unknown_count);
  int *map = PS_NEW(int, (size_t)tape->node_count);
  if (map == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->unknown_count && w->status == PS_OK; i++)
    map[i] = box[i].lo < box[i].hi
                 ? i
                 : ps_write_number(w, ps_rational_from_double(ps_writer_arena(w), box[i].lo));
  ps_write_restated(w, tape, map);
  free(map);
  PS_TRY(ps_writer_finish(w));
  return ps_enclosure_init(&c->on_given, w->tape, problem->is_real, cursor);
}

// Adds to `w` the constraints of the enclosure's tape, and what follows from them.
static ps_status extend(ps_writer *w, ps_enclosure *source, const ps_range *ranges,
                        const ps_interval *box, double *work) {
  const ps_tape *tape = source->tape;
  int *map = PS_NEW(int, (size_t)tape->node_count);
  if (map == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->unknown_count; i++) map[i] = i;
  ps_write_nodes(w, tape, map);
  ps_write_constraints(w, tape, map);
  if (ps_enclose(source, box) && ps_enclosure_narrow(source)) {
    deriver d = {w, ranges, source, ps_expander_new(tape), .map = map, .work = work};
    if (d.e != NULL) {
      d.ring = &d.e->ring;
      derive(&d);
      *work += 2.0 * (double)d.ring->arena.total;
    }
    if (d.e == NULL || d.ring->arena.failed) w->status = PS_NO_MEMORY;
    ps_expander_free(d.e);
  }
  free(map);
  return w->status;
}

static ps_status extend_by_reduction(ps_consequences *c, const ps_problem *problem,
                                     const ps_interval *box, ps_cursor *cursor, double *work) {
  PS_TRY(ps_reduce_system(&c->reduction, c->given.tape, problem->is_real));
  const ps_tape *remaining = c->reduction.remaining.tape;
  if (remaining == NULL) return PS_OK;
  ps_enclosure enclosure = {0};
  ps_status status = ps_enclosure_init(&enclosure, remaining, problem->is_real, cursor);
  if (status == PS_OK) status = extend(&c->all, &enclosure, problem->ranges, box, work);
  ps_enclosure_free(&enclosure);
  return status;
}

ps_status ps_derive(ps_consequences *c, const ps_problem *problem, const ps_interval *box,
                    ps_cursor *cursor, double *work) {
  PS_TRY(write_given(c, problem, box, cursor));
  c->all = ps_writer_new(problem->unknown_count);
  PS_TRY(extend(&c->all, &c->on_given, problem->ranges, box, work));
  PS_TRY(extend_by_reduction(c, problem, box, cursor, work));
  PS_TRY(ps_writer_finish(&c->all));
  *work += SETUP_COST + NODE_COST * (double)c->all.tape->node_count;
  return ps_enclosure_init(&c->on_all, c->all.tape, problem->is_real, cursor);
}

void ps_consequences_free(ps_consequences *c) {
  ps_enclosure_free(&c->on_all);
  ps_enclosure_free(&c->on_given);
  ps_tape_free(c->all.tape);
  ps_reduction_free(&c->reduction);
  ps_tape_free(c->given.tape);
}
