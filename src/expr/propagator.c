// The queue is worked off in the order of the vertices, up and down by turns, so that a long sum
// is revised once for all its terms that have moved.
#include "expr/propagator.h"

#include <string.h>

#include "base/memory.h"
#include "expr/interval_operation.h"

enum { MAX_SWEEPS = 200 }; // worth of work: a slower creep is left to stronger techniques
#define MOVED 0.1          // the share of its range that a vertex must lose to wake its neighbours

static float cost_of(const ps_network *network, const ps_vertex *vertex) {
  switch (vertex->kind) {
  case PS_FREE_VERTEX: return 0;
  case PS_SUM_VERTEX: return 10 + 3 * (float)vertex->count;
  case PS_POLYNOMIAL_VERTEX: return 15 + 5 * (float)network->polynomials[vertex->first].degree;
  default: return vertex->node.op == PS_CALL || vertex->node.op == PS_POWER ? 70 : 14;
  }
}

// A sum that nothing uses has only its operands to tell.
static int bit_to_wake(const ps_propagator *p, int v) {
  bool is_top = p->wake_start[v] == p->wake_start[v + 1];
  return is_top && p->network->vertices[v].kind == PS_SUM_VERTEX ? 64 * p->words + v : v;
}

ps_status ps_propagator_init(ps_propagator *p, const ps_network *network, ps_cursor *cursor) {
  size_t count = (size_t)network->vertex_count, edges = 0, longest = 0;
  for (size_t v = 0; v < count; v++) {
    size_t operands = (size_t)ps_operand_count(&network->vertices[v]);
    edges += operands, longest = operands > longest ? operands : longest;
  }
  *p = (ps_propagator){network, cursor, PS_NEW(ps_interval, count + 2 * longest),
                       .words = (int)(count + 63) / 64};
  p->queue = PS_NEW(uint64_t, 2 * (size_t)p->words);
  p->wake_start = PS_NEW(int, count + 1 + edges);
  p->cost = PS_NEW(float, count);
  if (p->range == NULL || p->queue == NULL || p->wake_start == NULL || p->cost == NULL)
    return PS_NO_MEMORY;
  p->scratch = p->range + count;
  p->wakes = p->wake_start + count + 1;
  for (size_t v = 0; v < count; v++) {
    const ps_vertex *vertex = &network->vertices[v];
    p->sweep_cost += p->cost[v] = cost_of(network, vertex);
    for (int k = 0; k < ps_operand_count(vertex); k++)
      p->wake_start[ps_operand(network, vertex, k)]++;
  }
  for (size_t v = 0; v < count; v++) p->wake_start[v + 1] += p->wake_start[v];
  for (int v = 0; v < network->vertex_count; v++)
    for (int k = 0; k < ps_operand_count(&network->vertices[v]); k++)
      p->wakes[--p->wake_start[ps_operand(network, &network->vertices[v], k)]] = v;
  for (size_t e = 0; e < edges; e++) p->wakes[e] = bit_to_wake(p, p->wakes[e]);
  return PS_OK;
}

void ps_propagator_free(ps_propagator *p) {
  free(p->range);
  free(p->queue);
  free(p->wake_start);
  free(p->cost);
}

static void set_bit(uint64_t *set, int bit) {
  set[(unsigned)bit / 64] |= UINT64_C(1) << (unsigned)bit % 64;
}
static void clear_bit(uint64_t *set, int bit) {
  set[(unsigned)bit / 64] &= ~(UINT64_C(1) << (unsigned)bit % 64);
}

static bool fail(ps_propagator *p) {
  memset(p->queue, 0, 2 * (size_t)p->words * sizeof *p->queue);
  return false;
}

PS_INLINE ps_interval tamed(ps_propagator *p, ps_interval x) {
  if (ps_min(fabs(x.lo), fabs(x.hi)) >= PS_TAME_FROM && ps_max(x.lo, -x.hi) <= PS_TAME_TO) return x;
  ps_interval tame = ps_tamed(x);
  p->strained |= !ps_within(tame, x);
  return tame;
}

// A move counts against the width; or, at the near end of a range that is wide because of its far
// one, against the size of that end.
PS_INLINE bool has_moved(ps_interval before, ps_interval after) {
  double width = ps_min(ps_width(before), DBL_MAX);
  return (after.lo - before.lo > MOVED * ps_min(width, 1 + fabs(after.lo))) ||
         (before.hi - after.hi > MOVED * ps_min(width, 1 + fabs(after.hi)));
}

PS_INLINE bool narrow(ps_propagator *p, int v, ps_interval x, bool from_above) {
  ps_interval before = p->range[v], after = ps_meet(x, before);
  if (ps_is_empty(after)) return false;
  p->range[v] = after = tamed(p, after);
  if (!has_moved(before, after)) return true;
  for (int e = p->wake_start[v]; e < p->wake_start[v + 1]; e++) set_bit(p->queue, p->wakes[e]);
  if (from_above && v >= p->network->unknown_count) set_bit(p->queue + p->words, v);
  return true;
}

// Widened by its share of the rounding, so that sums of these need no more.
PS_INLINE ps_interval scaled(ps_interval x, double factor, double error) {
  double first = factor * x.lo, last = factor * x.hi, lo = ps_min(first, last),
         hi = ps_max(first, last);
  return (ps_interval){lo - fabs(lo) * error, hi + fabs(hi) * error};
}

PS_INLINE ps_interval rounded_part(const ps_vertex *sum, ps_interval x) {
  return scaled(x, 1, (sum->count + 3) * DBL_EPSILON);
}

PS_INLINE ps_interval image_of(ps_propagator *p, const ps_vertex *vertex, ps_trouble *trouble) {
  if (vertex->kind == PS_OPERATION_VERTEX)
    return ps_operation_range(p->cursor, &vertex->node, p->range, NULL, trouble);
  if (vertex->kind == PS_POLYNOMIAL_VERTEX)
    return ps_interval_polynomial_range(&p->network->polynomials[vertex->first],
                                        p->range[vertex->node.a]);
  if (vertex->kind == PS_FREE_VERTEX) return (ps_interval){0, 1};
  if (vertex->count == 0) return vertex->constant;
  ps_interval total = rounded_part(vertex, vertex->constant);
  for (const ps_addend *term = p->network->terms + vertex->first, *end = term + vertex->count;
       term < end; term++) {
    ps_interval part = scaled(p->range[term->vertex], term->factor, term->error);
    total.lo += part.lo, total.hi += part.hi;
  }
  return total;
}

// What the others leave for a term is summed from both sides of it: taking it off the total would
// lose everything where it is huge.
static bool narrow_terms(ps_propagator *p, const ps_vertex *sum, ps_interval y) {
  const ps_addend *terms = p->network->terms + sum->first;
  ps_interval *parts = p->scratch, *rooms = parts + sum->count;
  ps_interval room = rounded_part(sum, y), after = rounded_part(sum, sum->constant);
  double widest = 0;
  for (int k = 0; k < sum->count; k++) {
    ps_interval part = parts[k] =
        scaled(p->range[terms[k].vertex], terms[k].factor, terms[k].error);
    rooms[k] = room;
    room.lo -= part.hi, room.hi -= part.lo;
    widest = ps_max(widest, ps_width(part));
  }
  double slack = ps_min(after.hi - room.lo, room.hi - after.lo);
  if (slack < 0) return false;
  if (slack > widest) return true;
  for (int k = sum->count - 1; k >= 0; k--) {
    ps_interval left = {rooms[k].lo - after.hi, rooms[k].hi - after.lo};
    if ((left.lo > parts[k].lo) | (left.hi < parts[k].hi)) {
      p->work += 10;
      if (!narrow(p, terms[k].vertex, scaled(left, terms[k].inverse, terms[k].error), true))
        return false;
    }
    after.lo += parts[k].lo, after.hi += parts[k].hi;
  }
  return true;
}

static bool narrow_operands(ps_propagator *p, int v) {
  const ps_vertex *vertex = &p->network->vertices[v];
  ps_interval y = p->range[v];
  p->work += 2 * p->cost[v];
  if (vertex->kind == PS_SUM_VERTEX) return narrow_terms(p, vertex, y);
  if (vertex->kind == PS_POLYNOMIAL_VERTEX)
    return narrow(p, vertex->node.a,
                  ps_interval_polynomial_preimage(&p->network->polynomials[vertex->first],
                                                  p->range[vertex->node.a], y),
                  true);
  int operands[PS_MAX_OPERANDS];
  for (int k = 0, count = ps_operands(vertex->node, operands); k < count; k++)
    if (!narrow(p, operands[k],
                ps_operation_preimage(p->cursor, &vertex->node, p->range, NULL, y, k), true))
      return false;
  return true;
}

bool ps_propagator_load(ps_propagator *p, const ps_interval *box) {
  const ps_network *network = p->network;
  p->strained = false;
  p->work += p->sweep_cost;
  for (int v = 0; v < network->vertex_count; v++) {
    const ps_vertex *vertex = &network->vertices[v];
    ps_trouble trouble = PS_SMOOTH;
    bool is_top = v >= network->unknown_count && bit_to_wake(p, v) != v;
    ps_interval image = v < network->unknown_count ? box[v]
                        : is_top                   ? PS_ALL_REALS
                                                   : image_of(p, vertex, &trouble);
    ps_interval range = ps_meet(image, vertex->allowed);
    if (ps_is_empty(range)) return fail(p);
    p->range[v] = tamed(p, range);
    if (trouble != PS_SMOOTH || ps_is_constrained(vertex)) set_bit(p->queue + p->words, v);
  }
  return true;
}

bool ps_propagator_restrict(ps_propagator *p, int unknown, ps_interval x) {
  return narrow(p, unknown, x, true) || fail(p);
}

static bool sweep_up(ps_propagator *p) {
  for (int w = 0; w < p->words; w++) {
    while (p->queue[w] != 0) {
      int v = 64 * w + __builtin_ctzll(p->queue[w]);
      clear_bit(p->queue, v);
      p->work += p->cost[v];
      ps_trouble trouble = PS_SMOOTH;
      ps_interval image = image_of(p, &p->network->vertices[v], &trouble);
      if (!ps_within(image, p->range[v])) set_bit(p->queue + p->words, v);
      if (!narrow(p, v, image, false)) return false;
    }
  }
  return true;
}

static bool sweep_down(ps_propagator *p, bool *any) {
  uint64_t *queue = p->queue + p->words;
  for (int w = p->words - 1; w >= 0; w--) {
    for (uint64_t below = UINT64_MAX; (queue[w] & below) != 0;) {
      int bit = 63 - __builtin_clzll(queue[w] & below), v = 64 * w + bit;
      below = (UINT64_C(1) << bit) - 1;
      *any = true;
      if (!narrow_operands(p, v)) return false;
      clear_bit(queue, v); // its own news can tell it little
    }
  }
  return true;
}

bool ps_propagate(ps_propagator *p) {
  double until = p->work + MAX_SWEEPS * p->sweep_cost;
  for (bool any = true; any;) {
    any = false;
    p->work += 5 + 2 * p->words;
    if (!sweep_up(p) || !sweep_down(p, &any)) return fail(p);
    if (p->work > until) return !fail(p);
  }
  return true;
}
