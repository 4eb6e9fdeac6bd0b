// Tells new roots from known ones, and passes the new solutions on to the search.
#include <string.h>

#include "base/memory.h"
#include "solve/extractor/multistart.h"

enum {
  MAX_SAMPLES = 100,    // of a curve: enough to see its shape
  MAX_UNDECIDED = 1000, // points, each of which is compared with the others
  MAX_UNWANTED = 1000,  // roots that fail an inequality and still count as progress
};

static ps_status spend(void *context, double nanoseconds, bool is_evaluation) {
  ps_multistart *multistart = context;
  multistart->gate_work += nanoseconds;
  return is_evaluation ? ps_system_count(multistart->system) : ps_poll(&multistart->watch);
}

ps_status ps_record_init(ps_multistart *multistart) {
  multistart->roots_known.problem = multistart->problem;
  multistart->gate = ps_gate_new(multistart->problem, &multistart->cursor, &multistart->watch,
                                 (ps_meter){spend, multistart});
  multistart->radius = PS_NEW(ps_coordinate, (size_t)multistart->n);
  return multistart->gate != NULL && multistart->radius != NULL ? PS_OK : PS_NO_MEMORY;
}

void ps_record_free(ps_multistart *multistart) {
  ps_gate_free(multistart->gate);
  ps_root_index_free(&multistart->roots_known);
  free(multistart->radius);
  free(multistart->is_simple);
}

const ps_coordinate *ps_multistart_root(const ps_multistart *multistart, size_t root) {
  if (multistart->real_count > 0) return ps_root_index_root(&multistart->roots_known, root);
  return ps_search_solution(multistart->search, root);
}

static ps_status note_find(ps_multistart *multistart, bool notable, ps_find *find) {
  *find = (ps_find){PS_NEW_ROOT, multistart->patience.root_count};
  return ps_patience_found(&multistart->patience, notable, ps_multistart_effort(multistart));
}

static ps_status announce(ps_multistart *multistart, ps_evidence evidence) {
  evidence.eps0 = multistart->evidence.eps0;
  evidence.iterations = multistart->evidence.iterations;
  multistart->search->stats.evaluations = multistart->system->evaluations;
  return ps_search_add(multistart->search, multistart->point, &evidence);
}

static ps_status set_aside(ps_multistart *multistart) {
  ps_search *search = multistart->search;
  if (search->undecided_count >= MAX_UNDECIDED) return PS_OK;
  for (size_t i = 0; i < search->undecided_count; i++)
    if (memcmp(ps_search_box(search, i), multistart->point,
               multistart->n * sizeof *multistart->point) == 0)
      return PS_OK;
  return ps_search_add_undecided(search, multistart->point, multistart->point);
}

static ps_status record_lattice_point(ps_multistart *multistart, ps_find *find) {
  ptrdiff_t known = ps_search_find(multistart->search, multistart->point);
  if (known >= 0) {
    *find = (ps_find){PS_KNOWN_ROOT, (size_t)known};
    return PS_OK;
  }
  ps_judgement judgement;
  PS_TRY(ps_gate_point(multistart->gate, multistart->point, &judgement));
  if (judgement.ruling == PS_UNSETTLED) return set_aside(multistart);
  if (judgement.ruling == PS_REFUTED) return PS_OK;
  PS_TRY(note_find(multistart, true, find));
  return announce(multistart, judgement.evidence);
}

// A simple root is known by its enclosure. Any other may be smeared by rounding.
static ps_status find_known(ps_multistart *multistart, ps_find *find, bool *has_neighbours) {
  const ps_root_index *index = &multistart->roots_known;
  ptrdiff_t known = ps_root_index_match(index, multistart->point, multistart->radius);
  ps_neighbours near;
  ps_root_index_find(index, multistart->point, 2, &near);
  *has_neighbours = near.count > 0;
  for (int k = 0; k < near.count && known < 0; k++) {
    bool same = false;
    if (!multistart->is_simple[near.root[k]])
      PS_TRY(ps_gate_is_same(multistart->gate, multistart->point,
                             ps_root_index_root(index, near.root[k]), &same));
    if (same) known = (ptrdiff_t)near.root[k];
  }
  if (known >= 0) *find = (ps_find){PS_KNOWN_ROOT, (size_t)known};
  return PS_OK;
}

// Sets `point`, and the radii that tell it from other roots.
static void adopt(ps_multistart *multistart, const ps_coordinate *x, const ps_interval *box) {
  for (int j = 0; j < multistart->n; j++) {
    double real = multistart->problem->is_real[j] ? x[j].real : 0;
    bool has_side = box != NULL && multistart->problem->is_real[j];
    multistart->point[j] = x[j];
    multistart->radius[j].real =
        has_side ? ps_up(ps_max(real - box[j].lo, box[j].hi - real)) : 2 * DBL_EPSILON * fabs(real);
  }
}

static ps_status record_root(ps_multistart *multistart, ps_find *find) {
  bool has_neighbours, alone;
  ps_judgement judgement;
  adopt(multistart, multistart->point, NULL);
  PS_TRY(find_known(multistart, find, &has_neighbours));
  if (find->kind == PS_KNOWN_ROOT) return PS_OK;
  PS_TRY(ps_gate_root(multistart->gate, multistart->point, &judgement));
  bool wanted = judgement.ruling >= PS_PLAUSIBLE;
  if (!wanted && !judgement.is_root) return PS_OK;
  adopt(multistart, judgement.point, judgement.is_smeared ? NULL : judgement.box);
  bool is_known =
      ps_root_index_match(&multistart->roots_known, multistart->point, multistart->radius) >= 0;
  if (!is_known) PS_TRY(ps_gate_is_alone(multistart->gate, &alone));
  if (is_known || judgement.is_smeared) PS_TRY(find_known(multistart, find, &has_neighbours));
  if (is_known || find->kind == PS_KNOWN_ROOT) return PS_OK;

  // A curve has no end of points, so only so many are kept, unless the user has set a number.
  // Isolated roots that fail an inequality are kept too, for their extractors, but endless ones
  // must not keep the search alive.
  bool counted = multistart->search->options.max_solutions < INT64_MAX;
  bool another = !alone && has_neighbours && !counted;
  if ((!alone && !wanted) || (another && multistart->samples >= MAX_SAMPLES - 1)) return PS_OK;
  multistart->samples += another;
  size_t root = multistart->roots_known.count;
  PS_TRY(PS_RESERVE(multistart->is_simple, multistart->simple_capacity, root + 1));
  multistart->is_simple[root] = judgement.isolated;
  PS_TRY(ps_root_index_add(&multistart->roots_known, multistart->point, multistart->radius));
  multistart->unwanted += !wanted;
  PS_TRY(note_find(multistart, !another && (wanted || multistart->unwanted <= MAX_UNWANTED), find));
  if (!alone && !counted) ps_patience_dismiss(&multistart->patience, find->root);
  judgement.evidence.proved &= judgement.isolated; // this method does not vouch for a multiple root
  return wanted ? announce(multistart, judgement.evidence) : PS_OK;
}

ps_status ps_record(ps_multistart *multistart, ps_find *find) {
  *find = (ps_find){PS_NO_ROOT, 0};
  return multistart->real_count > 0 ? record_root(multistart, find)
                                    : record_lattice_point(multistart, find);
}
