// One Newton process, and the singular values at a point.
#include "solve/newton/newton.h"

#include "lua/array/array.h"
#include "lua/solve/problem.h"
#include "solve/newton/conditioning.h"

// A copy, as an array, of the point at stack index 2.
static double *check_point(lua_State *L, const ps_problem *problem) {
  size_t n;
  luaL_checktype(L, 2, LUA_TTABLE);
  double *x = ps_lua_check_numbers(L, 2, "newton", "x0", &n);
  luaL_argcheck(L, n == (size_t)problem->unknown_count, 2, "wrong length");
  return x;
}

static ps_status run(ps_lua_use *use, const ps_newton_options *options, double *x,
                     ps_newton_report *report) {
  ps_cursor cursor;
  ps_cursor_open(&cursor, use->problem.primes, &use->watch);
  ps_newton *newton = ps_newton_new(&use->problem, &cursor, &use->watch);
  ps_status status = newton != NULL ? ps_newton_run(newton, options, x, report) : PS_NO_MEMORY;
  ps_newton_free(newton);
  ps_cursor_close(&cursor);
  return status;
}

// problem:newton(x0, options)
int ps_lua_newton(lua_State *L) {
  static const char *const endings[] = {"root", "minimum", "max_iterations", "undefined"};
  ps_lua_use use;
  ps_lua_open_use(L, &use);
  size_t n = use.problem.unknown_count;
  double *x = check_point(L, &use.problem), *ends = ps_lua_scratch(L, 2 * n, sizeof *ends);
  for (size_t j = 0; j < n; j++) {
    ends[j] = use.problem.ranges[j].lo;
    ends[n + j] = use.problem.ranges[j].hi;
  }
  ps_newton_options options = {
      .lo = ends,
      .hi = ends + n,
      .eps0 = ps_lua_number_field(L, 3, "eps0", 0),
      .max_iterations = (int)ps_lua_integer_field(L, 3, "max_iterations", 1000),
      .max_evaluations = ps_lua_integer_field(L, 3, "max_evaluations", INT64_MAX),
      .least_squares = true};
  ps_newton_report report = {0};
  ps_lua_check(L, run(&use, &options, x, &report));

  ps_lua_push_sequence(L, x, n);
  lua_createtable(L, 0, 6);
  lua_pushstring(L, endings[report.ending]);
  lua_setfield(L, -2, "status");
  ps_lua_set_number(L, "residual", report.residual);
  ps_lua_set_integer(L, "iterations", report.iterations);
  ps_lua_set_integer(L, "evaluations", report.evaluations);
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
