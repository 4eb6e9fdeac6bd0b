// Series, fits, transforms and prime sums. Each returns nothing if it meets a limit on the way.
#include "harmonic/fit.h"
#include "harmonic/prime_sum.h"
#include "harmonic/series.h"
#include "harmonic/synthesis.h"
#include "harmonic/transform.h"
#include "lua/harmonic/call.h"

// (f, complain, from, to, terms) -> result
static int series(lua_State *L) {
  ps_series s = {luaL_checknumber(L, 3), luaL_checknumber(L, 4), .terms = ps_harmonic_count(L, 5)};
  lua_newtable(L);
  s.a = ps_harmonic_set_array(L, "a", s.terms);
  s.b = ps_harmonic_set_array(L, "b", s.terms);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  if (!ps_harmonic_end(&call, ps_expand_in_series(&s, &call.f, &call.cursor, &call.runtime)))
    return 0;
  ps_lua_set_number(L, "a0", s.a0);
  ps_lua_set_number(L, "error", s.error);
  ps_lua_set_number(L, "max_error", s.max_error);
  ps_lua_set_number(L, "coefficient_error", s.coefficient_error);
  return 1;
}

// (x, y, frequencies, cutoff) -> result
static int fit(lua_State *L) {
  ps_fit f = {.cutoff = luaL_checknumber(L, 4)};
  f.x = ps_harmonic_numbers(L, 1, &f.samples);
  f.y = ps_harmonic_numbers(L, 2, &f.samples);
  f.frequencies = ps_harmonic_numbers(L, 3, &f.terms);
  lua_newtable(L);
  f.a = ps_harmonic_set_array(L, "a", f.terms);
  f.b = ps_harmonic_set_array(L, "b", f.terms);
  f.singular = ps_harmonic_set_array(L, "singular_values", 2 * f.terms + 1);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  if (!ps_harmonic_end(&call, ps_fit_samples(&f, &call.cursor, &call.runtime))) return 0;
  ps_lua_set_number(L, "a0", f.a0);
  ps_lua_set_number(L, "residual", f.residual);
  lua_pushinteger(L, f.rank);
  lua_setfield(L, -2, "rank");
  return 1;
}

// (x, a0, a, b, frequencies) or (x, a0, a, b, from, to) -> array
static int synthesize(lua_State *L) {
  ps_harmonics h = {.a0 = luaL_checknumber(L, 2)};
  if (lua_type(L, 5) == LUA_TNUMBER) {
    h.from = luaL_checknumber(L, 5);
    h.to = luaL_checknumber(L, 6);
  } else {
    h.frequencies = ps_harmonic_numbers(L, 5, &h.terms);
  }
  h.a = ps_harmonic_numbers(L, 3, &h.terms);
  h.b = ps_harmonic_numbers(L, 4, &h.terms);
  size_t count;
  const double *x = ps_harmonic_numbers(L, 1, &count);
  double *y = ps_lua_new_array(L, count);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  return ps_harmonic_end(&call, ps_synthesize(&h, x, y, count, &call.cursor, &call.runtime));
}

// (f or the name of a wave, complain, from, to, frequencies) -> re, im, error, integral of |f|
static int transform(lua_State *L) {
  ps_transform t = {.from = luaL_checknumber(L, 3), .to = luaL_checknumber(L, 4)};
  bool named = lua_type(L, 1) == LUA_TSTRING;
  ps_wave wave = named ? ps_harmonic_wave(L, 1) : PS_SINE_WAVE;
  t.frequencies = ps_harmonic_numbers(L, 5, &t.count);
  t.re = ps_lua_new_array(L, t.count);
  t.im = ps_lua_new_array(L, t.count);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  ps_status status = named ? ps_transform_wave(&t, wave, &call.cursor, &call.runtime)
                           : ps_transform_function(&t, &call.f, &call.runtime);
  if (!ps_harmonic_end(&call, status)) return 0;
  lua_pushnumber(L, t.error);
  lua_pushnumber(L, t.mass);
  return 4;
}

// (weight or "log" or nil, complain, limit, logarithmic, frequencies) -> re, im
static int prime_sum(lua_State *L) {
  ps_prime_sum_task task = {.limit = luaL_checkinteger(L, 3), .logarithmic = lua_toboolean(L, 4)};
  task.frequencies = ps_harmonic_numbers(L, 5, &task.count);
  double *re = ps_lua_new_array(L, task.count), *im = ps_lua_new_array(L, task.count);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  call.use = PS_FOR_WEIGHTS;
  task.weighted_by_log = lua_type(L, 1) == LUA_TSTRING;
  task.weight = lua_isnil(L, 1) || task.weighted_by_log ? NULL : &call.f;
  return ps_harmonic_end(&call, ps_prime_sum(&task, re, im, &call.runtime)) ? 2 : 0;
}

void ps_lua_open_expansions(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"series", series},       {"fit", fit}, {"synthesize", synthesize}, {"transform", transform},
      {"prime_sum", prime_sum}, {0},
  };
  luaL_setfuncs(L, functions, 0);
}
