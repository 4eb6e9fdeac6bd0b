// Whether residuals that vanish also rise out of their noise nearby, as they do not on a tail.
#include <fenv.h>
#include <string.h>

#include "base/random.h"
#include "solve/accept/vanishing.h"

// A residual must rise to this many times its noise within the furthest of these, in units. That
// places a simple root to five digits, and still admits a multiplicity of six or seven.
static const double RISE = 0x1p15, DISTANCES[] = {1e-6, 1e-9, 1e-4, PS_NEAR_PROBE, PS_FAR_PROBE};
enum { DISTANCE_COUNT = sizeof DISTANCES / sizeof *DISTANCES };
// A residual below this has lost digits, and has not risen.
static const double UNDERFLOWING = 1e-290;
static const double WHOLE_BOX = 1e6; // in units, for probes that are then clamped to the box
// At a plain number a root would give 0, or nearly. This much rules out sqrt(x - 1) + 1e-9 at 1.
static const double PLAIN_RISE = 0x1p26;
enum { CORNERS = 8 };       // pairs of them, so that a tail is seen to end
enum { INNER_POINTS = 48 }; // or to end within a tenth of the box
enum { AHEAD = 1, BEHIND = 2, BOTH = AHEAD | BEHIND };

static bool all_risen(const ps_vanishing *test) {
  for (int i = 0; i < test->system->m; i++)
    if (test->sides[i] != BOTH) return false;
  return true;
}

// An equation that does not rise may still hold exactly, as abs(x) = x does.
static ps_status excuse_exact(ps_vanishing *test, const double *x) {
  ps_system *system = test->system;
  int traced = system->problem->tape->equation_count;
  if (traced > 0)
    PS_TRY(ps_system_evaluate_exactly(system, ps_system_coordinates(system, x), NULL));
  for (int i = 0; i < traced; i++)
    if (ps_exact_verdict(system->exact, i) == PS_HOLDS) test->sides[i] = BOTH;
  if (system->problem->callback == NULL) return PS_OK;

  ps_arithmetic_used used;
  PS_TRY(ps_system_call(system, ps_system_coordinates(system, x), test->ahead + traced, &used));
  for (int i = traced; i < system->m; i++)
    if (test->ahead[i] == 0 && !used.rounded) test->sides[i] = BOTH;
  return PS_OK;
}

static bool is_flat_zero(const ps_vanishing *test, int i) {
  return test->sides[i] == 0 && test->f[i] == 0 && test->bend[i] == 0;
}

static bool seems_constant(const ps_vanishing *test) {
  for (int i = test->system->problem->tape->equation_count; i < test->system->m; i++)
    if (is_flat_zero(test, i)) return true;
  return false;
}

// First the point of the box that is nearest to 0; then by turns any point, and one near that.
static void draw_inner_point(ps_vanishing *test, const double *x, int k) {
  for (int j = 0; j < test->system->n; j++) {
    double reach = WHOLE_BOX * ps_unit(test->system, j, x[j]), share = ps_random(&test->random);
    ps_interval side =
        ps_meet((ps_interval){test->lo[j], test->hi[j]}, (ps_interval){x[j] - reach, x[j] + reach});
    double near_zero = ps_clamp(k == 0 ? 0 : 2 * share - 1, side.lo, side.hi);
    test->probe_x[j] = k % 2 == 0 ? near_zero : ps_between(side, share);
  }
}

// One of the callback's may not depend on the moving unknowns: then it is 0 all over the box.
static ps_status excuse_constant(ps_vanishing *test, const double *x) {
  ps_system *system = test->system;
  if (system->problem->callback == NULL) return PS_OK;
  int first = system->problem->tape->equation_count;
  for (int i = first; i < system->m; i++) test->bend[i] = test->f[i];
  feclearexcept(FE_UNDERFLOW);
  for (int k = 0; k < CORNERS; k++) {
    ps_draw_direction(test, x, 0, WHOLE_BOX);
    PS_TRY(ps_probe_both_sides(test, x));
    for (int i = first; i < system->m; i++)
      test->bend[i] += fabs(test->ahead[i]) + fabs(test->behind[i]);
  }
  // A tail may cover every corner, as that of tanh(x^2) does.
  for (int k = 0; k < INNER_POINTS && seems_constant(test); k++) {
    draw_inner_point(test, x, k);
    PS_TRY(ps_system_evaluate(system, test->probe_x, test->ahead));
    for (int i = first; i < system->m; i++) test->bend[i] += fabs(test->ahead[i]);
  }
  if (fetestexcept(FE_UNDERFLOW)) return PS_OK;
  for (int i = first; i < system->m; i++)
    if (is_flat_zero(test, i)) test->sides[i] = BOTH, test->has_constant = true;
  return PS_OK;
}

ps_status ps_rises_around(ps_vanishing *test, const double *x, bool is_plain, bool *all) {
  const ps_system *system = test->system;
  PS_TRY(ps_measure_staircases(test, x, system->problem->tape->equation_count, true));
  // A box that is narrow for its place has less room to rise in, and less need.
  double room = 0;
  for (int j = 0; j < system->n; j++)
    if (test->lo[j] < test->hi[j])
      room = ps_max(room, ps_unit(system, j, x[j]) / ps_max(fabs(x[j]), ps_unit(system, j, x[j])));
  memset(test->sides, 0, system->m);
  test->has_constant = false;
  for (int k = 0; k < DISTANCE_COUNT && !all_risen(test); k++) {
    test->rise_distance = DISTANCES[k];
    ps_draw_direction(test, x, 4096 * DBL_EPSILON, DISTANCES[k]);
    PS_TRY(ps_probe_both_sides(test, x));
    for (int i = 0; i < system->m; i++) {
      // Where the domain ends there is nothing more to ask, so NaN counts as risen.
      double rise = is_plain && test->f[i] != 0 ? PLAIN_RISE : RISE;
      double floor =
          ps_max(ps_max(4, rise * room) * ps_max(test->noise[i], fabs(test->f[i])), UNDERFLOWING);
      bool ahead = !(fabs(test->ahead[i]) <= floor), behind = !(fabs(test->behind[i]) <= floor);
      if (ahead && behind)
        test->sides[i] = BOTH;
      else if (test->sides[i] == 0)
        test->sides[i] = ahead ? AHEAD : behind ? BEHIND : 0;
    }
  }
  if (!all_risen(test)) test->rise_distance = 0;
  if (!all_risen(test)) PS_TRY(excuse_exact(test, x));
  if (!all_risen(test)) PS_TRY(excuse_constant(test, x));
  *all = all_risen(test);
  return PS_OK;
}
