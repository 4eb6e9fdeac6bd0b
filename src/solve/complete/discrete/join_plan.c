#include "solve/complete/discrete/join.h"

// The table stays near the cache, and one join takes some tens of milliseconds.
#define MAX_STORED 0x1p20
#define MAX_PROBES 0x1p24
#define MAX_GROUP 0x1p18

static int widest_in(const ps_shape *shape, uint64_t set, const double *members) {
  int widest = -1;
  for (; set != 0; set &= set - 1) {
    int unknown = shape->unknowns[__builtin_ctzll(set)];
    if (widest < 0 || members[unknown] > members[widest]) widest = unknown;
  }
  return widest;
}

static void sort_groups(const ps_shape *shape, const double *members, double *size, int *falling) {
  for (int g = 0; g < shape->group_count; g++) {
    size[g] = 1;
    for (uint64_t set = shape->groups[g]; set != 0; set &= set - 1)
      size[g] *= members[shape->unknowns[__builtin_ctzll(set)]];
    int place = g;
    for (; place > 0 && size[falling[place - 1]] < size[g]; place--)
      falling[place] = falling[place - 1];
    falling[place] = g;
  }
}

void ps_join_plan_for(ps_join_plan *plan, const ps_shape *shape, const double *members,
                      double evaluation_cost) {
  double size[PS_SHAPE_UNKNOWNS] = {0}, product[2] = {1, 1};
  int falling[PS_SHAPE_UNKNOWNS] = {0}, half_of[PS_SHAPE_UNKNOWNS] = {0};
  uint64_t unknowns[2] = {0, 0};
  sort_groups(shape, members, size, falling);
  for (int k = 0; k < shape->group_count; k++) { // each goes to the half that is smaller so far
    int half = half_of[k] = product[1] < product[0];
    product[half] *= size[falling[k]];
    unknowns[half] |= shape->groups[falling[k]];
  }
  int stored = product[1] < product[0], placed = 0;
  for (int pass = 0; pass < 2; pass++) { // largest last, for the innermost loop
    plan->stored_count = placed;
    for (int k = shape->group_count - 1; k >= 0; k--)
      if ((half_of[k] == stored) == (pass == 0)) plan->order[placed++] = falling[k];
  }

  double table = product[stored], probes = product[!stored], largest = size[falling[0]];
  plan->shape = shape;
  plan->cost = 3000 + 15 * table + 4 * probes * ps_max(1, table / MAX_STORED) +
               largest * evaluation_cost * ps_max(1, table / MAX_STORED);
  uint64_t too_large = largest > MAX_GROUP   ? shape->groups[falling[0]]
                       : table > MAX_STORED  ? unknowns[stored]
                       : probes > MAX_PROBES ? unknowns[!stored]
                                             : 0;
  plan->unknown_to_split = widest_in(shape, too_large, members);
}
