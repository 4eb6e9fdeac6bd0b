#include "solve/complete/real/grain.h"

enum {
  STREAK = 24, // more cells than lie around one multiple root in a few unknowns
  NEAR = 16,   // cells this many sizes apart are neighbours: the search visits a curve in leaps
};
#define POLE_SIZE 0.25   // a larger cell that holds a pole has most of its parts far from it
#define TINY 1e-6        // near a pole: simple roots seldom need smaller cells
#define MINUTE 1e-9      // anywhere: Newton's method has taken over long before
#define SPLIT_GAIN 0.004 // for a tiny or minute cell, so that 6,000 splits make a streak
#define COARSE 1e-7      // a cell this large may hide a simple root, so one is sought first
#define NOTICEABLE 1e-4  // a cell this large with no root in sight is no reason to coarsen
#define BLIND_GAIN 0.125 // for a smaller one, which is weaker evidence than a root

static void extend_streak(ps_continuum *continuum, double size, double gain) {
  continuum->struggling = true;
  continuum->streak += gain;
  if (fabs(continuum->streak) < STREAK) return;
  continuum->grain = gain > 0 ? 2 * ps_max(continuum->grain, size) : continuum->grain / 4;
  continuum->streak = 0;
}

static void adjust_grain(ps_continuum *continuum, const ps_interval *box, double gain) {
  double size = ps_size_of(continuum, box), distance = 0;
  for (int j = 0; j < continuum->form.columns; j++) {
    int i = continuum->form.unknown[j];
    double middle = ps_middle(box[i]);
    distance = ps_max(distance, fabs(0.5 * middle - 0.5 * continuum->last[j]) /
                                    ps_box_radius(continuum->worker->problem, i, box[i]));
    continuum->last[j] = middle;
  }
  if (!continuum->has_last)
    gain = 0;
  else if (distance > NEAR * ps_max(size, continuum->grain))
    gain = -STREAK / 6.0; // six scattered cells refine the grain again
  continuum->has_last = true;
  extend_streak(continuum, size, gain);
}

ps_status ps_grain_give_up(ps_continuum *continuum, const ps_cell *cell) {
  ps_worker *worker = continuum->worker;
  double size = ps_size_of(continuum, worker->box);
  bool at_pole = !continuum->form.bounded;
  ps_sighting sighting = PS_SINGULAR_ROOT;
  if (size > COARSE) PS_TRY(ps_seek_root(&continuum->candidate, cell, &sighting));
  if (sighting == PS_SIMPLE_ROOT && size <= continuum->grain) {
    ps_continuum_restart(continuum, size / 8);
    return ps_list_push(&worker->stack, cell);
  }
  ps_worker_load(worker, cell);
  double otherwise = size < NOTICEABLE ? BLIND_GAIN : 0;
  adjust_grain(continuum, worker->box, sighting == PS_SINGULAR_ROOT || at_pole ? 1 : otherwise);
  return ps_list_push(&worker->undecided, cell);
}

static bool is_minute(const ps_mean_value *form, const ps_interval *box, double size) {
  double width = 0, magnitude = 0;
  for (int j = 0; j < form->columns; j++) {
    width = ps_max(width, ps_width(box[form->unknown[j]]));
    magnitude = ps_max(magnitude, ps_magnitude(box[form->unknown[j]]));
  }
  return size < MINUTE && width < MINUTE * magnitude;
}

void ps_grain_note_split(ps_continuum *continuum, ps_cell *cell, ps_trouble trouble) {
  const ps_interval *box = continuum->worker->box;
  bool at_pole = trouble == PS_POLE;
  double size = ps_size_of(continuum, box);
  cell->near_pole |= at_pole && size < POLE_SIZE;
  if (!at_pole && ((cell->near_pole && size < TINY) || is_minute(&continuum->form, box, size)))
    extend_streak(continuum, size, SPLIT_GAIN);
}
