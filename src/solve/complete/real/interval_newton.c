// The interval Newton step of Hansen and Sengupta: Gauss-Seidel on the preconditioned slopes.
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

#define WORTH_REPEATING 0.7 // a step that leaves more of every side gains less than a split would
#define NEARLY_LINEAR 0.1   // slopes that vary by less make the next step all but exact
#define LINEAR 1e-6 // if they vary by less and the step gains nothing, rounding is all that is left

// On coarse cells the relaxation is mostly the stronger, and this has little left to gain.
static const ps_tariff tariff = {PS_NEWTON_ACCOUNT, .refutation = 2, .bit = 0.5, .allowance = 0.03};

static bool has_converged(const ps_continuum *continuum, const ps_interval *box) {
  const ps_mean_value *form = &continuum->form;
  for (int j = 0; form->preconditioned && j < form->columns; j++) {
    int i = form->unknown[j];
    double noise, width = ps_width(ps_mean_value_krawczyk(form, j, &noise));
    double least = ps_resolution(&continuum->scale, i, box[i]);
    if (ps_mean_value_spread(form, j) > NEARLY_LINEAR ||
        !(ps_max(width, ps_width(box[i]) / 2) <= 2 * noise + least))
      return false;
  }
  return form->preconditioned;
}

static bool is_linear(const ps_mean_value *form) {
  for (int j = 0; form->preconditioned && j < form->columns; j++)
    if (ps_mean_value_spread(form, j) > LINEAR) return false;
  return form->preconditioned;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = state;
  ps_continuum *continuum = worker->continuum;
  ps_coarse *coarse = &continuum->coarse;
  if (coarse->is_coarse && !ps_effort_allows(&coarse->effort, &tariff)) return PS_OK;
  double start = worker->work, bits = 0;
  ps_interval *box = worker->box;
  bool alive = true, gained = false;
  // The tape may share a sum that the network has merged away.
  if (coarse->outdoes_tape) PS_TRY(ps_worker_contract(worker, cell, &alive));
  if (alive) PS_TRY(ps_continuum_expand(continuum, cell));
  continuum->converged = alive && has_converged(continuum, box);
  alive = alive && ps_mean_value_narrow(&continuum->form, box);
  for (int j = 0; alive && j < continuum->form.columns; j++) {
    int i = continuum->form.unknown[j];
    ps_interval before = ps_side_range(cell->side[i], true);
    gained |= ps_half_width(box[i]) < WORTH_REPEATING * ps_half_width(before) &&
              ps_half_width(before) > ps_resolution(&continuum->scale, i, before) / 4;
    bits += ps_bits_gained(before, box[i]);
    cell->side[i] = ps_real_side(box[i]);
  }
  if (coarse->is_coarse)
    ps_effort_book(&coarse->effort, &tariff, worker->work - start, alive, bits);
  else
    continuum->converged |= !gained && is_linear(&continuum->form);
  *effect = !alive ? PS_DISPOSED : gained && !continuum->converged ? PS_NARROWED : PS_DECLINED;
  return PS_OK;
}

const ps_technique ps_interval_newton_technique = {
    .name = "interval_newton", .kind = PS_REAL_CELLS, .stage = PS_NARROWS, .rank = 3, .run = run};
