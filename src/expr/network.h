// The tape regrouped for a search over the reals. Chains of sums and constant factors become one
// linear form with like terms merged, and the powers of one quantity in it become one polynomial.
// What stays nonlinear is shared among the equations, whatever its coefficient in each.
#ifndef PS_EXPR_NETWORK_H
#define PS_EXPR_NETWORK_H

#include "expr/tape.h"
#include "number/interval_polynomial.h"
#include "spline/spline.h"

// Coefficients lie between these in size. With ranges that are kept to ps_tamed, a linear form
// then neither underflows nor overflows on the side where that would matter.
#define PS_LEAST_COEFFICIENT 0x1p-200
#define PS_MOST_COEFFICIENT 0x1p200
#define PS_TAME_FROM 0x1p-500
#define PS_TAME_TO 0x1p700

// Moves the ends outward: those near 0 to it or away from it, and far ones toward it.
static inline ps_interval ps_tamed(ps_interval x) {
  if (fabs(x.lo) < PS_TAME_FROM) x.lo = x.lo < 0 ? -PS_TAME_FROM : 0;
  if (fabs(x.hi) < PS_TAME_FROM) x.hi = x.hi > 0 ? PS_TAME_FROM : 0;
  return (ps_interval){ps_min(x.lo, PS_TAME_TO), ps_max(x.hi, -PS_TAME_TO)};
}

typedef struct {
  int vertex;
  double factor, inverse;
  double error; // relative: the coefficient's own, and the rounding of its whole sum
} ps_addend;

typedef enum {
  PS_FREE_VERTEX,       // vertex i is unknown i; later ones stand for logic, which is left out
  PS_SUM_VERTEX,        // `constant` and `count` terms, from `first` on
  PS_POLYNOMIAL_VERTEX, // polynomials[first] of vertex node.a
  PS_OPERATION_VERTEX,  // `node`, with vertices for operands
} ps_vertex_kind;

typedef struct {
  ps_vertex_kind kind;
  int first, count;
  ps_node node;
  int base; // of a polynomial or a low power, seen through c x + d; else -1
  ps_interval constant;
  ps_interval allowed; // by the constraints
  int constraint;      // one of those, or -1
} ps_vertex;

// Operands come before the vertex that uses them. Every solution of the tape is one of the network.
typedef struct {
  int unknown_count, vertex_count;
  ps_vertex *vertices;
  ps_addend *terms;
  ps_interval_polynomial *polynomials;
  bool is_faithful; // it has lost nothing that intervals can use: no logic, whole values or "<"
} ps_network;

// After a failure it still needs ps_network_free.
ps_status ps_network_init(ps_network *network, const ps_tape *tape, ps_cursor *cursor);
void ps_network_free(ps_network *network);

static inline int ps_operand_count(const ps_vertex *vertex) {
  int operands[PS_MAX_OPERANDS];
  return vertex->kind == PS_OPERATION_VERTEX ? ps_operands(vertex->node, operands) : vertex->count;
}

static inline int ps_operand(const ps_network *network, const ps_vertex *vertex, int k) {
  if (vertex->kind == PS_SUM_VERTEX) return network->terms[vertex->first + k].vertex;
  return k == 0 ? vertex->node.a : k == 1 ? vertex->node.b : vertex->node.c;
}

static inline bool ps_is_constrained(const ps_vertex *vertex) { return vertex->constraint >= 0; }

#endif
