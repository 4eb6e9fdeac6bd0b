// From what a search holds to what it returns.
#ifndef PS_SOLVE_RESULT_H
#define PS_SOLVE_RESULT_H

#include "solve/search.h"

// Whether options.first solutions are known to be the least: they precede every cell that is left
// or unsettled. Those so known are announced, in their order, which may end the search.
// So call it only when no cell is out of those lists. It sorts, and takes time accordingly.
ps_status ps_search_has_first(ps_search *search, bool *has);

// Gives the search its outcome, if it has none yet, and turns its cells into undecided boxes.
// Leaves the wanted solutions, each once, and the boxes in lexicographic order.
// Nothing may be added afterwards.
ps_status ps_search_finish(ps_search *search);

#endif
