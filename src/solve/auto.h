// The method "auto": a complete search for as long as it makes headway, helped by the extractor if
// it may be cut short.
#ifndef PS_SOLVE_AUTO_H
#define PS_SOLVE_AUTO_H

#include "solve/search.h"

// It takes what ps_solve_complete takes.
ps_status ps_solve_auto(ps_search *search);

#endif
