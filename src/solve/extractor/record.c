// Tells new roots from known ones, and passes the new solutions on to the search.
#include <string.h>

#include "solve/extractor/hunt.h"
#include "solve/random.h"

enum { MAX_SAMPLES = 100, MAX_UNDECIDED = 1000 };

const ps_coordinate *ps_hunt_root(const ps_hunt *hunt, size_t root) {
  if (hunt->real_count > 0) return ps_atlas_root(&hunt->atlas, root);
  return ps_search_solution(hunt->search, root);
}

static ps_status note_find(ps_hunt *hunt, bool notable, ps_find *find) {
  *find = (ps_find){PS_NEW_ROOT, hunt->patience.root_count};
  return ps_patience_found(&hunt->patience, notable, hunt->system->evaluations,
                           hunt->search->stats.starts);
}

static ps_status announce(ps_hunt *hunt) {
  for (int j = 0; j < hunt->n; j++) {
    const ps_range *range = &hunt->problem->ranges[j];
    double x = hunt->x[j], room = ps_min(x - range->lo, range->hi - x);
    hunt->evidence.on_edge |= range->domain == PS_REALS && room <= 4 * DBL_EPSILON * fabs(x);
  }
  hunt->search->stats.evaluations = hunt->system->evaluations;
  return ps_search_add(hunt->search, hunt->point, &hunt->evidence);
}

static bool is_undecided_already(const ps_hunt *hunt) {
  for (size_t i = 0; i < hunt->search->undecided_count; i++)
    if (memcmp(ps_search_box(hunt->search, i), hunt->point, hunt->n * sizeof *hunt->point) == 0)
      return true;
  return false;
}

static ps_status record_lattice_point(ps_hunt *hunt, ps_find *find) {
  ptrdiff_t known = ps_search_find(hunt->search, hunt->point);
  if (known >= 0) {
    *find = (ps_find){PS_KNOWN_ROOT, (size_t)known};
    return PS_OK;
  }
  ps_verdict verdict;
  PS_TRY(ps_verify_lattice_point(hunt, &verdict));
  if (verdict == PS_UNSURE && hunt->search->undecided_count < MAX_UNDECIDED &&
      !is_undecided_already(hunt))
    return ps_search_add_undecided(hunt->search, hunt->point, hunt->point);
  if (verdict != PS_HOLDS) return PS_OK;
  PS_TRY(note_find(hunt, true, find));
  return announce(hunt);
}

// The largest difference between x and a known root: in units, and relative to rounding.
static double units_apart(const ps_hunt *hunt, const ps_coordinate *root, bool *by_rounding) {
  double largest = 0, size = 0;
  for (int j = 0; j < hunt->n; j++)
    if (hunt->problem->is_real[j]) size = ps_max(size, ps_min(fabs(hunt->x[j]), 1));
  *by_rounding = true;
  for (int j = 0; j < hunt->n; j++) {
    if (!hunt->problem->is_real[j]) continue;
    double x = hunt->x[j], gap = fabs(x - root[j].real), unit = ps_unit(hunt->system, j, x);
    *by_rounding &= gap <= 32 * DBL_EPSILON * (fabs(x) + size * ps_min(unit, 1));
    largest = ps_max(largest, gap / unit);
  }
  return largest;
}

// Rounding smears a multiple or ill-conditioned root. Two points belong to one if the equations
// also vanish between them; the fractions are irrational so as to miss evenly spaced roots.
static ps_status is_same_root(ps_hunt *hunt, const ps_coordinate *root, bool *same) {
  static const double fractions[] = {0.381966011250105, 0.732050807568877};
  double apart = units_apart(hunt, root, same);
  if (*same || apart > 0.05 || hunt->m == 0) return PS_OK;
  *same = true;
  for (int k = 0; k < 2 && *same; k++) {
    for (int j = 0; j < hunt->n; j++) {
      double toward = hunt->problem->is_real[j] ? root[j].real - hunt->x[j] : 0;
      hunt->near_x[j] = hunt->x[j] + fractions[k] * toward;
    }
    double reach = apart < 1e-12 ? 1e-12 : apart < 1e-3 ? apart / 50 : 0;
    PS_TRY(ps_settle(hunt->newton, hunt->lo, hunt->hi, reach, hunt->near_x, same));
  }
  return PS_OK;
}

// From a little way off, a process returns to an isolated root, but not to a point of a curve.
static ps_status is_on_curve(ps_hunt *hunt, bool *on_curve) {
  static const double AWAY = 1e-7;
  for (int j = 0; j < hunt->n; j++) {
    double x = hunt->x[j], size = AWAY * ps_unit(hunt->system, j, x) + 1e-12 * fabs(x);
    double step = size * ps_random_component(&hunt->starts.random);
    hunt->near_x[j] = x + step >= hunt->lo[j] && x + step <= hunt->hi[j] ? x + step : x - step;
  }
  ps_process *process = &hunt->newton->process;
  ps_newton_options options = {.lo = hunt->lo, .hi = hunt->hi, .max_iterations = 40};
  process->extractors = NULL;
  PS_TRY(ps_process_run(process, &options, hunt->near_x));
  *on_curve = false;
  for (int j = 0; j < hunt->n; j++) {
    double x = hunt->x[j], size = AWAY * ps_unit(hunt->system, j, x) + 1e-12 * fabs(x);
    *on_curve |= fabs(hunt->near_x[j] - x) > size / 1000;
  }
  return PS_OK;
}

static ps_status record_root(ps_hunt *hunt, ps_find *find) {
  ps_neighbours near;
  ps_atlas_find(&hunt->atlas, hunt->point, 2, &near);
  for (int k = 0; k < near.count; k++) {
    bool same;
    PS_TRY(is_same_root(hunt, ps_atlas_root(&hunt->atlas, near.root[k]), &same));
    *find = (ps_find){same ? PS_KNOWN_ROOT : PS_NO_ROOT, near.root[k]};
    if (same) return PS_OK;
  }
  bool wanted, sample = hunt->m == 0;
  PS_TRY(ps_verify_constraints(hunt, &wanted));
  if (!sample) PS_TRY(is_on_curve(hunt, &sample));

  // A curve has no end of points, so only so many are kept, unless the user has set a number.
  // Isolated roots that fail an inequality are kept too, for their extractors.
  bool counted = hunt->search->options.max_solutions < INT64_MAX;
  bool another = sample && near.count > 0 && !counted;
  if ((sample && !wanted) || (another && hunt->samples >= MAX_SAMPLES - 1)) return PS_OK;
  hunt->samples += another;
  PS_TRY(ps_atlas_add(&hunt->atlas, hunt->point));
  PS_TRY(note_find(hunt, !another, find));
  if (sample && !counted) ps_patience_dismiss(&hunt->patience, find->root);
  return wanted ? announce(hunt) : PS_OK;
}

ps_status ps_record(ps_hunt *hunt, ps_find *find) {
  *find = (ps_find){PS_NO_ROOT, 0};
  return hunt->real_count > 0 ? record_root(hunt, find) : record_lattice_point(hunt, find);
}
