#include "expr/network_store.h"

#include "base/memory.h"

#define THIN 0x1p-20 // a rougher coefficient becomes a vertex of its own

static bool is_point(ps_interval x) { return x.lo == x.hi; }

static bool is_coefficient(ps_interval x) {
  ps_interval size = ps_absolute(x);
  return size.lo >= PS_LEAST_COEFFICIENT && size.hi <= PS_MOST_COEFFICIENT &&
         ps_width(x) <= THIN * size.lo;
}

ps_interval ps_coefficient_product(ps_interval a, ps_interval b) {
  if (is_point(a) && fabs(a.lo) == 1) return a.lo > 0 ? b : ps_negated(b);
  bool exact = is_point(a) && is_point(b) && is_coefficient(ps_just(a.lo * b.lo)) &&
               fma(a.lo, b.lo, -a.lo * b.lo) == 0;
  return exact ? ps_just(a.lo * b.lo) : ps_product(a, b);
}

static ps_interval coefficient_sum(ps_interval a, ps_interval b) {
  double sum = a.lo + b.lo;
  bool exact = is_point(a) && is_point(b) && sum - a.lo == b.lo && sum - b.lo == a.lo;
  return exact ? ps_just(sum) : ps_sum(a, b);
}

static int base_of(const ps_network *network, const ps_vertex *vertex) {
  if (vertex->kind == PS_POLYNOMIAL_VERTEX) return vertex->node.a;
  if (vertex->node.op != PS_WHOLE_POWER || vertex->node.b > PS_GROUPED_DEGREE) return -1;
  const ps_vertex *inner = &network->vertices[vertex->node.a];
  return inner->kind == PS_SUM_VERTEX && inner->count == 1 ? network->terms[inner->first].vertex
                                                           : vertex->node.a;
}

ps_status ps_store_vertex(ps_network_store *store, ps_vertex vertex, int *index) {
  ps_network *network = store->network;
  PS_TRY(PS_RESERVE(network->vertices, store->vertex_capacity, (size_t)network->vertex_count + 1));
  PS_TRY(PS_RESERVE(store->links, store->link_capacity, (size_t)network->vertex_count + 1));
  *index = network->vertex_count++;
  vertex.allowed = PS_ALL_REALS, vertex.constraint = -1, vertex.base = base_of(network, &vertex);
  network->vertices[*index] = vertex;
  store->links[*index] = (struct ps_vertex_links){-1, -1};
  return PS_OK;
}

static bool same_polynomial(const ps_interval_polynomial *p, const ps_interval_polynomial *q) {
  for (int k = 0; k <= p->degree; k++)
    if (!is_point(p->exact[k]) || !is_point(q->exact[k]) || p->exact[k].lo != q->exact[k].lo)
      return false;
  return p->degree == q->degree;
}

static bool same_vertex(const ps_network *network, const ps_vertex *x, const ps_vertex *y) {
  if (x->kind != y->kind) return false;
  if (x->kind == PS_POLYNOMIAL_VERTEX)
    return same_polynomial(&network->polynomials[x->first], &network->polynomials[y->first]);
  return x->node.op == y->node.op && x->node.op != PS_CALL && x->node.a == y->node.a &&
         x->node.b == y->node.b;
}

static ps_status store_once(ps_network_store *store, ps_vertex vertex, int operand, int *index) {
  for (*index = store->links[operand].last; *index >= 0; *index = store->links[*index].previous)
    if (same_vertex(store->network, &vertex, &store->network->vertices[*index])) return PS_OK;
  PS_TRY(ps_store_vertex(store, vertex, index));
  store->links[*index].previous = store->links[operand].last;
  store->links[operand].last = *index;
  return PS_OK;
}

ps_status ps_store_operation(ps_network_store *store, ps_node node, int *index) {
  if (node.op == PS_MULTIPLY && node.a > node.b)
    node = (ps_node){.op = PS_MULTIPLY, node.b, node.a};
  int later = ps_uses_b(node) && node.b > node.a ? node.b : node.a;
  return store_once(store, (ps_vertex){.kind = PS_OPERATION_VERTEX, .node = node}, later, index);
}

ps_status ps_store_power(ps_network_store *store, int base, int power, int *index) {
  *index = base;
  return power == 1
             ? PS_OK
             : ps_store_operation(store, (ps_node){.op = PS_WHOLE_POWER, base, power}, index);
}

// Makes terms[0] stand for all of them, which are rising powers of one vertex.
static ps_status store_polynomial(ps_network_store *store, ps_power_term *terms, size_t count) {
  ps_network *network = store->network;
  PS_TRY(PS_RESERVE(network->polynomials, store->polynomial_capacity, store->polynomial_count + 1));
  ps_interval_polynomial *p = &network->polynomials[store->polynomial_count];
  ps_interval sign = ps_just(copysign(1, terms[count - 1].factor.lo));
  *p = (ps_interval_polynomial){.degree = terms[count - 1].power};
  for (size_t k = 0; k < count; k++)
    p->exact[terms[k].power] = ps_coefficient_product(sign, terms[k].factor);
  ps_vertex vertex = {PS_POLYNOMIAL_VERTEX, (int)store->polynomial_count, 1,
                      .node.a = terms->vertex};
  *terms = (ps_power_term){sign, .power = 1};
  PS_TRY(store_once(store, vertex, vertex.node.a, &terms->vertex));
  if (network->vertices[terms->vertex].first < vertex.first) return PS_OK;
  ps_interval_polynomial_prepare(p);
  store->polynomial_count++;
  return PS_OK;
}

// Leaves the term with the power 1 and a factor that may be a coefficient.
static ps_status make_linear(ps_network_store *store, ps_power_term *term) {
  PS_TRY(ps_store_power(store, term->vertex, term->power, &term->vertex));
  if (is_coefficient(term->factor)) return PS_OK;
  int factor;
  PS_TRY(ps_store_vertex(store, (ps_vertex){PS_SUM_VERTEX, .constant = ps_tamed(term->factor)},
                         &factor));
  term->factor = ps_just(1);
  return ps_store_operation(store, (ps_node){.op = PS_MULTIPLY, term->vertex, factor},
                            &term->vertex);
}

static int by_vertex_and_power(const void *left, const void *right) {
  const ps_power_term *a = left, *b = right;
  if (a->vertex != b->vertex) return a->vertex - b->vertex;
  if (a->power != b->power) return a->power - b->power;
  return (a->factor.lo > b->factor.lo) - (a->factor.lo < b->factor.lo); // so any sort adds alike
}

static size_t merge_like_terms(ps_power_term *terms, size_t count) {
  size_t kept = 0;
  qsort(terms, count, sizeof *terms, by_vertex_and_power);
  for (size_t k = 0; k < count; k++) {
    ps_power_term term = terms[k];
    if (kept > 0 && terms[kept - 1].vertex == term.vertex && terms[kept - 1].power == term.power)
      term.factor = coefficient_sum(terms[--kept].factor, term.factor);
    if (ps_magnitude(term.factor) > 0) terms[kept++] = term;
  }
  return kept;
}

static ps_addend term_of(ps_power_term term, size_t count) {
  double factor = ps_middle(term.factor);
  return (ps_addend){term.vertex, factor, 1 / factor,
                     2 * ps_width(term.factor) / fabs(factor) + ((double)count + 6) * DBL_EPSILON};
}

ps_status ps_store_sum(ps_network_store *store, ps_power_term *terms, size_t count, int *index) {
  ps_vertex sum = {PS_SUM_VERTEX, (int)store->term_count, .constant = ps_just(0)};
  count = merge_like_terms(terms, count);
  if (count > 0 && terms->power == 0) sum.constant = ps_tamed(terms++->factor), count--;
  for (size_t k = 0, end; k < count; k = end) {
    for (end = k; end < count && terms[end].vertex == terms[k].vertex; end++)
      if (terms[end].power > PS_GROUPED_DEGREE || !is_coefficient(terms[end].factor)) break;
    if (end <= k + 1) end = k + 1;
    PS_TRY(end > k + 1 ? store_polynomial(store, terms + k, end - k)
                       : make_linear(store, terms + k));
    terms[sum.count++] = terms[k];
  }
  if (sum.count == 1 && ps_magnitude(sum.constant) == 0 && terms->factor.lo == 1 &&
      terms->factor.hi == 1) {
    *index = terms->vertex;
    return PS_OK;
  }
  PS_TRY(PS_RESERVE(store->network->terms, store->term_capacity, store->term_count + count + 1));
  for (int k = 0; k < sum.count; k++)
    store->network->terms[store->term_count++] = term_of(terms[k], count);
  return ps_store_vertex(store, sum, index);
}
