// One unknown is t or -t. To refute all ends at once, each open unknown in turn is the largest, and
// the others are t times ratios from -1 to 1. Those are halved until some constraint fails on each
// part, which succeeds for a definite form, and for a system with no real solution at infinity.
#include "solve/unbounded/dominance.h"

#include "base/memory.h"
#include "expr/call.h"

#define NODE_COST 40 // nanoseconds
#define FINEST_RATIO                                                                               \
  0x1p-14 // a part that survives at this width most likely holds a direction of solutions
#define MOST_WORK 2e7 // for one question

ps_status ps_dominance_init(ps_dominance *d, const ps_enclosure *enclosure) {
  d->enclosure = enclosure;
  d->values = PS_NEW(ps_growth, (size_t)enclosure->tape->node_count);
  d->ranges = PS_NEW(ps_interval, (size_t)enclosure->tape->node_count);
  d->ratios = PS_NEW(ps_interval, (size_t)enclosure->tape->unknown_count);
  return d->values && d->ranges && d->ratios ? PS_OK : PS_NO_MEMORY;
}

void ps_dominance_free(ps_dominance *d) {
  free(d->values);
  free(d->ranges);
  free(d->ratios);
}

static ps_growth plus(const ps_tail *tail, ps_growth x, double lo, double hi) {
  return ps_growth_sum(tail, x, ps_bounded_growth((ps_interval){lo, hi}));
}

static ps_growth times(const ps_tail *tail, ps_growth x, double lo, double hi) {
  return ps_growth_product(tail, x, ps_bounded_growth((ps_interval){lo, hi}));
}

static ps_growth min_of(const ps_tail *tail, ps_growth x, ps_growth y) {
  return ps_growth_negated(ps_growth_max(tail, ps_growth_negated(x), ps_growth_negated(y)));
}

static ps_growth power_of(const ps_tail *tail, ps_growth x, ps_growth y) {
  ps_interval exponent = ps_growth_range(tail, y);
  bool fractional = ceil(exponent.lo) > exponent.hi; // then a negative base is undefined
  if (x.lo.c < 0 && !fractional) {
    ps_growth size = power_of(tail, ps_growth_absolute(tail, x), y);
    return (ps_growth){ps_growth_negated(size).lo, size.hi};
  }
  if (exponent.lo > 0 && exponent.hi < INFINITY) return ps_growth_root(x, exponent);
  if (exponent.hi < 0 && exponent.lo > -INFINITY)
    return ps_growth_reciprocal(ps_growth_root(x, ps_negated(exponent)));
  if (!(x.lo.c > 0)) return ps_bounded_growth(PS_NOT_NEGATIVE);
  return ps_growth_exponential(tail, ps_growth_product(tail, y, ps_growth_logarithm(tail, x)));
}

// Any k serves in n! >= e^(k n - e^k), which is one term of the series for e^(e^k).
static ps_growth factorial_of(const ps_tail *tail, ps_growth n) {
  double k = floor(tail->logarithm.lo / 2), offset = ps_exponential(ps_just(k)).hi;
  ps_growth below = ps_growth_exponential(tail, plus(tail, times(tail, n, k, k), -offset, -offset));
  return (ps_growth){below.lo, {INFINITY, 0, 0}};
}

// What is known of how a function grows. Its range over plain intervals is added to that.
static ps_growth growth_of_call(const ps_dominance *d, ps_node node) {
  const ps_tail *tail = &d->tail;
  ps_growth x = d->values[node.a], y = d->values[node.b >= 0 ? node.b : node.a];
  ps_growth any = ps_bounded_growth(PS_ALL_REALS), size = ps_growth_absolute(tail, x);
  switch (node.function) {
  case PS_FN_abs: return size;
  case PS_FN_sqrt: return ps_growth_root(x, ps_just(0.5));
  case PS_FN_isqrt: return plus(tail, ps_growth_root(x, ps_just(0.5)), -1, 0);
  case PS_FN_exp: return ps_growth_exponential(tail, x);
  case PS_FN_log: return ps_growth_logarithm(tail, x);
  case PS_FN_cosh:
  case PS_FN_sinh: {
    ps_growth rising = ps_growth_exponential(tail, x);
    ps_growth falling = ps_growth_exponential(tail, ps_growth_negated(x));
    if (node.function == PS_FN_sinh) falling = ps_growth_negated(falling);
    return times(tail, ps_growth_sum(tail, rising, falling), 0.5, 0.5);
  }
  case PS_FN_floor: return plus(tail, x, -1, 0);
  case PS_FN_ceil: return plus(tail, x, 0, 1);
  case PS_FN_floor_divide:
    return plus(tail, ps_growth_product(tail, x, ps_growth_reciprocal(y)), -1, 0);
  case PS_FN_mod: return times(tail, y, 0, 1);
  case PS_FN_max: return ps_growth_max(tail, x, y);
  case PS_FN_min: return min_of(tail, x, y);
  case PS_FN_factorial: return factorial_of(tail, x);
  case PS_FN_totient: // at least sqrt(n / 2)
    return (ps_growth){times(tail, ps_growth_root(x, ps_just(0.5)), 0.7, 0.7).lo, x.hi};
  case PS_FN_divisor_count: return times(tail, ps_growth_root(x, ps_just(0.5)), 0, 2);
  case PS_FN_digit_sum: { // a digit is less than the base, and there are at most 1 + log n / log
                          // base
    ps_growth length = ps_growth_logarithm(tail, plus(tail, size, 1, 1));
    length = ps_growth_product(tail, length, ps_growth_reciprocal(ps_growth_logarithm(tail, y)));
    return times(tail, ps_growth_product(tail, plus(tail, length, 1, 1), plus(tail, y, -1, -1)), 0,
                 1);
  }
  default: return any;
  }
}

static ps_growth growth_of(const ps_dominance *d, ps_node node) {
  const ps_tail *tail = &d->tail;
  if (node.op == PS_CONSTANT) return ps_bounded_growth(d->enclosure->tape->constants[node.a].range);
  ps_growth x = d->values[node.a], y = d->values[ps_uses_b(node) ? node.b : node.a];
  switch (node.op) {
  case PS_ADD: return ps_growth_sum(tail, x, y);
  case PS_SUBTRACT: return ps_growth_sum(tail, x, ps_growth_negated(y));
  case PS_MULTIPLY: return ps_growth_product(tail, x, y);
  case PS_DIVIDE: return ps_growth_product(tail, x, ps_growth_reciprocal(y));
  case PS_POWER: return power_of(tail, x, y);
  case PS_WHOLE_POWER: return ps_growth_whole_power(tail, x, node.b);
  case PS_NEGATE: return ps_growth_negated(x);
  default: return growth_of_call(d, node);
  }
}

// Whether an upper end says more than a constant can: that the value fades, or falls without bound.
static bool is_telling(ps_order hi) {
  bool grows = hi.b != 0 ? hi.b > 0 : hi.a > 0;
  return (hi.a != 0 || hi.b != 0) && (hi.c < 0 || !grows);
}

// False if the two have nothing in common.
static bool confine(const ps_tail *tail, ps_growth *x, ps_interval known) {
  ps_interval range = ps_growth_range(tail, *x);
  if (known.lo > range.lo && !is_telling(ps_growth_negated(*x).hi))
    x->lo = (ps_order){known.lo, 0, 0};
  if (known.hi < range.hi && !is_telling(x->hi)) x->hi = (ps_order){known.hi, 0, 0};
  return !ps_is_empty(ps_meet(range, known));
}

// Given the unknowns' values.
static bool is_refuted(ps_dominance *d) {
  const ps_enclosure *enclosure = d->enclosure;
  const ps_tape *tape = enclosure->tape;
  d->work += NODE_COST * tape->node_count;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    ps_growth *value = &d->values[i];
    ps_interval known = tape->optional[i] ? PS_ALL_REALS : enclosure->range[i];
    if (i >= tape->unknown_count) *value = growth_of(d, node);
    if (node.op == PS_CALL) {
      ps_trouble ignored = PS_SMOOTH;
      ps_interval range =
          ps_call_range(enclosure->cursor, node, d->ranges, enclosure->whole, &ignored);
      if (!tape->optional[i] || !ps_is_empty(range)) known = ps_meet(known, range);
    }
    // Where only one of its signs is possible, an equation fails even if its value tends to 0.
    if ((value->lo.c > 0 && known.hi <= 0) || (value->hi.c < 0 && known.lo >= 0) ||
        !confine(&d->tail, value, known)) {
      if (!tape->optional[i]) return true;
      *value = ps_bounded_growth(PS_ALL_REALS);
    }
    d->ranges[i] = ps_growth_range(&d->tail, *value);
    if (enclosure->whole[i])
      d->ranges[i] = (ps_interval){ceil(d->ranges[i].lo), floor(d->ranges[i].hi)};
    if (ps_is_empty(d->ranges[i]) && !tape->optional[i]) return true;
  }
  return false;
}

static ps_growth multiple_of_t(ps_interval ratio) {
  return (ps_growth){{ratio.lo, ratio.lo != 0, 0}, {ratio.hi, ratio.hi != 0, 0}};
}

bool ps_refutes_end(ps_dominance *d, int i, int sign, double from) {
  d->tail = ps_tail_from(from);
  for (int k = 0; k < d->enclosure->tape->unknown_count; k++)
    d->values[k] = k == i ? multiple_of_t(ps_just(sign)) : ps_bounded_growth(d->box[k]);
  return is_refuted(d);
}

static bool refutes_ratios(ps_dominance *d, double most_work) {
  int widest = -1;
  for (int k = 0; k < d->enclosure->tape->unknown_count; k++) {
    bool open = ps_is_open(d->box[k]);
    d->values[k] = open ? multiple_of_t(d->ratios[k]) : ps_bounded_growth(d->box[k]);
    if (open && (widest < 0 || ps_width(d->ratios[k]) > ps_width(d->ratios[widest]))) widest = k;
  }
  if (is_refuted(d)) return true;
  ps_interval *ratio = &d->ratios[widest], whole = *ratio;
  if (ps_width(whole) < FINEST_RATIO || d->work > most_work) return false;
  ratio->hi = ps_middle(whole);
  bool refuted = refutes_ratios(d, most_work);
  *ratio = (ps_interval){ps_middle(whole), whole.hi};
  refuted = refuted && refutes_ratios(d, most_work);
  *ratio = whole;
  return refuted;
}

bool ps_refutes_all_ends(ps_dominance *d, double from) {
  int n = d->enclosure->tape->unknown_count;
  double most_work = d->work + MOST_WORK;
  d->tail = ps_tail_from(from);
  for (int end = 0; end < 2 * n; end++) {
    int largest = end / 2, sign = end % 2 == 0 ? 1 : -1;
    if (!ps_is_open(d->box[largest])) continue;
    for (int k = 0; k < n; k++)
      d->ratios[k] =
          k == largest ? ps_just(sign) : (ps_interval){d->box[k].lo < 0 ? -1 : 0, d->box[k].hi > 0};
    if (!refutes_ratios(d, most_work)) return false;
  }
  return true;
}
