// What the constraints say about polynomials, read so that residues and divisors can use it.
#ifndef PS_EXPR_ARITHMETIC_FACTS_H
#define PS_EXPR_ARITHMETIC_FACTS_H

#include "expr/enclosure.h"
#include "expr/expander.h"

typedef enum { PS_IS_ZERO, PS_IS_MULTIPLE, PS_IS_SQUARE, PS_IS_PRIME } ps_fact_kind;

// Its variables take only integer values.
typedef struct {
  ps_fact_kind kind;
  ps_poly value, divisor; // for PS_IS_PRIME the divisor is a constant, and the quotient is prime
  double least;           // of the quotient, for PS_IS_PRIME
} ps_fact;

// The enclosure is for the expander's tape, and its ranges must hold every solution.
// False if the constraint says nothing of these kinds.
bool ps_read_fact(ps_expander *expander, const ps_enclosure *enclosure, ps_constraint constraint,
                  ps_fact *fact);

bool ps_has_whole_variables(const ps_expander *expander, const ps_enclosure *enclosure, ps_poly a);

#endif
