// A system of equations and inequalities as one flat list of operations. Values, Jacobians,
// intervals and exact checks all come from it. Once finished, any thread may read it.
#ifndef PS_EXPR_TAPE_H
#define PS_EXPR_TAPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/status.h"
#include "number/number.h"
#include "spline/spline.h"

enum { PS_MAX_NODES = 1 << 22 };

typedef enum {
  PS_UNKNOWN,  // node i is unknown i
  PS_CONSTANT, // constants[a]
  PS_ADD,
  PS_SUBTRACT,
  PS_MULTIPLY,
  PS_DIVIDE,
  PS_POWER,       // node a to the power node b
  PS_WHOLE_POWER, // node a to the power b, a plain number >= 0
  PS_NEGATE,
  PS_CALL, // ps_function_at(function) of the nodes a, b and c; -1 stands for no argument
} ps_op;

// Operands come before the node that uses them.
typedef struct {
  ps_op op;
  int a, b, c, function; // the last two for a call alone
} ps_node;

enum { PS_MAX_OPERANDS = 3 };

static inline bool ps_uses_a(ps_node node) { return node.op >= PS_ADD; }
static inline bool ps_uses_b(ps_node node) {
  return node.op == PS_CALL ? node.b >= 0 : node.op >= PS_ADD && node.op <= PS_POWER;
}

// Lists the nodes that `node` reads, and returns their number.
static inline int ps_operands(ps_node node, int operands[PS_MAX_OPERANDS]) {
  operands[0] = node.a, operands[1] = node.b, operands[2] = node.c;
  return ps_uses_a(node) + ps_uses_b(node) + (node.op == PS_CALL && node.c >= 0);
}

// Whether an operation is linear in those of its first two operands that vary.
static inline bool ps_is_linear(ps_node node, bool a_varies, bool b_varies) {
  return node.op == PS_ADD || node.op == PS_SUBTRACT || node.op == PS_NEGATE ||
         (node.op == PS_MULTIPLY && !(a_varies && b_varies)) || (node.op == PS_DIVIDE && !b_varies);
}

static inline bool ps_calls(ps_node node, int function) {
  return node.op == PS_CALL && node.function == function;
}

typedef struct {
  ps_number number; // never undefined
  double value;
  ps_interval range;
} ps_constant;

// How a node must compare with zero.
typedef enum { PS_EQUAL, PS_UNEQUAL, PS_LESS, PS_LESS_OR_EQUAL } ps_relation;

typedef struct {
  int node;
  ps_relation relation;
} ps_constraint;

typedef struct {
  int unknown_count, node_count, constant_count;
  int constraint_count, equation_count; // the equations come first, in the order given
  ps_node *nodes;
  ps_constant *constants;
  ps_constraint *constraints;
  // On a finished tape: the nodes that are read only through `and` and `or`. They alone may be
  // undefined at a solution.
  bool *optional;
  struct ps_tape_builder *builder; // private
} ps_tape;

// The same as ps_is_linear, where all but the constants vary.
static inline bool ps_is_linear_at(const ps_tape *tape, int index) {
  ps_node node = tape->nodes[index];
  return ps_uses_a(node) && ps_is_linear(node, tape->nodes[node.a].op != PS_CONSTANT,
                                         ps_uses_b(node) && tape->nodes[node.b].op != PS_CONSTANT);
}

ps_tape *ps_tape_new(int unknown_count); // NULL without memory
void ps_tape_free(ps_tape *tape);

// Each of these gives the node that holds the result; an expression built twice is stored once.
// PS_OUT_OF_RANGE means more than PS_MAX_NODES nodes, or a literal past PS_MAX_BITS bits.
ps_status ps_tape_integer(ps_tape *tape, int64_t value, int *node);
ps_status ps_tape_pi(ps_tape *tape, int *node);
// digits * 10^exponent exactly, where `digits` holds only 0-9.
ps_status ps_tape_decimal(ps_tape *tape, const char *digits, int exponent, int *node);
// A finite float from a script. One that is plainly a rounded fraction (0.1, 4/73) or multiple of
// pi stands for that number; any other is taken as inexact in its last bits.
ps_status ps_tape_float(ps_tape *tape, double value, int *node);
// Item k of the data: the leaf {PS_UNKNOWN, unknown_count + k}, which only fits over arrays read.
ps_status ps_tape_datum(ps_tape *tape, int k, int *node);
// op is one of PS_ADD .. PS_POWER.
ps_status ps_tape_binary(ps_tape *tape, ps_op op, int a, int b, int *node);
ps_status ps_tape_negate(ps_tape *tape, int a, int *node);
// `function` is a PS_FN_ of expr/function.h that is no composite, with an operand for each
// parameter.
ps_status ps_tape_call(ps_tape *tape, int function, const int *operands, int *node);
// The same, but on constants it also counts primes and factors, under the cursor's watch.
ps_status ps_tape_call_thoroughly(ps_tape *tape, int function, const int *operands,
                                  ps_cursor *cursor, int *node);
// Any operation, in the form in which a tape holds it, on operands of this tape.
ps_status ps_tape_copy_node(ps_tape *tape, ps_node operation, int *node);

// Requires `node relation 0`. For "left relation right", subtract first.
ps_status ps_tape_require(ps_tape *tape, int node, ps_relation relation);
// Requires a condition to be true. It is split at `and`, and its relations become constraints.
// `reals` may be NULL. It has the range of each real unknown, and an empty one for the others.
ps_status ps_tape_assert(ps_tape *tape, int condition, const ps_interval *reals);

// Drops the nodes that no constraint uses and renumbers the rest. Nothing may be added afterwards.
ps_status ps_tape_finish(ps_tape *tape);

// On a finished tape: a list that ends in -1 and holds, last first, at least the nodes that an
// equation uses, the unknowns aside.
const int *ps_tape_sweep(const ps_tape *tape, int equation);

// `marked` has a flag for each node. Given those of the unknowns, sets the others: whether the node
// depends on a marked unknown.
void ps_tape_mark_dependents(const ps_tape *tape, bool *marked);

#endif
