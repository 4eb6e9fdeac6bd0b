// An unknown exponent under a remainder, as in (3*2^n + 5) % m = 0 or powmod(a, n, m) = r, is a
// discrete logarithm. Its values are a few early ones, and then one class modulo the base's order.
#include "base/memory.h"
#include "expr/function.h"
#include "expr/linear_form.h"
#include "number/curves/arithmetic.h"
#include "number/logarithm.h"
#include "number/modular.h"
#include "solve/complete/discrete/restriction.h"

enum { MOST_CONGRUENCES = 4, MOST_UNKNOWNS = 64 }; // a set of unknowns is a word
enum { LEAST_ORDER = 32 };                         // below it, a scan of every exponent is faster
#define SETUP_COST 6000.0                          // nanoseconds, with factoring at 32 bits
#define USUAL_STEPS 1e5 // the order seldom has a factor past the square of this

// It says that (dividend - r) / modulus is whole, where r is the value that an equation leaves to
// `remainder`, or else 0. The dividend is linear in `power`, whose exponent is linear in the
// unknown.
typedef struct {
  int unknown, condition, remainder, dividend, modulus, power; // nodes, or -1
  uint64_t others;                                             // the unknowns that must be fixed
  bool *varies;                                                // by node: with the unknown
} congruence;

typedef struct {
  ps_worker *worker;
  ps_points search;
  int count;
  congruence congruences[MOST_CONGRUENCES];
  const congruence *best; // for the present cell,
  int other;              // with the narrowest of its others that is free, or -1
} solver;

// Follows sums and multiples down to the one part that varies.
static int varying_part(const ps_tape *tape, const bool *varies, int index) {
  for (;;) {
    ps_node node = tape->nodes[index];
    bool has_two = node.op >= PS_ADD && node.op <= PS_DIVIDE;
    if (node.op == PS_NEGATE || (has_two && !varies[node.b]))
      index = node.a;
    else if (has_two && node.op != PS_DIVIDE && !varies[node.a])
      index = node.b;
    else
      return index;
  }
}

static bool recognise(const ps_tape *tape, ps_constraint constraint, congruence *c) {
  bool is_equation = constraint.relation == PS_EQUAL;
  if (!c->varies[constraint.node] || (!is_equation && constraint.relation != PS_UNEQUAL))
    return false;
  c->condition = constraint.node;
  c->remainder = is_equation ? varying_part(tape, c->varies, constraint.node) : -1;
  ps_node call = tape->nodes[is_equation ? c->remainder : constraint.node];
  if (is_equation && ps_calls(call, PS_FN_powmod))
    c->dividend = c->remainder, c->modulus = call.c;
  else if (is_equation && ps_calls(call, PS_FN_mod))
    c->dividend = call.a, c->modulus = call.b;
  else if (!is_equation && ps_calls(call, PS_FN_divides))
    c->dividend = call.b, c->modulus = call.a;
  else if (!is_equation && ps_calls(call, PS_FN_is_integer))
    c->dividend = call.a, c->modulus = -1;
  else
    return false;
  c->power = varying_part(tape, c->varies, c->dividend);
  ps_node power = tape->nodes[c->power];
  bool is_reduced = ps_calls(power, PS_FN_powmod) && !c->varies[power.c];
  return (power.op == PS_POWER || is_reduced) && (c->modulus < 0 || !c->varies[c->modulus]) &&
         !c->varies[power.a] && varying_part(tape, c->varies, power.b) == c->unknown;
}

static void mark_dependents(const ps_tape *tape, int unknown, bool *varies) {
  for (int i = 0; i < tape->unknown_count; i++) varies[i] = i == unknown;
  ps_tape_mark_dependents(tape, varies);
}

// Takes the congruence that has just been recognised, unless a real unknown is in it.
static void adopt(solver *s, congruence *c) {
  const ps_problem *problem = s->worker->problem;
  bool is_discrete = true;
  c->others = 0;
  for (int i = 0; i < problem->unknown_count; i++) {
    mark_dependents(problem->tape, i, c->varies);
    if (!c->varies[c->condition]) continue;
    is_discrete &= !problem->is_real[i];
    c->others |= (uint64_t)(i != c->unknown) << i;
  }
  mark_dependents(problem->tape, c->unknown, c->varies);
  s->count += is_discrete;
}

static bool has_varying_exponent(const ps_tape *tape) {
  for (const ps_node *node = tape->nodes; node < tape->nodes + tape->node_count; node++)
    if ((node->op == PS_POWER || ps_calls(*node, PS_FN_powmod)) &&
        tape->nodes[node->b].op != PS_CONSTANT)
      return true;
  return false;
}

static void close_solver(void *state) {
  solver *s = state;
  for (int k = 0; k < MOST_CONGRUENCES; k++) free(s->congruences[k].varies);
  ps_points_free(&s->search);
  free(s);
}

static ps_status open_solver(ps_worker *worker, void **state) {
  const ps_tape *tape = worker->problem->tape;
  if (tape->unknown_count > MOST_UNKNOWNS || !has_varying_exponent(tape)) return PS_OK;
  solver *s = *state = PS_NEW(solver, 1);
  if (s == NULL) return PS_NO_MEMORY;
  s->worker = worker, s->search = ps_points_new(&worker->watch);
  for (int i = 0; i < tape->unknown_count; i++) {
    for (int k = 0, marked = -1; k < tape->constraint_count && s->count < MOST_CONGRUENCES; k++) {
      congruence *c = &s->congruences[s->count];
      if (c->varies == NULL) c->varies = PS_NEW(bool, (size_t)tape->node_count);
      if (c->varies == NULL) return PS_NO_MEMORY;
      if (marked != s->count) mark_dependents(tape, c->unknown = i, c->varies), marked = s->count;
      if (recognise(tape, tape->constraints[k], c)) adopt(s, c);
    }
  }
  return PS_OK;
}

static double cost(void *state, const ps_cell *cell) {
  solver *s = state;
  const ps_survey *survey = &s->worker->survey;
  double least = INFINITY;
  for (const congruence *c = s->congruences; c < s->congruences + s->count; c++) {
    double span = (double)ps_side_span(cell->side[c->unknown]);
    double total = SETUP_COST + 2 * PS_LOGARITHM_STEP * ps_min(sqrt(span), USUAL_STEPS);
    int other = -1;
    for (int k = survey->discrete_count - 1; k >= 0; k--)
      if (c->others >> survey->rising[k] & 1)
        other = survey->rising[k], total *= survey->members[other];
    if (span > 0 && total < least) least = total, s->best = c, s->other = other;
  }
  return least;
}

typedef struct {
  ps_rational slope, offset;
} line;

// A node in terms of its one varying part. PS_OUT_OF_RANGE if the rest is not known exactly.
static ps_status read_line(solver *s, int node, int part, line *result) {
  ps_linear_form form = {s->worker->problem->tape, &s->search.arena, s->best->varies,
                         .exact = s->worker->exact};
  ps_status status = ps_linear_form_read(&form, node);
  bool is_line = status == PS_OK && form.count == 1 && form.terms[0].atom == part &&
                 sign_of(form.terms[0].weight) != 0;
  if (is_line) *result = (line){form.terms[0].weight, form.constant};
  ps_linear_form_free(&form);
  return status != PS_OK || is_line ? status : PS_OUT_OF_RANGE;
}

static ps_status read_number(solver *s, int node, ps_rational *value) {
  ps_number number = node < 0 ? ps_exactly(ps_integer(1)) : ps_exact_node(s->worker->exact, node);
  if (number.kind != PS_RATIONAL || sign_of(number.exact) == 0) return PS_OUT_OF_RANGE;
  *value = number.exact;
  return PS_OK;
}

// With the unknown at t past the start of its side: start ratio^t = wanted, modulo m.
typedef struct {
  uint64_t start, ratio, wanted, m;
} progression;

// Makes the congruence say that slope power + offset is a multiple of *modulus, all being whole.
static ps_status read_congruence(solver *s, line *whole, ps_big *modulus) {
  const congruence *c = s->best;
  ps_arena *arena = &s->search.arena;
  line equation = {ps_integer(1), ps_integer(0)}, dividend;
  ps_rational divisor;
  if (c->remainder >= 0) PS_TRY(read_line(s, c->condition, c->remainder, &equation));
  PS_TRY(read_line(s, c->dividend, c->power, &dividend));
  PS_TRY(read_number(s, c->modulus, &divisor));
  ps_rational excess =
      plus(arena, dividend.offset, ps_rational_quotient(arena, equation.offset, equation.slope));
  ps_rational parts[] = {ps_rational_quotient(arena, dividend.slope, divisor),
                         ps_rational_quotient(arena, excess, divisor)};
  *modulus = ps_clear_denominators(arena, parts, 2);
  *whole = (line){parts[0], parts[1]};
  return ps_big_is_small(*modulus) && !arena->failed ? PS_OK : PS_OUT_OF_RANGE;
}

// Only powmod takes a negative exponent to mean the inverse.
static ps_status power_of(uint64_t base, ps_rational exponent, uint64_t m, bool may_invert,
                          uint64_t *power) {
  if (!ps_big_is_small(exponent) ||
      (exponent.small < 0 && !(may_invert && ps_invmod(base, m, &base))))
    return PS_OUT_OF_RANGE;
  *power = ps_powmod(base, ps_word_magnitude(exponent.small), m);
  return PS_OK;
}

static ps_status read_progression(solver *s, int64_t first, progression *p) {
  ps_arena *arena = &s->search.arena;
  ps_node power = s->worker->problem->tape->nodes[s->best->power];
  line whole, exponent;
  ps_big modulus, base, reduced_by = ps_integer(0);
  PS_TRY(read_congruence(s, &whole, &modulus));
  PS_TRY(read_line(s, power.b, s->best->unknown, &exponent));
  PS_TRY(read_number(s, power.a, &base));
  if (power.op == PS_CALL) PS_TRY(read_number(s, power.c, &reduced_by));
  ps_rational least = times_plus(arena, exponent.slope, ps_integer(first), exponent.offset);
  uint64_t m = (uint64_t)modulus.small;
  if (!ps_rational_is_whole(base) || !ps_rational_is_whole(reduced_by) ||
      ps_big_residue(reduced_by, m) != 0)
    return PS_OUT_OF_RANGE;
  *p = (progression){.wanted = ps_submod(0, ps_big_residue(whole.offset, m), m), .m = m};
  PS_TRY(power_of(ps_big_residue(base, m), least, m, power.op == PS_CALL, &p->start));
  p->start = ps_mulmod(p->start, ps_big_residue(whole.slope, m), m);
  return power_of(ps_big_residue(base, m), exponent.slope, m, power.op == PS_CALL, &p->ratio);
}

static ps_status list_value(ps_points *search, ps_side side, uint64_t t) {
  PS_TRY(ps_points_step(search));
  return ps_points_add(search, ps_integer(ps_side_at(side, t)), ps_integer(0));
}

static ps_status list_values(solver *s, ps_side side) {
  ps_points *search = &s->search;
  progression p;
  PS_TRY(read_progression(s, side.lo.integer, &p));
  // The terms gather the factors that the ratio shares with m, and only then repeat.
  uint64_t t = 0, span = ps_side_span(side), common, inverse;
  for (; common = ps_word_gcd(p.start, p.m), ps_word_gcd(p.ratio, p.m / common) > 1; t++) {
    if (p.start == p.wanted) PS_TRY(list_value(search, side, t));
    if (t == span) return PS_OK;
    p.start = ps_mulmod(p.start, p.ratio, p.m);
  }
  if (p.wanted % common != 0) return PS_OK;
  uint64_t m = p.m / common;
  ps_invmod(p.start / common, m, &inverse);
  ps_exponents all;
  ps_status status = ps_word_logarithm(p.ratio % m, ps_mulmod(p.wanted / common, inverse, m), m,
                                       span - t, search->watch, &all);
  search->cost += all.work, search->crowded = status == PS_OUT_OF_RANGE;
  if (status != PS_OK || !all.found) return status;
  uint64_t more = (span - t - all.first) / all.order;
  if (all.order < LEAST_ORDER && more > LEAST_ORDER) return ps_points_decline(search);
  PS_TRY(ps_points_expect(search, (double)more));
  for (uint64_t k = 0; k <= more; k++)
    PS_TRY(list_value(search, side, t + all.first + k * all.order));
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  solver *s = state;
  ps_worker *worker = s->worker;
  if (s->other >= 0) {
    *effect = PS_DISPOSED;
    return ps_worker_split(worker, cell, s->other);
  }
  int i = s->best->unknown;
  PS_TRY(ps_worker_evaluates(worker, worker->survey.cell_cost));
  ps_worker_load(worker, cell);
  PS_TRY(ps_exact_evaluate(worker->exact, worker->point));
  ps_points_start(&s->search, worker->rival);
  s->search.box[0] = ps_extent_of(cell->side[i]);
  return ps_take_values(worker, cell, i, &s->search, list_values(s, cell->side[i]), effect);
}

const ps_technique ps_logarithms_technique = {
    "logarithms",        PS_DISCRETE_CELLS,     PS_BRANCHES,  .rank = 4,
    .open = open_solver, .close = close_solver, .cost = cost, .run = run};
