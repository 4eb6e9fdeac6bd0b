// Weights are passed down the tape from the node, so a shared part is visited once.
#include "expr/linear_form.h"

#include <string.h>

#include "base/memory.h"
#include "number/big.h"

enum { MAX_WEIGHT_BITS = 4096 }; // a chain of products ends in an atom before it gets slow

static bool is_known(const ps_linear_form *form, int index, ps_rational *value) {
  ps_node node = form->tape->nodes[index];
  ps_number number = {.kind = PS_INEXACT};
  if (node.op == PS_CONSTANT)
    number = form->tape->constants[node.a].number;
  else if (form->varies != NULL && !form->varies[index])
    number = ps_exact_node(form->exact, index);
  if (number.kind == PS_RATIONAL) *value = number.exact;
  return number.kind == PS_RATIONAL;
}

static ps_status add_weight(ps_linear_form *form, int node, ps_rational weight) {
  ps_rational value;
  if (is_known(form, node, &value)) {
    value = ps_rational_product(form->arena, weight, value);
    form->constant = ps_rational_sum(form->arena, form->constant, value);
    return PS_OK;
  }
  int place = form->count;
  while (place > 0 && form->terms[place - 1].atom > node) place--;
  if (place > 0 && form->terms[place - 1].atom == node) {
    ps_rational *sum = &form->terms[place - 1].weight;
    *sum = ps_rational_sum(form->arena, *sum, weight);
    return PS_OK;
  }
  PS_TRY(PS_RESERVE(form->terms, form->capacity, (size_t)form->count + 1));
  ps_multiple *term = form->terms + place;
  memmove(term + 1, term, (size_t)(form->count++ - place) * sizeof *term);
  *term = (ps_multiple){node, weight};
  return PS_OK;
}

// The multiples of its operands that a term comes to. None if it is an atom.
static int parts_of(const ps_linear_form *form, ps_multiple term, ps_multiple parts[2]) {
  ps_arena *arena = form->arena;
  ps_node node = form->tape->nodes[term.atom];
  ps_rational by;
  if (ps_rational_bits(term.weight) > MAX_WEIGHT_BITS) return 0;
  parts[0] = (ps_multiple){node.a, term.weight}, parts[1] = (ps_multiple){node.b, term.weight};
  switch (node.op) {
  case PS_ADD: return 2;
  case PS_SUBTRACT: parts[1].weight = ps_rational_negated(arena, term.weight); return 2;
  case PS_NEGATE: parts[0].weight = ps_rational_negated(arena, term.weight); return 1;
  case PS_MULTIPLY:
    if (is_known(form, node.a, &by))
      parts[0].atom = node.b;
    else if (!is_known(form, node.b, &by))
      return 0;
    parts[0].weight = ps_rational_product(arena, term.weight, by);
    return 1;
  case PS_DIVIDE:
    if (!is_known(form, node.b, &by) || ps_rational_sign(by) == 0) return 0;
    parts[0].weight = ps_rational_quotient(arena, term.weight, by);
    return 1;
  default: return 0;
  }
}

ps_status ps_linear_form_read(ps_linear_form *form, int node) {
  form->constant = ps_integer(0);
  form->count = 0;
  PS_TRY(add_weight(form, node, ps_integer(1)));
  for (int atoms = 0; atoms < form->count;) { // they gather at the end
    ps_multiple *term = form->terms + form->count - 1 - atoms, parts[2];
    int count = parts_of(form, *term, parts);
    if (count == 0) {
      atoms++;
      continue;
    }
    memmove(term, term + 1, (size_t)atoms * sizeof *term);
    form->count--;
    while (count-- > 0) PS_TRY(add_weight(form, parts[count].atom, parts[count].weight));
  }
  return form->arena->failed ? PS_NO_MEMORY : PS_OK;
}

void ps_linear_form_free(ps_linear_form *form) { free(form->terms); }

void ps_linear_form_make_primitive(ps_linear_form *form) {
  ps_arena *arena = form->arena;
  ps_big top = ps_integer(0), bottom = ps_integer(1); // of the weights' greatest common divisor
  for (int k = 0; k < form->count; k++) {
    ps_rational weight = form->terms[k].weight;
    top = ps_big_gcd(arena, top, ps_rational_numerator(arena, weight));
    weight = ps_rational_product(arena, weight, bottom);
    bottom = ps_big_multiply(arena, bottom, ps_rational_denominator(arena, weight));
  }
  if (ps_rational_sign(top) == 0) return;
  ps_rational factor = ps_rational_quotient(arena, bottom, top);
  form->constant = ps_rational_product(arena, form->constant, factor);
  for (int k = 0; k < form->count; k++)
    form->terms[k].weight = ps_rational_product(arena, form->terms[k].weight, factor);
}
