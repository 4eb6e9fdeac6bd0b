// A box is narrowed by contraction, slopes, dominant terms and residues. If it stays open, it is
// cut into cases: by sign, into small and large, and at last value by value, with new consequences
// for each. The bound is the hull of the cases. One that stays open ends the attempt, so the
// farthest come first.
#include "solve/unbounded/bounds.h"

#include "base/memory.h"
#include "primes/sieve.h"
#include "solve/complete/discrete/local/obstruction.h"
#include "solve/simplify/consequences.h"
#include "solve/simplify/orderings.h"
#include "solve/unbounded/dominance.h"
#include "solve/unbounded/regularity.h"

enum { MOST_CONTRACTIONS = 12 }; // a slower creep is left to the tests of tails
enum { MOST_DEPTH = 400 };       // of cases within cases, for small stacks
// Tails are tried from 2^FARTHEST: what does not dominate there hardly will. The start of one is
// then found to within a part in 2^FINE_STEPS, which matters only near 2^63.
enum { FARTHEST = 512, FINE_STEPS = 3 };
#define LARGE 64.0        // past every modulus of an obstruction
#define MOST_CASES 0x1p20 // values of one unknown; the budget would not last for more
#define EXACT_LIMIT 0x1p53

typedef struct {
  const ps_problem *problem;
  const ps_watch *watch;
  ps_cursor cursor;
  double work, budget;
  ps_interval *hull, *trial;
  bool failed; // a case stayed open
} prover;

// The consequences for the unknowns that a case fixes.
typedef struct {
  ps_consequences consequences;
  ps_dominance dominance;
  int fixed_count;
} theory;

static size_t box_size(const prover *p) {
  return (size_t)p->problem->unknown_count * sizeof(ps_interval);
}

static bool has_open_side(const prover *p, const ps_interval *box) {
  for (int i = 0; i < p->problem->unknown_count; i++)
    if (ps_is_open(box[i])) return true;
  return false;
}

static ps_interval members_in(ps_domain domain, ps_interval side) {
  if (domain == PS_REALS) return side;
  side = (ps_interval){ceil(side.lo), floor(side.hi)};
  if (domain != PS_PRIMES || ps_is_empty(side)) return side;
  if (side.lo < EXACT_LIMIT / 2) side.lo = (double)ps_next_prime((int64_t)ps_max(side.lo, 2));
  if (side.hi < EXACT_LIMIT && side.hi >= 2) side.hi = (double)ps_previous_prime((int64_t)side.hi);
  return side;
}

static bool has_gained(ps_interval before, ps_interval after) {
  return ps_is_open(before) ? !ps_within(before, after) : ps_width(after) < 0.9 * ps_width(before);
}

// False if there is no solution. Otherwise the enclosure's ranges hold them all.
static bool contract(prover *p, ps_enclosure *enclosure, ps_interval *box) {
  bool gaining = true;
  for (int round = 0; gaining && round < MOST_CONTRACTIONS; round++) {
    p->work += 2 * enclosure->cost;
    for (int i = 0; i < p->problem->unknown_count; i++) {
      box[i] = members_in(p->problem->ranges[i].domain, box[i]);
      if (ps_is_empty(box[i])) return false;
    }
    if (!ps_enclose(enclosure, box) || !ps_enclosure_narrow(enclosure)) return false;
    gaining = false;
    for (int i = 0; i < p->problem->unknown_count; i++) {
      gaining |= has_gained(box[i], enclosure->range[i]);
      box[i] = enclosure->range[i];
    }
  }
  return true;
}

typedef enum { BY_CONTRACTION, BY_DOMINANCE, ALL_AT_ONCE } tail_test;

// The tail is where sign * x[i] >= from.
static bool refutes(prover *p, theory *t, const ps_interval *box, tail_test test, int end,
                    double from) {
  int i = end / 2, sign = end % 2 == 0 ? -1 : 1;
  if (test == BY_CONTRACTION) {
    memcpy(p->trial, box, box_size(p));
    p->trial[i] =
        ps_meet(box[i], sign > 0 ? (ps_interval){from, INFINITY} : (ps_interval){-INFINITY, -from});
    return !contract(p, &t->consequences.on_all, p->trial);
  }
  ps_dominance *d = &t->dominance;
  d->box = box, d->work = 0;
  bool refuted =
      test == BY_DOMINANCE ? ps_refutes_end(d, i, sign, from) : ps_refutes_all_ends(d, from);
  p->work += d->work;
  return refuted;
}

// About the least size from which the test refutes the tail, or INFINITY.
static double start_of_tail(prover *p, theory *t, const ps_interval *box, tail_test test, int end) {
  // Squares overflow at the farthest, which hides them from contraction.
  double lo = 0, hi = FARTHEST;
  while (!refutes(p, t, box, test, end, exp2(hi))) {
    hi /= 8;
    if (test != BY_CONTRACTION || hi < 64) return INFINITY;
  }
  while (hi - lo > (hi > 60 && hi < 66 ? ldexp(1, -FINE_STEPS) : 1)) {
    double middle = lo < 1 && hi > 16 ? 16 : (lo + hi) / 2;
    *(refutes(p, t, box, test, end, exp2(middle)) ? &hi : &lo) = middle;
  }
  return exp2(hi);
}

static void close_end(ps_interval *box, int end, double size) {
  ps_interval kept = end % 2 == 0 ? (ps_interval){-size, INFINITY} : (ps_interval){-INFINITY, size};
  box[end / 2] = ps_meet(box[end / 2], kept);
}

// Returns whether it closed any.
static bool close_ends(prover *p, theory *t, ps_interval *box, tail_test test) {
  bool closed = false;
  double size = test == ALL_AT_ONCE ? start_of_tail(p, t, box, test, 0) : INFINITY;
  for (int end = 0; end < 2 * p->problem->unknown_count && p->work < p->budget; end++) {
    if (isfinite(end % 2 == 0 ? box[end / 2].lo : box[end / 2].hi)) continue;
    if (test != ALL_AT_ONCE) size = start_of_tail(p, t, box, test, end);
    close_end(box, end, size);
    closed |= size < INFINITY;
    if (closed && test != ALL_AT_ONCE) break; // contraction may do the rest
  }
  return closed;
}

static ps_status spend(void *context, double nanoseconds, bool is_evaluation) {
  (void)is_evaluation;
  prover *p = context;
  p->work += nanoseconds;
  return ps_poll(p->watch);
}

static ps_status narrow(prover *p, theory *t, ps_interval *box, bool *alive) {
  ps_enclosure *all = &t->consequences.on_all, *given = &t->consequences.on_given;
  *alive = contract(p, all, box);
  if (*alive) PS_TRY(ps_bound_by_slopes(given, box, (ps_meter){spend, p}, p->problem->avx2));
  for (bool closing = true; closing;) {
    PS_TRY(ps_poll(p->watch));
    *alive = *alive && contract(p, all, box);
    if (!*alive || !has_open_side(p, box)) return p->cursor.status;
    closing = close_ends(p, t, box, BY_DOMINANCE) || close_ends(p, t, box, ALL_AT_ONCE) ||
              close_ends(p, t, box, BY_CONTRACTION);
  }
  bool obstructed = !contract(p, given, box);
  if (!obstructed) PS_TRY(ps_find_obstruction(given, p->problem->ranges, &obstructed, &p->work));
  if (!obstructed && given->tape->equation_count > 1) { // elimination may show a large modulus
    obstructed = !contract(p, all, box);
    if (!obstructed) PS_TRY(ps_find_obstruction(all, p->problem->ranges, &obstructed, &p->work));
  }
  *alive = !obstructed;
  return p->cursor.status;
}

// Cuts a side in two, the part that is likelier to stay open first. False if it is not worth it.
static bool cut_open_side(ps_interval side, bool is_real, ps_interval parts[2]) {
  if (side.hi < INFINITY) {
    bool cut = cut_open_side(ps_negated(side), is_real, parts);
    for (int k = 0; cut && k < 2; k++) parts[k] = ps_negated(parts[k]);
    return cut;
  }
  double at = side.lo < 0 ? 0 : is_real ? -INFINITY : side.lo < 1 ? 1 : LARGE;
  parts[0] = (ps_interval){at, INFINITY}, parts[1] = (ps_interval){side.lo, at - !is_real};
  return at > side.lo;
}

// The unknown to cut, or -1.
static int choose_cut(const prover *p, const ps_interval *box, ps_interval parts[2]) {
  int narrowest = -1;
  for (int i = 0; i < p->problem->unknown_count; i++) {
    double width = ps_width(box[i]);
    if (!p->problem->is_real[i] && width > 0 && width < MOST_CASES &&
        ps_magnitude(box[i]) < EXACT_LIMIT && (narrowest < 0 || width < ps_width(box[narrowest])))
      narrowest = i;
  }
  for (int i = 0; i < p->problem->unknown_count; i++)
    if (ps_is_open(box[i]) && (narrowest < 0 || ps_width(box[narrowest]) > LARGE) &&
        cut_open_side(box[i], p->problem->is_real[i], parts))
      return i;
  if (narrowest < 0) return -1;
  ps_interval side = box[narrowest];
  double middle = side.lo + floor(ps_width(side) / 2);
  parts[0] = (ps_interval){side.lo, middle}, parts[1] = (ps_interval){middle + 1, side.hi};
  return narrowest;
}

static int count_fixed(const prover *p, const ps_interval *box) {
  int count = 0;
  for (int i = 0; i < p->problem->unknown_count; i++) count += box[i].lo == box[i].hi;
  return count;
}

static ps_status cover(prover *p, theory *t, ps_interval *box, int depth);

static ps_status cover_afresh(prover *p, ps_interval *box, int depth) {
  theory *t = PS_NEW(theory, 1);
  if (t == NULL) return PS_NO_MEMORY;
  t->fixed_count = count_fixed(p, box);
  ps_status status = ps_derive(&t->consequences, p->problem, box, &p->cursor, &p->work);
  if (status == PS_OK) status = ps_dominance_init(&t->dominance, &t->consequences.on_all);
  if (status == PS_OK) status = cover(p, t, box, depth);
  ps_dominance_free(&t->dominance);
  ps_consequences_free(&t->consequences);
  free(t);
  return status;
}

static ps_status cover_parts(prover *p, theory *t, const ps_interval *box, int depth) {
  ps_interval parts[2];
  int i = choose_cut(p, box, parts);
  p->failed = i < 0 || depth > MOST_DEPTH || p->work > p->budget;
  if (p->failed) return PS_OK;
  ps_interval *part = malloc(box_size(p));
  ps_status status = part != NULL ? PS_OK : PS_NO_MEMORY;
  for (int k = 0; k < 2 && status == PS_OK && !p->failed; k++) {
    memcpy(part, box, box_size(p));
    part[i] = parts[k];
    // More follows once a sign is known: that a power is whole, or that a term may be divided by.
    status = ps_holds(box[i], 0) && ps_is_open(box[i]) ? cover_afresh(p, part, depth + 1)
                                                       : cover(p, t, part, depth + 1);
  }
  free(part);
  return status;
}

// Narrows the box, and adds its solutions to the hull unless that fails.
static ps_status cover(prover *p, theory *t, ps_interval *box, int depth) {
  bool alive = contract(p, &t->consequences.on_all, box);
  if (alive && has_open_side(p, box) && count_fixed(p, box) == t->fixed_count)
    PS_TRY(narrow(p, t, box, &alive));
  if (!alive) return p->cursor.status;
  if (has_open_side(p, box))
    return count_fixed(p, box) > t->fixed_count ? cover_afresh(p, box, depth + 1)
                                                : cover_parts(p, t, box, depth);
  for (int i = 0; i < p->problem->unknown_count; i++) p->hull[i] = ps_hull(p->hull[i], box[i]);
  return p->cursor.status;
}

ps_status ps_prove_bounds(const ps_problem *problem, ps_interval *box, const ps_watch *watch,
                          double budget, double *work, bool *alive) {
  bool contradict;
  PS_TRY(ps_orderings_contradict(problem->tape, problem->is_real, &contradict));
  *alive = !contradict;
  if (contradict) return PS_OK;
  size_t n = (size_t)problem->unknown_count;
  prover p = {problem, watch, .budget = budget, .hull = PS_NEW(ps_interval, 2 * n)};
  if (p.hull == NULL) return PS_NO_MEMORY;
  p.trial = p.hull + n;
  for (size_t i = 0; i < n; i++) p.hull[i] = PS_EMPTY;
  ps_cursor_open(&p.cursor, problem->primes, watch);
  ps_status status = cover_afresh(&p, box, 0);
  if (status == PS_OK && !p.failed) {
    memcpy(box, p.hull, box_size(&p));
    *alive = !ps_is_empty(box[0]);
  }
  *work += p.work;
  ps_cursor_close(&p.cursor);
  free(p.hull);
  return status == PS_OUT_OF_RANGE ? PS_OK : status; // a tape too long, or a prime too far
}
