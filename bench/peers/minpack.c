// MINPACK's Levenberg-Marquardt solver, lmder, for residuals and a Jacobian in Lua or in C.
// Link: -lcminpack
#include <cminpack-1/cminpack.h>
#include <float.h>
#include <lauxlib.h>
#include <lua.h>
#include <math.h>

int luaopen_peers_minpack(lua_State *L);

enum { RESIDUALS = 1, JACOBIAN, START, EQUATIONS };

static double item(lua_State *L, int table, int i) {
  lua_geti(L, table, i + 1);
  double value = lua_tonumber(L, -1);
  lua_pop(L, 1);
  return value;
}

static int evaluate(void *context, int m, int n, const double *x, double *f, double *jacobian,
                    int stride, int wanted) {
  lua_State *L = context;
  lua_pushvalue(L, wanted == 1 ? RESIDUALS : JACOBIAN);
  lua_createtable(L, n, 0);
  for (int j = 0; j < n; j++) {
    lua_pushnumber(L, x[j]);
    lua_seti(L, -2, j + 1);
  }
  lua_call(L, 1, 1);
  for (int i = 0; i < m && wanted == 1; i++) f[i] = item(L, -1, i);
  for (int i = 0; i < m && wanted == 2; i++) {
    lua_geti(L, -1, i + 1);
    for (int j = 0; j < n; j++) jacobian[i + j * stride] = item(L, -1, j);
    lua_pop(L, 1);
  }
  lua_pop(L, 1);
  return 0;
}

// lmder(residuals, jacobian, x0, m) gives the final norm and the number of points evaluated.
// The settings are those of MINPACK's own driver, lmder1, but with ten times the evaluations.
static int solve(lua_State *L) {
  int n = (int)luaL_len(L, START), m = (int)luaL_checkinteger(L, EQUATIONS), points, jacobians;
  int *pivots = lua_newuserdatauv(L, n * sizeof *pivots, 0);
  double *x = lua_newuserdatauv(L, (6 * n + 2 * m + m * n) * sizeof *x, 0);
  double *work = x + n, *f = work + 5 * n, *jacobian = f + 2 * m, tolerance = sqrt(DBL_EPSILON);
  for (int j = 0; j < n; j++) x[j] = item(L, START, j);
  lmder(evaluate, L, m, n, x, f, jacobian, m, tolerance, tolerance, 0, 1000 * (n + 1), work, 1, 100,
        0, &points, &jacobians, pivots, work + n, work + 2 * n, work + 3 * n, work + 4 * n, f + m);
  lua_pushnumber(L, enorm(m, f));
  lua_pushinteger(L, points);
  return 2;
}

typedef struct {
  int m;
  double t[]; // and then the y
} samples;

// a exp(-k t) + c - y
static int decay(void *context, int m, int n, const double *x, double *f, double *jacobian,
                 int stride, int wanted) {
  const double *t = ((const samples *)context)->t, *y = t + m;
  (void)n;
  for (int i = 0; i < m && wanted == 1; i++) f[i] = x[0] * exp(-x[1] * t[i]) + x[2] - y[i];
  for (int i = 0; i < m && wanted == 2; i++) {
    jacobian[i] = exp(-x[1] * t[i]);
    jacobian[i + stride] = -x[0] * t[i] * jacobian[i];
    jacobian[i + 2 * stride] = 1;
  }
  return 0;
}

static int fit_decay(lua_State *L) {
  samples *data = lua_touserdata(L, lua_upvalueindex(1));
  double x[] = {luaL_checknumber(L, 1), luaL_checknumber(L, 2), luaL_checknumber(L, 3)};
  int m = data->m, pivots[3];
  double *f = lua_newuserdatauv(L, (5 * (size_t)m + 15) * sizeof *f, 0), *jacobian = f + m;
  lmder1(decay, data, m, 3, x, f, jacobian, m, sqrt(DBL_EPSILON), pivots, jacobian + 3 * (size_t)m,
         m + 15);
  for (int j = 0; j < 3; j++) lua_pushnumber(L, x[j]);
  return 3;
}

// decay(t, y) gives a function from a start (a, k, c) to the fit, with the model written in C.
static int prepare_decay(lua_State *L) {
  int m = (int)luaL_len(L, 1);
  samples *data = lua_newuserdatauv(L, sizeof *data + 2 * sizeof(double) * m, 0);
  data->m = m;
  for (int i = 0; i < 2 * m; i++) data->t[i] = item(L, 1 + i / m, i % m);
  lua_pushcclosure(L, fit_decay, 1);
  return 1;
}

int luaopen_peers_minpack(lua_State *L) {
  static const luaL_Reg functions[] = {{"lmder", solve}, {"decay", prepare_decay}, {0}};
  luaL_newlib(L, functions);
  return 1;
}
