// The paper's search: Gauss-Newton processes from many starts, with extractors on the known roots.
// It finds solutions, but cannot tell that it has them all.
#ifndef PS_SOLVE_EXTRACTOR_EXTRACTOR_H
#define PS_SOLVE_EXTRACTOR_EXTRACTOR_H

#include "solve/search.h"

// Runs until a limit is met or new solutions stop coming, and sets the outcome and stats.
ps_status ps_solve_extractor(ps_search *search);

#endif
