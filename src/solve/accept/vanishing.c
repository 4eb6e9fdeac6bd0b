#include "solve/accept/vanishing.h"

#include <string.h>

#include "base/memory.h"
#include "base/random.h"

static const double FEW_ULPS = 4 * DBL_EPSILON; // an iteration ends this close to a simple root
static const double AT_EDGE = 1e-3;             // of a probe's step: with less room, it turns round
// Noise is sought at 8, 64 and 512 ulps; then at lengths 64 times apart from FINEST, to 2e-8 units.
enum { CLOSE_RUNGS = 3, ROUGH_RUNGS = 5 };
// One draw misses the noise about half the time. That only loses a candidate, but between two
// points of one smeared root it would count the root twice. There the noise of one equation also
// shifts the valley of another, by a few times its own.
enum { DRAWS_BETWEEN_ROOTS = 3, MARGIN_BETWEEN_ROOTS = 8 };
static const double FINEST = 1e-15;

enum { MAX_STAIRCASES = 4 }; // that are measured one by one; the other equations share their probes

ps_status ps_vanishing_init(ps_vanishing *test, ps_system *system) {
  size_t m = system->m, n = system->n;
  *test = (ps_vanishing){.system = system};
  test->vanishes = PS_NEW(bool, m);
  test->sides = PS_NEW(unsigned char, m);
  test->f = PS_NEW(double, 7 * m + 2 * n);
  if (!test->vanishes || !test->sides || !test->f) return PS_NO_MEMORY;
  test->noise = test->f + m;
  test->ahead = test->noise + m;
  test->behind = test->ahead + m;
  test->bend = test->behind + m;
  test->tilt = test->bend + m;
  test->roughness = test->tilt + m;
  test->direction = test->roughness + m;
  test->probe_x = test->direction + n;
  return PS_OK;
}

void ps_vanishing_free(ps_vanishing *test) {
  free(test->vanishes);
  free(test->sides);
  free(test->f);
}

static bool all_vanish(const ps_vanishing *test, int count) {
  for (int i = 0; i < count; i++)
    if (!test->vanishes[i]) return false;
  return true;
}

// Draws a direction whose components are about relative |x| + absolute units long.
void ps_draw_direction(ps_vanishing *test, const double *x, double relative, double absolute) {
  const ps_system *system = test->system;
  for (int j = 0; j < system->n; j++) {
    bool moves = system->problem->is_real[j] || test->lo[j] < test->hi[j];
    double unit = ps_unit(system, j, x[j]);
    double length = relative * fabs(x[j]) + absolute * unit;
    test->direction[j] = moves ? length * ps_random_component(&test->random) : 0;
  }
}

static ps_status probe_side(ps_vanishing *test, const double *x, double way, double *f) {
  for (int j = 0; j < test->system->n; j++) {
    double step = way * test->direction[j], lo = test->lo[j], hi = test->hi[j];
    test->probe_x[j] = x[j] + step;
    if (test->system->problem->callback == NULL) continue;
    // From the edge of the box, both sides look inward.
    double room = step > 0 ? hi - x[j] : x[j] - lo;
    test->probe_x[j] = ps_clamp(room < AT_EDGE * fabs(step) ? x[j] - step : x[j] + step, lo, hi);
  }
  return ps_system_evaluate(test->system, test->probe_x, f);
}

ps_status ps_probe_both_sides(ps_vanishing *test, const double *x) {
  PS_TRY(probe_side(test, x, 1, test->ahead));
  return probe_side(test, x, -1, test->behind);
}

static ps_status enclose_tape(ps_vanishing *test, const double *x) {
  const ps_tape *tape = test->system->problem->tape;
  bool regular = false;
  if (tape->equation_count > 0) PS_TRY(ps_system_enclose(test->system, x, FEW_ULPS, &regular));
  for (int i = 0; i < tape->equation_count; i++) {
    ps_interval range = test->system->enclosure.range[tape->constraints[i].node];
    test->noise[i] = range.hi - range.lo;
    test->vanishes[i] = regular && range.lo <= 0 && range.hi >= 0 && isfinite(test->f[i]);
  }
  return PS_OK;
}

static bool crosses(const ps_vanishing *test, int i) {
  double sign = copysign(1, test->f[i]);
  return sign * test->ahead[i] <= 0 || sign * test->behind[i] <= 0;
}

// The larger on the two sides; 0 where both are undefined.
static double change_in(const ps_vanishing *test, int i) {
  return fmax(0, fmax(fabs(test->ahead[i] - test->f[i]), fabs(test->behind[i] - test->f[i])));
}

ps_status ps_is_promising(ps_vanishing *test, const double *x, bool *promising) {
  PS_TRY(ps_system_evaluate(test->system, x, test->f));
  *promising = false;
  memset(test->vanishes, false, test->system->m);
  for (int k = 1; k <= 2 && !*promising; k++) {
    ps_draw_direction(test, x, FEW_ULPS, k == 1 ? PS_FAR_PROBE : PS_NEAR_PROBE);
    PS_TRY(ps_probe_both_sides(test, x));
    for (int i = 0; i < test->system->m; i++)
      test->vanishes[i] |= isfinite(test->f[i]) && (4 * fabs(test->f[i]) <= change_in(test, i) ||
                                                    isnan(test->ahead[i] + test->behind[i]));
    *promising = all_vanish(test, test->system->m);
  }
  return PS_OK;
}

// A callback's rounding error is unknown. Its residual counts as zero if a few ulps in x change it
// by as much, or if it changes sign within a few hundred.
static ps_status probe_closely(ps_vanishing *test, const double *x, int first) {
  int m = test->system->m;
  for (int rung = 0; rung < CLOSE_RUNGS && (rung == 0 ? first < m : !all_vanish(test, m)); rung++) {
    ps_draw_direction(test, x, ldexp(2 * FEW_ULPS, 3 * rung), 0);
    PS_TRY(ps_probe_both_sides(test, x));
    for (int i = first; i < m; i++) {
      bool vanishes = crosses(test, i) || (rung == 0 && change_in(test, i) >= fabs(test->f[i]));
      if (rung == 0 || (vanishes && !test->vanishes[i])) test->noise[i] = change_in(test, i);
      test->vanishes[i] |= vanishes;
    }
  }
  return PS_OK;
}

// Where a few ulps change nothing, a residual is a staircase, and its noise is the first step.
// That is sought by halving the exponent of the distance. `bend` keeps the least changes.
ps_status ps_measure_staircases(ps_vanishing *test, const double *x, int first, bool all) {
  int m = test->system->m, left = MAX_STAIRCASES;
  for (int i = first; i < m; i++) test->bend[i] = INFINITY;
  for (int flat = first; flat < m && left > 0; flat++) {
    if (test->noise[flat] > 0 || (test->vanishes[flat] && !all)) continue;
    left--;
    for (double near = DBL_MIN_EXP, far = log2(PS_FAR_PROBE); far - near > 0.5;) {
      double middle = far - near > 1000 ? -64 : (near + far) / 2; // most steps are above 2^-64
      ps_draw_direction(test, x, 0, exp2(middle));
      PS_TRY(ps_probe_both_sides(test, x));
      for (int i = first; i < m; i++)
        if (change_in(test, i) > 0) test->bend[i] = ps_min(test->bend[i], change_in(test, i));
      *(change_in(test, flat) > 0 ? &far : &near) = middle;
    }
  }
  for (int i = first; i < m; i++) {
    if (test->noise[i] > 0 || test->bend[i] == INFINITY) continue;
    test->noise[i] = test->bend[i];
    test->vanishes[i] |= test->noise[i] >= fabs(test->f[i]) / 2;
  }
  return PS_OK;
}

// Second differences at two lengths cancel for a smooth function, and leave its noise.
static ps_status measure_roughness(ps_vanishing *test, const double *x, double length,
                                   bool with_odd_part) {
  int m = test->system->m, n = test->system->n;
  ps_draw_direction(test, x, 0, length / 2);
  for (int j = 0; j < n; j++) {
    // Passing 0 could cross a pole or the domain's end, which is no noise.
    double room = ps_min(x[j] - test->lo[j], test->hi[j] - x[j]);
    bool fits = 2 * fabs(test->direction[j]) <= ps_min(room, fabs(x[j]) / 4);
    test->direction[j] = fits ? (x[j] + test->direction[j]) - x[j] : 0;
  }
  PS_TRY(ps_probe_both_sides(test, x));
  for (int i = 0; i < m; i++) {
    test->bend[i] = test->ahead[i] + test->behind[i] - 2 * test->f[i];
    test->tilt[i] = test->ahead[i] - test->behind[i];
  }
  for (int j = 0; j < n; j++) test->direction[j] *= 2;
  PS_TRY(ps_probe_both_sides(test, x));
  for (int i = 0; i < m; i++) {
    double left = test->ahead[i] + test->behind[i] - 2 * test->f[i] - 4 * test->bend[i];
    test->roughness[i] = fmax(test->roughness[i], fabs(left));
    // Where rounding happens to be exact, that on the two sides cancels in the above, but not here.
    double odd = test->ahead[i] - test->behind[i] - 2 * test->tilt[i];
    if (with_odd_part) test->roughness[i] = fmax(test->roughness[i], fabs(odd));
  }
  return PS_OK;
}

// A change of sign further off counts only if the function is rough enough to explain the residual.
static ps_status probe_for_noise(ps_vanishing *test, const double *x, int first) {
  int m = test->system->m;
  memset(test->roughness, 0, m * sizeof(double));
  int draws = ROUGH_RUNGS * (test->allowance != NULL ? DRAWS_BETWEEN_ROOTS : 1);
  for (int draw = 0; draw < draws && !all_vanish(test, m); draw++) {
    PS_TRY(measure_roughness(test, x, ldexp(FINEST, 6 * (draw % ROUGH_RUNGS)),
                             test->allowance != NULL));
    for (int i = first; i < m; i++) {
      double margin = test->allowance != NULL ? MARGIN_BETWEEN_ROOTS : 2;
      bool rough = margin * test->roughness[i] >= fabs(test->f[i]);
      bool vanishes = rough && (test->allowance != NULL || crosses(test, i));
      if (vanishes && !test->vanishes[i]) test->noise[i] = ps_max(test->noise[i], fabs(test->f[i]));
      test->vanishes[i] |= vanishes;
    }
  }
  return PS_OK;
}

ps_status ps_raise_noise_to_roughness(ps_vanishing *test, const double *x) {
  int m = test->system->m;
  PS_TRY(ps_system_evaluate(test->system, x, test->f));
  memset(test->roughness, 0, m * sizeof(double));
  enum { RUNGS = 3, DRAWS = 3 }; // to 4e-12 units: further off, curvature would pass for noise
  for (int draw = 0; draw < DRAWS * RUNGS; draw++)
    PS_TRY(measure_roughness(test, x, ldexp(FINEST, 6 * (draw % RUNGS)), true));
  for (int i = test->system->problem->tape->equation_count; i < m; i++)
    test->noise[i] = ps_max(test->noise[i], test->roughness[i]);
  return PS_OK;
}

ps_status ps_vanishes(ps_vanishing *test, const double *x, bool *all) {
  int m = test->system->m, traced = test->system->problem->tape->equation_count;
  PS_TRY(ps_system_evaluate(test->system, x, test->f));
  PS_TRY(enclose_tape(test, x));
  bool defined = true;
  for (int i = traced; i < m; i++) {
    test->vanishes[i] = test->f[i] == 0;
    test->noise[i] = 0;
    defined &= isfinite(test->f[i]) != 0;
  }
  for (int i = 0; test->allowance != NULL && i < m; i++)
    test->vanishes[i] |= fabs(test->f[i]) <= test->allowance[i];
  bool worth_probing = defined && all_vanish(test, traced);
  if (worth_probing) PS_TRY(probe_closely(test, x, traced));
  if (worth_probing) PS_TRY(probe_for_noise(test, x, traced));
  if (worth_probing) PS_TRY(ps_measure_staircases(test, x, traced, false));
  *all = all_vanish(test, m);
  return PS_OK;
}
