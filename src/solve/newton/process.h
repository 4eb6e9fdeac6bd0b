// The autoregularized Gauss-Newton iteration toward a root. Equations are weighted to balance them,
// and a run that stops gaining is given up. It only descends; the gate judges where it ends.
#ifndef PS_SOLVE_NEWTON_PROCESS_H
#define PS_SOLVE_NEWTON_PROCESS_H

#include "solve/newton/deflation.h"
#include "solve/newton/step.h"

typedef struct {
  // The box, which may be infinite. An unknown whose ends coincide stays fixed.
  const double *lo, *hi;
  double eps0; // the first regularizer, for scaled unknowns; 0 picks a default
  int max_iterations;
} ps_newton_options;

typedef enum {
  PS_PROCESS_RESTS,     // no step gains anything
  PS_PROCESS_CLOSE,     // within the resolution, after a last step that was not evaluated
  PS_PROCESS_CRAWLS,    // given up for gaining too little
  PS_PROCESS_EXHAUSTED, // out of iterations
  PS_PROCESS_UNDEFINED, // at the start
} ps_process_ending;

typedef struct {
  ps_system *system;
  ps_step step;

  // A run obeys these if they are set.
  const ps_extractors *extractors;
  const double *resolution; // for each unknown, an error that is small enough

  // A run leaves these.
  ps_process_ending ending;
  int iterations;
  double eps0;
  double *f, *jacobian, *delta; // the last of each

  double *trial_x, *trial_f, *pull, *trial_pull, *previous_delta;
} ps_process;

ps_status ps_process_init(ps_process *process, ps_system *system);
void ps_process_free(ps_process *process); // safe when zeroed, and after a failed init

// Moves x into the box and then downhill. The budget of evaluations is the system's.
ps_status ps_process_run(ps_process *process, const ps_newton_options *options, double *x);

// If a run has ended at x far from a root, moves x along the plain Newton step, though that leads
// uphill: by about an unknown's own size.
ps_status ps_process_leap(ps_process *process, const double *lo, const double *hi, double *x,
                          bool *leapt);

#endif
