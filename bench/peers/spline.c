// What one would use without pspline: GSL's monotone spline, a binary search, and libm's sine.
// Link: -lgsl -lgslcblas
#include <gsl/gsl_spline.h>
#include <lauxlib.h>
#include <math.h>

int luaopen_peers_spline(lua_State *L);

static double *check_array(lua_State *L, int arg, size_t *n) {
  double *items = luaL_checkudata(L, arg, "pspline.array");
  *n = lua_rawlen(L, arg) / sizeof *items;
  return items;
}

static int free_steffen(lua_State *L) {
  gsl_spline_free(*(gsl_spline **)lua_touserdata(L, 1));
  return 0;
}

static int run_steffen(lua_State *L) {
  const gsl_spline *spline = *(gsl_spline **)lua_touserdata(L, 1);
  size_t n;
  double *out = check_array(L, 3, &n);
  const double *in = check_array(L, 2, &n);
  gsl_interp_accel accelerator = {0};
  for (size_t i = 0; i < n; i++) out[i] = gsl_spline_eval(spline, in[i], &accelerator);
  return 0;
}

// steffen(xs, ys) returns something to call with (arguments, out).
static int steffen(lua_State *L) {
  static const luaL_Reg methods[] = {{"__gc", free_steffen}, {"__call", run_steffen}, {0}};
  size_t n;
  const double *xs = check_array(L, 1, &n), *ys = check_array(L, 2, &n);
  gsl_spline **spline = lua_newuserdatauv(L, sizeof *spline, 0);
  *spline = gsl_spline_alloc(gsl_interp_steffen, n);
  gsl_spline_init(*spline, xs, ys, n);
  luaL_newlib(L, methods);
  lua_setmetatable(L, -2);
  return 1;
}

// search_inverse(primes, arguments, out)
static int search_inverse(lua_State *L) {
  size_t count, n;
  const double *primes = check_array(L, 1, &count), *in = check_array(L, 2, &n);
  double *out = check_array(L, 3, &n);
  for (size_t i = 0; i < n; i++) {
    size_t lo = 0, hi = count - 1;
    while (hi - lo > 1) {
      size_t middle = (lo + hi) / 2;
      if (primes[middle] <= in[i])
        lo = middle;
      else
        hi = middle;
    }
    double a = primes[hi] - primes[lo] - 1, u = in[i] - primes[lo], v = primes[hi] - in[i];
    out[i] = u <= v ? (double)lo + 1 + 2 * u / (1 + sqrt(1 + 8 * a * u))
                    : (double)hi + 1 - 2 * v / (1 + sqrt(1 + 8 * a * v));
  }
  return 0;
}

// sine(arguments, out)
static int sine(lua_State *L) {
  size_t n;
  const double *in = check_array(L, 1, &n);
  double *out = check_array(L, 2, &n);
  for (size_t i = 0; i < n; i++) out[i] = sin(in[i]);
  return 0;
}

int luaopen_peers_spline(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"steffen", steffen}, {"search_inverse", search_inverse}, {"sine", sine}, {0}};
  luaL_newlib(L, functions);
  return 1;
}
