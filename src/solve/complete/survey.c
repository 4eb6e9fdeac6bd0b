#include "solve/complete/survey.h"

#include "base/memory.h"

#define MOST_POINTS 1e140 // so that the product of two counts is still finite

ps_status ps_survey_init(ps_survey *survey, const ps_problem *problem, const ps_shapes *shapes) {
  size_t n = (size_t)problem->unknown_count, count = n + (size_t)shapes->shape_count;
  survey->members = PS_NEW(double, count);
  survey->rising = PS_NEW(int, count);
  if (survey->members == NULL || survey->rising == NULL) return PS_NO_MEMORY;
  survey->spread = survey->members + n, survey->free_in = survey->rising + n;
  for (int i = 0; i < problem->unknown_count; i++) survey->rising[i] = i;
  return PS_OK;
}

void ps_survey_free(ps_survey *survey) {
  free(survey->members);
  free(survey->rising);
}

static double members_of(const ps_range *range, ps_side side) {
  if (range->domain == PS_REALS || ps_side_span(side) == 0) return 1;
  double span = (double)ps_side_span(side);
  if (range->domain == PS_INTEGERS) return span + 1;
  return 2 + span / (M_LN2 * (63 - __builtin_clzll((uint64_t)side.hi.integer)));
}

static bool goes_before(const double *members, int i, int j) {
  if (members[i] == members[j]) return i < j;
  return members[j] == 1 || (members[i] > 1 && members[i] < members[j]);
}

void ps_survey_cell(ps_survey *s, const ps_problem *problem, const ps_shapes *shapes,
                    const ps_cell *cell) {
  s->discrete_count = s->free_count = 0;
  for (int k = 0; k < problem->unknown_count; k++) { // the last cell's order is nearly right
    int i = s->rising[k], place = k;
    s->members[i] = members_of(&problem->ranges[i], cell->side[i]);
    s->discrete_count += s->members[i] > 1;
    s->free_count += s->members[i] > 1 || ps_is_continuous(problem, i);
    for (; place > 0 && goes_before(s->members, i, s->rising[place - 1]); place--)
      s->rising[place] = s->rising[place - 1];
    s->rising[place] = i;
  }
  s->freedom = s->free_count - problem->equation_count;
  for (int e = 0; e < shapes->shape_count; e++) {
    const ps_shape *shape = &shapes->shapes[e];
    bool pins = !shape->known;
    s->free_in[e] = 0;
    for (int k = 0; k < shape->unknown_count; k++) {
      int i = shape->unknowns[k];
      bool is_free = s->members[i] > 1 || ps_is_continuous(problem, i);
      s->free_in[e] += is_free;
      pins |= is_free && (problem->is_real[i] || (shape->erratic >> k & 1) == 0);
    }
    s->freedom += !pins;
  }
}

int ps_widest_unknowns(const ps_survey *s, const ps_shape *shape, int *widest, int most) {
  int count = 0;
  for (int k = 0; k < shape->unknown_count; k++) {
    int i = shape->unknowns[k], place = count;
    if (shape->opaque >> k & 1 || s->members[i] == 1) continue;
    for (; place > 0 && goes_before(s->members, widest[place - 1], i); place--)
      if (place < most) widest[place] = widest[place - 1];
    if (place < most) widest[place] = i;
    count += count < most;
  }
  return count;
}

// The equation's values are taken to spread evenly. Whatever freedom it leaves to other unknowns
// is taken to go at a nanosecond a point, as it does in the faster techniques.
double ps_cost_of_matches(const ps_survey *s, const ps_shapes *shapes, int equation) {
  const ps_shape *shape = &shapes->shapes[equation];
  double volume = 1, rest = 1;
  for (int k = 0; k < shape->unknown_count; k++) volume *= s->members[shape->unknowns[k]];
  int left = s->freedom - (s->free_in[equation] - 1);
  for (int k = 0; left > 0 && k < s->discrete_count; k++)
    if (ps_place_in(shape, s->rising[k]) < 0) rest *= s->members[s->rising[k]], left--;
  return ps_min(volume, MOST_POINTS) / s->spread[equation] *
         (s->cell_cost + ps_min(rest, MOST_POINTS));
}
