#include "expr/exact.h"

#include <string.h>

#include "base/memory.h"
#include "expr/operation.h"
#include "expr/sharpen.h"

// A first try keeps numbers this short. Longer ones leave an interval and a residue, which settle
// nearly every non-solution.
enum { QUICK_BITS = 256 };
enum { NODES_PER_POLL = 4096 }; // of short numbers: under a millisecond

struct ps_exact {
  const ps_tape *tape;
  ps_cursor *cursor;
  const ps_watch *watch;
  ps_arithmetic arithmetic;
  bool *is_real;
  ps_number *numbers;
  ps_reducer reducer;
  uint8_t *caveats; // of each node; kept only once there is one
  bool any_caveat;
  int caveat; // of the node at hand
};

enum { MAY_BE_UNDEFINED = 1, RESTS_ON_BPSW = 2 };

ps_exact *ps_exact_new(const ps_tape *tape, const bool *is_real, ps_cursor *cursor,
                       const ps_watch *watch) {
  ps_exact *exact = PS_NEW(ps_exact, 1);
  if (exact == NULL) return NULL;
  *exact = (ps_exact){.tape = tape,
                      .cursor = cursor,
                      .watch = watch,
                      .is_real = PS_NEW(bool, (size_t)tape->unknown_count),
                      .numbers = PS_NEW(ps_number, (size_t)tape->node_count),
                      .caveats = PS_NEW(uint8_t, (size_t)tape->node_count)};
  exact->reducer = (ps_reducer){tape, exact->numbers, PS_NEW(bool, (size_t)tape->node_count)};
  if (exact->is_real == NULL || exact->numbers == NULL || exact->caveats == NULL ||
      exact->reducer.seen == NULL) {
    ps_exact_free(exact);
    return NULL;
  }
  memcpy(exact->is_real, is_real, (size_t)tape->unknown_count * sizeof *is_real);
  return exact;
}

void ps_exact_free(ps_exact *exact) {
  if (exact == NULL) return;
  ps_arena_free(&exact->arithmetic.arena);
  free(exact->is_real);
  free(exact->numbers);
  free(exact->caveats);
  free(exact->reducer.seen);
  free(exact);
}

// The usual case, without the calls: integers that fit a word.
static bool word_arithmetic(ps_node node, const ps_number *a, const ps_number *b, int64_t *result) {
  if (a->kind != PS_RATIONAL || b->kind != PS_RATIONAL || a->exact.fraction != NULL ||
      b->exact.fraction != NULL)
    return false;
  int64_t x = a->exact.small, y = b->exact.small;
  switch (node.op) {
  case PS_ADD: return !__builtin_add_overflow(x, y, result);
  case PS_SUBTRACT: return !__builtin_sub_overflow(x, y, result);
  case PS_MULTIPLY: return !__builtin_mul_overflow(x, y, result);
  case PS_WHOLE_POWER: return node.b == 2 && !__builtin_mul_overflow(x, x, result);
  default: return false;
  }
}

static int caveats_of(const ps_exact *exact, int node) {
  return exact->any_caveat ? exact->caveats[node] : 0;
}

static ps_exact_call call_for(ps_exact *exact, ps_node node) {
  ps_exact_call call = {.cursor = exact->cursor,
                        .watch = exact->watch,
                        .arithmetic = &exact->arithmetic,
                        .reducer = &exact->reducer,
                        .thorough = exact->arithmetic.max_bits > QUICK_BITS};
  for (int k = ps_operands(node, call.operands) - 1; k >= 0; k--)
    call.x[k] = exact->numbers[call.operands[k]];
  return call;
}

// The operations that may look behind their operands: calls, and what ps_sharpen knows.
static ps_status apply(ps_exact *exact, ps_node node, ps_number *y) {
  ps_exact_call call = call_for(exact, node);
  *y = ps_somewhere_in(PS_EMPTY);
  for (int k = 0; k < PS_MAX_OPERANDS; k++)
    if (call.x[k].kind == PS_UNDEFINED) return PS_OK;
  if (node.op == PS_CALL)
    *y = ps_call_exactly(ps_function_at(node.function), &call);
  else
    *y = ps_sharpen(node, &call) ? call.y
                                 : ps_operate(&exact->arithmetic, node, call.x[0], call.x[1]);
  if (call.probable) exact->caveat |= RESTS_ON_BPSW;
  return call.status;
}

// `and` is decided by an operand that is false, and `or` by one that is true, whatever the other.
static ps_number connective(ps_exact *exact, ps_node node) {
  int decisive = node.function == PS_FN_or, operands[] = {node.a, node.b}, decider = -1;
  bool may_decide = false, may_not = true;
  for (int k = 0; k < 2; k++) {
    ps_number x = exact->numbers[operands[k]];
    int caveats = caveats_of(exact, operands[k]);
    if (ps_number_is(x, decisive) && !(caveats & MAY_BE_UNDEFINED) && (decider < 0 || caveats == 0))
      decider = operands[k];
    if (x.kind == PS_UNDEFINED) exact->caveat |= MAY_BE_UNDEFINED;
    may_decide |= x.kind != PS_UNDEFINED && !ps_number_is(x, !decisive);
    may_not &= x.kind != PS_UNDEFINED && !ps_number_is(x, decisive);
  }
  if (decider >= 0) exact->caveat = caveats_of(exact, decider);
  if (may_decide != may_not) return ps_exactly(ps_integer(may_decide == decisive));
  return ps_somewhere_in(may_decide ? (ps_interval){0, 1} : PS_EMPTY);
}

static ps_number arithmetic_of(ps_exact *exact, ps_node node, const ps_coordinate *x) {
  if (node.op == PS_CONSTANT) return exact->tape->constants[node.a].number;
  if (node.op == PS_UNKNOWN)
    return ps_exactly(exact->is_real[node.a]
                          ? ps_rational_from_double(&exact->arithmetic.arena, x[node.a].real)
                          : ps_integer(x[node.a].integer));
  const ps_number *a = &exact->numbers[node.a], *b = ps_uses_b(node) ? &exact->numbers[node.b] : a;
  int64_t word = 0;
  if (word_arithmetic(node, a, b, &word)) return ps_exactly(ps_integer(word));
  if (a->kind == PS_UNDEFINED || b->kind == PS_UNDEFINED) return ps_somewhere_in(PS_EMPTY);
  return ps_operate(&exact->arithmetic, node, *a, *b);
}

static ps_status evaluate_node(ps_exact *exact, int i, const ps_coordinate *x) {
  ps_node node = exact->tape->nodes[i];
  int operands[PS_MAX_OPERANDS], count = exact->any_caveat ? ps_operands(node, operands) : 0;
  for (exact->caveat = 0; count > 0;) exact->caveat |= exact->caveats[operands[--count]];
  if (node.op != PS_CALL && !(ps_uses_b(node) && exact->numbers[node.b].kind == PS_INEXACT))
    exact->numbers[i] = arithmetic_of(exact, node, x);
  else if (node.op == PS_CALL && ps_function_at(node.function)->is_lenient)
    exact->numbers[i] = connective(exact, node);
  else
    PS_TRY(apply(exact, node, &exact->numbers[i]));

  const ps_number *y = &exact->numbers[i];
  if (exact->arithmetic.max_bits > QUICK_BITS && ps_uses_a(node) && y->kind == PS_RATIONAL &&
      y->exact.fraction != NULL)
    exact->arithmetic.work += ps_product_effort(ps_rational_bits(y->exact) / 2.0);
  if (exact->arithmetic.trouble & PS_DOMAIN_EDGE) exact->caveat |= MAY_BE_UNDEFINED;
  exact->arithmetic.trouble = PS_SMOOTH;
  if (exact->caveat != 0 && !exact->any_caveat) memset(exact->caveats, 0, (size_t)i);
  exact->any_caveat |= exact->caveat != 0;
  exact->caveats[i] = (uint8_t)exact->caveat;
  return exact->arithmetic.arena.failed ? PS_NO_MEMORY : PS_OK;
}

static void start(ps_exact *exact, int max_bits) {
  ps_arena_empty(&exact->arithmetic.arena);
  exact->arithmetic = (ps_arithmetic){
      .arena = exact->arithmetic.arena, .max_bits = max_bits, .work = exact->arithmetic.work};
  exact->any_caveat = false;
}

static ps_status evaluate(ps_exact *exact, const ps_coordinate *x, int first, int end) {
  for (int i = first; i < end; i++) {
    PS_TRY(evaluate_node(exact, i, x));
    if (exact->arithmetic.max_bits > QUICK_BITS || i % NODES_PER_POLL == NODES_PER_POLL - 1)
      PS_TRY(ps_poll(exact->watch));
  }
  return exact->cursor->status;
}

// Evaluates nodes for as long as all is arithmetic on words, and returns their number. For many a
// solution that is the whole tape, at a fifth of the cost.
static int evaluate_words(ps_exact *exact, const ps_coordinate *x) {
  const ps_tape *tape = exact->tape;
  ps_number *numbers = exact->numbers;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    int64_t word = 0;
    if (node.op == PS_CONSTANT) {
      numbers[i] = tape->constants[node.a].number;
      if (numbers[i].kind == PS_RATIONAL) continue;
      return i;
    }
    if (node.op == PS_UNKNOWN && !exact->is_real[i])
      word = x[i].integer;
    else if (node.op == PS_UNKNOWN || node.op == PS_CALL ||
             !word_arithmetic(node, &numbers[node.a], &numbers[ps_uses_b(node) ? node.b : node.a],
                              &word))
      return i;
    numbers[i].kind = PS_RATIONAL;
    numbers[i].exact = ps_integer(word);
    numbers[i].residue = 0;
  }
  return tape->node_count;
}

ps_status ps_exact_evaluate(ps_exact *exact, const ps_coordinate *x) {
  start(exact, QUICK_BITS);
  return evaluate(exact, x, evaluate_words(exact, x), exact->tape->node_count);
}

ps_status ps_exact_evaluate_fully(ps_exact *exact, const ps_coordinate *x) {
  start(exact, PS_MAX_BITS);
  return evaluate(exact, x, 0, exact->tape->node_count);
}

double ps_exact_take_work(ps_exact *exact) {
  double work = exact->arithmetic.work;
  exact->arithmetic.work = 0;
  return work;
}

ps_number ps_exact_node(const ps_exact *exact, int node) { return exact->numbers[node]; }

ps_verdict ps_exact_verdict(const ps_exact *exact, int constraint) {
  static const int allowed[] = {[PS_EQUAL] = PS_ZERO,
                                [PS_UNEQUAL] = PS_NEGATIVE | PS_POSITIVE,
                                [PS_LESS] = PS_NEGATIVE,
                                [PS_LESS_OR_EQUAL] = PS_NEGATIVE | PS_ZERO};
  ps_constraint wanted = exact->tape->constraints[constraint];
  if (exact->numbers[wanted.node].kind == PS_UNDEFINED) return PS_FAILS;
  int possible = ps_number_signs(exact->numbers[wanted.node]);
  if ((possible & allowed[wanted.relation]) == 0) return PS_FAILS;
  bool certain = (possible & ~allowed[wanted.relation]) == 0;
  return certain && !(caveats_of(exact, wanted.node) & MAY_BE_UNDEFINED) ? PS_HOLDS : PS_UNSURE;
}

bool ps_exact_rests_on_bpsw(const ps_exact *exact, int constraint) {
  return caveats_of(exact, exact->tape->constraints[constraint].node) & RESTS_ON_BPSW;
}

static ps_verdict overall_verdict(const ps_exact *exact) {
  ps_verdict overall = PS_HOLDS;
  for (int i = 0; i < exact->tape->constraint_count; i++) {
    ps_verdict verdict = ps_exact_verdict(exact, i);
    if (verdict == PS_FAILS) return PS_FAILS;
    if (verdict == PS_UNSURE) overall = PS_UNSURE;
  }
  return overall;
}

// A long primality test is wasted once a constraint has failed, so the rest is then done quickly.
static ps_status evaluate_until_failure(ps_exact *exact, const ps_coordinate *x) {
  const ps_tape *tape = exact->tape;
  start(exact, PS_MAX_BITS);
  int done = 0;
  for (int i = 0; i < tape->constraint_count; i++) {
    int end = tape->constraints[i].node + 1;
    if (end > done) PS_TRY(evaluate(exact, x, done, end));
    if (end > done) done = end;
    if (ps_exact_verdict(exact, i) == PS_FAILS) exact->arithmetic.max_bits = QUICK_BITS;
  }
  return evaluate(exact, x, done, tape->node_count);
}

ps_status ps_exact_check(ps_exact *exact, const ps_coordinate *x, ps_verdict *verdict) {
  *verdict = PS_UNSURE;
  PS_TRY(ps_exact_evaluate(exact, x));
  *verdict = overall_verdict(exact);
  if (*verdict != PS_UNSURE || !exact->arithmetic.outgrown) return PS_OK;
  PS_TRY(evaluate_until_failure(exact, x));
  *verdict = overall_verdict(exact);
  return PS_OK;
}
