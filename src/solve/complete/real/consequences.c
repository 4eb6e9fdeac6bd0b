// Two curves that run close together are told apart only by boxes smaller than the gap. But like
// terms may cancel when an unknown is eliminated: x = y + 1e-6 turns x^2 - y^2 = 1 into
// 2e-6 y + 1e-12 = 1. Such consequences get a network of their own, which only narrows. Roots are
// still proved on the equations as written.
#include "solve/simplify/consequences.h"

#include "base/memory.h"
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

#define ALLOWANCE 0.02      // the share of the time that it takes while it gains nothing
#define CELLS_TO_DERIVE 8.0 // times the cube of the unknowns' number: some ten times its work

typedef struct {
  ps_continuum *continuum;
  ps_tariff tariff;
  bool is_derived;
  ps_consequences consequences;
  ps_network network;
  ps_propagator propagator; // it has no network if the consequences were too long
} deducer;

// Its work is not charged: each thread does it once, and they must not change the course.
static ps_status derive(deducer *self) {
  ps_worker *worker = self->continuum->worker;
  const ps_problem *problem = worker->problem;
  for (int i = 0; i < problem->unknown_count; i++) {
    const ps_range *range = &problem->ranges[i];
    worker->box[i] = problem->is_real[i] ? (ps_interval){range->lo, range->hi}
                                         : ps_from_integers(range->first, range->last);
  }
  PS_TRY(ps_derive(&self->consequences, problem, worker->box, &worker->cursor, &(double){0}));
  PS_TRY(ps_network_init(&self->network, self->consequences.all.tape, &worker->cursor));
  return ps_propagator_init(&self->propagator, &self->network, &worker->cursor);
}

static void forget(deducer *self) {
  ps_propagator_free(&self->propagator);
  ps_network_free(&self->network);
  ps_consequences_free(&self->consequences);
  *self = (deducer){self->continuum, .tariff = self->tariff};
}

static ps_status narrow(deducer *self, ps_cell *cell, ps_effect *effect) {
  ps_coarse *coarse = &self->continuum->coarse;
  ps_worker *worker = coarse->worker;
  ps_propagator *propagator = &self->propagator;
  ps_worker_load(worker, cell);
  propagator->work = 0;
  bool alive = ps_propagator_load(propagator, worker->box) && ps_propagate(propagator);
  PS_TRY(worker->cursor.status);
  double bits = 0;
  for (int j = 0; alive && j < coarse->count; j++) {
    int i = coarse->unknown[j];
    ps_interval before = worker->box[i], after = ps_meet(before, propagator->range[i]);
    alive = !ps_is_empty(after);
    if (alive) cell->side[i] = ps_real_side(after);
    if (alive && ps_half_width(before) > ps_resolution(coarse->scale, i, before))
      bits += ps_bits_gained(before, after);
  }
  ps_effort_book(&coarse->effort, &self->tariff, propagator->work, alive, bits);
  *effect = !alive ? PS_DISPOSED : bits >= PS_SPLIT_BITS ? PS_NARROWED : PS_DECLINED;
  return ps_worker_spend(worker, propagator->work);
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  deducer *self = state;
  ps_coarse *coarse = &self->continuum->coarse;
  // A fine cell that Newton's method has not finished may be about to be given up.
  bool is_stuck = !coarse->is_coarse && !self->continuum->converged;
  if (!ps_effort_allows(&coarse->effort, &self->tariff) && !is_stuck) return PS_OK;
  if (!self->is_derived) {
    ps_status status = derive(self);
    if (status != PS_OK) forget(self); // the search may be resumed
    if (status != PS_OK && status != PS_OUT_OF_RANGE) return status;
    self->is_derived = true;
  }
  return self->propagator.network != NULL ? narrow(self, cell, effect) : PS_OK;
}

static ps_status open_deducer(ps_worker *worker, void **state) {
  const ps_coarse *coarse = &worker->continuum->coarse;
  const ps_tape *tape = worker->problem->tape;
  if (!ps_coarse_is_usable(coarse) || coarse->count > PS_MAX_VARIABLES ||
      tape->node_count >= PS_MOST_REWRITTEN)
    return PS_OK;
  deducer *self = *state = PS_NEW(deducer, 1);
  if (self == NULL) return PS_NO_MEMORY;
  self->continuum = worker->continuum;
  self->tariff = (ps_tariff){PS_CONSEQUENCE_ACCOUNT, .refutation = 5, .bit = 1, ALLOWANCE,
                             .deposit = ALLOWANCE * CELLS_TO_DERIVE * pow(coarse->count, 3)};
  return PS_OK;
}

static void close_deducer(void *state) {
  forget(state);
  free(state);
}

const ps_technique ps_consequences_technique = {.name = "consequences",
                                                .kind = PS_REAL_CELLS,
                                                .stage = PS_NARROWS_SLOWLY,
                                                .rank = 5,
                                                .open = open_deducer,
                                                .close = close_deducer,
                                                .run = run};
