// The zeros of zeta on the critical line.
#ifndef PS_SPECIAL_ZETA_ZEROS_H
#define PS_SPECIAL_ZETA_ZEROS_H

#include "base/watch.h"

enum { PS_MAX_ZETA_ZEROS = 1000000 };

// The ordinates from the `first`-th to the `last`-th, counted from 1, each within 1e-9.
ps_status ps_zeta_zeros(double *ordinates, long first, long last, const ps_watch *watch);

#endif
