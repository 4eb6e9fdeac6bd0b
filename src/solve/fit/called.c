// The pattern is found by bisection. The unknowns form runs, which are halved in each round, and
// the runs of one colour are tried in one call. A band takes a few calls a round.
#include "solve/fit/called.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"

// With this many runs, a pattern that is still half full is taken as dense. So is any with fewer
// unknowns, for which the bisection would cost as much as it could save.
enum { TELLING_RUNS = 32 };

// Long enough not to drown in rounding, and short enough to stay in the function's domain.
static const double NUDGE = 1e-3;

ps_status ps_called_init(ps_called *called, const ps_problem *problem, ps_budget *budget) {
  int m = problem->callback->equation_count, n = problem->unknown_count;
  *called = (ps_called){problem, budget, m, n, .pattern.column_count = n};
  called->point = PS_NEW(ps_coordinate, n);
  called->colour = PS_NEW(int, n);
  called->f = PS_NEW(double, 3 * (size_t)m);
  if (!called->point || !called->colour || !called->f) return PS_NO_MEMORY;
  called->near[0] = called->f + m;
  called->near[1] = called->near[0] + m;
  return PS_OK;
}

void ps_called_free(ps_called *called) {
  ps_pattern_free(&called->pattern);
  free(called->point);
  free(called->colour);
  free(called->f);
}

ps_status ps_called_evaluate(ps_called *called, double *f) {
  const ps_callback *callback = called->problem->callback;
  bool integers;
  PS_TRY(ps_budget_spend(called->budget));
  return callback->evaluate(callback->context, called->point, f, &integers);
}

typedef struct {
  ps_called *called;
  double *base, *moved; // of each unknown
  int *row, *colour;
  bool *matters;     // for each entry of `halves`
  ps_pattern runs;   // a column stands for 2^shift unknowns
  ps_pattern halves; // the next round's suspects
  int shift;
} survey;

static double nudged(const ps_range *range, double x, double size, uint64_t *random) {
  double step = NUDGE * size * ps_random_component(random);
  return ps_clamp(x + step >= range->lo && x + step <= range->hi ? x + step : x - step, range->lo,
                  range->hi);
}

static int run_count(const survey *s) { return ((s->called->n - 1) >> s->shift) + 1; }

static ps_status fill(survey *s, ps_pattern *pattern) {
  *pattern = (ps_pattern){0,
                          run_count(s),
                          pattern->start,
                          pattern->column,
                          pattern->start_capacity,
                          pattern->column_capacity};
  for (int j = 0; j < pattern->column_count; j++) s->row[j] = j;
  for (int i = 0; i < s->called->m; i++)
    PS_TRY(ps_pattern_add_row(pattern, s->row, pattern->column_count));
  return PS_OK;
}

static ps_status halve(survey *s) {
  s->shift--;
  s->halves.row_count = 0;
  s->halves.column_count = run_count(s);
  for (int i = 0; i < s->runs.row_count; i++) {
    int count = 0;
    for (int e = s->runs.start[i]; e < s->runs.start[i + 1]; e++) {
      s->row[count++] = 2 * s->runs.column[e];
      if (2 * s->runs.column[e] + 1 < run_count(s)) s->row[count++] = 2 * s->runs.column[e] + 1;
    }
    PS_TRY(ps_pattern_add_row(&s->halves, s->row, count));
  }
  free(s->matters);
  s->matters = PS_NEW(bool, ps_pattern_entries(&s->halves));
  return s->matters != NULL ? PS_OK : PS_NO_MEMORY;
}

// An undefined residual differs from itself, and so is taken to depend on everything.
static ps_status try_colour(survey *s, int colour) {
  ps_called *called = s->called;
  for (int j = 0; j < called->n; j++)
    called->point[j].real = s->colour[j >> s->shift] == colour ? s->moved[j] : s->base[j];
  PS_TRY(ps_called_evaluate(called, called->near[1]));
  for (int i = 0; i < called->m; i++)
    for (int e = s->halves.start[i]; e < s->halves.start[i + 1]; e++)
      if (s->colour[s->halves.column[e]] == colour)
        s->matters[e] = called->near[1][i] - called->near[0][i] != 0;
  return PS_OK;
}

static ps_status refine(survey *s) {
  int colours;
  PS_TRY(halve(s));
  PS_TRY(ps_pattern_colour(&s->halves, s->colour, &colours));
  for (int colour = 0; colour < colours; colour++) PS_TRY(try_colour(s, colour));
  s->runs.row_count = 0;
  for (int i = 0; i < s->called->m; i++) {
    int count = 0;
    for (int e = s->halves.start[i]; e < s->halves.start[i + 1]; e++)
      if (s->matters[e]) s->row[count++] = s->halves.column[e];
    PS_TRY(ps_pattern_add_row(&s->runs, s->row, count));
  }
  return PS_OK;
}

// Leaves the pattern in `runs`.
static ps_status bisect(survey *s, const double *x) {
  ps_called *called = s->called;
  if (called->n <= TELLING_RUNS || called->problem->callback->jacobian) return fill(s, &s->runs);
  uint64_t random = 0;
  for (int j = 0; j < called->n; j++) {
    // A factor that is 0 at x would hide its partners.
    const ps_range *range = &called->problem->ranges[j];
    s->base[j] = called->point[j].real = nudged(range, x[j], x[j] != 0 ? x[j] : 1, &random);
    s->moved[j] = nudged(range, s->base[j], fabs(x[j]) + 1, &random);
  }
  PS_TRY(ps_called_evaluate(called, called->near[0]));
  while (run_count(s) > 1) s->shift++;
  PS_TRY(fill(s, &s->runs));
  while (s->shift > 0) {
    PS_TRY(refine(s));
    bool half_full = 2.0 * ps_pattern_entries(&s->runs) > (double)called->m * run_count(s);
    if (run_count(s) < TELLING_RUNS || !half_full) continue;
    s->shift = 0;
    return fill(s, &s->runs);
  }
  return PS_OK;
}

// Makes `halves` the union of the new pattern and the known one. The columns of each row rise.
static ps_status unite(survey *s) {
  const ps_pattern *a = &s->runs, *b = &s->called->pattern;
  s->halves.row_count = 0;
  for (int i = 0; i < a->row_count; i++) {
    int count = 0;
    for (int e = a->start[i], k = b->start[i]; e < a->start[i + 1] || k < b->start[i + 1];) {
      int from_a = e < a->start[i + 1] ? a->column[e] : s->called->n;
      int from_b = k < b->start[i + 1] ? b->column[k] : s->called->n;
      s->row[count++] = from_a < from_b ? from_a : from_b;
      e += from_a <= from_b;
      k += from_b <= from_a;
    }
    PS_TRY(ps_pattern_add_row(&s->halves, s->row, count));
  }
  return PS_OK;
}

static ps_status extend(survey *s, const double *x, bool *grew) {
  ps_called *called = s->called;
  bool is_first = called->pattern.row_count == 0;
  PS_TRY(bisect(s, x));
  if (!is_first) PS_TRY(unite(s));
  ps_pattern *found = is_first ? &s->runs : &s->halves, known = called->pattern;
  *grew = is_first || ps_pattern_entries(found) > ps_pattern_entries(&known);
  found->column_count = called->n;
  called->pattern = *found;
  *found = known;
  return ps_pattern_colour(&called->pattern, called->colour, &called->colour_count);
}

ps_status ps_called_survey(ps_called *called, const double *x, bool *grew) {
  size_t n = called->n;
  *grew = false;
  if ((size_t)ps_pattern_entries(&called->pattern) == called->m * n) return PS_OK;
  survey s = {called, .base = PS_NEW(double, 2 * n), .row = PS_NEW(int, 2 * n)};
  ps_status status = s.base && s.row ? PS_OK : PS_NO_MEMORY;
  if (status == PS_OK) {
    s.moved = s.base + n;
    s.colour = s.row + n;
    status = extend(&s, x, grew);
  }
  ps_pattern_free(&s.runs);
  ps_pattern_free(&s.halves);
  free(s.base);
  free(s.row);
  free(s.matters);
  return status;
}
