// A constraint `A or B or ...` of which each case is worth a search of its own.
#ifndef PS_SOLVE_COMPLETE_DISCRETE_DISJUNCTION_H
#define PS_SOLVE_COMPLETE_DISCRETE_DISJUNCTION_H

#include "expr/tape.h"

enum { PS_MOST_CASES = 16 };

typedef struct {
  int constraint, count;
  int cases[PS_MOST_CASES]; // nodes
} ps_disjunction;

bool ps_find_disjunction(const ps_tape *tape, ps_disjunction *found);

// The tape with case k in place of the disjunction. *written is for ps_tape_free, even after a
// failure, and must not outlive `tape`.
ps_status ps_write_case(const ps_tape *tape, const ps_disjunction *disjunction, int k,
                        ps_tape **written);

#endif
