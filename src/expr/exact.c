#include "expr/exact.h"

#include <string.h>

#include "base/memory.h"
#include "expr/function.h"
#include "expr/operation.h"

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
  bool *doubtful; // the node may be undefined; kept only once something is
  bool any_doubt;
};

ps_exact *ps_exact_new(const ps_tape *tape, const bool *is_real, ps_cursor *cursor,
                       const ps_watch *watch) {
  ps_exact *exact = PS_NEW(ps_exact, 1);
  if (exact == NULL) return NULL;
  *exact = (ps_exact){.tape = tape,
                      .cursor = cursor,
                      .watch = watch,
                      .is_real = PS_NEW(bool, (size_t)tape->unknown_count),
                      .numbers = PS_NEW(ps_number, (size_t)tape->node_count),
                      .doubtful = PS_NEW(bool, (size_t)tape->node_count)};
  if (exact->is_real == NULL || exact->numbers == NULL || exact->doubtful == NULL) {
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
  free(exact->doubtful);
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

static ps_number call(ps_exact *exact, ps_node node) {
  const ps_function *function = ps_function_at(node.function);
  ps_exact_call exactly = {.cursor = exact->cursor, .arithmetic = &exact->arithmetic};
  ps_interval_call roughly = {.cursor = exact->cursor};
  int operands[PS_MAX_OPERANDS], count = ps_operands(node, operands);
  for (int k = 0; k < count; k++) exactly.x[k] = exact->numbers[operands[k]];
  if (function->exact != NULL && function->exact(&exactly)) return exactly.y;
  for (int k = 0; k < count; k++) roughly.x[k] = ps_number_range(exactly.x[k]);
  ps_interval y = function->range(&roughly);
  ps_note_trouble(&exact->arithmetic.trouble, roughly.trouble);
  return ps_somewhere_in(exact->cursor->status == PS_OK ? y : PS_ALL_REALS);
}

static ps_number number_of(ps_exact *exact, ps_node node, const ps_coordinate *x) {
  if (node.op == PS_CONSTANT) return exact->tape->constants[node.a].number;
  if (node.op == PS_UNKNOWN)
    return ps_exactly(exact->is_real[node.a]
                          ? ps_rational_from_double(&exact->arithmetic.arena, x[node.a].real)
                          : ps_integer(x[node.a].integer));
  const ps_number *a = &exact->numbers[node.a], *b = ps_uses_b(node) ? &exact->numbers[node.b] : a;
  int64_t word = 0;
  if (word_arithmetic(node, a, b, &word)) return ps_exactly(ps_integer(word));
  if (a->kind == PS_UNDEFINED || b->kind == PS_UNDEFINED) return ps_somewhere_in(PS_EMPTY);
  if (node.op == PS_CALL) return call(exact, node);
  return ps_operate(&exact->arithmetic, node, *a, *b);
}

static void note_doubt(ps_exact *exact, int i) {
  ps_node node = exact->tape->nodes[i];
  if (!exact->any_doubt) memset(exact->doubtful, false, (size_t)i);
  exact->any_doubt = true;
  exact->doubtful[i] = exact->arithmetic.trouble != PS_SMOOTH ||
                       (ps_uses_a(node) && exact->doubtful[node.a]) ||
                       (ps_uses_b(node) && exact->doubtful[node.b]);
  exact->arithmetic.trouble = PS_SMOOTH;
}

static ps_status evaluate(ps_exact *exact, const ps_coordinate *x, int max_bits) {
  ps_arithmetic *arithmetic = &exact->arithmetic;
  ps_arena_empty(&arithmetic->arena);
  *arithmetic = (ps_arithmetic){.arena = arithmetic->arena, .max_bits = max_bits};
  exact->any_doubt = false;
  for (int i = 0; i < exact->tape->node_count; i++) {
    exact->numbers[i] = number_of(exact, exact->tape->nodes[i], x);
    if (exact->any_doubt || arithmetic->trouble != PS_SMOOTH) note_doubt(exact, i);
    if (arithmetic->arena.failed) return PS_NO_MEMORY;
    if (max_bits > QUICK_BITS || i % NODES_PER_POLL == NODES_PER_POLL - 1)
      PS_TRY(ps_poll(exact->watch));
  }
  return exact->cursor->status;
}

ps_status ps_exact_evaluate(ps_exact *exact, const ps_coordinate *x) {
  return evaluate(exact, x, QUICK_BITS);
}

ps_status ps_exact_evaluate_fully(ps_exact *exact, const ps_coordinate *x) {
  return evaluate(exact, x, PS_MAX_BITS);
}

ps_number ps_exact_node(const ps_exact *exact, int node) { return exact->numbers[node]; }

ps_verdict ps_exact_verdict(const ps_exact *exact, int constraint) {
  ps_constraint wanted = exact->tape->constraints[constraint];
  const ps_number *number = &exact->numbers[wanted.node];
  if (number->kind == PS_UNDEFINED) return PS_FAILS;

  bool inexact = number->kind == PS_INEXACT;
  ps_interval range = inexact ? number->range : ps_just(ps_rational_sign(number->exact));
  bool nonzero = inexact && number->residue != 0 && number->residue != PS_NO_RESIDUE;
  // Sets of signs: 1 for negative, 2 for zero, 4 for positive.
  static const int allowed[] = {
      [PS_EQUAL] = 2, [PS_UNEQUAL] = 1 | 4, [PS_LESS] = 1, [PS_LESS_OR_EQUAL] = 1 | 2};
  int possible = (range.lo < 0) | (ps_holds(range, 0) && !nonzero) << 1 | (range.hi > 0) << 2;
  if ((possible & allowed[wanted.relation]) == 0) return PS_FAILS;
  bool certain = (possible & ~allowed[wanted.relation]) == 0;
  return certain && !(exact->any_doubt && exact->doubtful[wanted.node]) ? PS_HOLDS : PS_UNSURE;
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

ps_status ps_exact_check(ps_exact *exact, const ps_coordinate *x, ps_verdict *verdict) {
  *verdict = PS_UNSURE;
  PS_TRY(evaluate(exact, x, QUICK_BITS));
  *verdict = overall_verdict(exact);
  if (*verdict != PS_UNSURE || !exact->arithmetic.outgrown) return PS_OK;
  PS_TRY(evaluate(exact, x, PS_MAX_BITS));
  *verdict = overall_verdict(exact);
  return PS_OK;
}
