#include "solve/complete/collector.h"

ps_collector ps_empty_collector(ps_search *search, ps_list *missed) {
  return (ps_collector){
      search, ps_count_continuous(search->problem) > 0, {.problem = search->problem}, missed};
}

void ps_collector_free(ps_collector *collector) { ps_root_index_free(&collector->known); }

// Which of two copies stays must not depend on which came first.
static void keep_better(ps_search *search, size_t solution, const ps_find *find) {
  size_t n = (size_t)search->problem->unknown_count;
  ps_coordinate *x = search->solutions + solution * n;
  ps_evidence *kept = &search->evidence[solution];
  bool on_edge = kept->on_edge || find->evidence.on_edge;
  if (kept->proved != find->evidence.proved ? find->evidence.proved
                                            : memcmp(find->x, x, n * sizeof *x) < 0) {
    memcpy(x, find->x, n * sizeof *x);
    *kept = find->evidence;
  }
  kept->on_edge = on_edge;
}

static ps_status enter_root(ps_collector *collector, const ps_find *find) {
  ps_search *search = collector->search;
  ps_root_index *known = &collector->known;
  while (known->count < search->solution_count) // those of an earlier part of the search
    PS_TRY(ps_root_index_add(known, ps_search_solution(search, known->count), NULL));
  const ps_coordinate *radius = find->x + search->problem->unknown_count;
  ptrdiff_t same = ps_root_index_match(known, find->x, radius);
  if (same >= 0) {
    keep_better(search, (size_t)same, find);
    return PS_OK;
  }
  PS_TRY(ps_search_add(search, find->x, &find->evidence));
  return search->solution_count > known->count ? ps_root_index_add(known, find->x, radius) : PS_OK;
}

static ps_status note_missed(ps_collector *collector, const ps_find *find) {
  const ps_problem *problem = collector->search->problem;
  PS_TRY(ps_list_push(collector->missed, NULL));
  ps_side *side = ((ps_cell *)ps_list_top(collector->missed))->side;
  for (int i = 0, n = problem->unknown_count; i < n; i++) {
    double radius = find->x[n + i].real;
    side[i] = (ps_side){find->x[i], find->x[i]};
    if (radius > 0)
      side[i] = ps_real_side(ps_sum(ps_just(find->x[i].real), (ps_interval){-radius, radius}));
  }
  return PS_OK;
}

ps_status ps_collector_enter(ps_collector *collector, ps_list *finds) {
  ps_search *search = collector->search;
  size_t count = finds->count;
  finds->count = 0;
  for (size_t i = 0; i < count; i++) {
    const ps_find *find = ps_list_at(finds, i);
    if (search->outcome == PS_MAX_SOLUTIONS || search->outcome == PS_STOPPED)
      PS_TRY(note_missed(collector, find));
    else if (collector->has_continuum)
      PS_TRY(enter_root(collector, find));
    else
      PS_TRY(ps_search_add(search, find->x, &find->evidence));
  }
  return PS_OK;
}
