#include "solve/complete/discrete/join.h"

#include <string.h>

#include "base/memory.h"

enum { MAX_CHILDREN = 1 << 17 }; // more matches would flood the stack
enum { MAX_CHECKS = 8 };         // orderings tested in one loop; more rarely reject anything
#define MAX_TABLE 0x1p24 // entries, far above what is planned; their numbers must fit 32 bits

// Every tuple of one group's unknowns, with the residue of the group's part of the sum.
typedef struct {
  int unknown_count, unknowns[PS_SHAPE_UNKNOWNS];
  bool exhausted;
  size_t count, residue_capacity, value_capacity;
  uint64_t *residues;
  int64_t *values; // a row of unknown_count for each tuple
  int check_count;
  ps_ordering checks[MAX_CHECKS]; // those that can be told once this group has its values
} listing;

typedef struct {
  uint64_t residue;
  uint32_t tuples, next; // the tuples' numbers in mixed radix; the chain's next entry + 1
} entry;

typedef struct {
  const ps_join_plan *plan;
  ps_worker *worker;
  const ps_cell *cell;
  bool alone, declined;
  size_t stack_limit;
  int list_count;
  listing *lists; // in the plan's order
  int match_check_count;
  ps_ordering match_checks[MAX_CHECKS]; // between the halves

  int shift; // from a hash to a bit of the filter; 16 of those share a chain
  uint8_t *filter;
  uint32_t *chains, entry_count;
  entry *entries;
} join;

// Steps the group's unknowns on, like an odometer. False once they have all come round.
static bool advance(join *j, const listing *list) {
  for (int k = 0; k < list->unknown_count; k++) {
    int i = list->unknowns[k];
    ps_coordinate *x = &j->worker->point[i];
    ps_side rest = j->cell->side[i];
    if (x->integer < rest.hi.integer) {
      rest.lo.integer = x->integer + 1;
      ps_worker_snap(j->worker, i, &rest);
      *x = rest.lo;
      return true;
    }
    *x = rest.lo;
  }
  return false;
}

// Adds the tuple just evaluated, unless the group's part is undefined there.
static ps_status list_tuple(join *j, listing *list, int group) {
  const ps_shape *shape = j->plan->shape;
  uint64_t total = 0;
  for (const ps_summand *s = shape->summands; s < shape->summands + shape->summand_count; s++) {
    if (s->group != group) continue;
    ps_number number = ps_exact_node(j->worker->exact, s->node);
    uint64_t residue = ps_number_residue(number);
    j->declined |= residue == PS_NO_RESIDUE && number.kind != PS_UNDEFINED;
    if (residue == PS_NO_RESIDUE) return PS_OK;
    total = ps_residue_sum(total, ps_residue_product(residue, s->weight));
  }
  size_t width = (size_t)list->unknown_count;
  PS_TRY(PS_RESERVE(list->residues, list->residue_capacity, list->count + 1));
  PS_TRY(PS_RESERVE(list->values, list->value_capacity, (list->count + 1) * width));
  for (size_t k = 0; k < width; k++)
    list->values[list->count * width + k] = j->worker->point[list->unknowns[k]].integer;
  list->residues[list->count++] = total;
  return PS_OK;
}

// The groups are independent, so one evaluation of the tape serves a tuple of each.
static ps_status list_groups(join *j) {
  const ps_shape *shape = j->plan->shape;
  for (int g = 0; g < j->list_count; g++)
    for (uint64_t set = shape->groups[j->plan->order[g]]; set != 0; set &= set - 1)
      j->lists[g].unknowns[j->lists[g].unknown_count++] = shape->unknowns[__builtin_ctzll(set)];

  ps_worker_load(j->worker, j->cell);
  for (int running = j->list_count; running > 0 && !j->declined;) {
    PS_TRY(ps_worker_evaluates(j->worker, j->worker->evaluation_cost));
    PS_TRY(ps_exact_evaluate(j->worker->exact, j->worker->point));
    for (int g = 0; g < j->list_count; g++) {
      listing *list = &j->lists[g];
      if (list->exhausted) continue;
      PS_TRY(list_tuple(j, list, j->plan->order[g]));
      list->exhausted = !advance(j, list);
      running -= list->exhausted;
    }
  }
  return PS_OK;
}

static int list_holding(const join *j, int unknown) {
  for (int g = 0; g < j->list_count; g++)
    for (int k = 0; k < j->lists[g].unknown_count; k++)
      if (j->lists[g].unknowns[k] == unknown) return g;
  return -1;
}

// Orderings only save work: those left out here are applied to the candidates anyway.
static void place_orderings(join *j, const ps_shapes *shapes) {
  for (int i = 0; i < shapes->ordering_count; i++) {
    ps_ordering ordering = shapes->orderings[i];
    int left = list_holding(j, ordering.left), right = list_holding(j, ordering.right);
    if (left < 0 || right < 0) continue;
    listing *later = &j->lists[left > right ? left : right];
    if ((left < j->plan->stored_count) != (right < j->plan->stored_count)) {
      if (j->match_check_count < MAX_CHECKS) j->match_checks[j->match_check_count++] = ordering;
    } else if (later->check_count < MAX_CHECKS) {
      later->checks[later->check_count++] = ordering;
    }
  }
}

static bool in_order(const ps_ordering *checks, int count, const ps_coordinate *x) {
  for (int i = 0; i < count; i++) {
    int64_t left = x[checks[i].left].integer, right = x[checks[i].right].integer;
    ps_relation relation = checks[i].relation;
    if (left == right ? relation == PS_UNEQUAL || relation == PS_LESS
                      : relation == PS_EQUAL || (relation != PS_UNEQUAL && left > right))
      return false;
  }
  return true;
}

static void assign(const listing *list, size_t tuple, ps_coordinate *x) {
  const int64_t *values = list->values + tuple * (size_t)list->unknown_count;
  for (int k = 0; k < list->unknown_count; k++) x[list->unknowns[k]].integer = values[k];
}

static uint64_t filter_bit(const join *j, uint64_t residue) {
  return (residue ^ residue >> 23) * UINT64_C(0x9e3779b97f4a7c15) >> j->shift;
}

static bool may_hold(const join *j, uint64_t residue) {
  uint64_t bit = filter_bit(j, residue);
  return j->filter[bit / 8] >> bit % 8 & 1;
}

static void store(join *j, uint64_t residue, uint32_t tuples) {
  uint64_t bit = filter_bit(j, residue);
  j->filter[bit / 8] |= (uint8_t)(1 << bit % 8);
  j->entries[j->entry_count] = (entry){residue, tuples, j->chains[bit / 16]};
  j->chains[bit / 16] = ++j->entry_count;
}

static ps_status take_match(join *j) {
  ps_worker *worker = j->worker;
  if (j->alone) return ps_worker_try_point(worker);
  j->declined |= worker->stack.count == j->stack_limit;
  if (j->declined) return PS_OK;
  PS_TRY(ps_list_push(&worker->stack, j->cell));
  ps_cell *child = ps_list_top(&worker->stack);
  for (const listing *list = j->lists; list < j->lists + j->list_count; list++)
    for (const int *i = list->unknowns; i < list->unknowns + list->unknown_count; i++)
      child->side[*i] = (ps_side){worker->point[*i], worker->point[*i]};
  return PS_OK;
}

static ps_status probe(join *j, uint64_t residue) {
  for (uint32_t e = j->chains[filter_bit(j, residue) / 16]; e != 0; e = j->entries[e - 1].next) {
    PS_TRY(ps_worker_spend(j->worker, 20));
    if (j->entries[e - 1].residue != residue) continue;
    uint32_t tuples = j->entries[e - 1].tuples;
    for (int g = j->plan->stored_count - 1; g >= 0; g--) {
      assign(&j->lists[g], tuples % (uint32_t)j->lists[g].count, j->worker->point);
      tuples /= (uint32_t)j->lists[g].count;
    }
    if (in_order(j->match_checks, j->match_check_count, j->worker->point)) PS_TRY(take_match(j));
  }
  return PS_OK;
}

// Runs through the tuples of one half, from list g on.
static ps_status visit(join *j, int g, uint64_t total, uint32_t tuples) {
  const listing *list = &j->lists[g];
  bool storing = g + 1 == j->plan->stored_count, probing = g + 1 == j->list_count;
  PS_TRY(ps_worker_spend(j->worker, 10 + 4 * (double)list->count));
  for (size_t t = 0; t < list->count && !j->declined; t++) {
    uint64_t sum = ps_residue_sum(total, list->residues[t]);
    if (probing && !may_hold(j, sum)) continue;
    assign(list, t, j->worker->point);
    if (!in_order(list->checks, list->check_count, j->worker->point)) continue;
    uint32_t numbered = (uint32_t)(tuples * list->count + t);
    if (storing)
      store(j, ps_residue_negated(sum), numbered);
    else
      PS_TRY(probing ? probe(j, sum) : visit(j, g + 1, sum, numbered));
  }
  return PS_OK;
}

static ps_status run(join *j, const ps_shapes *shapes) {
  PS_TRY(list_groups(j));
  double table = 1;
  for (int g = 0; g < j->plan->stored_count; g++) table *= (double)j->lists[g].count;
  j->declined |= table > MAX_TABLE; // primes far denser than was estimated
  if (j->declined) return PS_OK;

  place_orderings(j, shapes);
  size_t chain_count = 4;
  for (j->shift = 58; (double)chain_count < table; j->shift--) chain_count *= 2;
  j->filter = PS_NEW(uint8_t, 2 * chain_count);
  j->chains = PS_NEW(uint32_t, chain_count);
  j->entries = PS_NEW(entry, (size_t)table);
  if (j->filter == NULL || j->chains == NULL || j->entries == NULL) return PS_NO_MEMORY;
  PS_TRY(visit(j, 0, 0, 0));
  return visit(j, j->plan->stored_count, 0, 0);
}

ps_status ps_join_run(const ps_join_plan *plan, ps_worker *worker, const ps_cell *cell, bool alone,
                      bool *done) {
  size_t height = worker->stack.count;
  join j = {.plan = plan,
            .worker = worker,
            .cell = cell,
            .alone = alone,
            .stack_limit = height + MAX_CHILDREN,
            .list_count = plan->shape->group_count,
            .lists = PS_NEW(listing, (size_t)plan->shape->group_count)};
  if (j.lists == NULL) return PS_NO_MEMORY;
  ps_status status = run(&j, worker->shapes);
  *done = !j.declined;
  if (j.declined) worker->stack.count = height;
  for (int g = 0; g < j.list_count; g++) {
    free(j.lists[g].residues);
    free(j.lists[g].values);
  }
  free(j.lists);
  free(j.filter);
  free(j.chains);
  free(j.entries);
  return status;
}
