// The complete search wherever it can run, helped by the extractor search when it is slow.
#ifndef PS_SOLVE_METHOD_H
#define PS_SOLVE_METHOD_H

#include "solve/search.h"

ps_status ps_solve_auto(ps_search *search);

#endif
