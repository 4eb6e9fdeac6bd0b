// A real number, held exactly for as long as that is possible and in an interval after that.
#ifndef PS_NUMBER_NUMBER_H
#define PS_NUMBER_NUMBER_H

#include "number/rational.h"

typedef enum {
  PS_RATIONAL,    // `exact` itself
  PS_PI_MULTIPLE, // `exact` times pi, not 0
  PS_SURD,        // the irrational square root of |exact|, with the sign of `exact`
  PS_INEXACT,     // in `range`; a rational that outgrew the limit also keeps its `residue`
  PS_UNDEFINED,   // 1/0, log 0 and all that is computed from them
} ps_number_kind;

typedef struct {
  ps_number_kind kind;
  union {
    ps_rational exact;
    ps_interval range;
  };
  uint64_t residue;
} ps_number;

// What a run of operations shares.
typedef struct {
  ps_arena arena;
  int max_bits;       // larger results become inexact,
  bool outgrown;      // which sets this
  ps_trouble trouble; // an inexact result may in truth be undefined unless this is PS_SMOOTH
  double work;        // in estimated nanoseconds, where a caller counts it
} ps_arithmetic;

static inline ps_number ps_exactly(ps_rational a) {
  return (ps_number){.kind = PS_RATIONAL, .exact = a};
}
static inline bool ps_number_is(ps_number a, int64_t n) {
  return a.kind == PS_RATIONAL && a.exact.fraction == NULL && a.exact.small == n;
}
ps_number ps_somewhere_in(ps_interval range); // undefined if the range is empty

static inline bool ps_number_is_whole(ps_number a) {
  return a.kind == PS_RATIONAL && ps_rational_is_whole(a.exact);
}

bool ps_has_room(ps_arithmetic *arithmetic, double bits); // sets `outgrown` if there is none
ps_number ps_number_of(ps_arithmetic *arithmetic, ps_rational a); // inexact if it is too long

// A set of signs.
enum { PS_NEGATIVE = 1, PS_ZERO = 2, PS_POSITIVE = 4 };

// Operands must be defined.
int ps_number_signs(ps_number a); // those that it may have
bool ps_number_floor(ps_arithmetic *arithmetic, ps_number a,
                     ps_rational *floor_of_a); // if it is known
ps_interval ps_number_range(ps_number a);
uint64_t ps_number_residue(ps_number a); // or PS_NO_RESIDUE
double ps_number_value(ps_number a);
ps_number ps_number_negated(ps_arithmetic *arithmetic, ps_number a);
ps_number ps_number_sum(ps_arithmetic *arithmetic, ps_number a, ps_number b);
ps_number ps_number_difference(ps_arithmetic *arithmetic, ps_number a, ps_number b);
ps_number ps_number_product(ps_arithmetic *arithmetic, ps_number a, ps_number b);
ps_number ps_number_quotient(ps_arithmetic *arithmetic, ps_number a, ps_number b);
ps_number ps_number_power(ps_arithmetic *arithmetic, ps_number a, ps_number b);
ps_number ps_number_square_root(ps_arithmetic *arithmetic, ps_number a);

#endif
