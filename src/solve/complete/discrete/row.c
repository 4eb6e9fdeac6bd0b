// Branching on the last two free unknowns of a polynomial equation: y runs along a row, and only
// the values that could give a z become cells.
#include "base/memory.h"
#include "solve/complete/discrete/division.h"
#include "solve/complete/discrete/residue_sieve.h"
#include "solve/complete/discrete/restriction.h"
#include "solve/complete/technique.h"

// A row takes a few milliseconds at most, so that threads can share a long one.
enum { MAX_SIEVED = 1 << 25, MAX_DIVIDED = 1 << 18, MAX_CHILDREN = 1 << 16 };
enum { MAX_ROWS = 48 };  // whose tables are kept
enum { MIN_LENGTH = 6 }; // a shorter row does not pay for its start
enum { MIN_STRIDE = 9 }; // below this, dividing 64 values at once is faster than stepping

// Nanoseconds for each integer of a row. A line's cost is nearly all in its matches.
#define DIVISION_COST 1
#define SIEVE_COST 0.05
#define LINE_COST 0.02
#define TABLE_COST 4e4 // once, for the tables of the first sieve

typedef enum { PS_ROW_DONE, PS_ROW_TOO_LONG, PS_ROW_DECLINED } ps_row_ending;

typedef struct ps_row {
  struct ps_row *next;
  const ps_shape *shape;
  ps_curve curve;
  bool usable;
  ps_residue_sieve *sieve;
} ps_row;

typedef struct {
  ps_worker *worker;
  ps_row *first;
  int count;
  int equation, y, z; // the cheapest row of the present cell
} ps_rows;

static void forget_rows(ps_rows *rows) {
  for (ps_row *row = rows->first, *next; row != NULL; row = next) {
    next = row->next;
    ps_residue_sieve_free(row->sieve);
    free(row);
  }
  rows->first = NULL, rows->count = 0;
}

static bool file_term(ps_curve *curve, int t) {
  const ps_polynomial *polynomial = curve->polynomial;
  ps_monomial wanted = {0};
  for (int v = 0; v < polynomial->variable_count; v++) {
    int power = polynomial->terms[t].power[v];
    if (polynomial->variables[v] == curve->y)
      wanted.y_power = power;
    else if (polynomial->variables[v] == curve->z)
      wanted.z_power = power;
    else
      wanted.varies |= power > 0;
  }
  int k = 0;
  while (k < curve->monomial_count && (curve->monomials[k].y_power != wanted.y_power ||
                                       curve->monomials[k].z_power != wanted.z_power))
    k++;
  if (k == PS_MAX_MONOMIALS) return false;
  if (k == curve->monomial_count) curve->monomials[curve->monomial_count++] = wanted;
  curve->monomials[k].varies |= wanted.varies;
  curve->monomial_of_term[t] = (uint8_t)k;
  if (wanted.y_power > curve->y_degree) curve->y_degree = wanted.y_power;
  if (wanted.z_power > curve->z_degree) curve->z_degree = wanted.z_power;
  return true;
}

static bool lay_out_curve(ps_curve *curve) {
  for (int t = 0; t < curve->polynomial->term_count; t++)
    if (!file_term(curve, t)) return false;
  return true;
}

// *row is NULL if the curve has too many monomials.
static ps_status find_row(ps_rows *rows, const ps_shape *shape, int y, int z, ps_row **row) {
  ps_row *known = rows->first;
  while (known != NULL && (known->shape != shape || known->curve.y != y || known->curve.z != z))
    known = known->next;
  if (known == NULL) {
    if (rows->count == MAX_ROWS) forget_rows(rows);
    known = PS_NEW(ps_row, 1);
    if (known == NULL) return PS_NO_MEMORY;
    known->next = rows->first;
    rows->first = known, rows->count++;
    known->shape = shape;
    known->curve.polynomial = shape->polynomial;
    known->curve.y = y;
    known->curve.z = z;
    known->usable = lay_out_curve(&known->curve);
  }
  *row = known->usable ? known : NULL;
  return PS_OK;
}

typedef struct {
  ps_curve *curve;
  ps_worker *worker;
  const ps_cell *cell;
  const ps_division *division; // NULL unless z can be solved for
  bool alone, y_is_prime;
} run;

// Fills in the polynomial's variables. *whole is false unless each is an integer of one word.
static ps_status read_variables(ps_row *row, ps_worker *worker, bool *whole) {
  const ps_polynomial *polynomial = row->curve.polynomial;
  ps_rational values[PS_MAX_VARIABLES];
  PS_TRY(ps_read_variables(worker, row->shape, values, whole));
  for (int v = 0; *whole && v < polynomial->variable_count; v++) {
    int node = polynomial->variables[v];
    *whole = ps_big_is_small(values[v]);
    row->curve.values[v] = node == row->curve.y || node == row->curve.z ? 1 : values[v].small;
  }
  return PS_OK;
}

static ps_status take(const run *r, int64_t y) {
  ps_worker *worker = r->worker;
  ps_side z = r->cell->side[r->curve->z];
  if (r->division != NULL) {
    PS_TRY(ps_worker_spend(worker, 15));
    if (!ps_division_solve(r->division, y, &z) || !ps_worker_snap(worker, r->curve->z, &z))
      return PS_OK;
  }
  if (r->alone && ps_side_span(z) == 0) {
    worker->point[r->curve->y].integer = y;
    worker->point[r->curve->z] = z.lo;
    return ps_worker_try_point(worker);
  }
  PS_TRY(ps_push_child(&worker->stack, r->cell, r->curve->y, ps_discrete_side(y, y)));
  ((ps_cell *)ps_list_top(&worker->stack))->side[r->curve->z] = z;
  return PS_OK;
}

static int64_t word_of(int64_t y) { return (y - (y & 63)) / 64; }

static ps_status take_word(const run *r, int64_t word, uint64_t bits) {
  ps_side y = r->cell->side[r->curve->y];
  if (word == word_of(y.lo.integer)) bits &= UINT64_MAX << (y.lo.integer & 63);
  if (word == word_of(y.hi.integer)) bits &= UINT64_MAX >> (63 - (y.hi.integer & 63));
  if (bits != 0 && r->y_is_prime) bits = ps_primes_in_word(&r->worker->primes, word, bits);
  for (; bits != 0; bits &= bits - 1) PS_TRY(take(r, 64 * word + __builtin_ctzll(bits)));
  return PS_OK;
}

static ps_status run_stride(const run *r, ps_side y, uint64_t stride, ps_row_ending *ending) {
  uint64_t steps = stride == 0 ? 0 : ps_side_span(y) / stride;
  if (steps > MAX_CHILDREN) *ending = PS_ROW_TOO_LONG;
  for (uint64_t k = 0; stride != 0 && *ending == PS_ROW_DONE && k <= steps; k++) {
    int64_t value = ps_side_at(y, k * stride);
    PS_TRY(take_word(r, word_of(value), UINT64_C(1) << (value & 63)));
  }
  return PS_OK;
}

static ps_status run_division(const run *r, ps_row_ending *ending) {
  ps_side y = r->cell->side[r->curve->y], on_line = y;
  uint64_t stride;
  if (ps_division_stride(r->division, &on_line, &stride) && (stride == 0 || stride >= MIN_STRIDE))
    return run_stride(r, on_line, stride, ending);
  if (ps_side_span(y) > MAX_DIVIDED) *ending = PS_ROW_TOO_LONG;
  for (int64_t word = word_of(y.lo.integer);
       *ending == PS_ROW_DONE && word <= word_of(y.hi.integer); word++) {
    PS_TRY(ps_worker_spend(r->worker, 50));
    PS_TRY(take_word(r, word, ps_division_word(r->division, word)));
  }
  return PS_OK;
}

static ps_status run_sieve(const run *r, ps_residue_sieve *sieve, ps_row_ending *ending) {
  ps_worker *worker = r->worker;
  ps_side y = r->cell->side[r->curve->y];
  if (ps_side_span(y) > MAX_SIEVED) {
    *ending = PS_ROW_TOO_LONG;
    return PS_OK;
  }
  int64_t first = word_of(y.lo.integer), last = word_of(y.hi.integer);
  double members = (double)ps_side_span(y) / (r->y_is_prime ? 8 : 1);
  PS_TRY(ps_residue_sieve_start(sieve, first, members * 4 * worker->evaluation_cost));
  size_t height = worker->stack.count;
  for (int64_t word = first; word <= last; word += PS_BLOCK_WORDS) {
    PS_TRY(ps_worker_spend(worker, 40));
    uint64_t block[PS_BLOCK_WORDS];
    if (!ps_residue_sieve_next(sieve, block)) continue;
    for (int k = 0; k < PS_BLOCK_WORDS && word + k <= last; k++)
      if (block[k] != 0) PS_TRY(take_word(r, word + k, block[k]));
    if (worker->stack.count - height > MAX_CHILDREN) { // the sieve is weak: go by shorter rows
      worker->stack.count = height;
      *ending = PS_ROW_TOO_LONG;
      break;
    }
  }
  return PS_OK;
}

// `alone` says that no other unknown is free, so that a pair (y, z) is a whole point.
static ps_status run_row(ps_row *row, ps_worker *worker, const ps_cell *cell, bool alone,
                         ps_row_ending *ending) {
  const ps_problem *problem = worker->problem;
  ps_curve *curve = &row->curve;
  bool whole;
  PS_TRY(ps_worker_evaluates(worker, 500));
  ps_worker_load(worker, cell);
  PS_TRY(read_variables(row, worker, &whole));
  *ending = whole ? PS_ROW_DONE : PS_ROW_DECLINED;
  if (!whole) return PS_OK;

  ps_division division;
  run r = {curve, worker, cell, NULL, alone, problem->ranges[curve->y].domain == PS_PRIMES};
  if (curve->z_degree == 1) {
    r.division = &division;
    if (ps_division_start(&division, curve, cell, problem->avx2)) return run_division(&r, ending);
    *ending = PS_ROW_DECLINED;
    return PS_OK;
  }
  if (row->sieve == NULL) row->sieve = ps_residue_sieve_new(curve, problem);
  return row->sieve == NULL ? PS_NO_MEMORY : run_sieve(&r, row->sieve, ending);
}

static ps_status open_rows(ps_worker *worker, void **state) {
  ps_rows *rows = *state = PS_NEW(ps_rows, 1);
  if (rows == NULL) return PS_NO_MEMORY;
  rows->worker = worker;
  return PS_OK;
}

static void close_rows(void *rows) {
  forget_rows(rows);
  free(rows);
}

// Nanoseconds for one row.
static double row_cost(const ps_worker *worker, const ps_shape *shape, ps_side y, int z) {
  int degree = 0;
  unsigned set = ps_variable_of(shape->polynomial, z);
  for (int t = 0; set != 0 && t < shape->polynomial->term_count && degree < 2; t++)
    if (shape->polynomial->terms[t].power[__builtin_ctz(set)] > degree)
      degree = shape->polynomial->terms[t].power[__builtin_ctz(set)];
  double each = shape->degree == 1 ? LINE_COST : degree == 1 ? DIVISION_COST : SIEVE_COST;
  return 2 * worker->survey.cell_cost + each * (double)ps_side_span(y);
}

// The rows run along an equation's two widest unknowns, one for each value of the others.
static double cost(void *state, const ps_cell *cell) {
  ps_rows *rows = state;
  const ps_worker *worker = rows->worker;
  const ps_survey *s = &worker->survey;
  double least = INFINITY;
  for (int e = 0; s->freedom > 0 && e < worker->shapes->shape_count; e++) {
    const ps_shape *shape = &worker->shapes->shapes[e];
    int pair[2];
    if (shape->polynomial == NULL || s->free_in[e] < 2 ||
        ps_widest_unknowns(s, shape, pair, 2) < 2 || s->members[pair[1]] < MIN_LENGTH)
      continue;
    // Near a tie the order stays, so that the same tables serve.
    bool turned = pair[1] > pair[0] && 2 * s->members[pair[1]] >= s->members[pair[0]];
    int y = pair[!turned], z = pair[turned];
    double total = row_cost(worker, shape, cell->side[y], z);
    for (const int *i = shape->unknowns; i < shape->unknowns + shape->unknown_count; i++)
      total *= *i == y || *i == z ? 1 : s->members[*i];
    total += (rows->count == 0 && shape->degree > 1 ? TABLE_COST : 0);
    total += ps_cost_of_matches(s, worker->shapes, e);
    if (total < least) least = total, rows->equation = e, rows->y = y, rows->z = z;
  }
  return least;
}

static ps_status run_rows(void *state, ps_cell *cell, ps_effect *effect) {
  ps_rows *rows = state;
  ps_worker *worker = rows->worker;
  const ps_survey *s = &worker->survey;
  const ps_shape *shape = &worker->shapes->shapes[rows->equation];
  *effect = PS_DISPOSED;
  for (int k = 0; s->free_in[rows->equation] > 2; k++)
    if (s->rising[k] != rows->y && s->rising[k] != rows->z)
      return ps_worker_split(worker, cell, s->rising[k]);
  ps_row *row;
  ps_row_ending ending = PS_ROW_DECLINED;
  PS_TRY(find_row(rows, shape, rows->y, rows->z, &row));
  if (row != NULL) PS_TRY(run_row(row, worker, cell, s->free_count == 2, &ending));
  if (ending == PS_ROW_DECLINED) *effect = PS_DECLINED;
  if (ending != PS_ROW_TOO_LONG) return PS_OK;
  return ps_worker_bisect(worker, cell, rows->y, &worker->stack);
}

const ps_technique ps_rows_technique = {
    "rows",       PS_DISCRETE_CELLS, PS_BRANCHES, .open = open_rows, .close = close_rows,
    .cost = cost, .run = run_rows};
