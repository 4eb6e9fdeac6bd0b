// Counting values into bins. A bin holds its lower edge, and the last one its upper edge too.
#ifndef PS_ARRAYS_HISTOGRAM_H
#define PS_ARRAYS_HISTOGRAM_H

#include "base/lanes.h"

// Fills bins + 1 even edges over finite bounds, as NumPy does: around them if they are equal, and
// from 0 to 1 if least > greatest. False if doubles cannot tell the edges apart.
bool ps_even_edges(double least, double greatest, size_t bins, double *edges);

// Adds to `counts`. The edges must not fall. NaN and values beyond them are left out.
ps_status ps_count_into_bins(const double *x, size_t n, const double *edges, size_t bins,
                             double *counts, const ps_watch *watch);

#endif
