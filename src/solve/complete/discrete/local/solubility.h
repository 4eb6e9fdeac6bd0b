// Whether facts about polynomials can all hold modulo a power of a prime.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_LOCAL_SOLUBILITY_H
#define PS_SOLVE_COMPLETE_DISCRETE_LOCAL_SOLUBILITY_H

#include "expr/arithmetic_facts.h"
#include "solve/problem.h"

enum { PS_MOST_FACTS = 64 };

typedef struct {
  uint64_t prime, value; // the value is a power of the prime, below 2^63
} ps_modulus;

// The variables are the expander's, and the masks have a bit for each.
typedef struct {
  const ps_enclosure *enclosure;
  const ps_range *ranges;
  ps_expander *expander;
  int fact_count;
  ps_fact facts[PS_MOST_FACTS];
  bool is_primitive; // the variables are any integers without a common factor

  // The `classed` variables are known modulo `period`. The `linked` ones are powers of a fixed
  // base, whose exponents are polynomials in those.
  unsigned classed, linked;
  uint64_t period;
  int64_t classes[PS_MAX_VARIABLES];
  ps_poly exponents[PS_MAX_VARIABLES];

  int64_t budget; // in terms to evaluate
} ps_local_system;

// Whether the node is b^k or powmod(b, k, m), with b fixed and k not negative.
bool ps_has_fixed_base(const ps_local_system *system, ps_node node);
// The m of powmod(b, k, m) if that is fixed, and otherwise 0.
int64_t ps_fixed_modulus(const ps_local_system *system, ps_node node);

static inline bool ps_is_prime_unknown(const ps_local_system *system, int node) {
  return node < system->enclosure->tape->unknown_count && system->ranges[node].domain == PS_PRIMES;
}

// It is paid for from the budget.
uint64_t ps_value_modulo(ps_local_system *system, ps_poly a, const int64_t *values,
                         uint64_t modulus);

// False is a proof. It is also true once the budget is spent.
bool ps_is_soluble(ps_local_system *system, ps_modulus modulus);

#endif
