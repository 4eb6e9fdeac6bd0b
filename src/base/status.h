// How a call into the C library ended.
#ifndef PS_BASE_STATUS_H
#define PS_BASE_STATUS_H

typedef enum {
  PS_OK,
  PS_NO_MEMORY,
  PS_INTERRUPTED,  // a watch or a callback said stop; whoever supplied it knows why
  PS_OUT_OF_RANGE, // past a limit, which the binding names
} ps_status;

// Returns from the enclosing function unless the call succeeds.
#define PS_TRY(call)                                                                               \
  do {                                                                                             \
    ps_status tried = (call);                                                                      \
    if (tried != PS_OK) return tried;                                                              \
  } while (0)

#endif
