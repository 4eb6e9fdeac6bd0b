// Tells new roots from known ones, and passes the new solutions on to the search.
#include <string.h>

#include "solve/extractor/multistart.h"

enum { MAX_SAMPLES = 100, MAX_UNDECIDED = 1000, MAX_UNWANTED = 1000 };

static ps_status count(void *system, double nanoseconds, bool is_evaluation) {
  (void)nanoseconds;
  return is_evaluation ? ps_system_count(system) : ps_poll(((ps_system *)system)->watch);
}

void ps_mark_real_nodes(ps_multistart *multistart) {
  multistart->roots_known.problem = multistart->problem;
  multistart->gate = ps_gate_new(multistart->problem, &multistart->cursor, &multistart->watch,
                                 (ps_meter){count, multistart->system});
}

ps_status ps_record_init(ps_multistart *multistart) {
  ps_mark_real_nodes(multistart);
  return multistart->gate != NULL ? PS_OK : PS_NO_MEMORY;
}

void ps_record_free(ps_multistart *multistart) {
  ps_gate_free(multistart->gate);
  ps_root_index_free(&multistart->roots_known);
}

const ps_coordinate *ps_multistart_root(const ps_multistart *multistart, size_t root) {
  if (multistart->real_count > 0) return ps_root_index_root(&multistart->roots_known, root);
  return ps_search_solution(multistart->search, root);
}

static ps_status note_find(ps_multistart *multistart, bool notable, ps_find *find) {
  *find = (ps_find){PS_NEW_ROOT, multistart->patience.root_count};
  return ps_patience_found(&multistart->patience, notable, ps_multistart_effort(multistart));
}

static ps_status announce(ps_multistart *multistart) {
  for (int j = 0; j < multistart->n; j++) {
    const ps_range *range = &multistart->problem->ranges[j];
    double x = multistart->x[j], room = ps_min(x - range->lo, range->hi - x);
    multistart->evidence.on_edge |= range->domain == PS_REALS && room <= 4 * DBL_EPSILON * fabs(x);
  }
  multistart->search->stats.evaluations = multistart->system->evaluations;
  return ps_search_add(multistart->search, multistart->point, &multistart->evidence);
}

static bool is_undecided_already(const ps_multistart *multistart) {
  for (size_t i = 0; i < multistart->search->undecided_count; i++)
    if (memcmp(ps_search_box(multistart->search, i), multistart->point,
               multistart->n * sizeof *multistart->point) == 0)
      return true;
  return false;
}

static ps_status record_lattice_point(ps_multistart *multistart, ps_find *find) {
  ptrdiff_t known = ps_search_find(multistart->search, multistart->point);
  if (known >= 0) {
    *find = (ps_find){PS_KNOWN_ROOT, (size_t)known};
    return PS_OK;
  }
  ps_judgement judgement;
  PS_TRY(ps_gate_point(multistart->gate, multistart->point, &judgement));
  multistart->evidence.proved = judgement.evidence.proved;
  if (judgement.ruling == PS_UNSETTLED && multistart->search->undecided_count < MAX_UNDECIDED &&
      !is_undecided_already(multistart))
    return ps_search_add_undecided(multistart->search, multistart->point, multistart->point);
  if (judgement.ruling < PS_PLAUSIBLE) return PS_OK;
  PS_TRY(note_find(multistart, true, find));
  return announce(multistart);
}

static ps_status record_root(ps_multistart *multistart, ps_find *find) {
  ps_neighbours near;
  ps_root_index_find(&multistart->roots_known, multistart->point, 2, &near);
  for (int k = 0; k < near.count; k++) {
    bool same;
    PS_TRY(ps_is_same_root(multistart, ps_root_index_root(&multistart->roots_known, near.root[k]),
                           &same));
    *find = (ps_find){same ? PS_KNOWN_ROOT : PS_NO_ROOT, near.root[k]};
    if (same) return PS_OK;
  }
  bool wanted, isolated = false;
  double blur = 0;
  if (multistart->m > 0) PS_TRY(ps_is_isolated(multistart, &isolated, &blur));
  PS_TRY(ps_gate_conditions(multistart->gate, multistart->point, blur, &wanted));
  bool sample = !isolated;

  // A curve has no end of points, so only so many are kept, unless the user has set a number.
  // Isolated roots that fail an inequality are kept too, for their extractors, but endless ones
  // must not keep the search alive.
  bool counted = multistart->search->options.max_solutions < INT64_MAX;
  bool another = sample && near.count > 0 && !counted;
  if ((sample && !wanted) || (another && multistart->samples >= MAX_SAMPLES - 1)) return PS_OK;
  multistart->samples += another;
  PS_TRY(ps_root_index_add(&multistart->roots_known, multistart->point, NULL));
  multistart->unwanted += !wanted;
  PS_TRY(note_find(multistart, !another && (wanted || multistart->unwanted <= MAX_UNWANTED), find));
  if (sample && !counted) ps_patience_dismiss(&multistart->patience, find->root);
  return wanted ? announce(multistart) : PS_OK;
}

ps_status ps_record(ps_multistart *multistart, ps_find *find) {
  *find = (ps_find){PS_NO_ROOT, 0};
  return multistart->real_count > 0 ? record_root(multistart, find)
                                    : record_lattice_point(multistart, find);
}
