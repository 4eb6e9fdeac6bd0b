#include "solve/complete/discrete/lattice/projection.h"

#define TOLERANCE 1e-9          // for pivots, and for a form to count as outside [-1, 1]
enum { PIVOTS_PER_COLUMN = 4 }; // more would be a cycle; stopping early only weakens the bound

// Each column belongs to a form that is held at an end of its range. The rows give every form in
// terms of those, and after them the objective.
struct ps_projection {
  const ps_coset *coset;
  int columns;
  int *held;
  double *end; // 1 or -1
  double *table, *scratch;
};

static double *row_of(const ps_projection *s, int row) {
  return s->table + (size_t)row * s->columns;
}

static void pivot(ps_projection *s, int row, int column) {
  int k = s->columns, m = s->coset->bounded;
  double *by = memcpy(s->scratch, row_of(s, row), (size_t)k * sizeof *by), inverse = 1 / by[column];
  for (int i = 0; i <= m; i++) {
    double *entries = row_of(s, i), factor = entries[column] * inverse;
    if (factor == 0) continue;
    ps_lattice_add(entries, entries, -factor, by, k);
    entries[column] = factor;
  }
  s->held[column] = row;
  s->coset->worker->work += 0.7 * m * k;
}

ps_projection *ps_projection_new(const ps_coset *coset, int level, int sign) {
  ps_arena *arena = coset->arena;
  int k = level + 1, m = coset->bounded;
  ps_projection *s = ps_arena_take(arena, sizeof *s);
  int *held = ps_arena_take(arena, (size_t)k * sizeof *held);
  double *numbers = ps_arena_take(arena, (size_t)(m + 3) * k * sizeof *numbers);
  if (arena->failed) return NULL;
  *s = (ps_projection){coset, k, held, numbers, numbers + 2 * (size_t)k, numbers + k};
  for (int j = 0; j < k; j++)
    for (int i = 0; i < m; i++)
      row_of(s, i)[j] = coset->basis[j].scaled[i] / coset->basis[j].height;
  row_of(s, m)[level] = sign;
  for (int j = 0; j < k; j++) {
    int best = 0;
    for (int i = 1; i < m; i++)
      if (fabs(row_of(s, i)[j]) > fabs(row_of(s, best)[j])) best = i;
    pivot(s, best, j);
  }
  for (int j = 0; j < k; j++) s->end[j] = row_of(s, m)[j] < 0 ? -1 : 1;
  return s;
}

// The form that is farthest outside its range, or -1. *side says where.
static int most_violated(ps_projection *s, const double *point, double *side) {
  int worst = -1, m = s->coset->bounded;
  double farthest = 1 + TOLERANCE;
  for (int j = 0; j < s->columns; j++) s->scratch[j] = s->end[j] - point[s->held[j]];
  for (int i = 0; i < m; i++) {
    double value = point[i] + ps_lattice_dot(row_of(s, i), s->scratch, s->columns);
    if (fabs(value) > farthest) worst = i, farthest = fabs(value), *side = value < 0 ? -1 : 1;
  }
  s->coset->worker->work += 0.7 * m * s->columns;
  return worst;
}

// The held form whose release mends the row at the least loss, or -1.
static int column_to_release(const ps_projection *s, int row, double side) {
  int best = -1;
  double least = INFINITY;
  for (int j = 0; j < s->columns; j++) {
    double gain = side * s->end[j] * row_of(s, row)[j];
    if (!(gain > TOLERANCE)) continue;
    double loss = (fabs(row_of(s, s->coset->bounded)[j]) + TOLERANCE * TOLERANCE) / gain;
    if (loss < least) best = j, least = loss;
  }
  return best;
}

// A row's combination of the held forms, less its own form if it has one, at any scaled vector.
static double combination(const ps_projection *s, int row, const double *scaled) {
  double sum = row < s->coset->bounded ? -scaled[row] : 0;
  for (int j = 0; j < s->columns; j++) sum += row_of(s, row)[j] * scaled[s->held[j]];
  return sum;
}

// The combination is nearly 0 on the earlier vectors, and at most its weights' sum on the ranges.
static ps_interval bound_from(const ps_projection *s, int row, const double *point) {
  const ps_coset *c = s->coset;
  const ps_lattice_vector *own = &c->basis[s->columns - 1];
  double weight = ps_lattice_norm_1(row_of(s, row), s->columns) + (row < c->bounded);
  double room = weight * (1 + c->rounding), centre = -combination(s, row, point);
  for (const ps_lattice_vector *v = c->basis; v < own; v++)
    room += fabs(combination(s, row, v->scaled)) * v->reach;
  double slope = combination(s, row, own->scaled);
  c->worker->work += 20 + s->columns * s->columns;
  if (!isfinite(room + centre + slope)) return PS_ALL_REALS;
  return ps_factor_preimage(PS_ALL_REALS, ps_just(slope),
                            (ps_interval){centre - room, centre + room});
}

ps_interval ps_projection_bound(ps_projection *s, const double *point) {
  for (int step = 0; step < PIVOTS_PER_COLUMN * s->columns; step++) {
    double side = 0;
    int row = most_violated(s, point, &side);
    if (row < 0) break;
    int column = column_to_release(s, row, side);
    if (column < 0) return bound_from(s, row, point); // which shows that there is no point
    pivot(s, row, column);
    s->end[column] = side;
  }
  return bound_from(s, s->coset->bounded, point);
}
