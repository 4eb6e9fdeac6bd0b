#include "solve/simplify/simplify.h"

#include "base/memory.h"
#include "expr/function.h"
#include "primes/sieve.h"
#include "solve/simplify/discrete_choice.h"

struct ps_simplified {
  const ps_problem *original;
  ps_problem problem;
  ps_range *ranges;
  ps_substitution substitution;
  ps_writer constraints;

  // A tape with one constraint for each defined unknown, whose node is the definition.
  ps_writer definitions;
  int *defined; // by constraint of that tape
  ps_cursor cursor;
  ps_enclosure enclosure;
  ps_exact *exact;
  ps_interval *box;
  uint64_t
      *words; // by node, if the definitions are polynomials with whole coefficients of one word
};

static bool is_word_arithmetic(const ps_tape *tape) {
  for (const ps_node *node = tape->nodes; node < tape->nodes + tape->node_count; node++) {
    if (node->op == PS_DIVIDE || node->op == PS_POWER || node->op == PS_CALL) return false;
    if (node->op != PS_CONSTANT) continue;
    ps_number number = tape->constants[node->a].number;
    if (number.kind != PS_RATIONAL || number.exact.fraction != NULL) return false;
  }
  return true;
}

static ps_status write_definitions(ps_simplified *s, int *map, const ps_watch *watch) {
  const ps_problem *problem = s->original;
  ps_writer *w = &s->definitions;
  *w = ps_writer_new(problem->unknown_count);
  ps_write_nodes(w, s->substitution.writer.tape, map);
  for (int i = 0, count = 0; i < problem->unknown_count; i++) {
    s->ranges[i] = problem->ranges[i];
    s->box[i] = ps_from_integers(s->ranges[i].first, s->ranges[i].last);
    if (s->substitution.definitions[i] < 0) continue;
    ps_write_constraint(w, map[s->substitution.definitions[i]], PS_UNEQUAL);
    s->defined[count++] = i;
    s->ranges[i].last = s->ranges[i].first, s->ranges[i].hi = s->ranges[i].lo;
  }
  PS_TRY(ps_writer_finish(w));
  bool in_words = is_word_arithmetic(w->tape);
  if (in_words)
    s->words = PS_NEW(uint64_t, (size_t)w->tape->node_count);
  else
    s->exact = ps_exact_new(w->tape, problem->is_real, &s->cursor, watch);
  if (s->words == NULL && s->exact == NULL) return PS_NO_MEMORY;
  ps_enclosure_free(&s->enclosure);
  return ps_enclosure_init(&s->enclosure, w->tape, problem->is_real, &s->cursor);
}

// Leaves out what the box implies. A definition that may be undefined always keeps a constraint.
static void confine(ps_simplified *s, int k, int node, bool enclosed) {
  ps_writer *w = &s->constraints;
  const ps_range *range = &s->original->ranges[s->defined[k]];
  int own = s->definitions.tape->constraints[k].node;
  ps_interval values = enclosed ? s->enclosure.range[own] : PS_ALL_REALS;
  if (values.lo < ps_from_integers(range->first, range->first).hi) {
    int first = ps_write_number(w, ps_integer(range->first));
    ps_write_constraint(w, ps_write_binary(w, PS_SUBTRACT, first, node), PS_LESS_OR_EQUAL);
  }
  if (values.hi > ps_from_integers(range->last, range->last).lo) {
    int last = ps_write_number(w, ps_integer(range->last));
    ps_write_constraint(w, ps_write_binary(w, PS_SUBTRACT, node, last), PS_LESS_OR_EQUAL);
  }
  if (range->domain == PS_PRIMES)
    ps_write_constraint(w, ps_write_call(w, PS_FN_is_prime, node), PS_UNEQUAL);
  else if (!s->enclosure.whole[own] || (s->enclosure.trouble & PS_DOMAIN_EDGE))
    ps_write_constraint(w, ps_write_call(w, PS_FN_is_integer, node), PS_UNEQUAL);
}

static bool is_vacuous(const ps_tape *tape, ps_constraint constraint) {
  ps_node node = tape->nodes[constraint.node];
  return constraint.relation == PS_EQUAL && node.op == PS_CONSTANT &&
         ps_number_is(tape->constants[node.a].number, 0);
}

static ps_status write_constraints(ps_simplified *s, int *map) {
  const ps_substitution *substitution = &s->substitution;
  ps_writer *w = &s->constraints;
  *w = ps_writer_new(s->original->unknown_count);
  ps_write_nodes(w, substitution->writer.tape, map);
  for (int c = 0; c < s->original->tape->constraint_count; c++) {
    ps_constraint constraint = substitution->constraints[c];
    if (constraint.node >= 0 && !is_vacuous(substitution->writer.tape, constraint))
      ps_write_constraint(w, map[constraint.node], constraint.relation);
  }
  bool enclosed = ps_enclose(&s->enclosure, s->box);
  for (int k = 0; k < substitution->defined_count; k++)
    confine(s, k, map[substitution->definitions[s->defined[k]]], enclosed);
  PS_TRY(ps_writer_finish(w));
  s->problem = *s->original;
  s->problem.ranges = s->ranges;
  s->problem.tape = w->tape;
  s->problem.equation_count = w->tape->equation_count;
  return s->cursor.status;
}

static void pin(const ps_simplified *s, ps_cell *cell) {
  for (int k = 0; k < s->substitution.defined_count; k++)
    cell->side[s->defined[k]].hi = cell->side[s->defined[k]].lo;
}

static ps_status simplify(ps_simplified *s, ps_list *cells, const ps_watch *watch) {
  const ps_problem *problem = s->original;
  size_t n = (size_t)problem->unknown_count;
  PS_TRY(ps_enclosure_init(&s->enclosure, problem->tape, problem->is_real, &s->cursor));
  PS_TRY(ps_substitute_discrete(&s->substitution, problem, cells, &s->enclosure));
  if (s->substitution.defined_count == 0) return PS_OK;
  s->ranges = PS_NEW(ps_range, n);
  s->defined = PS_NEW(int, n);
  s->box = PS_NEW(ps_interval, n);
  int *map = PS_NEW(int, (size_t)s->substitution.writer.tape->node_count);
  ps_status status = s->ranges && s->defined && s->box && map ? PS_OK : PS_NO_MEMORY;
  for (int i = 0; status == PS_OK && i < problem->unknown_count; i++) map[i] = i;
  if (status == PS_OK) status = write_definitions(s, map, watch);
  if (status == PS_OK) status = write_constraints(s, map);
  for (size_t k = 0; status == PS_OK && k < cells->count; k++) pin(s, ps_list_at(cells, k));
  free(map);
  return status;
}

static bool may_gain(const ps_problem *problem) {
  return ps_is_discrete(problem) && problem->callback == NULL && problem->equation_count > 0 &&
         problem->unknown_count > 1 && problem->tape->node_count < PS_MOST_REWRITTEN &&
         !ps_goes_without(problem, "substitution");
}

ps_status ps_simplify(const ps_problem *problem, ps_list *cells, const ps_watch *watch,
                      ps_simplified **simplified) {
  *simplified = NULL;
  if (!may_gain(problem)) return PS_OK;
  ps_simplified *s = PS_NEW(ps_simplified, 1);
  if (s == NULL) return PS_NO_MEMORY;
  s->original = problem;
  ps_cursor_open(&s->cursor, problem->primes, watch);
  ps_status status = simplify(s, cells, watch);
  if (status == PS_OK && s->substitution.defined_count > 0)
    *simplified = s;
  else
    ps_simplified_free(s);
  return status;
}

void ps_simplified_free(ps_simplified *s) {
  if (s == NULL) return;
  ps_exact_free(s->exact);
  ps_enclosure_free(&s->enclosure);
  ps_cursor_close(&s->cursor);
  ps_tape_free(s->constraints.tape);
  ps_tape_free(s->definitions.tape);
  ps_substitution_free(&s->substitution);
  void *arrays[] = {s->ranges, s->defined, s->box, s->words, s};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) free(arrays[k]);
}

const ps_problem *ps_simplified_problem(const ps_simplified *s) { return &s->problem; }

// A definition's value is known to fit a word, so arithmetic modulo 2^64 gives it.
static void evaluate_in_words(const ps_tape *tape, const ps_coordinate *x, uint64_t *words) {
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    uint64_t value = 1;
    switch (node.op) {
    case PS_UNKNOWN: value = (uint64_t)x[i].integer; break;
    case PS_CONSTANT: value = (uint64_t)tape->constants[node.a].number.exact.small; break;
    case PS_ADD: value = words[node.a] + words[node.b]; break;
    case PS_SUBTRACT: value = words[node.a] - words[node.b]; break;
    case PS_MULTIPLY: value = words[node.a] * words[node.b]; break;
    case PS_NEGATE: value = -words[node.a]; break;
    default:
      for (uint64_t base = words[node.a]; node.b > 0; node.b /= 2, base *= base)
        if (node.b % 2 == 1) value *= base;
    }
    words[i] = value;
  }
}

ps_status ps_restore_point(ps_simplified *s, ps_coordinate *x, bool *known) {
  const ps_tape *tape = s->definitions.tape;
  *known = true;
  if (s->words != NULL) {
    evaluate_in_words(tape, x, s->words);
    for (int k = 0; k < tape->constraint_count; k++)
      x[s->defined[k]].integer = (int64_t)s->words[tape->constraints[k].node];
    return PS_OK;
  }
  for (int attempt = 0; attempt < 2 && (attempt == 0 || !*known); attempt++) {
    PS_TRY((attempt == 0 ? ps_exact_evaluate : ps_exact_evaluate_fully)(s->exact, x));
    *known = true;
    for (int k = 0; k < tape->constraint_count && *known; k++) {
      ps_number value = ps_exact_node(s->exact, tape->constraints[k].node);
      *known = value.kind == PS_RATIONAL && value.exact.fraction == NULL;
      if (*known) x[s->defined[k]].integer = value.exact.small;
    }
  }
  return PS_OK;
}

void ps_restore_tightly(ps_simplified *s, ps_cell *cell) {
  const ps_tape *tape = s->definitions.tape;
  for (int i = 0; i < tape->unknown_count; i++) s->box[i] = ps_side_range(cell->side[i], false);
  bool enclosed = ps_enclose(&s->enclosure, s->box);
  for (int k = 0; k < tape->constraint_count; k++) {
    const ps_range *range = &s->original->ranges[s->defined[k]];
    ps_interval values = enclosed ? s->enclosure.range[tape->constraints[k].node] : PS_ALL_REALS;
    int64_t first = range->first, last = range->last;
    if (fabs(values.lo) < 0x1p63 && (int64_t)values.lo > first) first = (int64_t)values.lo;
    if (fabs(values.hi) < 0x1p63 && (int64_t)values.hi < last) last = (int64_t)values.hi;
    if (range->domain == PS_PRIMES && first <= last)
      first = ps_next_prime(first), last = ps_previous_prime(last);
    if (first > last) first = last = range->first; // the cell holds no solution
    cell->side[s->defined[k]] = ps_discrete_side(first, last);
  }
}

void ps_restore_cell(const ps_simplified *s, ps_cell *cell) {
  for (int k = 0; k < s->substitution.defined_count; k++) {
    const ps_range *range = &s->original->ranges[s->defined[k]];
    cell->side[s->defined[k]] = ps_discrete_side(range->first, range->last);
  }
}
