#include "expr/precise.h"

#include "base/memory.h"
#include "expr/precise_call.h"
#include "expr/precise_workspace.h"

enum { EXACT_STEP = 100 }; // nanoseconds between the polls of an exact evaluation

static bool is_stopped(void *context) {
  ps_precise *precise = context;
  return precise->meter.spend(precise->meter.context, EXACT_STEP, false) != PS_OK;
}

ps_precise *ps_precise_new(const ps_tape *tape, const bool *is_whole, const bool *is_free,
                           ps_cursor *cursor, ps_meter meter) {
  ps_precise *precise = PS_NEW(ps_precise, 1);
  if (precise == NULL) return NULL;
  size_t nodes = (size_t)tape->node_count, n = (size_t)tape->unknown_count,
         m = (size_t)tape->equation_count;
  *precise = (ps_precise){tape,
                          cursor,
                          meter,
                          {is_stopped, precise},
                          .point = PS_NEW(ps_coordinate, n),
                          .varies = PS_NEW(bool, nodes + n),
                          .value = PS_NEW(ps_ball, 4 * nodes + 2 * n + m),
                          .scale = PS_NEW(int, m)};
  if (!precise->point || !precise->varies || !precise->value || !precise->scale) {
    ps_precise_free(precise);
    return NULL;
  }
  precise->by_a = precise->value + nodes;
  precise->by_b = precise->by_a + nodes;
  precise->adjoint = precise->by_b + nodes;
  precise->x = precise->adjoint + nodes;
  precise->row = precise->x + n;
  precise->at_point = precise->row + n;
  precise->is_real = precise->varies + nodes;
  for (size_t j = 0; j < n; j++)
    precise->varies[j] = is_free[j], precise->is_real[j] = !is_whole[j];
  ps_tape_mark_dependents(tape, precise->varies);
  return precise;
}

void ps_precise_free(ps_precise *precise) {
  if (precise == NULL) return;
  ps_precision_free(&precise->scratch);
  ps_arena_free(&precise->kept);
  ps_arena_free(&precise->kept_at_point);
  ps_exact_free(precise->exact);
  free(precise->point);
  free(precise->varies);
  free(precise->value);
  free(precise->scale);
  free(precise);
}

void ps_precise_fix(ps_precise *precise, const ps_coordinate *point) {
  for (int i = 0; i < precise->tape->unknown_count; i++) {
    ps_coordinate x = precise->varies[i] ? (ps_coordinate){.real = 1} : point[i];
    precise->exact_is_current &= precise->point[i].integer == x.integer;
    precise->point[i] = x;
  }
}

ps_status ps_precise_clear(ps_precise *precise, double operations) {
  double limbs = precise->scratch.bits / 64.0, nanoseconds = 100 + limbs * (4 + limbs / 4);
  bool failed = precise->scratch.arena.failed || precise->kept.failed;
  ps_arena_empty(&precise->scratch.arena);
  PS_TRY(precise->cursor->status);
  return failed ? PS_NO_MEMORY
                : precise->meter.spend(precise->meter.context, operations * nanoseconds, false);
}

static double operations_in(const ps_precise *precise, ps_node node) {
  return node.op == PS_CALL || node.op == PS_POWER ? 30 + precise->scratch.bits / 6.0 : 1;
}

static ps_ball_call call_of(ps_precise *precise, ps_node node) {
  ps_ball_call call = {
      .p = &precise->scratch, .cursor = precise->cursor, .function = node.function};
  int operands[PS_MAX_OPERANDS];
  for (int k = ps_operands(node, operands) - 1; k >= 0; k--)
    call.x[k] = precise->value[operands[k]];
  return call;
}

static ps_ball value_of(ps_precise *precise, ps_node node, const ps_ball *x) {
  ps_precision *p = &precise->scratch;
  ps_ball_call call = call_of(precise, node);
  ps_ball a = call.x[0], b = call.x[1];
  switch (node.op) {
  case PS_UNKNOWN:
    if (precise->varies[node.a]) return x[node.a];
    return precise->is_real[node.a] ? ps_ball_double(p, precise->point[node.a].real)
                                    : ps_ball_integer(p, precise->point[node.a].integer);
  case PS_CONSTANT: return ps_ball_number(p, precise->tape->constants[node.a].number);
  case PS_ADD: return ps_ball_sum(p, a, b);
  case PS_SUBTRACT:
    return node.a == node.b && ps_ball_is_known(a) ? (ps_ball){0} : ps_ball_difference(p, a, b);
  case PS_MULTIPLY: return ps_ball_product(p, a, b);
  case PS_DIVIDE: return ps_ball_quotient(p, a, b);
  case PS_POWER: return ps_ball_power(p, a, b);
  case PS_WHOLE_POWER: return ps_ball_whole_power(p, a, (uint64_t)node.b);
  case PS_NEGATE: return ps_ball_negated(a);
  default: return ps_ball_call_value(&call);
  }
}

// Exact arithmetic knows what balls cannot: that 10 * 0.1 is an integer, or what its factors are.
static ps_status try_exactly(ps_precise *precise, int i, ps_ball *value) {
  if (precise->exact == NULL)
    precise->exact =
        ps_exact_new(precise->tape, precise->is_real, precise->cursor, &precise->watch);
  if (precise->exact == NULL) return PS_NO_MEMORY;
  if (!precise->exact_is_current) PS_TRY(ps_exact_evaluate_fully(precise->exact, precise->point));
  precise->exact_is_current = true;
  ps_number number = ps_exact_node(precise->exact, i);
  if (number.kind != PS_INEXACT) *value = ps_ball_number(&precise->scratch, number);
  return PS_OK;
}

ps_status ps_precise_evaluate(ps_precise *precise, const ps_ball *x, int bits) {
  PS_TRY(precise->meter.spend(precise->meter.context, 0, true));
  ps_arena_empty(&precise->kept);
  precise->scratch.bits = bits;
  precise->has_slopes = false;
  for (int i = 0; i < precise->tape->node_count; i++) {
    ps_node node = precise->tape->nodes[i];
    ps_ball value = value_of(precise, node, x);
    if (!precise->varies[i] && value.radius > 0 && ps_uses_a(node))
      PS_TRY(try_exactly(precise, i, &value));
    precise->value[i] = ps_ball_copy(&precise->kept, value);
    PS_TRY(ps_precise_clear(precise, operations_in(precise, node)));
  }
  return PS_OK;
}

ps_ball ps_precise_node(const ps_precise *precise, int node) { return precise->value[node]; }

static ps_ball power_slopes(ps_precision *p, ps_ball a, ps_ball b) {
  if (ps_ball_is_zero(b)) return b;
  return ps_ball_product(p, b,
                         ps_ball_power(p, a, ps_ball_difference(p, b, ps_ball_integer(p, 1))));
}

static ps_ball slopes_of(ps_precise *precise, int i, int k) {
  ps_precision *p = &precise->scratch;
  ps_node node = precise->tape->nodes[i];
  ps_ball_call call = call_of(precise, node);
  ps_ball a = call.x[0], b = call.x[1], y = precise->value[i], one = ps_ball_integer(p, 1);
  if (!ps_ball_is_known(y)) return y;
  switch (node.op) {
  case PS_ADD: return one;
  case PS_SUBTRACT: return k == 0 ? one : ps_ball_negated(one);
  case PS_NEGATE: return ps_ball_negated(one);
  case PS_MULTIPLY: return k == 0 ? b : a;
  case PS_DIVIDE: return ps_ball_quotient(p, k == 0 ? one : ps_ball_negated(y), b);
  case PS_POWER: return k == 0 ? power_slopes(p, a, b) : ps_ball_product(p, y, ps_ball_log(p, a));
  case PS_WHOLE_POWER: return power_slopes(p, a, ps_ball_integer(p, node.b));
  default: return ps_ball_call_slopes(&call, y, k);
  }
}

static ps_status find_slopes(ps_precise *precise) {
  for (int i = precise->tape->unknown_count; i < precise->tape->node_count; i++) {
    ps_node node = precise->tape->nodes[i];
    if (!precise->varies[i]) continue;
    if (precise->varies[node.a])
      precise->by_a[i] = ps_ball_copy(&precise->kept, slopes_of(precise, i, 0));
    if (ps_uses_b(node) && precise->varies[node.b])
      precise->by_b[i] = ps_ball_copy(&precise->kept, slopes_of(precise, i, 1));
    PS_TRY(ps_precise_clear(precise, operations_in(precise, node)));
  }
  precise->has_slopes = true;
  return PS_OK;
}

static void pass_down(ps_precise *precise, int node, ps_ball weight, ps_ball slopes) {
  if (!precise->varies[node]) return;
  ps_ball share = ps_ball_product(&precise->scratch, weight, slopes);
  precise->adjoint[node] = ps_ball_sum(&precise->scratch, precise->adjoint[node], share);
}

ps_status ps_precise_slopes(ps_precise *precise, int equation, ps_ball *by_unknown) {
  const ps_tape *tape = precise->tape;
  ps_ball *adjoint = precise->adjoint; // zero between sweeps
  int root = tape->constraints[equation].node, operations = tape->unknown_count / 16;
  if (!precise->has_slopes) PS_TRY(find_slopes(precise));
  if (precise->varies[root]) adjoint[root] = ps_ball_integer(&precise->scratch, 1);
  for (const int *i = ps_tape_sweep(tape, equation); *i >= 0; i++) {
    ps_node node = tape->nodes[*i];
    ps_ball weight = adjoint[*i];
    if (ps_ball_is_zero(weight)) continue;
    adjoint[*i] = (ps_ball){0};
    pass_down(precise, node.a, weight, precise->by_a[*i]);
    if (ps_uses_b(node)) pass_down(precise, node.b, weight, precise->by_b[*i]);
    operations += 3;
  }
  for (int j = 0; j < tape->unknown_count; j++) {
    by_unknown[j] = ps_ball_copy(&precise->kept, adjoint[j]);
    adjoint[j] = (ps_ball){0};
  }
  return ps_precise_clear(precise, operations);
}

// The order of the smallest term in a node: tanh x hides its distance from 1, about e^(-2|x|).
static int least_order(const ps_precise *precise, int i) {
  ps_node node = precise->tape->nodes[i];
  int order = ps_ball_order(precise->value[i]);
  if (node.op != PS_CALL || node.function != PS_FN_tanh) return order;
  int gap = (int)-fmin(2 / log(2) * fabs(ps_ball_value(precise->value[node.a])), 0x1p24);
  return gap < order ? gap : order;
}

int ps_precise_span(const ps_precise *precise) {
  int least = 0, most = 0, longest = 0;
  for (int i = 0; i < precise->tape->node_count; i++) {
    ps_node node = precise->tape->nodes[i];
    if (ps_ball_sign(precise->value[i]) == 0) continue;
    int order = ps_ball_order(precise->value[i]), smallest = least_order(precise, i);
    least = smallest < least ? smallest : least;
    most = order > most ? order : most;
    if (node.op != PS_CONSTANT) continue;
    ps_number number = precise->tape->constants[node.a].number;
    int bits = number.kind == PS_INEXACT ? 0 : ps_rational_bits(number.exact);
    longest = bits > longest ? bits : longest;
  }
  return most - least > longest ? most - least : longest;
}

bool ps_precise_underflows(const ps_precise *precise) {
  for (int i = 0; i < precise->tape->node_count; i++) {
    long double size = ps_ball_above(precise->value[i]);
    if (size > 0 && size < LDBL_MIN / LDBL_EPSILON) return true;
  }
  return false;
}
