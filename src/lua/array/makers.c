// The functions that make arrays.
#include <float.h>
#include <math.h>

#include "arrays/histogram.h"
#include "arrays/order.h"
#include "lua/arguments.h"
#include "lua/array/array.h"
#include "lua/array/parts.h"
#include "lua/functions/integers.h"
#include "lua/state.h"
#include "primes/sieve.h"

enum { USUAL_BINS = 10, MOST_BINS = 1 << 24 };

// Of a step: more than this between the last item and the end of a range is no rounding error.
#define MOST_SLACK 1e-6

static int array(lua_State *L) {
  size_t n;
  bool counted = lua_type(L, 1) == LUA_TNUMBER;
  if (counted && !lua_isnoneornil(L, 2) && lua_type(L, 2) != LUA_TNUMBER)
    ps_lua_refuse(L, 2, "array", "value", "a number");
  double value = lua_tonumber(L, 2);
  lua_settop(L, 1);
  const double *items = ps_lua_test_array(L, 1, &n);
  if (items != NULL || counted) {
    if (counted) n = (size_t)ps_lua_check_integer(L, 1, "array", "n", 0, PS_MAX_ARRAY);
    double *made = ps_lua_new_unset_array(L, n);
    for (size_t i = 0; i < n; ps_lua_breathe(L, i++)) made[i] = counted ? value : items[i];
  } else if (lua_istable(L, 1)) {
    ps_lua_check_numbers(L, 1, "array", "items", &n);
  } else {
    ps_lua_refuse(L, 1, "array", "n", "a length, a sequence or an array");
  }
  return 1;
}

static double check_finite(lua_State *L, int arg, const char *where, const char *name) {
  if (lua_type(L, arg) != LUA_TNUMBER || !isfinite(lua_tonumber(L, arg)))
    ps_lua_refuse(L, arg, where, name, "a finite number");
  return lua_tonumber(L, arg);
}

// Multiplying before dividing gives linspace(0, 1, 11) the doubles nearest to the tenths.
static int linspace(lua_State *L) {
  double a = check_finite(L, 1, "linspace", "a"), b = check_finite(L, 2, "linspace", "b");
  size_t n = (size_t)ps_lua_check_integer(L, 3, "linspace", "n", 0, PS_MAX_ARRAY);
  double *items = ps_lua_new_unset_array(L, n), steps = (double)n - 1;
  double scale = isfinite((b - a) * steps) ? 1 : 0x1p-32, width = scale * b - scale * a;
  for (size_t i = 1; i + 1 < n; ps_lua_breathe(L, i++))
    items[i] = (scale * a + width * (double)i / steps) * (1 / scale);
  if (n > 0) items[n - 1] = b, items[0] = a;
  return 1;
}

// Refuses an integer that a double would round.
static double check_exact(lua_State *L, int arg, const char *where, const char *name) {
  double x = check_finite(L, arg, where, name);
  if (lua_isinteger(L, arg) && (x >= 0x1p63 || (lua_Integer)x != lua_tointeger(L, arg)))
    ps_lua_refuse(L, arg, where, name, "within the limit of 2^53, since an array holds doubles");
  return x;
}

static int range(lua_State *L) {
  double from = check_exact(L, 1, "range", "from"), to = check_exact(L, 2, "range", "to");
  double step = lua_isnoneornil(L, 3) ? 1 : check_finite(L, 3, "range", "step");
  double size = fmax(fabs(from), fabs(to)), steps = (to / 2 - from / 2) / step * 2;
  if (step == 0) ps_lua_refuse(L, 3, "range", "step", "a number other than 0");
  bool whole = from == floor(from) && step == floor(step);
  double slack = whole ? 0 : fmin(4 * DBL_EPSILON * size / fabs(step), MOST_SLACK);
  if (steps + slack >= PS_MAX_ARRAY)
    luaL_error(L, "ps.range: that is more than an array's limit of %d items", PS_MAX_ARRAY);
  size_t n = steps + slack < 0 ? 0 : (size_t)(steps + slack) + 1;
  if (n > 1 && fabs(step) < size * DBL_EPSILON / 2)
    ps_lua_refuse(L, 3, "range", "step", "large enough for doubles to tell the items apart");
  double *items = ps_lua_new_unset_array(L, n), scale = isfinite(to - from) ? 1 : 2;
  for (size_t i = 0; i < n; ps_lua_breathe(L, i++))
    items[i] = (from / scale + (double)i * (step / scale)) * scale;
  if (n > 1 && fabs(steps - (double)(n - 1)) <= slack) items[n - 1] = to;
  return 1;
}

static int prime_array(lua_State *L) {
  double lo = fmax(2, ceil(check_finite(L, 1, "prime_array", "lo")));
  double hi = floor(check_exact(L, 2, "prime_array", "hi"));
  if (hi > 0x1p53)
    ps_lua_refuse(L, 2, "prime_array", "hi",
                  "within the limit of 2^53, since an array holds doubles");
  if (hi > lo && hi - lo > PS_MAX_ARRAY * (log(hi) - 1.1) && hi > PS_MAX_ARRAY)
    luaL_error(L, "ps.prime_array: that is more than an array's limit of %d items", PS_MAX_ARRAY);
  ps_integer_list *primes = ps_lua_own_integer_list(L);
  ps_watch watch = ps_lua_watch(L);
  if (lo <= hi)
    ps_lua_check(L, ps_sieve((int64_t)lo, (int64_t)hi, ps_append_integers, primes, &watch));
  double *items = ps_lua_new_unset_array(L, primes->count);
  for (size_t i = 0; i < primes->count; ps_lua_breathe(L, i++)) items[i] = (double)primes->items[i];
  return 1;
}

// Both of these push the edges as an array of their own, which no hook can change.
static double *given_edges(lua_State *L, size_t *bins) {
  size_t count;
  const double *given = ps_lua_check_numbers(L, 2, "histogram", "bins", &count);
  if (count < 2) luaL_error(L, "ps.histogram: 'bins' must list at least two edges");
  double *edges = ps_lua_new_unset_array(L, count);
  for (size_t k = 0; k < count; k++)
    if (!((edges[k] = given[k]) >= (k > 0 ? edges[k - 1] : -INFINITY)))
      luaL_error(L, "ps.histogram: the edges in 'bins' must rise, but entry %d does not",
                 (int)k + 1);
  *bins = count - 1;
  return edges;
}

static double *even_edges(lua_State *L, const double *values, size_t n, size_t *bins,
                          const ps_runtime *runtime) {
  *bins = lua_isnil(L, 2) ? USUAL_BINS
                          : (size_t)ps_lua_check_integer(L, 2, "histogram", "bins", 1, MOST_BINS);
  double least, greatest, *edges = ps_lua_new_unset_array(L, *bins + 1);
  ps_lua_check(L, ps_array_bounds(values, n, &least, &greatest, runtime));
  if (n > 0 && !(isfinite(least) && isfinite(greatest)))
    luaL_error(L, "ps.histogram: 'values' holds %s, so 'bins' must be a list of edges",
               isnan(least) ? "nan" : "an infinity");
  if (!ps_even_edges(least, greatest, *bins, edges))
    luaL_error(L, "ps.histogram: 'values' are too close together for %d bins", (int)*bins);
  return edges;
}

static int histogram(lua_State *L) {
  lua_settop(L, 2);
  size_t n, bins;
  const double *values = ps_lua_check_numbers(L, 1, "histogram", "values", &n);
  ps_watch watch = ps_lua_watch(L);
  bool listed = lua_istable(L, 2) || lua_isuserdata(L, 2);
  const double *edges =
      listed ? given_edges(L, &bins)
             : even_edges(L, values, n, &bins, &(ps_runtime){ps_lua_avx2(L), &watch});
  double *centres = ps_lua_new_unset_array(L, bins), *counts = ps_lua_new_array(L, bins);
  for (size_t k = 0; k < bins; k++) centres[k] = edges[k] / 2 + edges[k + 1] / 2;
  ps_lua_check(L, ps_count_into_bins(values, n, edges, bins, counts, &watch));
  return 2;
}

void ps_lua_set_array_makers(lua_State *L) {
  static const luaL_Reg makers[] = {{"array", array},         {"linspace", linspace},
                                    {"range", range},         {"prime_array", prime_array},
                                    {"histogram", histogram}, {0}};
  luaL_setfuncs(L, makers, 0);
}
