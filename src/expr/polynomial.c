#include "expr/polynomial.h"

#include "base/memory.h"
#include "expr/expander.h"

// Leaves out the variables that cancelled or were squared away. Frees the expansion.
static ps_status hand_over(ps_expander *e, ps_poly a, ps_polynomial **polynomial) {
  bool wanted = !e->ring.failed && a.count > 0;
  ps_polynomial *p = *polynomial =
      wanted ? ps_allocate(1, sizeof *p + (size_t)a.count * sizeof *a.terms) : NULL;
  if (p != NULL) {
    p->term_count = a.count;
    for (int i = 0; i < a.count; i++) p->terms[i].coefficient = a.terms[i].coefficient;
    for (unsigned used = ps_poly_variables(a); used != 0; used &= used - 1) {
      int v = __builtin_ctz(used);
      for (int i = 0; i < a.count; i++) p->terms[i].power[p->variable_count] = a.terms[i].power[v];
      p->variables[p->variable_count++] = e->variables[v];
    }
  }
  bool enough_memory = wanted ? p != NULL : !e->ring.arena.failed;
  ps_expander_free(e);
  return enough_memory ? PS_OK : PS_NO_MEMORY;
}

ps_status ps_multiply_out(const ps_tape *tape, int equation, ps_polynomial **polynomial) {
  *polynomial = NULL;
  ps_expander *e = ps_expander_new(tape);
  if (e == NULL) return PS_NO_MEMORY;
  return hand_over(e, ps_expander_numerator(e, tape->constraints[equation].node), polynomial);
}

ps_status ps_expand_node(const ps_tape *tape, int node, ps_polynomial **polynomial,
                         ps_int128 *denominator) {
  *polynomial = NULL;
  ps_expander *e = ps_expander_new(tape);
  if (e == NULL) return PS_NO_MEMORY;
  ps_poly top = {0};
  if (!ps_expander_whole_multiple(e, node, &top, denominator)) *denominator = 1;
  return hand_over(e, top, polynomial);
}

static uint64_t product_modulo(uint64_t a, uint64_t b, uint64_t modulus) {
  uint64_t small;
  if (!__builtin_mul_overflow(a, b, &small)) return small < modulus ? small : small % modulus;
  return (uint64_t)((ps_uint128)a * b % modulus);
}

uint64_t ps_term_modulo(const ps_term *term, int variable_count, const int64_t *values,
                        uint64_t modulus) {
  uint64_t result = ps_modulo(term->coefficient, modulus);
  for (int v = 0; v < variable_count; v++) {
    uint64_t base = term->power[v] > 0 ? ps_modulo(values[v], modulus) : 0;
    for (int n = term->power[v]; n > 0; n /= 2) {
      if (n % 2 == 1) result = product_modulo(result, base, modulus);
      if (n > 1) base = product_modulo(base, base, modulus);
    }
  }
  return result;
}
