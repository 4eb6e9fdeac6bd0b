// Tells new roots from known ones, and passes the new solutions on to the search.
#include <string.h>

#include "solve/extractor/hunt.h"

enum { MAX_SAMPLES = 100, MAX_UNDECIDED = 1000, MAX_UNWANTED = 1000 };

const ps_coordinate *ps_hunt_root(const ps_hunt *hunt, size_t root) {
  if (hunt->real_count > 0) return ps_atlas_root(&hunt->atlas, root);
  return ps_search_solution(hunt->search, root);
}

static ps_status note_find(ps_hunt *hunt, bool notable, ps_find *find) {
  *find = (ps_find){PS_NEW_ROOT, hunt->patience.root_count};
  return ps_patience_found(&hunt->patience, notable, ps_hunt_effort(hunt));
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

static ps_status record_root(ps_hunt *hunt, ps_find *find) {
  ps_neighbours near;
  ps_atlas_find(&hunt->atlas, hunt->point, 2, &near);
  for (int k = 0; k < near.count; k++) {
    bool same;
    PS_TRY(ps_is_same_root(hunt, ps_atlas_root(&hunt->atlas, near.root[k]), &same));
    *find = (ps_find){same ? PS_KNOWN_ROOT : PS_NO_ROOT, near.root[k]};
    if (same) return PS_OK;
  }
  bool wanted, isolated = false;
  double blur = 0;
  if (hunt->m > 0) PS_TRY(ps_is_isolated(hunt, &isolated, &blur));
  PS_TRY(ps_verify_constraints(hunt, blur, &wanted));
  bool sample = !isolated;

  // A curve has no end of points, so only so many are kept, unless the user has set a number.
  // Isolated roots that fail an inequality are kept too, for their extractors, but endless ones
  // must not keep the search alive.
  bool counted = hunt->search->options.max_solutions < INT64_MAX;
  bool another = sample && near.count > 0 && !counted;
  if ((sample && !wanted) || (another && hunt->samples >= MAX_SAMPLES - 1)) return PS_OK;
  hunt->samples += another;
  PS_TRY(ps_atlas_add(&hunt->atlas, hunt->point));
  hunt->unwanted += !wanted;
  PS_TRY(note_find(hunt, !another && (wanted || hunt->unwanted <= MAX_UNWANTED), find));
  if (sample && !counted) ps_patience_dismiss(&hunt->patience, find->root);
  return wanted ? announce(hunt) : PS_OK;
}

ps_status ps_record(ps_hunt *hunt, ps_find *find) {
  *find = (ps_find){PS_NO_ROOT, 0};
  return hunt->real_count > 0 ? record_root(hunt, find) : record_lattice_point(hunt, find);
}
