// The tape is evaluated modulo a prime, at a point that looks random. A function is opaque there:
// its value is a hash of its name and its arguments.
#include "solve/checkpoint/fingerprint.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"
#include "expr/function.h"

static uint64_t mix(uint64_t hash, uint64_t value) {
  hash = ps_random_bits(&hash) ^ value;
  return ps_random_bits(&hash) % PS_MODULUS;
}

static uint64_t symbol(const char *name) {
  uint64_t hash = 0;
  while (*name != 0) hash = mix(hash, (unsigned char)*name++);
  return hash;
}

static uint64_t value_of_constant(const ps_constant *constant) {
  ps_number number = constant->number;
  if (number.kind == PS_PI_MULTIPLE)
    return ps_residue_product(symbol("pi"), ps_rational_residue(number.exact) % PS_MODULUS);
  if (number.kind == PS_SURD) return mix(symbol("surd"), ps_rational_residue(number.exact));
  uint64_t residue = ps_number_residue(number), bits;
  memcpy(&bits, &constant->value, sizeof bits);
  return residue != PS_NO_RESIDUE ? residue : mix(symbol("inexact"), bits);
}

static uint64_t value_of_call(const char *name, ps_node node, const uint64_t *values) {
  int operands[PS_MAX_OPERANDS];
  uint64_t hash = symbol(name);
  for (int k = 0, count = ps_operands(node, operands); k < count; k++)
    hash = mix(hash, values[operands[k]]);
  return hash;
}

static uint64_t value_of(const ps_tape *tape, int i, const uint64_t *values) {
  ps_node node = tape->nodes[i];
  uint64_t a = ps_uses_a(node) ? values[node.a] : 0, b = ps_uses_b(node) ? values[node.b] : 0;
  switch (node.op) {
  case PS_UNKNOWN: return mix(symbol("unknown"), (uint64_t)i);
  case PS_CONSTANT: return value_of_constant(&tape->constants[node.a]);
  case PS_ADD: return ps_residue_sum(a, b);
  case PS_SUBTRACT: return ps_residue_sum(a, ps_residue_negated(b));
  case PS_MULTIPLY: return ps_residue_product(a, b);
  case PS_DIVIDE: return ps_residue_quotient(a, b) % PS_MODULUS;
  case PS_WHOLE_POWER: return ps_residue_power(a, (uint64_t)node.b);
  case PS_NEGATE: return ps_residue_negated(a);
  case PS_POWER: return value_of_call("power", node, values);
  case PS_CALL: return value_of_call(ps_function_at(node.function)->name, node, values);
  }
  return 0;
}

// What a constraint says. The sign of its node matters only to an inequality.
static uint64_t fact_of(const char *relation, uint64_t value, bool is_signed) {
  return mix(symbol(relation), is_signed ? value : ps_residue_product(value, value));
}

// The constraints; and, since x/x is not 1 everywhere, the divisors and calls that must be defined.
static size_t list_facts(const ps_tape *tape, const uint64_t *values, uint64_t *facts) {
  static const char *const relations[] = {
      [PS_EQUAL] = "=", [PS_UNEQUAL] = "~=", [PS_LESS] = "<", [PS_LESS_OR_EQUAL] = "<="};
  size_t count = 0;
  for (int c = 0; c < tape->constraint_count; c++) {
    ps_relation relation = tape->constraints[c].relation;
    facts[count++] = fact_of(relations[relation], values[tape->constraints[c].node],
                             relation == PS_LESS || relation == PS_LESS_OR_EQUAL);
  }
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    if (node.op == PS_CALL || node.op == PS_POWER) facts[count++] = values[i];
    if (node.op == PS_DIVIDE && tape->nodes[node.b].op != PS_CONSTANT)
      facts[count++] = fact_of("divisor", values[node.b], false);
  }
  return count;
}

static int compare(const void *left, const void *right) {
  uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
  return (a > b) - (a < b);
}

ps_status ps_fingerprint(const ps_tape *tape, uint64_t *fingerprint) {
  size_t nodes = (size_t)tape->node_count;
  uint64_t *values = PS_NEW(uint64_t, 2 * nodes + (size_t)tape->constraint_count);
  if (values == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->node_count; i++) values[i] = value_of(tape, i, values);
  uint64_t *facts = values + nodes;
  size_t count = list_facts(tape, values, facts);
  qsort(facts, count, sizeof *facts, compare);
  *fingerprint = 0;
  for (size_t k = 0; k < count; k++)
    if (k == 0 || facts[k] != facts[k - 1]) *fingerprint = mix(*fingerprint, facts[k]);
  free(values);
  return PS_OK;
}
