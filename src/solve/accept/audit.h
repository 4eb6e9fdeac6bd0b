// What one call of a script's function did to its numbers.
#ifndef PS_SOLVE_ACCEPT_AUDIT_H
#define PS_SOLVE_ACCEPT_AUDIT_H

#include <stdbool.h>

typedef struct ps_audit {
  bool wrapped;
  bool misled; // and then came a division, a comparison or a call
  bool rounded;
  bool snapped;   // to a whole number, as on a plateau
  bool lost;      // a term or an integer's last digit, or the range of floats
  bool cut_short; // the rest of the call was not seen
  double peak;    // the largest number that an operation which rounded took or gave
} ps_audit;

#endif
