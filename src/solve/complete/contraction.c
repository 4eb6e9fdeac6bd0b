// Constraint propagation (HC4): intervals go up the tape, and the constraints come back down.
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

enum { MAX_CONTRACTIONS = 100 }; // a slower creep is left to bisection
#define GAINING 0.85             // a round that leaves more of every side is the last

// Moves the ends of a side inward to the congruence. False if it holds no such integer.
static bool snap_to_congruence(ps_congruence wanted, ps_side *side) {
  if (wanted.period <= 1 || side->lo.integer > side->hi.integer) return wanted.period != 0;
  uint64_t span = ps_side_span(*side);
  uint64_t offset = ps_modulo((ps_int128)wanted.residue - side->lo.integer, wanted.period);
  if (offset > span) return false;
  *side = ps_discrete_side(ps_side_at(*side, offset),
                           ps_side_at(*side, span - (span - offset) % wanted.period));
  return true;
}

// Takes over the narrowed range of unknown i.
static bool adopt_range(ps_worker *worker, int i, ps_side *side) {
  ps_interval before = worker->box[i], after = worker->enclosure.range[i];
  if (worker->problem->is_real[i]) {
    *side = ps_real_side(after);
    return true;
  }
  if (after.lo >= 0x1p63 || after.hi < -0x1p63) return false;
  if (after.lo > before.lo && after.lo > -0x1p63 && (int64_t)after.lo > side->lo.integer)
    side->lo.integer = (int64_t)after.lo;
  if (after.hi < before.hi && after.hi < 0x1p63 && (int64_t)after.hi < side->hi.integer)
    side->hi.integer = (int64_t)after.hi;
  return snap_to_congruence(worker->shapes->congruences[i], side) &&
         ps_worker_snap(worker, i, side);
}

// Narrowing overwrites the equations' ranges, which tell how rare their solutions are.
static void note_spreads(ps_worker *worker) {
  const ps_enclosure *enclosure = &worker->enclosure;
  for (int e = 0; e < worker->shapes->shape_count; e++) {
    int node = enclosure->tape->constraints[e].node;
    worker->survey.spread[e] =
        enclosure->whole[node] ? 1 + ps_width(enclosure->range[node]) : INFINITY;
  }
}

// An integer's least size matters to products and reciprocals, however wide its range stays.
static bool has_gained(ps_interval before, ps_interval after, bool is_real) {
  if (ps_width(after) < GAINING * ps_width(before)) return true;
  return !is_real && (after.lo > 0 ? GAINING * after.lo > before.lo
                                   : GAINING * after.hi < before.hi && after.hi < 0);
}

ps_status ps_worker_contract(ps_worker *worker, ps_cell *cell, bool *alive) {
  const ps_problem *problem = worker->problem;
  ps_worker_load(worker, cell);
  bool gaining = true, all_fixed = false;
  for (int round = 0; gaining && !all_fixed && round < MAX_CONTRACTIONS; round++) {
    PS_TRY(ps_worker_enclose(worker, worker->box, alive));
    note_spreads(worker);
    *alive = *alive && ps_enclosure_narrow(&worker->enclosure);
    worker->work += worker->evaluation_cost;
    PS_TRY(worker->cursor.status);
    gaining = false, all_fixed = true;
    for (int i = 0; *alive && i < problem->unknown_count; i++) {
      ps_interval before = worker->box[i];
      bool periodic = round == 0 && worker->shapes->congruences[i].period != 1;
      if (periodic || !ps_within(before, worker->enclosure.range[i])) {
        *alive = adopt_range(worker, i, &cell->side[i]);
        worker->box[i] = ps_side_range(cell->side[i], problem->is_real[i]);
        gaining |= has_gained(before, worker->box[i], problem->is_real[i]);
      }
      all_fixed &= !problem->is_real[i] && ps_side_span(cell->side[i]) == 0;
    }
    if (!*alive) break;
  }
  return PS_OK;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  bool alive = true;
  if (worker->continuum->coarse.outdoes_tape && !ps_has_free_discrete(worker->problem, cell))
    return PS_OK;
  ps_status status = ps_worker_contract(worker, cell, &alive);
  *effect = alive ? PS_NARROWED : PS_DISPOSED;
  return status;
}

const ps_technique ps_contraction_technique = {"contraction", PS_ALL_CELLS, PS_PROPAGATES,
                                               .essential = true, .run = run};
