// The interval Newton step of Hansen and Sengupta: Gauss-Seidel on the preconditioned slopes.
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

#define WORTH_REPEATING 0.7 // a step that leaves more of every side gains less than a split would
#define NEARLY_LINEAR 0.1   // slopes that vary by less make the next step all but exact

static bool has_converged(const ps_continuum *continuum, const ps_interval *box) {
  const ps_mean_value *form = &continuum->form;
  for (int j = 0; form->preconditioned && j < form->columns; j++) {
    int i = form->unknown[j];
    double noise, width = ps_width(ps_mean_value_krawczyk(form, j, &noise));
    double least = ps_finest(continuum->worker->problem, i, box[i]);
    if (ps_mean_value_spread(form, j) > NEARLY_LINEAR ||
        !(ps_max(width, ps_width(box[i]) / 2) <= 2 * noise + least))
      return false;
  }
  return form->preconditioned;
}

static ps_status run(void *state, ps_cell *cell, ps_effect *effect) {
  ps_continuum *continuum = ((ps_worker *)state)->continuum;
  ps_interval *box = continuum->worker->box;
  PS_TRY(ps_continuum_expand(continuum, cell));
  continuum->converged = has_converged(continuum, box);
  *effect = ps_mean_value_narrow(&continuum->form, box) ? PS_DECLINED : PS_DISPOSED;
  for (int j = 0; *effect != PS_DISPOSED && j < continuum->form.columns; j++) {
    int i = continuum->form.unknown[j];
    ps_interval before = ps_side_range(cell->side[i], true);
    if (!continuum->converged && ps_half_width(box[i]) < WORTH_REPEATING * ps_half_width(before) &&
        ps_half_width(before) > ps_finest(continuum->worker->problem, i, before) / 4)
      *effect = PS_NARROWED;
    cell->side[i] = ps_real_side(box[i]);
  }
  return PS_OK;
}

const ps_technique ps_interval_newton_technique = {
    .name = "interval_newton", .kind = PS_REAL_CELLS, .stage = PS_NARROWS, .run = run};
