#include "expr/point.h"

#include <string.h>

#include "base/memory.h"
#include "expr/call.h"

ps_status ps_point_init(ps_evaluator *point, const ps_tape *tape, ps_cursor *cursor) {
  size_t count = (size_t)tape->node_count;
  double *memory = PS_NEW(double, 4 * count);
  *point = (ps_evaluator){.tape = tape, .cursor = cursor, .value = memory};
  if (memory == NULL) return PS_NO_MEMORY;
  point->slope_a = memory + count;
  point->slope_b = memory + 2 * count;
  point->adjoint = memory + 3 * count;
  return PS_OK;
}

void ps_point_free(ps_evaluator *point) {
  free(point->value);
  point->value = NULL;
}

static double whole_power(double x, int n) {
  return n == 1 ? x : n == 2 ? x * x : isnan(x) ? x : pow(x, n);
}

// A pole gives NaN and not an infinity, which a later 1/x would turn into a false root.
static inline double arithmetic_value(ps_node node, double a, double b) {
  switch (node.op) {
  case PS_ADD: return a + b;
  case PS_SUBTRACT: return a - b;
  case PS_MULTIPLY: return a * b;
  case PS_DIVIDE: return b == 0 ? NAN : a / b;
  case PS_POWER: return isnan(a) || isnan(b) || (a == 0 && b < 0) ? NAN : pow(a, b);
  case PS_WHOLE_POWER: return whole_power(a, node.b);
  default: return -a;
  }
}

static inline double arithmetic_slope(ps_node node, double a, double b, double value, int k) {
  switch (node.op) {
  case PS_ADD: return 1;
  case PS_SUBTRACT: return k == 0 ? 1 : -1;
  case PS_MULTIPLY: return k == 0 ? b : a;
  case PS_DIVIDE: return k == 0 ? 1 / b : -value / b;
  case PS_POWER:
    if (k == 0) return b == 0 ? 0 : b * pow(a, b - 1);
    return a == 0 ? 0 : value * log(fabs(a));
  case PS_WHOLE_POWER: return node.b == 0 ? 0 : node.b * whole_power(a, node.b - 1);
  default: return -1;
  }
}

double ps_node_value(ps_node node, const ps_point_call *call) {
  if (node.op != PS_CALL) return arithmetic_value(node, call->x[0], call->x[1]);
  return ps_call_value(ps_function_at(node.function), call);
}

double ps_node_slope(ps_node node, const ps_point_call *call) {
  if (node.op != PS_CALL) return arithmetic_slope(node, call->x[0], call->x[1], call->y, call->k);
  const ps_function *function = ps_function_at(node.function);
  return function->slope == NULL ? 0 : function->slope(call);
}

static ps_point_call gather(const ps_evaluator *point, ps_node node) {
  ps_point_call call = {.cursor = point->cursor};
  int operands[PS_MAX_OPERANDS];
  for (int k = ps_operands(node, operands) - 1; k >= 0; k--) call.x[k] = point->value[operands[k]];
  return call;
}

static double call_value(const ps_evaluator *point, ps_node node) {
  const ps_function *function = ps_function_at(node.function);
  ps_node inner = point->tape->nodes[node.a];
  if (function->value_at_p != NULL && ps_calls(inner, PS_FN_p))
    return function->value_at_p(point->cursor, point->value[inner.a]);
  if (function->real != NULL) return function->real(point->value[node.a]);
  ps_point_call call = gather(point, node);
  return ps_call_value(function, &call);
}

static double value_of(const ps_evaluator *point, ps_node node, const double *x) {
  if (node.op == PS_UNKNOWN) return x[node.a];
  if (node.op == PS_CONSTANT) return point->tape->constants[node.a].value;
  if (node.op == PS_CALL) return call_value(point, node);
  return arithmetic_value(node, point->value[node.a], ps_uses_b(node) ? point->value[node.b] : 0);
}

void ps_point_evaluate(ps_evaluator *point, const double *x) {
  for (int i = 0; i < point->tape->node_count; i++)
    point->value[i] = value_of(point, point->tape->nodes[i], x);
}

static void find_slopes(ps_evaluator *point, int i) {
  ps_node node = point->tape->nodes[i];
  if (node.op == PS_CALL) {
    ps_point_call call = gather(point, node);
    call.y = point->value[i];
    point->slope_a[i] = ps_node_slope(node, &call);
    call.k = 1;
    if (ps_uses_b(node)) point->slope_b[i] = ps_node_slope(node, &call);
    return;
  }
  double a = point->value[node.a], b = ps_uses_b(node) ? point->value[node.b] : 0;
  point->slope_a[i] = arithmetic_slope(node, a, b, point->value[i], 0);
  if (ps_uses_b(node)) point->slope_b[i] = arithmetic_slope(node, a, b, point->value[i], 1);
}

void ps_point_slopes(ps_evaluator *point) {
  for (int i = 0; i < point->tape->node_count; i++)
    if (ps_uses_a(point->tape->nodes[i])) find_slopes(point, i);
}

// One backward sweep for each equation, over the nodes that it uses.
void ps_point_jacobian(ps_evaluator *point, double *jacobian) {
  const ps_tape *tape = point->tape;
  size_t n = (size_t)tape->unknown_count;
  double *adjoint = point->adjoint; // zero between sweeps
  ps_point_slopes(point);

  for (int row = 0; row < tape->equation_count; row++) {
    adjoint[tape->constraints[row].node] = 1;
    for (const int *i = ps_tape_sweep(tape, row); *i >= 0; i++) {
      ps_node node = tape->nodes[*i];
      double weight = adjoint[*i];
      adjoint[*i] = 0;
      if (weight == 0) continue; // so that 0 times an infinite slope is 0
      if (ps_uses_a(node)) adjoint[node.a] += weight * point->slope_a[*i];
      if (ps_uses_b(node)) adjoint[node.b] += weight * point->slope_b[*i];
    }
    memcpy(jacobian + (size_t)row * n, adjoint, n * sizeof *adjoint);
    memset(adjoint, 0, n * sizeof *adjoint);
  }
}
