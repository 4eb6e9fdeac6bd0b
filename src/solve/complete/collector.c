#include "solve/complete/collector.h"

#include <string.h>

typedef struct {
  double position;
  size_t solution;
} place;

ps_collector ps_empty_collector(ps_search *search, ps_list *missed) {
  const ps_problem *problem = search->problem;
  return (ps_collector){.search = search,
                        .has_continuum = ps_count_continuous(problem) > 0,
                        .places = ps_empty_list(sizeof(place)),
                        .radii =
                            ps_empty_list((size_t)problem->unknown_count * sizeof(ps_coordinate)),
                        .missed = missed};
}

void ps_collector_free(ps_collector *collector) {
  ps_list_free(&collector->places);
  ps_list_free(&collector->radii);
}

// Uneven weights keep apart the roots of symmetric systems, and small ones prevent overflow.
static double position_of(const ps_problem *problem, const ps_find *find, double *reach) {
  double position = 0;
  *reach = 0;
  for (int i = 0, n = problem->unknown_count; i < n; i++) {
    double weight = 1e-4 / (i + M_PI), term = weight * ps_coordinate_value(problem, find->x, i);
    position += term;
    *reach += weight * find->x[n + i].real + (n + 4) * DBL_EPSILON * fabs(term) + DBL_MIN;
  }
  return position;
}

static size_t first_from(const ps_list *places, double position) {
  size_t lo = 0, hi = places->count;
  while (lo < hi) {
    size_t middle = lo + (hi - lo) / 2;
    if (((const place *)ps_list_at(places, middle))->position < position)
      lo = middle + 1;
    else
      hi = middle;
  }
  return lo;
}

static bool is_same_root(const ps_collector *collector, size_t solution, const ps_find *find) {
  const ps_problem *problem = collector->search->problem;
  const ps_coordinate *x = ps_search_solution(collector->search, solution);
  const ps_coordinate *radius = ps_list_at(&collector->radii, solution);
  for (int i = 0, n = problem->unknown_count; i < n; i++)
    if (problem->is_real[i]
            ? fabs(x[i].real - find->x[i].real) > radius[i].real + find->x[n + i].real
            : x[i].integer != find->x[i].integer)
      return false;
  return true;
}

// Which of two copies stays must not depend on which came first.
static void keep_better(ps_search *search, size_t solution, const ps_find *find) {
  size_t n = (size_t)search->problem->unknown_count;
  ps_coordinate *x = search->solutions + solution * n;
  ps_evidence *kept = &search->evidence[solution];
  bool on_edge = kept->on_edge || find->evidence.on_edge;
  if (kept->proved != find->evidence.proved ? find->evidence.proved
                                            : memcmp(find->x, x, n * sizeof *x) < 0) {
    memcpy(x, find->x, n * sizeof *x);
    *kept = find->evidence;
  }
  kept->on_edge = on_edge;
}

static ps_status enter_root(ps_collector *collector, const ps_find *find) {
  ps_search *search = collector->search;
  ps_list *places = &collector->places;
  double reach, position = position_of(search->problem, find, &reach);
  collector->reach = ps_max(collector->reach, reach);
  for (size_t k = first_from(places, position - 2 * collector->reach); k < places->count; k++) {
    const place *other = ps_list_at(places, k);
    if (other->position > position + 2 * collector->reach) break;
    if (!is_same_root(collector, other->solution, find)) continue;
    keep_better(search, other->solution, find);
    return PS_OK;
  }
  size_t solution = search->solution_count, k = first_from(places, position);
  PS_TRY(ps_search_add(search, find->x, &find->evidence));
  if (search->solution_count == solution) return PS_OK;
  PS_TRY(ps_list_push(&collector->radii, find->x + search->problem->unknown_count));
  PS_TRY(ps_list_push(places, NULL));
  place *spot = ps_list_at(places, k);
  memmove(spot + 1, spot, (places->count - 1 - k) * sizeof *spot);
  *spot = (place){position, solution};
  return PS_OK;
}

static ps_status note_missed(ps_collector *collector, const ps_find *find) {
  const ps_problem *problem = collector->search->problem;
  PS_TRY(ps_list_push(collector->missed, NULL));
  ps_side *side = ((ps_cell *)ps_list_top(collector->missed))->side;
  for (int i = 0, n = problem->unknown_count; i < n; i++) {
    double radius = find->x[n + i].real;
    side[i] = (ps_side){find->x[i], find->x[i]};
    if (radius > 0)
      side[i] = ps_real_side(ps_sum(ps_just(find->x[i].real), (ps_interval){-radius, radius}));
  }
  return PS_OK;
}

ps_status ps_collector_enter(ps_collector *collector, ps_list *finds) {
  ps_search *search = collector->search;
  size_t count = finds->count;
  finds->count = 0;
  for (size_t i = 0; i < count; i++) {
    const ps_find *find = ps_list_at(finds, i);
    if (search->outcome == PS_MAX_SOLUTIONS || search->outcome == PS_STOPPED)
      PS_TRY(note_missed(collector, find));
    else if (collector->has_continuum)
      PS_TRY(enter_root(collector, find));
    else
      PS_TRY(ps_search_add(search, find->x, &find->evidence));
  }
  return PS_OK;
}
