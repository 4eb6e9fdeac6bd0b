#include "solve/complete/discrete/row.h"

#include "base/memory.h"
#include "number/curves/roots.h"
#include "solve/complete/discrete/division.h"
#include "solve/complete/discrete/restriction.h"

// A row takes a few milliseconds at most, so that threads can share a long one.
enum { MAX_SIEVED = 1 << 25, MAX_DIVIDED = 1 << 18, MAX_TAKEN = 1 << 16 };
enum { MIN_STRIDE = 9 }; // below this, dividing 64 values at once is faster than stepping

// In nanoseconds.
#define START_COST 500
#define QUOTIENT_COST 15
#define DIVIDED_WORD_COST 50
#define SIEVED_BLOCK_COST 40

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

ps_status ps_row_new(const ps_shape *shape, int y, int z, ps_row **row) {
  *row = PS_NEW(ps_row, 1);
  if (*row == NULL) return PS_NO_MEMORY;
  **row = (ps_row){shape, {shape->polynomial, .y = y, .z = z}, .usable = true};
  for (int t = 0; t < shape->polynomial->term_count && (*row)->usable; t++)
    (*row)->usable = file_term(&(*row)->curve, t);
  return PS_OK;
}

void ps_row_free(ps_row *row) {
  if (row == NULL) return;
  ps_residue_sieve_free(row->sieve);
  ps_arena_free(&row->arena);
  ps_arena_free(&row->scratch);
  free(row);
}

typedef struct {
  ps_row *row;
  ps_worker *worker;
  const ps_cell *cell;
  const ps_division *division; // NULL unless z can be solved for that way
  ps_bivariate exact;          // made for the sieve's first survivor
  bool alone, y_is_prime;
  int survivors;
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

static ps_status take_side(const run *r, int64_t y, ps_side z) {
  ps_worker *worker = r->worker;
  const ps_curve *curve = &r->row->curve;
  if (!ps_worker_snap(worker, curve->z, &z)) return PS_OK;
  if (r->alone && ps_side_span(z) == 0) {
    worker->point[curve->y].integer = y;
    worker->point[curve->z] = z.lo;
    return ps_worker_try_point(worker);
  }
  PS_TRY(ps_push_child(&worker->stack, r->cell, curve->y, ps_discrete_side(y, y)));
  ((ps_cell *)ps_list_top(&worker->stack))->side[curve->z] = z;
  return PS_OK;
}

static ps_bivariate exact_curve(ps_row *row) {
  const ps_curve *curve = &row->curve;
  ps_rational values[PS_MAX_VARIABLES];
  for (int v = 0; v < curve->polynomial->variable_count; v++)
    values[v] = ps_integer(curve->values[v]);
  ps_arena_empty(&row->arena);
  return ps_restrict(&row->arena, curve->polynomial, values,
                     ps_variable_of(curve->polynomial, curve->y),
                     ps_variable_of(curve->polynomial, curve->z));
}

static ps_status take_roots(run *r, int64_t y, ps_side z) {
  ps_row *row = r->row;
  PS_TRY(ps_worker_spend(r->worker, PS_SURVIVOR_COST));
  if (r->survivors++ == 0) r->exact = exact_curve(row);
  ps_arena_empty(&row->scratch);
  ps_univariate in_z = ps_bivariate_at(&row->scratch, r->exact, ps_integer(y));
  ps_int128 roots[PS_MOST_DEGREE];
  bool solvable = in_z.degree >= 0 && in_z.degree <= PS_MOST_DEGREE;
  int count =
      solvable ? ps_integer_roots(&row->scratch, in_z, z.lo.integer, z.hi.integer, roots) : 0;
  if (row->arena.failed || row->scratch.failed) return PS_NO_MEMORY;
  for (int k = 0; k < count; k++)
    PS_TRY(take_side(r, y, ps_discrete_side((int64_t)roots[k], (int64_t)roots[k])));
  return solvable ? PS_OK : take_side(r, y, z);
}

static ps_status take(run *r, int64_t y) {
  ps_side z = r->cell->side[r->row->curve.z];
  if (r->division == NULL) return take_roots(r, y, z);
  PS_TRY(ps_worker_spend(r->worker, QUOTIENT_COST));
  return ps_division_solve(r->division, y, &z) ? take_side(r, y, z) : PS_OK;
}

static int64_t word_of(int64_t y) { return (y - (y & 63)) / 64; }

static ps_status take_word(run *r, int64_t word, uint64_t bits) {
  ps_side y = r->cell->side[r->row->curve.y];
  if (word == word_of(y.lo.integer)) bits &= UINT64_MAX << (y.lo.integer & 63);
  if (word == word_of(y.hi.integer)) bits &= UINT64_MAX >> (63 - (y.hi.integer & 63));
  if (bits != 0 && r->y_is_prime) bits = ps_primes_in_word(&r->worker->primes, word, bits);
  for (; bits != 0; bits &= bits - 1) PS_TRY(take(r, 64 * word + __builtin_ctzll(bits)));
  return PS_OK;
}

static ps_status run_stride(run *r, ps_side y, uint64_t stride, ps_row_ending *ending) {
  uint64_t steps = stride == 0 ? 0 : ps_side_span(y) / stride;
  if (steps > MAX_TAKEN) *ending = PS_ROW_TOO_LONG;
  for (uint64_t k = 0; stride != 0 && *ending == PS_ROW_DONE && k <= steps; k++) {
    int64_t value = ps_side_at(y, k * stride);
    PS_TRY(take_word(r, word_of(value), UINT64_C(1) << (value & 63)));
  }
  return PS_OK;
}

static ps_status run_division(run *r, ps_row_ending *ending) {
  ps_side y = r->cell->side[r->row->curve.y], on_line = y;
  uint64_t stride;
  if (ps_division_stride(r->division, &on_line, &stride) && (stride == 0 || stride >= MIN_STRIDE))
    return run_stride(r, on_line, stride, ending);
  if (ps_side_span(y) > MAX_DIVIDED) *ending = PS_ROW_TOO_LONG;
  for (int64_t word = word_of(y.lo.integer);
       *ending == PS_ROW_DONE && word <= word_of(y.hi.integer); word++) {
    PS_TRY(ps_worker_spend(r->worker, DIVIDED_WORD_COST));
    PS_TRY(take_word(r, word, ps_division_word(r->division, word)));
  }
  return PS_OK;
}

static ps_status run_sieve(run *r, ps_residue_sieve *sieve, ps_row_ending *ending) {
  ps_worker *worker = r->worker;
  ps_side y = r->cell->side[r->row->curve.y];
  if (ps_side_span(y) > MAX_SIEVED) {
    *ending = PS_ROW_TOO_LONG;
    return PS_OK;
  }
  int64_t word = word_of(y.lo.integer), last = word_of(y.hi.integer);
  double members = (double)ps_side_span(y) / (r->y_is_prime ? 8 : 1);
  PS_TRY(ps_residue_sieve_start(sieve, word, members * 2 * PS_SURVIVOR_COST));
  for (; word <= last && r->survivors < MAX_TAKEN; word += PS_BLOCK_WORDS) {
    PS_TRY(ps_worker_spend(worker, SIEVED_BLOCK_COST));
    uint64_t block[PS_BLOCK_WORDS];
    if (!ps_residue_sieve_next(sieve, block)) continue;
    for (int k = 0; k < PS_BLOCK_WORDS && word + k <= last; k++)
      if (block[k] != 0) PS_TRY(take_word(r, word + k, block[k]));
  }
  ps_side rest = word <= last ? ps_discrete_side(64 * word, y.hi.integer) : (ps_side){y.hi, y.hi};
  r->row->survivors += r->survivors;
  r->row->sieved += (double)ps_side_span((ps_side){y.lo, rest.lo});
  if (word > last || !ps_worker_snap(worker, r->row->curve.y, &rest)) return PS_OK;
  return ps_push_child(&worker->stack, r->cell, r->row->curve.y, rest);
}

ps_status ps_row_run(ps_row *row, ps_worker *worker, const ps_cell *cell, ps_row_ending *ending) {
  const ps_problem *problem = worker->problem;
  ps_curve *curve = &row->curve;
  bool whole = false;
  PS_TRY(ps_worker_evaluates(worker, START_COST));
  ps_worker_load(worker, cell);
  if (row->usable) PS_TRY(read_variables(row, worker, &whole));
  *ending = whole ? PS_ROW_DONE : PS_ROW_DECLINED;
  if (!whole) return PS_OK;

  ps_division division;
  run r = {row, worker, cell, .alone = worker->survey.free_count == 2,
           .y_is_prime = problem->ranges[curve->y].domain == PS_PRIMES};
  if (curve->z_degree == 1 && ps_division_start(&division, curve, cell, problem->avx2)) {
    r.division = &division;
    return run_division(&r, ending);
  }
  if (row->sieve == NULL) row->sieve = ps_residue_sieve_new(curve, problem);
  return row->sieve == NULL ? PS_NO_MEMORY : run_sieve(&r, row->sieve, ending);
}
