// Deflation by the paper's extractors. Each multiplies the equations by 1 / (1 - exp(-d)), where d
// is the scaled distance to a known root. That cancels the root and keeps all the others.
#ifndef PS_SOLVE_NEWTON_DEFLATION_H
#define PS_SOLVE_NEWTON_DEFLATION_H

enum { PS_MAX_EXTRACTORS = 64 }; // at work in one process

typedef struct {
  int count, unknown_count;
  double *roots;         // `count` rows
  double *inverse_reach; // for each unknown, the d of a step of 1
} ps_extractors;

// The logarithm of their product, which cannot overflow, and its gradient. Infinite at a root.
double ps_extractors_log(const ps_extractors *extractors, const double *x, double *gradient);

#endif
