// ps.newton's fit, and the singular values at a solution.
#include "linalg/rotations.h"
#include "lua/array/array.h"
#include "lua/solve/arrays.h"
#include "lua/solve/problem.h"
#include "solve/fit/statistics.h"
#include "solve/newton/conditioning.h"
#include "solve/newton/system.h"

// A trace and its function round differently where constants have been folded.
static const double AGREEMENT = 1e-9, NOISE_MARGIN = 64;

// A copy, as an array, of the point at stack index 2.
static double *check_point(lua_State *L, const ps_problem *problem) {
  size_t n;
  luaL_checktype(L, 2, LUA_TTABLE);
  double *x = ps_lua_check_numbers(L, 2, "newton", "x0", &n);
  luaL_argcheck(L, n == (size_t)problem->unknown_count, 2, "wrong length");
  return x;
}

// Each of the arrays is NULL unless it is wanted. A descent is made if the residuals are.
typedef struct {
  ps_fit_options options;
  int max_iterations;
  double *x, *residuals, *singular, *errors, *covariance;
  ps_fit_ending ending;
  int iterations;
  int64_t evaluations;
  double norm;
  bool agrees, has_errors;
} request;

// From the problem itself, so that over data they also show whether f is what its trace is.
static ps_status find_residuals(const ps_lua_use *use, ps_cursor *cursor, const ps_fit *fit,
                                request *r) {
  ps_system system;
  ps_status status = ps_system_init(&system, &use->problem, cursor, &use->watch);
  if (status == PS_OK) status = ps_system_evaluate(&system, fit->x, r->residuals);
  ps_system_free(&system);
  PS_TRY(status);
  const ps_iterate *here = &fit->descent.here;
  r->norm = ps_norm(r->residuals, use->problem.equation_count);
  if (r->options.data == NULL) return PS_OK;
  r->agrees = isinf(here->norm) ? !isfinite(r->norm)
                                : fabs(r->norm - here->norm) <=
                                      AGREEMENT * here->norm + NOISE_MARGIN * here->noise;
  return PS_OK;
}

static ps_status serve(const ps_lua_use *use, ps_cursor *cursor, ps_fit *fit, request *r) {
  PS_TRY(ps_fit_init(fit, &use->problem, &r->options, cursor, &use->watch, r->x));
  PS_TRY(r->residuals != NULL ? ps_fit_run(fit, r->max_iterations) : ps_fit_stay(fit));
  memcpy(r->x, fit->x, fit->model.n * sizeof *r->x);
  r->ending = isinf(fit->descent.here.norm) ? PS_FIT_UNDEFINED : fit->ending;
  r->iterations = fit->iterations;
  r->evaluations = fit->model.budget.used;
  if (r->residuals != NULL) PS_TRY(find_residuals(use, cursor, fit, r));
  if (r->ending == PS_FIT_UNDEFINED) return PS_OK;
  if (r->singular != NULL) PS_TRY(ps_fit_singular_values(fit, r->singular));
  return r->errors != NULL ? ps_fit_covariance(fit, r->errors, r->covariance, &r->has_errors)
                           : PS_OK;
}

static void run(lua_State *L, const ps_lua_use *use, request *r) {
  ps_cursor cursor;
  ps_fit fit;
  ps_cursor_open(&cursor, use->problem.primes, &use->watch);
  ps_status status = serve(use, &cursor, &fit, r);
  ps_fit_free(&fit);
  ps_cursor_close(&cursor);
  if (status == PS_OUT_OF_RANGE && cursor.status == PS_OK)
    luaL_error(L, "ps.newton: the Jacobian passes the limit of %d entries that may be nonzero",
               PS_MAX_ENTRIES);
  ps_lua_check(L, status);
}

static double *room_if_wanted(lua_State *L, const char *name, size_t count) {
  lua_getfield(L, 4, name);
  return lua_toboolean(L, -1) ? ps_lua_scratch(L, count, sizeof(double)) : NULL;
}

// False unless the tape in options.data has the problem's residuals.
static bool read_data(lua_State *L, const ps_problem *problem, ps_data_tape *data) {
  if (!ps_lua_read_data_tape(L, lua_gettop(L), data)) return false;
  size_t total = 0;
  for (int i = 0; i < data->tape->equation_count; i++) total += data->rows[i];
  return total == (size_t)problem->equation_count &&
         data->tape->constraint_count == data->tape->equation_count;
}

static void set_sequence(lua_State *L, const char *name, const double *items, size_t count) {
  ps_lua_push_sequence(L, items, count);
  lua_setfield(L, -2, name);
}

static void push_report(lua_State *L, const request *r, size_t m, size_t n) {
  static const char *const endings[] = {"root", "minimum", "max_iterations", "undefined"};
  lua_createtable(L, 0, 10);
  lua_pushstring(L, endings[r->ending]);
  lua_setfield(L, -2, "status");
  ps_lua_set_number(L, "residual", r->norm);
  ps_lua_set_integer(L, "iterations", r->iterations);
  ps_lua_set_integer(L, "evaluations", r->evaluations);
  if (r->singular != NULL)
    set_sequence(L, "singular_values", r->singular,
                 r->ending == PS_FIT_UNDEFINED ? 0 : ps_smaller(m, n));
  if (r->has_errors) set_sequence(L, "standard_errors", r->errors, n);
  if (!r->has_errors || r->covariance == NULL) return;
  lua_createtable(L, (int)n, 0);
  for (size_t j = 0; j < n; j++) {
    ps_lua_push_sequence(L, r->covariance + j * n, n);
    lua_rawseti(L, -2, (lua_Integer)j + 1);
  }
  lua_setfield(L, -2, "covariance");
}

// problem:newton(x0, options, wanted) gives the point and a report, with the `wanted` fields among
// residuals, singular_values, standard_errors and covariance. Without the first it stays at x0.
// It gives nothing if options.data, a tape over arrays, turns out not to be the problem's.
int ps_lua_newton(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  lua_settop(L, 4);
  size_t m = use.problem.equation_count, n = use.problem.unknown_count;
  request r = {
      .options = {.eps0 = ps_lua_number_field(L, 3, "eps0", 0),
                  .max_evaluations = ps_lua_integer_field(L, 3, "max_evaluations", INT64_MAX)},
      .max_iterations = (int)ps_lua_integer_field(L, 3, "max_iterations", 1000),
      .x = check_point(L, &use.problem),
      .agrees = true};
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  if (lua_getfield(L, 4, "residuals") != LUA_TNIL) r.residuals = ps_lua_new_unset_array(L, m);
  int residuals = lua_gettop(L);
  r.singular = room_if_wanted(L, "singular_values", n);
  r.errors = room_if_wanted(L, "standard_errors", n);
  r.covariance = room_if_wanted(L, "covariance", n * n);
  ps_data_tape data;
  if (lua_getfield(L, 3, "data") != LUA_TNIL) r.options.data = &data;
  if (r.options.data != NULL && !read_data(L, &use.problem, &data)) return 0;
  luaL_checkstack(L, LUA_MINSTACK, NULL);
  run(L, &use, &r);
  if (!r.agrees) return 0;

  ps_lua_push_sequence(L, r.x, n);
  push_report(L, &r, m, n);
  lua_pushvalue(L, residuals);
  lua_setfield(L, -2, "residuals");
  return 2;
}

// problem:conditioning(x, with_nullity) gives the singular values, and the nullity.
int ps_lua_conditioning(lua_State *L) {
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  bool with_nullity = lua_toboolean(L, 3);
  int m = use.problem.equation_count, n = use.problem.unknown_count, nullity = 0;
  double *x = check_point(L, &use.problem), *singular = ps_lua_scratch(L, n, sizeof *singular);
  ps_lua_check(
      L, ps_conditioning(&use.problem, &use.watch, x, singular, with_nullity ? &nullity : NULL));
  ps_lua_push_sequence(L, singular, m < n ? m : n);
  if (with_nullity) lua_pushinteger(L, nullity);
  return with_nullity ? 2 : 1;
}
