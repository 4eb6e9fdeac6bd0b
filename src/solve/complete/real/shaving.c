// Shaving (3BCID): slices are cut off both ends of a side for as long as propagation refutes them,
// and the cell shrinks to the hull of what propagation leaves of the rest.
// As in ACID, the sides are taken in the order in which they would be split, and only as many as
// pay.
#include <string.h>

#include "base/memory.h"
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

enum { SLICES = 6 }; // with fewer the ends seldom fall, and more gain no more than they cost
static const ps_tariff tariff = {PS_SHAVING_ACCOUNT, .refutation = 10, .bit = 2.5,
                                 .allowance = 0.1};

typedef struct {
  ps_coarse *coarse;
  ps_interval *kept, *hull; // by vertex
  bool any;                 // the hull holds something
  double *merit;
} shaving;

static ps_status try_slice(shaving *self, int i, ps_interval slice, bool *alive) {
  ps_propagator *propagator = &self->coarse->propagator;
  int count = propagator->network->vertex_count;
  ps_interval *range = memcpy(propagator->range, self->kept, (size_t)count * sizeof *range);
  *alive = ps_propagator_restrict(propagator, i, slice) && ps_propagate(propagator);
  if (*alive && !self->any) memcpy(self->hull, range, (size_t)count * sizeof *range);
  for (int v = 0; *alive && self->any && v < count; v++)
    self->hull[v] =
        (ps_interval){ps_min(self->hull[v].lo, range[v].lo), ps_max(self->hull[v].hi, range[v].hi)};
  self->any |= *alive;
  propagator->work += count;
  return ps_coarse_charge(self->coarse);
}

static ps_interval slices(ps_interval side, int from, int to) {
  return (ps_interval){ps_between(side, (double)from / SLICES),
                       ps_between(side, (double)to / SLICES)};
}

static ps_status shave(shaving *self, int i, bool *alive) {
  ps_propagator *propagator = &self->coarse->propagator;
  size_t bytes = (size_t)propagator->network->vertex_count * sizeof *self->kept;
  memcpy(self->kept, propagator->range, bytes);
  ps_interval side = self->kept[i];
  int from = 0, to = SLICES;
  bool found = self->any = false;
  for (; from < to && !found; from++)
    PS_TRY(try_slice(self, i, slices(side, from, from + 1), &found));
  for (found = false; from < to && !found; to--)
    PS_TRY(try_slice(self, i, slices(side, to - 1, to), &found));
  if (from < to) PS_TRY(try_slice(self, i, slices(side, from, to), &found));
  memcpy(propagator->range, self->hull, bytes);
  *alive = self->any;
  return PS_OK;
}

// The best side not yet shaved, or -1.
static int next_side(shaving *self) {
  const ps_coarse *coarse = self->coarse;
  int best = -1;
  for (int j = 0; j < coarse->count; j++)
    if (self->merit[j] >= 0 && (best < 0 || self->merit[j] > self->merit[best])) best = j;
  if (best < 0) return -1;
  self->merit[best] = -1;
  return coarse->unknown[best];
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  shaving *self = state;
  ps_coarse *coarse = self->coarse;
  if (!coarse->is_coarse || !ps_effort_allows(&coarse->effort, &tariff)) return PS_OK;
  bool alive = true;
  double total = 0;
  PS_TRY(ps_coarse_linearize(coarse, &alive));
  if (alive) PS_TRY(ps_coarse_rate_sides(coarse, cell, self->merit));
  for (int i; alive && coarse->is_coarse && ps_effort_in_credit(&coarse->effort, &tariff) &&
              (i = next_side(self)) >= 0;) {
    double start = coarse->worker->work, bits = 0;
    coarse->has_ranges = false; // if this is interrupted, they are those of a slice
    PS_TRY(shave(self, i, &alive));
    PS_TRY(ps_coarse_propagate(coarse, cell, &alive, &bits));
    ps_effort_book(&coarse->effort, &tariff, coarse->worker->work - start, alive, bits);
    total += bits;
  }
  *effect = !alive ? PS_DISPOSED : total >= PS_SPLIT_BITS ? PS_NARROWED : PS_DECLINED;
  return PS_OK;
}

static void close_shaving(void *state) {
  shaving *self = state;
  free(self->kept);
  free(self->merit);
  free(self);
}

static ps_status open_shaving(ps_worker *worker, void **state) {
  ps_coarse *coarse = &worker->continuum->coarse;
  if (!ps_coarse_is_usable(coarse)) return PS_OK;
  size_t count = (size_t)coarse->network.vertex_count;
  shaving *self = *state = PS_NEW(shaving, 1);
  if (self == NULL) return PS_NO_MEMORY;
  *self = (shaving){coarse, PS_NEW(ps_interval, 2 * count),
                    .merit = PS_NEW(double, (size_t)coarse->count)};
  if (self->kept == NULL || self->merit == NULL) return PS_NO_MEMORY;
  self->hull = self->kept + count;
  return PS_OK;
}

const ps_technique ps_shaving_technique = {.name = "shaving",
                                           .kind = PS_REAL_CELLS,
                                           .stage = PS_NARROWS_SLOWLY,
                                           .open = open_shaving,
                                           .close = close_shaving,
                                           .run = run};
