#include "solve/complete/explorer.h"

#include <string.h>

#include "base/memory.h"

#define PS_TECHNIQUE(symbol) &(symbol),
static const ps_technique *const techniques[] = {
#include "techniques.inc"
};
enum { TECHNIQUE_COUNT = sizeof techniques / sizeof(const ps_technique *) };

enum { MAX_ROUNDS = 50 }; // of narrowing one cell; a slower creep is left to branching

bool ps_technique_is_optional(const char *name) {
  for (int k = 0; k < TECHNIQUE_COUNT; k++)
    if (strcmp(techniques[k]->name, name) == 0) return !techniques[k]->essential;
  return false;
}

struct ps_tool {
  ps_technique technique;
  void *state;
  double cost; // for the present cell
};

static int compare_tools(const void *left, const void *right) {
  const ps_technique *a = left, *b = right;
  if (a->stage != b->stage) return (int)a->stage - (int)b->stage;
  return a->rank != b->rank ? a->rank - b->rank : strcmp(a->name, b->name);
}

ps_status ps_explorer_init(ps_explorer *explorer, const ps_problem *problem, const ps_list *region,
                           const ps_shapes *shapes, ps_watch watch) {
  ps_worker *worker = &explorer->worker;
  PS_TRY(ps_worker_init(worker, problem, region, shapes, watch));
  explorer->cell = ps_allocate(1, ps_cell_size(problem));
  explorer->tools = PS_NEW(ps_tool, TECHNIQUE_COUNT);
  if (explorer->cell == NULL || explorer->tools == NULL) return PS_NO_MEMORY;
  explorer->has_continuum = ps_count_continuous(problem) > 0;
  worker->continuum = &explorer->continuum;
  if (explorer->has_continuum) PS_TRY(ps_continuum_init(&explorer->continuum, worker));

  for (int k = 0; k < TECHNIQUE_COUNT; k++) {
    const ps_technique *technique = techniques[k];
    if (technique->kind == PS_REAL_CELLS && !explorer->has_continuum) continue;
    if (!technique->essential && ps_goes_without(problem, technique->name)) continue;
    void *state = technique->open != NULL ? NULL : worker;
    ps_status status = technique->open != NULL ? technique->open(worker, &state) : PS_OK;
    if (state != NULL) explorer->tools[explorer->tool_count++] = (ps_tool){*technique, state, 0};
    PS_TRY(status);
  }
  qsort(explorer->tools, (size_t)explorer->tool_count, sizeof(ps_tool), compare_tools);
  return PS_OK;
}

void ps_explorer_free(ps_explorer *explorer) {
  for (int k = 0; k < explorer->tool_count; k++)
    if (explorer->tools[k].technique.close != NULL)
      explorer->tools[k].technique.close(explorer->tools[k].state);
  ps_continuum_free(&explorer->continuum);
  ps_worker_free(&explorer->worker);
  free(explorer->tools);
  free(explorer->cell);
}

// 0 for a single point.
static int kind_of(const ps_explorer *explorer, const ps_cell *cell) {
  if (ps_has_free_discrete(explorer->worker.problem, cell)) return PS_DISCRETE_CELLS;
  return explorer->has_continuum ? PS_REAL_CELLS : 0;
}

// NULL if none is left. Its cost becomes the one to beat.
static ps_tool *cheapest(ps_explorer *explorer) {
  ps_tool *best = NULL;
  explorer->worker.rival = INFINITY;
  for (ps_tool *tool = explorer->tools; tool < explorer->tools + explorer->tool_count; tool++)
    if (tool->cost < explorer->worker.rival) best = tool, explorer->worker.rival = tool->cost;
  return best;
}

// Brings what the techniques of a stage may read up to date. *known is the last stage so served.
static void prepare(ps_explorer *explorer, int kind, ps_stage stage, ps_stage *known) {
  ps_worker *worker = &explorer->worker;
  if (*known >= stage) return;
  if (*known < PS_NARROWS && kind == PS_DISCRETE_CELLS)
    ps_survey_cell(&worker->survey, worker->problem, worker->shapes, explorer->cell);
  *known = stage == PS_NARROWS ? PS_NARROWS : PS_BRANCHES;
  if (stage == PS_NARROWS) return;
  worker->rival = INFINITY;
  for (ps_tool *tool = explorer->tools; tool < explorer->tools + explorer->tool_count; tool++) {
    bool bids = tool->technique.stage == PS_BRANCHES && (tool->technique.kind & kind) != 0;
    tool->cost = bids ? tool->technique.cost(tool->state, explorer->cell) : INFINITY;
    worker->rival = ps_min(worker->rival, tool->cost);
  }
}

static ps_status explore(ps_explorer *explorer, ps_cell *cell) {
  ps_worker *worker = &explorer->worker;
  int kind = kind_of(explorer, cell), rounds = 0;
  ps_stage known = PS_PROPAGATES;
  for (int k = 0; kind != 0 && explorer->tools[k].technique.stage != PS_BRANCHES; k++) {
    const ps_tool *tool = &explorer->tools[k];
    if ((tool->technique.kind & kind) == 0) continue;
    ps_effect effect = PS_DECLINED;
    prepare(explorer, kind, tool->technique.stage, &known);
    PS_TRY(tool->technique.run(tool->state, cell, &effect));
    if (effect == PS_DISPOSED) return PS_OK;
    if (effect == PS_DECLINED) continue;
    int before = kind;
    kind = kind_of(explorer, cell), known = PS_PROPAGATES;
    bool gained = tool->technique.stage != PS_PROPAGATES && ++rounds < MAX_ROUNDS;
    if (gained || (kind != before && k > 0)) k = -1;
  }
  if (kind == 0) {
    ps_worker_load(worker, cell);
    return ps_worker_try_point(worker);
  }
  prepare(explorer, kind, PS_BRANCHES, &known);
  for (ps_tool *tool = cheapest(explorer), *next; tool != NULL; tool = next) {
    ps_effect effect = PS_DECLINED;
    tool->cost = INFINITY;
    next = cheapest(explorer);
    PS_TRY(tool->technique.run(tool->state, cell, &effect));
    if (effect == PS_DISPOSED) return PS_OK;
    if (effect == PS_NARROWED) return ps_list_push(&worker->stack, cell);
  }
  return ps_list_push(&worker->undecided, cell);
}

// A lone child that continues one discrete side is what is left after a piece has been searched.
static double part_left(const ps_problem *problem, const ps_cell *cell, const ps_cell *child) {
  double part = 1;
  for (int i = 0; i < problem->unknown_count; i++) {
    if (problem->is_real[i]) continue;
    uint64_t before = ps_side_span(cell->side[i]), after = ps_side_span(child->side[i]);
    if (after == before) continue;
    if (after == 0 || part < 1) return 1;
    part = (double)after / (double)before;
  }
  return part;
}

ps_status ps_explorer_step(ps_explorer *explorer) {
  ps_list *stack = &explorer->worker.stack;
  ps_cell *cell = memcpy(explorer->cell, ps_list_top(stack), stack->record_size);
  size_t height = --stack->count;
  ps_status status = explore(explorer, cell);
  if (status != PS_OK) {
    stack->count = height + 1;
    memcpy(ps_list_top(stack), cell, stack->record_size);
    return status;
  }
  size_t children = stack->count - height;
  double left =
      children == 1 ? part_left(explorer->worker.problem, cell, ps_list_top(stack)) : children > 0;
  explorer->share_done += (1 - left) * cell->share;
  for (size_t i = height; i < stack->count; i++)
    ((ps_cell *)ps_list_at(stack, i))->share = left * cell->share / (double)children;
  return PS_OK;
}
