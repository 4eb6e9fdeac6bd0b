// Polynomial inequalities in two free unknowns, such as 0 < x^3 - y^2 < 100. Intervals follow such
// a thin band only with a cell for each row. Here the ends of each row are found exactly, by
// galloping from those of the row before.
#include "base/memory.h"
#include "solve/complete/technique.h"

enum { MOST_BORDERS = 8, MOST_DEGREE = 8 };
enum { MOST_ROWS = 1 << 14 }; // a few milliseconds, so that threads can share a long band
enum { LONG_RUN = 64 };       // values: such a run becomes a cell, for the techniques that scan
#define LARGEST_VALUE 0x1p115 // leaves room for the differences, each of which may double it
#define BORDER_COST 60        // nanoseconds, in each row

// The points where a polynomial is at most 0.
typedef struct {
  ps_polynomial *polynomial;
  int offset; // 1 for "less than 0"
  // In the present cell: the coefficients of z^i y^j.
  int z_degree, y_degree;
  ps_int128 table[MOST_DEGREE + 1][MOST_DEGREE + 1];
  // In the present row: the polynomial in z and its differences, and where each last changed sign.
  ps_int128 differences[MOST_DEGREE + 1][MOST_DEGREE + 1];
  int64_t changes[MOST_DEGREE + 1][MOST_DEGREE];
} border;

typedef struct {
  ps_worker *worker;
  const ps_cell *cell;
  int count, y, z;
  border borders[MOST_BORDERS];
} band;

static void close_band(void *state) {
  band *b = state;
  for (int k = 0; k < b->count; k++) free(b->borders[k].polynomial);
  free(b);
}

// 0 if it is not a polynomial in two or more discrete unknowns.
static int degree_of(const ps_polynomial *p, const ps_problem *problem) {
  if (p == NULL || p->variable_count < 2) return 0;
  int most = 0;
  for (int v = 0; v < p->variable_count; v++) {
    if (p->variables[v] >= problem->unknown_count || problem->is_real[p->variables[v]]) return 0;
    if (ps_poly_degree((ps_poly){p->term_count, p->terms}, v) > MOST_DEGREE) return 0;
    most = ps_poly_total_degree((ps_poly){p->term_count, p->terms});
  }
  return most;
}

static ps_status open_band(ps_worker *worker, void **state) {
  const ps_tape *tape = worker->problem->tape;
  int inequalities = tape->constraint_count - tape->equation_count;
  if (inequalities == 0 || inequalities > 8 * MOST_BORDERS) return PS_OK;
  band *b = *state = PS_NEW(band, 1);
  if (b == NULL) return PS_NO_MEMORY;
  b->worker = worker;
  bool curved = false;
  for (int c = tape->equation_count; c < tape->constraint_count && b->count < MOST_BORDERS; c++) {
    if (tape->constraints[c].relation == PS_UNEQUAL) continue;
    ps_polynomial *polynomial;
    ps_int128 denominator;
    PS_TRY(ps_expand_node(tape, tape->constraints[c].node, &polynomial, &denominator));
    int degree = degree_of(polynomial, worker->problem);
    curved |= degree > 1;
    if (degree == 0) {
      free(polynomial);
      continue;
    }
    b->borders[b->count].polynomial = polynomial;
    b->borders[b->count++].offset = tape->constraints[c].relation == PS_LESS;
  }
  if (!curved) close_band(b), *state = NULL; // straight borders are the lattice's
  return PS_OK;
}

// False if its values in the cell are too large.
static bool lay_out(const band *b, border *d) {
  const ps_polynomial *p = d->polynomial;
  memset(d->table, 0, sizeof d->table);
  d->table[0][0] = d->offset;
  d->z_degree = d->y_degree = 0;
  double total = 0;
  for (const ps_term *term = p->terms; term < p->terms + p->term_count; term++) {
    ps_int128 value = term->coefficient;
    double size = fabs((double)value);
    int i = 0, j = 0;
    for (int v = 0; v < p->variable_count; v++) {
      int unknown = p->variables[v];
      ps_side side = b->cell->side[unknown];
      for (int k = 0; k < term->power[v]; k++) {
        size *= ps_magnitude(ps_side_range(side, false)) + MOST_DEGREE;
        if (size > LARGEST_VALUE) return false;
        i += unknown == b->z, j += unknown == b->y;
        if (unknown != b->z && unknown != b->y) value *= side.lo.integer;
      }
    }
    if ((total += size) > LARGEST_VALUE) return false;
    d->table[i][j] += value;
    if (i > d->z_degree) d->z_degree = i;
    if (j > d->y_degree) d->y_degree = j;
  }
  return true;
}

static ps_int128 value_at(const ps_int128 *coefficients, int degree, int64_t x) {
  ps_int128 value = coefficients[degree];
  while (degree-- > 0) value = value * x + coefficients[degree];
  return value;
}

static void start_row(border *d, int64_t y) {
  for (int i = 0; i <= d->z_degree; i++)
    d->differences[0][i] = value_at(d->table[i], d->y_degree, y);
  for (int order = 1; order < d->z_degree; order++) { // p(z + 1) - p(z), by Horner's shift
    int degree = d->z_degree - order + 1;
    ps_int128 *before = d->differences[order - 1], *after = d->differences[order];
    for (int i = 0; i <= degree; i++) after[i] = before[i];
    for (int k = 0; k < degree; k++)
      for (int i = degree - 1; i >= k; i--) after[i] += after[i + 1];
    for (int i = 0; i < degree; i++) after[i] -= before[i];
  }
}

static bool is_inside(const border *d, int order, int64_t z) {
  return value_at(d->differences[order], d->z_degree - order, z) <= 0;
}

// The least z above lo at which a monotone difference is on the side `wanted`, as it is at hi.
static int64_t find_change(const border *d, int order, int64_t lo, int64_t hi, bool wanted,
                           int64_t guess) {
  ps_int128 z = guess;
  for (ps_int128 step = 1; (uint64_t)hi - (uint64_t)lo > 1; step += step < INT64_MAX ? step : 0) {
    if (z <= lo || z >= hi) z = ((ps_int128)lo + hi) >> 1;
    if (is_inside(d, order, (int64_t)z) == wanted)
      hi = (int64_t)z, z -= step;
    else
      lo = (int64_t)z, z += step;
  }
  return hi;
}

// Lists the z in (lo, hi] where a difference is on another side of 0 than at z - 1. It is monotone
// between the changes of the next difference.
static int find_changes(border *d, int order, int64_t lo, int64_t hi, bool inside) {
  if (order == d->z_degree || lo == hi) return 0;
  int turns = order + 1 == d->z_degree
                  ? 0
                  : find_changes(d, order + 1, lo, hi - 1, is_inside(d, order + 1, lo));
  int count = 0;
  for (int k = 0; k <= turns; k++) {
    int64_t end = k < turns ? d->changes[order + 1][k] : hi, *change = &d->changes[order][count];
    if (is_inside(d, order, end) != inside) {
      inside = !inside, count++;
      *change = find_change(d, order, lo, end, inside, *change);
    }
    lo = end;
  }
  return count;
}

static ps_status take_run(const band *b, int64_t y, ps_side z) {
  ps_worker *worker = b->worker;
  if (worker->survey.free_count > 2 || ps_side_span(z) >= LONG_RUN) {
    if (!ps_worker_snap(worker, b->z, &z)) return PS_OK;
    PS_TRY(ps_push_child(&worker->stack, b->cell, b->y, ps_discrete_side(y, y)));
    ((ps_cell *)ps_list_top(&worker->stack))->side[b->z] = z;
    return PS_OK;
  }
  worker->point[b->y].integer = y;
  for (; ps_worker_snap(worker, b->z, &z); z.lo.integer++) {
    worker->point[b->z] = z.lo;
    PS_TRY(ps_worker_try_point(worker));
    if (ps_side_span(z) == 0) break;
  }
  return PS_OK;
}

// Passes the parts of a run that are within border k on to the next.
static ps_status cut_run(band *b, int k, int64_t y, int64_t lo, int64_t hi) {
  if (k == b->count) return take_run(b, y, ps_discrete_side(lo, hi));
  border *d = &b->borders[k];
  start_row(d, y);
  bool inside = is_inside(d, 0, lo);
  int count = find_changes(d, 0, lo, hi, inside);
  for (int i = 0; i <= count; i++, inside = !inside)
    if (inside)
      PS_TRY(cut_run(b, k + 1, y, i > 0 ? d->changes[0][i - 1] : lo,
                     i < count ? d->changes[0][i] - 1 : hi));
  return PS_OK;
}

// The rows alone: a band that is full costs every technique its points, and passes long runs on.
static double cost(void *state, const ps_cell *cell) {
  (void)cell;
  const band *b = state;
  const ps_survey *s = &b->worker->survey;
  int count = s->discrete_count;
  if (count < 2 || s->freedom < s->free_count) return INFINITY;
  double total = s->cell_cost + s->members[s->rising[count - 2]] * BORDER_COST * b->count;
  for (int k = 0; k < count - 2; k++) total *= s->members[s->rising[k]];
  return ps_min(total, DBL_MAX);
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  band *b = state;
  ps_worker *worker = b->worker;
  const ps_survey *s = &worker->survey;
  b->cell = cell, b->y = s->rising[0], b->z = s->rising[1];
  if (s->discrete_count > 2 || s->members[b->y] > MOST_ROWS) {
    *effect = PS_DISPOSED;
    return ps_worker_split(worker, cell, b->y);
  }
  for (int k = 0; k < b->count; k++)
    if (!lay_out(b, &b->borders[k])) return PS_OK;
  *effect = PS_DISPOSED;
  ps_worker_load(worker, cell);
  ps_side z = cell->side[b->z];
  for (ps_side y = cell->side[b->y]; ps_worker_snap(worker, b->y, &y); y.lo.integer++) {
    PS_TRY(ps_worker_spend(worker, BORDER_COST * b->count));
    PS_TRY(cut_run(b, 0, y.lo.integer, z.lo.integer, z.hi.integer));
    if (ps_side_span(y) == 0) break;
  }
  return PS_OK;
}

const ps_technique ps_band_technique = {
    "band",       PS_DISCRETE_CELLS, PS_BRANCHES, .open = open_band, .close = close_band,
    .cost = cost, .run = run};
