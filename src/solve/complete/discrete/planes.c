// A product in three unknowns that equals a constant, with a linear factor u = x + b y + c z, as in
// x^3 + y^3 + z^3 - 3 x y z = n. The divisors leave a few planes, and on each lies a curve.
#include "base/memory.h"
#include "number/curves/arithmetic.h"
#include "number/curves/product.h"
#include "number/curves/roots.h"
#include "solve/complete/discrete/restriction.h"
#include "solve/complete/technique.h"

#define LONG_SEARCH 1e7 // nanoseconds; looking for the factor takes up to a percent of that

typedef struct {
  const ps_polynomial *polynomial;
  int x, y, z; // its variables
  int64_t b, c;
} linear_factor;

typedef struct {
  ps_worker *worker;
  ps_points planes, curve;
  ps_poly_ring ring;
  ps_list points;  // of three int64_t, by variable
  bool given_up[]; // by equation
} slicer;

static bool is_candidate(const ps_shape *shape) {
  return shape->degree >= 2 && shape->degree <= PS_MOST_DEGREE && !shape->has_parts &&
         shape->unknown_count == 3 && shape->polynomial->variable_count == 3;
}

static ps_status open_slicer(ps_worker *worker, void **state) {
  const ps_shapes *shapes = worker->shapes;
  int e = 0;
  while (e < shapes->shape_count && !is_candidate(&shapes->shapes[e])) e++;
  if (e == shapes->shape_count) return PS_OK;
  slicer *s = *state = ps_allocate(1, sizeof *s + (size_t)shapes->shape_count);
  if (s == NULL) return PS_NO_MEMORY;
  s->worker = worker, s->planes = s->curve = ps_points_new(&worker->watch);
  s->points = ps_empty_list(3 * sizeof(int64_t));
  return PS_OK;
}

static void close_slicer(void *state) {
  slicer *s = state;
  ps_points_free(&s->planes);
  ps_points_free(&s->curve);
  ps_arena_free(&s->ring.arena);
  ps_list_free(&s->points);
  free(s);
}

// The b for which x + b y divides the terms of the highest degree in x and y alone.
static int find_slopes(slicer *s, const ps_shape *shape, int x, int y, ps_int128 *slopes) {
  ps_arena *arena = &s->ring.arena;
  ps_univariate form = ps_univariate_new(arena, shape->degree);
  for (int t = 0; t < shape->polynomial->term_count && form.degree >= 0; t++) {
    const ps_term *term = &shape->polynomial->terms[t];
    if (term->power[x] + term->power[y] == shape->degree)
      form.c[term->power[x]] =
          ps_big_from_wide(arena, term->power[x] % 2 == 0 ? term->coefficient : -term->coefficient);
  }
  return ps_integer_roots(arena, ps_univariate_trimmed(form), -INT32_MAX, INT32_MAX, slopes);
}

// The polynomial with u in the place of x. *sliced is for free(), and NULL if it is too large.
static ps_status put_in_u(ps_poly_ring *ring, linear_factor f, ps_polynomial **sliced) {
  const int variables[] = {f.x, f.y, f.z};
  const int64_t coefficients[] = {1, -f.b, -f.c};
  ring->failed = false;
  for (int k = 0; k < 3; k++) {
    ps_term term = {coefficients[k], {0}};
    term.power[variables[k]] = 1;
    ps_poly_collect(ring, term);
  }
  ps_poly x = ps_poly_collected(ring), p = {f.polynomial->term_count, f.polynomial->terms};
  p = ps_poly_substitute(ring, p, f.x, x, ps_poly_constant(ring, 1));
  *sliced = ring->failed ? NULL : malloc(sizeof **sliced + (size_t)p.count * sizeof(ps_term));
  if (*sliced == NULL) return ring->failed && !ring->arena.failed ? PS_OK : PS_NO_MEMORY;
  **sliced = *f.polynomial;
  (*sliced)->term_count = p.count;
  for (int t = 0; t < p.count; t++) (*sliced)->terms[t] = p.terms[t];
  return PS_OK;
}

static ps_status search_plane(slicer *s, const ps_cell *cell, linear_factor f, int64_t u) {
  ps_points *curve = &s->curve;
  const ps_side *side = cell->side;
  const int *unknown = f.polynomial->variables;
  ps_rational values[3];
  values[f.x] = ps_integer(u);
  ps_points_start(curve, s->worker->rival / (double)s->planes.points.count);
  curve->box[0] = ps_extent_of(side[unknown[f.y]]),
  curve->box[1] = ps_extent_of(side[unknown[f.z]]);
  ps_bivariate p = ps_restrict(&curve->arena, f.polynomial, values, 1U << f.y, 1U << f.z);
  PS_TRY(ps_points_finish(curve, ps_solve_any_curve(curve, p)));
  for (size_t k = 0; k < curve->points.count; k++) {
    const ps_pair *pair = ps_list_at(&curve->points, k);
    ps_int128 x = u - (ps_int128)f.b * pair->y - (ps_int128)f.c * pair->z;
    if (x < side[unknown[f.x]].lo.integer || x > side[unknown[f.x]].hi.integer) continue;
    int64_t point[3];
    point[f.x] = (int64_t)x, point[f.y] = pair->y, point[f.z] = pair->z;
    PS_TRY(ps_list_push(&s->points, point));
  }
  PS_TRY(ps_worker_evaluates(s->worker, curve->cost));
  return ps_points_expect(curve, (double)s->points.count);
}

// Lists the points, given the polynomial in u. PS_OUT_OF_RANGE if it cannot.
static ps_status search_planes(slicer *s, const ps_cell *cell, linear_factor f) {
  ps_points *planes = &s->planes;
  const int *unknown = f.polynomial->variables;
  ps_side x = cell->side[unknown[f.x]];
  ps_big ends[2];
  ps_points_start(planes, s->worker->rival / 2);
  planes->box[0] = ps_extent_of(cell->side[unknown[f.y]]);
  planes->box[1] = ps_extent_of(cell->side[unknown[f.z]]);
  ps_points_range(planes, ps_integer(f.b), ps_integer(f.c), ps_integer(0), ends);
  planes->box[0] = (ps_extent){.first = plus(&planes->arena, ends[0], ps_integer(x.lo.integer)),
                               .last = plus(&planes->arena, ends[1], ps_integer(x.hi.integer))};
  planes->box[1] = (ps_extent){0};
  const ps_rational unused[3] = {0};
  ps_bivariate p =
      ps_restrict(&planes->arena, f.polynomial, unused, 1U << f.x, 1U << f.y | 1U << f.z);
  PS_TRY(ps_points_finish(planes, ps_solve_first_factor(planes, p)));
  s->points.count = 0;
  for (size_t k = 0; k < planes->points.count; k++)
    PS_TRY(search_plane(s, cell, f, ((const ps_pair *)ps_list_at(&planes->points, k))->y));
  return PS_OK;
}

static ps_status take_points(slicer *s, const ps_cell *cell, const int *unknowns) {
  ps_worker *worker = s->worker;
  ps_worker_load(worker, cell);
  for (size_t k = 0; k < s->points.count; k++) {
    const int64_t *point = ps_list_at(&s->points, k);
    for (int v = 0; v < 3; v++) worker->point[unknowns[v]].integer = point[v];
    if (ps_worker_are_members(worker, unknowns, 3))
      PS_TRY(ps_worker_take(worker, cell, unknowns, 3, worker->survey.free_count == 3));
  }
  return PS_OK;
}

// Tries each factor that the leading form allows. PS_OUT_OF_RANGE if none serves.
static ps_status search_by_factors(slicer *s, const ps_cell *cell, const ps_shape *shape) {
  for (int x = 0; x < 3; x++) {
    ps_int128 b[PS_MOST_DEGREE], c[PS_MOST_DEGREE];
    int y = (x + 1) % 3, z = (x + 2) % 3;
    int b_count = find_slopes(s, shape, x, y, b), c_count = find_slopes(s, shape, x, z, c);
    if (s->ring.arena.failed) return PS_NO_MEMORY;
    for (int k = 0; k < b_count * c_count; k++) {
      linear_factor f = {shape->polynomial,      x, y, z, (int64_t)b[k / c_count],
                         (int64_t)c[k % c_count]};
      ps_polynomial *sliced = NULL;
      if (f.b != 0 || f.c != 0) PS_TRY(put_in_u(&s->ring, f, &sliced));
      f.polynomial = sliced;
      ps_status status = sliced != NULL ? search_planes(s, cell, f) : PS_OUT_OF_RANGE;
      free(sliced);
      if (status != PS_OUT_OF_RANGE) return status;
    }
  }
  return PS_OUT_OF_RANGE;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  slicer *s = state;
  const ps_worker *worker = s->worker;
  for (int e = 0; worker->rival > LONG_SEARCH && e < worker->shapes->shape_count; e++) {
    const ps_shape *shape = &worker->shapes->shapes[e];
    if (s->given_up[e] || worker->survey.free_in[e] < 3 || !is_candidate(shape)) continue;
    ps_arena_empty(&s->ring.arena);
    ps_status status = search_by_factors(s, cell, shape);
    s->given_up[e] = status == PS_OUT_OF_RANGE;
    if (s->given_up[e]) continue;
    *effect = PS_DISPOSED;
    return status == PS_OK ? take_points(s, cell, shape->polynomial->variables) : status;
  }
  return PS_OK;
}

const ps_technique ps_planes_technique = {"planes",  PS_DISCRETE_CELLS,   PS_NARROWS_SLOWLY,
                                          .rank = 2, .open = open_slicer, .close = close_slicer,
                                          .run = run};
