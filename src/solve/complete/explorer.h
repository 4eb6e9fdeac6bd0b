// A worker with its techniques, and its step through the search tree.
#ifndef PS_SOLVE_COMPLETE_EXPLORER_H
#define PS_SOLVE_COMPLETE_EXPLORER_H

#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

typedef struct ps_tool ps_tool; // a technique with its state

// The last technique to win a small discrete cell with some number of free unknowns.
typedef struct {
  const ps_tool *tool;
  int turns;
  double limit, rival; // on its cost; the next cost after its own
} ps_favourite;

enum { PS_FAVOURITES = 16 };

typedef struct {
  ps_worker worker;
  ps_tool *tools;
  int tool_count;
  ps_favourite favourites[PS_FAVOURITES];
  ps_continuum continuum;
  bool has_continuum; // some unknown is continuous
  ps_cell *cell;      // the one being worked on
  double share_done;
} ps_explorer;

bool ps_technique_is_optional(const char *name); // false for an unknown name

// It must be zeroed. After a failure it still needs ps_explorer_free.
ps_status ps_explorer_init(ps_explorer *explorer, const ps_problem *problem, const ps_list *region,
                           const ps_shapes *shapes, ps_watch watch);
void ps_explorer_free(ps_explorer *explorer);

// Replaces the cell on top of the stack by its children, if it has any. If that is interrupted,
// the cell stays.
ps_status ps_explorer_step(ps_explorer *explorer);

#endif
