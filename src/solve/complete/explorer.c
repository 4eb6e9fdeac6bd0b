#include "solve/complete/explorer.h"

#include <string.h>

#include "base/memory.h"
#include "solve/complete/techniques.h"

#define ADDRESS_OF(name) &ps_##name##_technique,
static const ps_technique *const techniques[] = {PS_TECHNIQUES(ADDRESS_OF)};
enum { TECHNIQUE_COUNT = sizeof techniques / sizeof(const ps_technique *) };

enum { MAX_ROUNDS = 50 }; // of narrowing one cell; a slower creep is left to branching

// Collecting every bid takes about a microsecond. So the winner of a small cell is offered the next
// few like it, and takes them alone while its cost stays about the same.
#define SMALL_CELL 1e5 // nanoseconds
enum { FAVOURITE_TURNS = 15 };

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

static void collect_bids(ps_explorer *explorer, int kind) {
  ps_worker *worker = &explorer->worker;
  worker->rival = INFINITY;
  for (ps_tool *tool = explorer->tools; tool < explorer->tools + explorer->tool_count; tool++) {
    bool bids = tool->technique.stage == PS_BRANCHES && (tool->technique.kind & kind) != 0;
    tool->cost = bids ? tool->technique.cost(tool->state, explorer->cell) : INFINITY;
    worker->rival = ps_min(worker->rival, tool->cost);
  }
}

static ps_favourite *favourite_for(ps_explorer *explorer) {
  return &explorer->favourites[explorer->worker.survey.discrete_count % PS_FAVOURITES];
}

static ps_status try_favourite(ps_explorer *explorer, ps_cell *cell, ps_effect *effect) {
  ps_favourite *favourite = favourite_for(explorer);
  const ps_tool *tool = favourite->tool;
  if (favourite->turns == 0) return PS_OK;
  favourite->turns--;
  explorer->worker.rival = favourite->rival;
  if (!(tool->technique.cost(tool->state, cell) <= favourite->limit)) return PS_OK;
  return tool->technique.run(tool->state, cell, effect);
}

// The cheapest technique that does not decline takes the cell.
static ps_status branch(ps_explorer *explorer, int kind, ps_cell *cell, ps_effect *effect) {
  ps_worker *worker = &explorer->worker;
  for (ps_tool *tool = cheapest(explorer), *next; tool != NULL; tool = next) {
    double cost = tool->cost;
    tool->cost = INFINITY;
    next = cheapest(explorer);
    if (kind == PS_DISCRETE_CELLS && cost < SMALL_CELL)
      *favourite_for(explorer) = (ps_favourite){tool, FAVOURITE_TURNS, 2 * cost, worker->rival};
    PS_TRY(tool->technique.run(tool->state, cell, effect));
    if (*effect != PS_DECLINED) return PS_OK;
  }
  *effect = PS_DISPOSED;
  return ps_list_push(&worker->undecided, cell);
}

// Goes through the list until a technique has an effect, other than one that only propagates. In
// the last round a real cell goes on to branching, however it shrinks.
static ps_status run_list(ps_explorer *explorer, ps_cell *cell, bool is_last, ps_effect *effect) {
  ps_worker *worker = &explorer->worker;
  const ps_tool *tool = explorer->tools;
  int kind = kind_of(explorer, cell);
  for (; kind != 0 && tool->technique.stage == PS_PROPAGATES; tool++) {
    *effect = PS_DECLINED;
    if (tool->technique.kind & kind) PS_TRY(tool->technique.run(tool->state, cell, effect));
    if (*effect == PS_DISPOSED) return PS_OK;
    int before = kind;
    if (*effect == PS_NARROWED) kind = kind_of(explorer, cell);
    if (kind != before && tool > explorer->tools) return PS_OK;
  }
  *effect = kind == 0 ? PS_DISPOSED : PS_DECLINED;
  if (kind == 0) {
    ps_worker_load(worker, cell);
    return ps_worker_try_point(worker);
  }
  if (kind == PS_DISCRETE_CELLS)
    ps_survey_cell(&worker->survey, worker->problem, worker->shapes, cell);
  for (ps_stage stage = PS_NARROWS; stage < PS_BRANCHES; stage++) {
    if (stage == PS_NARROWS_SLOWLY && kind == PS_DISCRETE_CELLS && *effect == PS_DECLINED)
      PS_TRY(try_favourite(explorer, cell, effect));
    if (*effect != PS_DECLINED) return PS_OK;
    if (stage == PS_NARROWS_SLOWLY) collect_bids(explorer, kind);
    for (; tool->technique.stage == stage && *effect == PS_DECLINED; tool++) {
      if (tool->technique.kind & kind) PS_TRY(tool->technique.run(tool->state, cell, effect));
      if (*effect == PS_NARROWED && kind == PS_REAL_CELLS && is_last) *effect = PS_DECLINED;
    }
  }
  return *effect == PS_DECLINED ? branch(explorer, kind, cell, effect) : PS_OK;
}

static ps_status explore(ps_explorer *explorer, ps_cell *cell) {
  ps_effect effect = PS_NARROWED;
  for (int round = 1; effect != PS_DISPOSED && round <= MAX_ROUNDS; round++)
    PS_TRY(run_list(explorer, cell, round == MAX_ROUNDS, &effect));
  return effect == PS_DISPOSED ? PS_OK : ps_list_push(&explorer->worker.stack, cell);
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
