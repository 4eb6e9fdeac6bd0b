#include "expr/point.h"

#include <string.h>

#include "base/memory.h"
#include "expr/function.h"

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

static ps_point_call gather(const ps_evaluator *point, ps_node node) {
  ps_point_call call = {.cursor = point->cursor};
  int operands[PS_MAX_OPERANDS];
  for (int k = ps_operands(node, operands) - 1; k >= 0; k--) call.x[k] = point->value[operands[k]];
  return call;
}

static double call(const ps_evaluator *point, ps_node node) {
  const ps_function *function = ps_function_at(node.function);
  ps_node inner = point->tape->nodes[node.a];
  if (function->value_at_p != NULL && ps_calls(inner, PS_FN_p))
    return function->value_at_p(point->cursor, point->value[inner.a]);
  if (function->real != NULL) return function->real(point->value[node.a]);
  ps_point_call arguments = gather(point, node);
  return function->value(&arguments);
}

static double slope(const ps_evaluator *point, int i, int k) {
  ps_node node = point->tape->nodes[i];
  ps_point_call arguments = gather(point, node);
  arguments.y = point->value[i], arguments.k = k;
  return ps_function_at(node.function)->slope(&arguments);
}

// A pole gives NaN and not an infinity, which a later 1/x would turn into a false root.
static double value_of(const ps_evaluator *point, ps_node node, const double *x) {
  double a = ps_uses_a(node) ? point->value[node.a] : 0;
  double b = ps_uses_b(node) ? point->value[node.b] : 0;
  switch (node.op) {
  case PS_UNKNOWN: return x[node.a];
  case PS_CONSTANT: return point->tape->constants[node.a].value;
  case PS_ADD: return a + b;
  case PS_SUBTRACT: return a - b;
  case PS_MULTIPLY: return a * b;
  case PS_DIVIDE: return b == 0 ? NAN : a / b;
  case PS_POWER: return isnan(a) || isnan(b) || (a == 0 && b < 0) ? NAN : pow(a, b);
  case PS_WHOLE_POWER: return whole_power(a, node.b);
  case PS_NEGATE: return -a;
  case PS_CALL: return call(point, node);
  }
  return NAN;
}

void ps_point_evaluate(ps_evaluator *point, const double *x) {
  for (int i = 0; i < point->tape->node_count; i++)
    point->value[i] = value_of(point, point->tape->nodes[i], x);
}

static void find_slopes(ps_evaluator *point, int i) {
  ps_node node = point->tape->nodes[i];
  double a = point->value[node.a], b = ps_uses_b(node) ? point->value[node.b] : 0;
  double value = point->value[i], *by_a = &point->slope_a[i], *by_b = &point->slope_b[i];
  switch (node.op) {
  case PS_ADD: *by_a = 1, *by_b = 1; break;
  case PS_SUBTRACT:
  case PS_NEGATE: *by_a = node.op == PS_NEGATE ? -1 : 1, *by_b = -1; break;
  case PS_MULTIPLY: *by_a = b, *by_b = a; break;
  case PS_DIVIDE: *by_a = 1 / b, *by_b = -value / b; break;
  case PS_POWER:
    *by_a = b == 0 ? 0 : b * pow(a, b - 1);
    *by_b = a == 0 ? 0 : value * log(fabs(a));
    break;
  case PS_WHOLE_POWER: *by_a = node.b == 0 ? 0 : node.b * whole_power(a, node.b - 1); break;
  default: *by_a = slope(point, i, 0), *by_b = ps_uses_b(node) ? slope(point, i, 1) : 0;
  }
}

// One backward sweep for each equation, over the nodes that it uses.
void ps_point_jacobian(ps_evaluator *point, double *jacobian) {
  const ps_tape *tape = point->tape;
  size_t n = (size_t)tape->unknown_count;
  double *adjoint = point->adjoint; // zero between sweeps
  for (int i = 0; i < tape->node_count; i++)
    if (ps_uses_a(tape->nodes[i])) find_slopes(point, i);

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
