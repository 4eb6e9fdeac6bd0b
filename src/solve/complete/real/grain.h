// No amount of splitting settles a multiple root, and a curve of roots would be split for ever.
// So cells are given up at the limit of precision, and each streak of neighbours given up doubles
// the grain, which is the size at which that happens. Any curve or surface is then covered in a
// few thousand cells, while an isolated trouble spot keeps a tight one.
#ifndef PS_SOLVE_COMPLETE_REAL_GRAIN_H
#define PS_SOLVE_COMPLETE_REAL_GRAIN_H

#include "solve/complete/real/continuum.h"

// Both want the cell loaded in the worker.

// Beside a pole that cancels, as in sin(x)/x, or where two borders touch, cells must be so small
// before they can be refuted that there is no end to them either. There, splits count too.
void ps_grain_note_split(ps_continuum *continuum, ps_cell *cell, ps_trouble trouble);

// Leaves the cell undecided; or, if it shows that the trouble is past, puts it back at a finer
// grain.
ps_status ps_grain_give_up(ps_continuum *continuum, const ps_cell *cell);

#endif
