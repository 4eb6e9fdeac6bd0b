// What the tape's structure says about each equation, found once and read by every thread.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_SHAPE_H
#define PS_SOLVE_COMPLETE_DISCRETE_SHAPE_H

#include "base/watch.h"
#include "expr/polynomial.h"
#include "solve/complete/cell.h"

// Sets of an equation's unknowns are bit masks over its list of them.
enum { PS_SHAPE_UNKNOWNS = 64 };

// One term of an equation that is a sum.
typedef struct {
  int node, group;
  uint64_t weight; // a residue
} ps_summand;

typedef struct {
  bool known; // if not, the equation is too large to look into, and the rest is empty
  bool discrete;
  int unknown_count, unknowns[PS_SHAPE_UNKNOWNS];
  uint64_t erratic; // those inside a function such as totient, on which intervals cannot close in

  ps_polynomial *polynomial; // or NULL
  int degree;                // of the polynomial, in its variables that are unknowns
  bool has_parts;            // it has others too, such as 2^n
  uint64_t opaque;           // the unknowns inside those

  // The unknowns fall into groups that share no summand. Constants count to group 0.
  int group_count, summand_count;
  uint64_t groups[PS_SHAPE_UNKNOWNS];
  ps_summand *summands;
} ps_shape;

// The place of an unknown in the shape's list, or -1.
static inline int ps_place_in(const ps_shape *shape, int unknown) {
  int place = shape->unknown_count - 1;
  while (place >= 0 && shape->unknowns[place] != unknown) place--;
  return place;
}

// A constraint between two discrete unknowns alone: x[left] relation x[right].
typedef struct {
  int left, right;
  ps_relation relation;
} ps_ordering;

typedef struct {
  int shape_count, ordering_count;
  ps_shape *shapes; // one for each of the first equations
  ps_ordering *orderings;
  ps_congruence *congruences; // by unknown
} ps_shapes;

// `shapes` must be zeroed. After a failure it still needs ps_shapes_free.
ps_status ps_shapes_find(ps_shapes *shapes, const ps_problem *problem, const ps_watch *watch);
void ps_shapes_free(ps_shapes *shapes);

#endif
