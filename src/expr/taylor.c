#include "expr/taylor.h"

#include <string.h>

#include "base/memory.h"

enum { LEAST_DEGREE = 3, MAX_DEGREE = 100, MAX_NODES = 4000, NO_POLYNOMIAL = MAX_DEGREE + 1 };

static int degree_of(const ps_taylor *taylor, int node) {
  return taylor->start[node + 1] - taylor->start[node] - 1;
}

static int find_degree(const ps_taylor *taylor, ps_node node) {
  int a = ps_uses_a(node) ? degree_of(taylor, node.a) : 0;
  int b = ps_uses_b(node) ? degree_of(taylor, node.b) : 0;
  switch (node.op) {
  case PS_UNKNOWN: return node.a == taylor->unknown;
  case PS_MULTIPLY: return a + b;
  case PS_WHOLE_POWER: return a * node.b;
  case PS_DIVIDE: return b == 0 ? a : NO_POLYNOMIAL;
  case PS_POWER: return a + b == 0 ? 0 : NO_POLYNOMIAL;
  case PS_CALL:
    return a + b + (node.c >= 0 ? degree_of(taylor, node.c) : 0) == 0 ? 0 : NO_POLYNOMIAL;
  default: return a > b ? a : b;
  }
}

ps_status ps_taylor_init(ps_taylor *taylor, const ps_tape *tape, int unknown) {
  *taylor = (ps_taylor){.tape = tape, .unknown = unknown};
  if (tape->node_count > MAX_NODES) return PS_OK;
  taylor->start = PS_NEW(int, (size_t)tape->node_count + 1);
  if (taylor->start == NULL) return PS_NO_MEMORY;
  int highest = 0;
  for (int i = 0; i < tape->node_count; i++) {
    int degree = find_degree(taylor, tape->nodes[i]);
    if (degree > MAX_DEGREE) return PS_OK;
    if (degree > highest) highest = degree;
    taylor->start[i + 1] = taylor->start[i] + degree + 1;
  }
  if (highest < LEAST_DEGREE) return PS_OK;
  int total = taylor->start[tape->node_count];
  taylor->coefficients = PS_NEW(ps_interval, (size_t)total + MAX_DEGREE + 1);
  if (taylor->coefficients == NULL) return PS_NO_MEMORY;
  taylor->scratch = taylor->coefficients + total;
  return PS_OK;
}

void ps_taylor_free(ps_taylor *taylor) {
  free(taylor->start);
  free(taylor->coefficients);
}

static ps_interval coefficient(const ps_taylor *taylor, int node, int k) {
  return k <= degree_of(taylor, node) ? taylor->coefficients[taylor->start[node] + k] : ps_just(0);
}

// Adds a times the node's polynomial to `product`.
static void multiply(const ps_taylor *taylor, const ps_interval *a, int degree, int node,
                     ps_interval *product) {
  for (int i = 0; i <= degree; i++)
    for (int k = 0; k <= degree_of(taylor, node); k++)
      product[i + k] = ps_sum(product[i + k], ps_product(a[i], coefficient(taylor, node, k)));
}

static void raise_to(ps_taylor *taylor, int base, int n, ps_interval *power) {
  power[0] = ps_just(1);
  for (int k = 0, degree = 0; k < n; k++, degree += degree_of(taylor, base)) {
    size_t bytes = (size_t)(degree + 1) * sizeof *power;
    memcpy(taylor->scratch, power, bytes);
    memset(power, 0, bytes);
    multiply(taylor, taylor->scratch, degree, base, power);
  }
}

static ps_interval linear_part(const ps_taylor *taylor, ps_node node, int k) {
  if (node.op == PS_UNKNOWN) return ps_just(1);
  ps_interval a = coefficient(taylor, node.a, k);
  switch (node.op) {
  case PS_ADD: return ps_sum(a, coefficient(taylor, node.b, k));
  case PS_SUBTRACT: return ps_difference(a, coefficient(taylor, node.b, k));
  case PS_DIVIDE: return ps_product(a, ps_reciprocal(coefficient(taylor, node.b, 0)));
  default: return ps_negated(a);
  }
}

void ps_taylor_expand(ps_taylor *taylor, const ps_interval *at_centre) {
  for (int i = 0; i < taylor->tape->node_count; i++) {
    ps_node node = taylor->tape->nodes[i];
    ps_interval *own = taylor->coefficients + taylor->start[i];
    int degree = degree_of(taylor, i);
    memset(own, 0, (size_t)(degree + 1) * sizeof *own);
    if (degree > 0 && node.op == PS_MULTIPLY)
      multiply(taylor, taylor->coefficients + taylor->start[node.a], degree_of(taylor, node.a),
               node.b, own);
    else if (degree > 0 && node.op == PS_WHOLE_POWER)
      raise_to(taylor, node.a, node.b, own);
    else
      for (int k = 1; k <= degree; k++) own[k] = linear_part(taylor, node, k);
    own[0] = at_centre[i];
  }
}

ps_interval ps_taylor_slopes(const ps_taylor *taylor, int node, ps_interval offset,
                             bool throughout) {
  ps_interval total = ps_just(0);
  for (int k = degree_of(taylor, node); k >= 1; k--)
    total = ps_sum(ps_product(total, offset),
                   ps_scaled(coefficient(taylor, node, k), throughout ? k : 1));
  return total;
}
