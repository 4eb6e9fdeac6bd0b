// A problem's constraints as a program on integers alone. A fraction becomes a numerator and a
// positive denominator, and whatever is irrational becomes a step whose value is never known.
#ifndef PS_SOLVE_COMPLETE_SCAN_PROGRAM_H
#define PS_SOLVE_COMPLETE_SCAN_PROGRAM_H

#include "base/list.h"
#include "expr/function.h"
#include "number/big.h"
#include "solve/problem.h"

enum { PS_SCAN_UNKNOWNS = 64 }; // so that a set of them is a word

// A step is one of these, or else the PS_FN_ of a function that has a `word`.
enum {
  PS_STEP_UNKNOWN = PS_FUNCTION_COUNT, // step i is unknown i
  PS_STEP_CONSTANT,
  PS_STEP_OPAQUE,
  PS_STEP_ADD,
  PS_STEP_SUBTRACT,
  PS_STEP_MULTIPLY,
  PS_STEP_POWER,    // not known for a negative exponent
  PS_STEP_QUOTIENT, // undefined unless it is whole
  PS_STEP_IS_ZERO,
  PS_STEP_IS_NEGATIVE,
};

// Degrees past these stand for a polynomial of a degree that is high or varies, and for none.
enum { PS_HIGH_DEGREE = 100, PS_NO_POLYNOMIAL };

typedef struct {
  int op, arity, operands[PS_MAX_OPERANDS];
  ps_big constant;
  uint64_t uses; // the unknowns
  int depth;
  bool is_opaque;          // or rests on a step that is
  double cost, whole_cost; // nanoseconds for a point: its own, and with the operands'
  uint8_t degree[PS_SCAN_UNKNOWNS];
} ps_step;

// A constraint, which holds where `step` is not 0, and what follows from it. Absent steps are -1.
typedef struct {
  int step;
  int multiple, modulus; // one is a multiple of the other
  int square;
  int prime, denominator; // their quotient is prime
} ps_check;

typedef struct {
  ps_list steps, checks;
  bool is_partial; // some constraint is opaque, and so has no check
  ps_arena arena;
  ps_status status; // sticky
} ps_program;

static inline const ps_step *ps_step_at(const ps_program *program, int step) {
  return (const ps_step *)program->steps.bytes + step;
}

static inline const ps_check *ps_check_at(const ps_program *program, int check) {
  return (const ps_check *)program->checks.bytes + check;
}

// For at most PS_SCAN_UNKNOWNS unknowns. After a failure it still needs ps_program_free.
ps_status ps_program_init(ps_program *program, const ps_problem *problem);
void ps_program_free(ps_program *program);

// These give the step, made only once. Operands past the last are -1.
int ps_program_step(ps_program *program, int op, int a, int b, int c);
int ps_program_constant(ps_program *program, ps_big value);
int ps_program_opaque(ps_program *program, uint64_t uses);

#endif
