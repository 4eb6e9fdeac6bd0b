#include "solve/complete/discrete/lattice/system.h"

#include "base/memory.h"
#include "number/big.h"

enum { NOT_LINEAR = 2, NONE = -2, SEVERAL = -1 };

// An inequality with a wider range would overflow in the enumeration, and is left to the gate.
#define WIDEST_RANGE 0x1p100

ps_status ps_linear_system_init(ps_linear_system *s, ps_worker *worker) {
  const ps_tape *tape = worker->problem->tape;
  s->worker = worker;
  s->degree = PS_NEW(uint8_t, (size_t)tape->node_count);
  s->sole = PS_NEW(int, (size_t)tape->node_count);
  s->varies = PS_NEW(bool, (size_t)tape->node_count);
  s->unknowns = PS_NEW(int, (size_t)tape->unknown_count);
  s->column = PS_NEW(int, (size_t)tape->unknown_count);
  s->form = (ps_linear_form){tape, &s->arena, s->varies, .exact = worker->exact};
  return s->degree && s->sole && s->varies && s->unknowns && s->column ? PS_OK : PS_NO_MEMORY;
}

void ps_linear_system_free(ps_linear_system *s) {
  ps_linear_form_free(&s->form);
  ps_arena_free(&s->arena);
  void *arrays[] = {s->degree, s->sole, s->varies, s->unknowns, s->column};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) free(arrays[k]);
}

static void survey_node(ps_linear_system *s, int index, ps_node node) {
  int operands[PS_MAX_OPERANDS], sum = 0, most = 0, sole = NONE;
  for (int k = ps_operands(node, operands); k-- > 0;) {
    int degree = s->degree[operands[k]], own = s->sole[operands[k]];
    sum += degree, most = degree > most ? degree : most;
    if (own != NONE) sole = sole == NONE || sole == own ? own : SEVERAL;
  }
  bool keeps =
      node.op == PS_ADD || node.op == PS_SUBTRACT || node.op == PS_NEGATE || sum == 0 ||
      (sum == 1 && (node.op == PS_MULTIPLY || (node.op == PS_DIVIDE && s->degree[node.a])));
  s->degree[index] = (uint8_t)(keeps ? most : NOT_LINEAR);
  s->sole[index] = sole;
}

static bool is_row(const ps_linear_system *s, ps_constraint constraint) {
  return s->degree[constraint.node] == 1 && s->sole[constraint.node] == SEVERAL &&
         constraint.relation != PS_UNEQUAL;
}

void ps_linear_system_survey(ps_linear_system *s, const ps_cell *cell) {
  const ps_problem *problem = s->worker->problem;
  const ps_tape *tape = problem->tape;
  for (int i = 0; i < tape->unknown_count; i++) {
    bool is_real = problem->is_real[i];
    bool is_free =
        is_real ? ps_is_continuous(problem, i) : !cell || ps_side_span(cell->side[i]) > 0;
    s->degree[i] = is_real && is_free ? NOT_LINEAR : is_free;
    s->sole[i] = is_free ? i : NONE;
  }
  for (int i = tape->unknown_count; i < tape->node_count; i++) survey_node(s, i, tape->nodes[i]);
  s->equations = s->inequalities = s->other_equations = s->others = 0;
  for (int c = 0; c < tape->constraint_count; c++) {
    bool equates = c < tape->equation_count;
    if (is_row(s, tape->constraints[c])) {
      *(equates ? &s->equations : &s->inequalities) += 1;
    } else if (s->sole[tape->constraints[c].node] == SEVERAL) {
      s->others++;
      s->other_equations += equates;
    }
  }
}

// lo <= the sum of coefficients times unknowns <= hi, from the cell's lower corner.
typedef struct row {
  struct row *next;
  ps_big lo, hi;
  ps_big coefficients[];
} row;

// The form's row, with the range that the cell gives it. The weights must be whole, and the
// constant moves to the corner. NULL if the form has an atom that is no unknown.
static row *new_row(ps_linear_system *s, const ps_cell *cell) {
  ps_arena *arena = &s->arena;
  int n = s->worker->problem->unknown_count;
  row *r = ps_arena_take(arena, sizeof *r + (size_t)n * sizeof *r->coefficients);
  for (const ps_multiple *term = s->form.terms; r && term < s->form.terms + s->form.count; term++) {
    int sign = ps_rational_sign(term->weight);
    if (sign == 0) continue;
    if (term->atom >= n) return NULL;
    r->coefficients[term->atom] = term->weight;
    ps_side side = cell->side[term->atom];
    ps_big span = ps_big_from_wide(arena, ps_side_span(side)), *end = sign > 0 ? &r->hi : &r->lo;
    ps_big start = ps_big_multiply(arena, term->weight, ps_integer(side.lo.integer));
    *end = ps_big_add(arena, *end, ps_big_multiply(arena, term->weight, span));
    s->form.constant = ps_rational_sum(arena, s->form.constant, start);
  }
  return r;
}

// True if that changes the row.
static bool narrow_row(row *r, ps_big lo, ps_big hi) {
  bool raises = ps_big_compare(lo, r->lo) > 0, lowers = ps_big_compare(hi, r->hi) < 0;
  if (raises) r->lo = lo;
  if (lowers) r->hi = hi;
  return raises || lowers;
}

// Narrows the row by `form relation 0`.
static bool impose(ps_linear_system *s, row *r, ps_relation relation) {
  ps_arena *arena = &s->arena;
  ps_big ceiling = ps_rational_negated(arena, ps_rational_floor(arena, s->form.constant));
  ps_big most = relation == PS_LESS
                    ? ps_big_subtract(arena, ceiling, ps_integer(1))
                    : ps_rational_floor(arena, ps_rational_negated(arena, s->form.constant));
  return narrow_row(r, relation == PS_EQUAL ? ceiling : r->lo, most);
}

static bool same_form(const row *a, const row *b, int n) {
  while (n > 0 && ps_rational_equal(a->coefficients[n - 1], b->coefficients[n - 1])) n--;
  return n == 0;
}

// Makes the first coefficient positive, so that the two sides of one form meet in one row.
static row *file_row(ps_arena *arena, row **rows, row *r, int n) {
  int first = 0;
  while (first < n && ps_rational_sign(r->coefficients[first]) == 0) first++;
  if (first < n && ps_rational_sign(r->coefficients[first]) < 0) {
    ps_big lo = r->lo;
    r->lo = ps_rational_negated(arena, r->hi), r->hi = ps_rational_negated(arena, lo);
    for (int i = first; i < n; i++)
      r->coefficients[i] = ps_rational_negated(arena, r->coefficients[i]);
  }
  while (*rows != NULL && !same_form(*rows, r, n)) rows = &(*rows)->next;
  if (*rows == NULL) *rows = r;
  narrow_row(*rows, r->lo, r->hi);
  return *rows;
}

static ps_status read_rows(ps_linear_system *s, const ps_cell *cell, row **rows, bool *is_empty) {
  const ps_tape *tape = s->form.tape;
  for (int c = 0; c < tape->constraint_count && !*is_empty; c++) {
    if (!is_row(s, tape->constraints[c])) continue;
    PS_TRY(ps_linear_form_read(&s->form, tape->constraints[c].node));
    PS_TRY(ps_worker_spend(s->worker, 100 + 150.0 * s->form.count));
    ps_linear_form_make_primitive(&s->form);
    row *r = new_row(s, cell);
    if (r == NULL || !impose(s, r, tape->constraints[c].relation)) continue;
    r = file_row(&s->arena, rows, r, tape->unknown_count);
    *is_empty = ps_big_compare(r->lo, r->hi) > 0;
  }
  while (*rows != NULL) { // only now are both sides known
    double span = ps_rational_value(ps_big_subtract(&s->arena, (*rows)->hi, (*rows)->lo));
    if (span > WIDEST_RANGE)
      *rows = (*rows)->next;
    else
      rows = &(*rows)->next;
  }
  return s->arena.failed ? PS_NO_MEMORY : PS_OK;
}

static bool is_equation(const row *r) { return ps_rational_equal(r->lo, r->hi); }

static void fill_coset(ps_linear_system *s, const ps_cell *cell, const row *rows, ps_coset *coset) {
  int next_bounded = s->unknown_count, next_equation = coset->bounded;
  for (int j = 0; j < s->unknown_count; j++) {
    coset->hi[j] = ps_big_from_wide(&s->arena, ps_side_span(cell->side[s->unknowns[j]]));
    coset->basis[j].exact[j] = ps_integer(1);
  }
  for (const row *r = rows; r != NULL; r = r->next) {
    int form = is_equation(r) ? next_equation++ : next_bounded++;
    coset->lo[form] = r->lo, coset->hi[form] = r->hi;
    for (int j = 0; j < s->unknown_count; j++)
      coset->basis[j].exact[form] = r->coefficients[s->unknowns[j]];
  }
}

ps_status ps_linear_system_read(ps_linear_system *s, const ps_cell *cell, ps_coset *coset) {
  ps_worker *worker = s->worker;
  const ps_tape *tape = s->form.tape;
  for (int i = 0; i < tape->node_count; i++) s->varies[i] = s->degree[i] > 0;
  ps_arena_empty(&s->arena);
  ps_worker_load(worker, cell);
  PS_TRY(ps_worker_evaluates(worker, worker->evaluation_cost));
  PS_TRY(ps_exact_evaluate(worker->exact, worker->point));
  row *rows = NULL;
  *coset = (ps_coset){0};
  PS_TRY(read_rows(s, cell, &rows, &coset->is_empty));
  if (coset->is_empty) return PS_OK;

  s->unknown_count = 0;
  for (int i = 0; i < tape->unknown_count; i++) {
    const row *r = rows;
    while (r != NULL && ps_rational_sign(r->coefficients[i]) == 0) r = r->next;
    s->column[i] = r != NULL ? s->unknown_count : -1;
    if (r != NULL) s->unknowns[s->unknown_count++] = i;
  }
  int forms = s->unknown_count, bounded = forms;
  for (const row *r = rows; r != NULL; r = r->next) forms++, bounded += !is_equation(r);
  coset->failed = s->unknown_count == 0;
  if (coset->failed) return PS_OK;
  if (!ps_coset_init(coset, worker, &s->arena, s->unknown_count, forms, bounded))
    return PS_NO_MEMORY;
  fill_coset(s, cell, rows, coset);
  return PS_OK;
}
