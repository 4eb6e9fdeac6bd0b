// Each constraint u - v <= c is an edge of length c, and Bellman and Ford find a negative cycle.
#include "solve/simplify/orderings.h"

#include "base/memory.h"
#include "expr/linear_form.h"
#include "solve/complete/technique.h"

// Reading takes up to the square of the nodes, and the search that of the edges.
enum { MOST_NODES = 20000, MOST_EDGES = 1000 };

// A length less `strict` infinitesimals.
typedef struct {
  ps_rational length;
  int64_t strict;
} distance;

typedef struct {
  int from, to;
  distance distance;
} edge;

typedef struct {
  ps_arena arena;
  int edge_count;
  edge edges[MOST_EDGES];
} graph;

// For to - from <= most, or < most.
static void add_edge(graph *g, int to, int from, ps_rational most, bool strict, bool whole) {
  if (whole) {
    bool attained = strict && ps_rational_is_whole(most);
    most = ps_rational_sum(&g->arena, ps_rational_floor(&g->arena, most), ps_integer(-attained));
  }
  if (g->edge_count < MOST_EDGES)
    g->edges[g->edge_count++] = (edge){from, to, {most, strict && !whole}};
}

static void add_edges(graph *g, ps_linear_form *form, ps_relation relation, const bool *is_real) {
  int ends[2] = {-1, -1}; // the atoms of weight 1 and -1
  bool whole = true;
  ps_linear_form_make_primitive(form);
  for (const ps_multiple *term = form->terms; term < form->terms + form->count; term++) {
    int sign = ps_rational_sign(term->weight);
    if (sign == 0) continue;
    if (ends[sign < 0] >= 0 || !ps_rational_equal(term->weight, ps_integer(sign))) return;
    ends[sign < 0] = term->atom;
    whole &= term->atom < form->tape->unknown_count && !is_real[term->atom];
  }
  if (ends[0] < 0 || ends[1] < 0) return;
  add_edge(g, ends[0], ends[1], ps_rational_negated(&g->arena, form->constant), relation == PS_LESS,
           whole);
  if (relation == PS_EQUAL) add_edge(g, ends[1], ends[0], form->constant, false, whole);
}

static bool has_negative_cycle(graph *g, distance *to) {
  bool shortened = true;
  for (int round = 0; shortened && round <= g->edge_count; round++) {
    shortened = false;
    for (const edge *e = g->edges; e < g->edges + g->edge_count; e++) {
      distance way = {ps_rational_sum(&g->arena, to[e->from].length, e->distance.length),
                      to[e->from].strict + e->distance.strict};
      int order = ps_rational_compare(&g->arena, way.length, to[e->to].length);
      if (order < 0 || (order == 0 && way.strict > to[e->to].strict))
        to[e->to] = way, shortened = true;
    }
  }
  return shortened;
}

ps_status ps_orderings_contradict(const ps_tape *tape, const bool *is_real, bool *contradict) {
  *contradict = false;
  if (tape->constraint_count < 2 || tape->constraint_count == tape->equation_count ||
      tape->node_count > MOST_NODES)
    return PS_OK;
  graph *g = PS_NEW(graph, 1);
  if (g == NULL) return PS_NO_MEMORY;
  distance *to = PS_NEW(distance, (size_t)tape->node_count);
  ps_linear_form form = {.tape = tape, .arena = &g->arena};
  ps_status status = to != NULL ? PS_OK : PS_NO_MEMORY;
  for (int i = 0; status == PS_OK && i < tape->constraint_count; i++) {
    if (tape->constraints[i].relation == PS_UNEQUAL) continue;
    status = ps_linear_form_read(&form, tape->constraints[i].node);
    if (status == PS_OK) add_edges(g, &form, tape->constraints[i].relation, is_real);
  }
  *contradict = status == PS_OK && has_negative_cycle(g, to);
  if (g->arena.failed) status = PS_NO_MEMORY;
  ps_linear_form_free(&form);
  ps_arena_free(&g->arena);
  free(to);
  free(g);
  return status;
}

static ps_status open_orderings(ps_worker *worker, void **state) {
  bool contradict;
  PS_TRY(ps_orderings_contradict(worker->problem->tape, worker->problem->is_real, &contradict));
  *state = contradict ? worker : NULL;
  return PS_OK;
}

static ps_status refute(void *state, ps_cell *cell, ps_effect *effect) {
  (void)state, (void)cell;
  *effect = PS_DISPOSED;
  return PS_OK;
}

const ps_technique ps_orderings_technique = {"orderings", PS_ALL_CELLS,           PS_PROPAGATES,
                                             .rank = -1,  .open = open_orderings, .run = refute};
