// Every variable is bounded, so any basis is dual feasible once each nonbasic variable stands at
// the end that its cost prefers. One basis thus serves objective after objective.
#include "solve/complete/real/simplex.h"

#include <string.h>

#include "base/lanes.h"
#include "base/memory.h"

#define NUDGE 1e-7       // added to the costs, so that no tie lets the method cycle
#define LEAST_PIVOT 1e-9 // of its row's size: a smaller one would ruin the tableau
#define FEASIBLE 1e-6    // of its row's spread; a chain of n rows magnifies a violation n^2 times
#define WORTH_CHECKING 0.01 // of a column's range: a smaller gain is not worth its proof

static int padded(int columns) { return (columns + PS_LANES - 1) / PS_LANES * PS_LANES; }

ps_status ps_simplex_init(ps_simplex *lp, int max_rows, int max_columns, size_t max_entries,
                          bool avx2) {
  size_t m = (size_t)max_rows, c = (size_t)padded(max_columns),
         entries = ps_smaller(m * c, max_entries);
  *lp = (ps_simplex){.matrix = PS_NEW(double, 2 * entries + 7 * c + 2 * m),
                     .bound = PS_NEW(ps_interval, m + c),
                     .avx2 = avx2,
                     .basic = PS_NEW(int, 2 * m + 3 * c)};
  if (lp->matrix == NULL || lp->bound == NULL || lp->basic == NULL) return PS_NO_MEMORY;
  lp->tableau = lp->matrix + entries;
  double *next = lp->tableau + entries,
         **rows[] = {&lp->cost,        &lp->point, &lp->lo,      &lp->hi,
                     &lp->combination, &lp->ratio, &lp->capacity};
  for (size_t k = 0; k < sizeof rows / sizeof *rows; k++, next += c) *rows[k] = next;
  lp->value = next, lp->norm = next + m;
  lp->nonbasic = lp->basic + m, lp->candidate = lp->nonbasic + c, lp->place = lp->candidate + c;
  return PS_OK;
}

void ps_simplex_free(ps_simplex *lp) {
  free(lp->matrix);
  free(lp->bound);
  free(lp->basic);
}

void ps_simplex_reset(ps_simplex *lp, int columns, int wanted) {
  lp->rows = 0, lp->columns = columns, lp->stride = padded(columns), lp->wanted = wanted;
}

double *ps_simplex_add_row(ps_simplex *lp) {
  return memset(lp->matrix + (size_t)lp->rows++ * lp->stride, 0,
                (size_t)lp->stride * sizeof(double));
}

void ps_simplex_start(ps_simplex *lp) {
  memcpy(lp->tableau, lp->matrix, (size_t)lp->rows * lp->stride * sizeof(double));
  for (int k = 0; k < lp->stride; k++) lp->cost[k] = lp->point[k] = lp->lo[k] = lp->hi[k] = 0;
  for (int k = 0; k < lp->columns; k++)
    lp->nonbasic[k] = k, lp->place[k] = -1 - k, lp->bound[k] = (ps_interval){-1, 1};
  for (int r = 0; r < lp->rows; r++) lp->place[lp->basic[r] = lp->columns + r] = r;
  lp->work += 0.5 * lp->rows * lp->stride;
}

#define ABSOLUTE(x) ((ps_lanes)((ps_bit_lanes)(x) & (UINT64_MAX >> 1)))
#define CHOOSE(mask, a, b)                                                                         \
  ((ps_lanes)(((ps_bit_lanes)(mask) & (ps_bit_lanes)(a)) |                                         \
              (~(ps_bit_lanes)(mask) & (ps_bit_lanes)(b))))

PS_INLINE void add_multiple(double *target, const double *source, double factor, int stride) {
  for (int k = 0; k < stride; k += PS_LANES)
    PS_SET_LANES(target + k, PS_LANES_AT(target + k) + factor * PS_LANES_AT(source + k));
}

// Puts the nonbasic variables at their ends, and finds the basic one that is furthest out, against
// the spread of its row. -1 if none is.
PS_INLINE int find_leaving(ps_simplex *lp) {
  int stride = lp->stride, leaving = -1;
  for (int k = 0; k < stride; k += PS_LANES) {
    PS_SET_LANES(lp->point + k, CHOOSE(PS_LANES_AT(lp->cost + k) > 0, PS_LANES_AT(lp->lo + k),
                                       PS_LANES_AT(lp->hi + k)));
  }
  double worst = FEASIBLE;
  for (int r = 0; r < lp->rows; r++) {
    const double *row = lp->tableau + (size_t)r * stride;
    ps_lanes value = {0}, norm = {0};
    for (int k = 0; k < stride; k += PS_LANES) {
      value += PS_LANES_AT(row + k) * PS_LANES_AT(lp->point + k);
      norm += ABSOLUTE(PS_LANES_AT(row + k)) * (PS_LANES_AT(lp->hi + k) - PS_LANES_AT(lp->lo + k));
    }
    double x = lp->value[r] = PS_SUM_OF_LANES(value);
    lp->norm[r] = PS_SUM_OF_LANES(norm) + DBL_EPSILON;
    ps_interval bound = lp->bound[lp->basic[r]];
    double excess = ps_max(bound.lo - x, x - bound.hi) / lp->norm[r];
    leaving = excess > worst ? r : leaving;
    worst = ps_max(excess, worst);
  }
  return leaving;
}

// The long-step ratio test: the cheapest variables flip to their other ends, until one has more
// than is still needed. That one enters. -1 if all together are too little.
PS_INLINE int find_entering(ps_simplex *lp, int leaving) {
  const double *row = lp->tableau + (size_t)leaving * lp->stride;
  ps_interval bound = lp->bound[lp->basic[leaving]];
  double x = lp->value[leaving], sign = x > bound.hi ? 1 : -1,
         needed = x > bound.hi ? x - bound.hi : bound.lo - x;
  double least = LEAST_PIVOT * lp->norm[leaving];
  for (int k = 0; k < lp->stride; k += PS_LANES) {
    ps_lanes entry = sign * PS_LANES_AT(row + k), lo = PS_LANES_AT(lp->lo + k),
             hi = PS_LANES_AT(lp->hi + k);
    PS_SET_LANES(lp->capacity + k,
                 entry * (PS_LANES_AT(lp->point + k) - CHOOSE(entry > 0, lo, hi)));
    PS_SET_LANES(lp->ratio + k, ABSOLUTE(PS_LANES_AT(lp->cost + k) / entry));
  }
  int count = 0, *candidate = lp->candidate;
  for (int k = 0; k < lp->columns; k++) candidate[count] = k, count += lp->capacity[k] > least;
  while (count > 0) { // a weighted quickselect, which splits without a branch
    int chosen = candidate[count / 2], below = 0;
    double ratio = lp->ratio[chosen], cheaper = 0;
    candidate[count / 2] = candidate[count - 1], count--;
    for (int c = 0; c < count; c++) {
      int k = candidate[c], is_below = lp->ratio[k] < ratio;
      candidate[c] = candidate[below], candidate[below] = k;
      below += is_below, cheaper += lp->capacity[k] * is_below;
    }
    if (cheaper >= needed) {
      count = below;
      continue;
    }
    needed -= cheaper + lp->capacity[chosen];
    if (needed <= 0) return chosen;
    candidate += below, count -= below;
  }
  return -1;
}

PS_INLINE void exchange(ps_simplex *lp, int r, int k) {
  int stride = lp->stride, entering = lp->nonbasic[k], leaving = lp->basic[r];
  double *source = lp->tableau + (size_t)r * stride, inverse = 1 / source[k];
  source[k] = -1;
  for (int l = 0; l < stride; l += PS_LANES)
    PS_SET_LANES(source + l, -inverse * PS_LANES_AT(source + l));
  for (int i = 0; i <= lp->rows; i++) {
    double *target = i < lp->rows ? lp->tableau + (size_t)i * stride : lp->cost, factor = target[k];
    if (i == r || factor == 0) continue;
    add_multiple(target, source, factor, stride);
    target[k] = factor * inverse;
  }
  lp->basic[r] = entering, lp->place[entering] = r;
  lp->nonbasic[k] = leaving, lp->place[leaving] = -1 - k;
  lp->lo[k] = lp->bound[leaving].lo, lp->hi[k] = lp->bound[leaving].hi;
}

// Row r of the tableau is some combination y of the rows, so (y A) e - y . (the rows' values) = 0.
// Narrows the wanted columns by that. False if it cannot hold.
PS_INLINE bool deduce(ps_simplex *lp, int r) {
  double *combination = memset(lp->combination, 0, (size_t)lp->stride * sizeof(double));
  double lo = 0, hi = 0, size = 0;
  for (int i = 0; i < lp->rows; i++) {
    int place = lp->place[lp->columns + i];
    double y = place < 0 ? lp->tableau[(size_t)r * lp->stride + (-1 - place)] : -(place == r);
    if (y == 0) continue;
    add_multiple(combination, lp->matrix + (size_t)i * lp->stride, y, lp->stride);
    double first = -y * lp->bound[lp->columns + i].lo, last = -y * lp->bound[lp->columns + i].hi;
    lo += ps_min(first, last), hi += ps_max(first, last), size += fabs(y);
  }
  for (int k = 0; k < lp->columns; k++) {
    double first = combination[k] * lp->bound[k].lo, last = combination[k] * lp->bound[k].hi;
    lo += ps_min(first, last), hi += ps_max(first, last);
  }
  // All terms together are below twice the size, and each went through fewer roundings than this.
  double error = 2 * size * (2 * lp->rows + lp->columns + 8) * DBL_EPSILON + DBL_MIN;
  lp->work += 30 + 0.25 * lp->rows * lp->stride + 2 * (lp->rows + lp->columns + lp->wanted);
  if (!(size < 1e100)) return true;
  double up = error - lo, down = hi + error; // how far one term may be from its least and its most
  if (up < 0 || down < 0) return false;
  for (int k = 0; k < lp->wanted; k++) {
    ps_interval *bound = &lp->bound[k];
    double weight = fabs(combination[k]);
    if (!(weight * ps_width(*bound) > ps_min(up, down))) continue;
    double from_lo = (combination[k] > 0 ? up : down) / weight,
           from_hi = (combination[k] > 0 ? down : up) / weight;
    *bound =
        ps_meet(*bound, (ps_interval){ps_down(bound->hi - from_hi), ps_up(bound->lo + from_lo)});
    if (ps_is_empty(*bound)) return false;
  }
  return true;
}

PS_INLINE void set_costs(ps_simplex *lp, int column, double sign) {
  int place = lp->place[column];
  for (int k = 0; k < lp->columns; k++) {
    ps_interval bound = lp->bound[lp->nonbasic[k]];
    double nudge = copysign(NUDGE * (1 + 0.013 * (k % 64)), lp->cost[k]);
    lp->lo[k] = bound.lo, lp->hi[k] = bound.hi;
    lp->cost[k] =
        nudge + sign * (place >= 0 ? lp->tableau[(size_t)place * lp->stride + k] : k == -1 - place);
  }
}

PS_KERNEL(push, (ps_simplex * lp, int column, double sign, int max_pivots, ps_lp_ending *ending),
          (lp, column, sign, max_pivots, ending)) {
  set_costs(lp, column, sign);
  for (int pivots = 0;; pivots++) {
    int leaving = find_leaving(lp);
    lp->work += 20 + 0.25 * lp->rows * lp->stride + 3 * (lp->rows + lp->columns);
    *ending = leaving < 0 ? PS_LP_SOLVED : PS_LP_CUT_SHORT;
    if (leaving < 0 || pivots == max_pivots) break;
    int entering = find_entering(lp, leaving);
    if (entering < 0 && !deduce(lp, leaving)) *ending = PS_LP_EMPTY;
    if (entering < 0) return;
    exchange(lp, leaving, entering);
    lp->work += 40 + 0.25 * lp->rows * lp->stride + 3 * (lp->rows + lp->columns);
  }
  int place = lp->place[column];
  ps_interval bound = lp->bound[column];
  if (place < 0) return;
  double gain = sign > 0 ? lp->value[place] - bound.lo : bound.hi - lp->value[place];
  if (gain > WORTH_CHECKING * ps_width(bound) && !deduce(lp, place)) *ending = PS_LP_EMPTY;
}

ps_lp_ending ps_simplex_push(ps_simplex *lp, int column, double sign, int max_pivots) {
  ps_lp_ending ending;
  push(lp->avx2, lp, column, sign, max_pivots, &ending);
  return ending;
}
