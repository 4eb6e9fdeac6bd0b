// How a technique for coarse cells adapts to the problem. It keeps an account, in units of what a
// cell costs without it. Its work is charged and its gains are credited, and while it is in debt it
// waits for a small allowance to pay that off. So one that gains nothing takes a bounded share of
// the time, and one that pays runs on every cell.
#ifndef PS_SOLVE_COMPLETE_REAL_EFFORT_H
#define PS_SOLVE_COMPLETE_REAL_EFFORT_H

#include "number/interval.h"

typedef enum {
  PS_RELAXATION_ACCOUNT,
  PS_SHAVING_ACCOUNT,
  PS_NEWTON_ACCOUNT,
  PS_CONSEQUENCE_ACCOUNT,
  PS_ACCOUNTS
} ps_account;

// A refuted cell saves its whole subtree, and a side halved saves a level of it. How large those
// are cannot be known in time, so each technique has the values that did best on the classic
// systems.
typedef struct {
  ps_account account;
  double refutation, bit;
  double allowance; // for each cell that it sits out
  double deposit;   // that allowances must pay before its first turn, which is costly
} ps_tariff;

typedef struct {
  float balance[PS_ACCOUNTS];
  double cell_cost; // nanoseconds
} ps_effort;

static inline bool ps_effort_in_credit(const ps_effort *effort, const ps_tariff *tariff) {
  return effort->balance[tariff->account] >= tariff->deposit;
}

// To be asked once for each cell.
static inline bool ps_effort_allows(ps_effort *effort, const ps_tariff *tariff) {
  if (!ps_effort_in_credit(effort, tariff))
    effort->balance[tariff->account] += (float)tariff->allowance;
  return ps_effort_in_credit(effort, tariff);
}

static inline void ps_effort_book(ps_effort *effort, const ps_tariff *tariff, double work,
                                  bool alive, double bits) {
  enum { MAX_CREDIT = 30 }; // so that it stops within some dozens of cells once it ceases to pay
  float *balance = &effort->balance[tariff->account];
  double gain = alive ? tariff->bit * bits : tariff->refutation;
  *balance =
      (float)ps_min(*balance + gain - work / effort->cell_cost, tariff->deposit + MAX_CREDIT);
}

#define PS_SPLIT_BITS 1.0 // what a split gains; a technique that gains as much restarts the list

// How many times a side has been halved.
static inline double ps_bits_gained(ps_interval before, ps_interval after) {
  double ratio = (0.5 * after.hi - 0.5 * after.lo) / (0.5 * before.hi - 0.5 * before.lo);
  // Near -log2, but 4 at most: one side that collapses says little about the others.
  return ratio < 1 ? (1 - ratio) / (0.25 + 0.45 * ratio) : 0;
}

#endif
