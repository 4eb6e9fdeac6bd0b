// pspline.core.harmonic
#include "harmonic/cover.h"
#include "harmonic/fft.h"
#include "harmonic/fit.h"
#include "lua/harmonic/call.h"
#include "lua/module.h"

// (values, bound) -> copy, the largest size, and the first index past the bound if there is one
static int copy(lua_State *L) {
  double bound = luaL_checknumber(L, 2), largest = 0;
  size_t count, j = 0;
  const double *values = ps_harmonic_numbers(L, 1, &count);
  double *copied = ps_lua_new_unset_array(L, count);
  for (; j < count && fabs(values[j]) <= bound; j++) {
    copied[j] = values[j];
    largest = fabs(values[j]) > largest ? fabs(values[j]) : largest;
  }
  lua_pushnumber(L, largest);
  if (j == count) return 2;
  lua_pushinteger(L, (lua_Integer)j + 1);
  return 3;
}

static void push_limits(lua_State *L) {
  lua_newtable(L);
  ps_lua_set_number(L, "position", PS_MAX_POSITION);
  ps_lua_set_number(L, "phase", PS_MAX_PHASE);
  ps_lua_set_number(L, "value", PS_MAX_VALUE);
  ps_lua_set_number(L, "samples", PS_MAX_FFT);
  ps_lua_set_number(L, "halvings", PS_MAX_HALVINGS);
  ps_lua_set_number(L, "fit_frequencies", PS_MAX_FIT_FREQUENCIES);
}

void ps_lua_open_harmonic(lua_State *L) {
  lua_newtable(L);
  lua_pushcfunction(L, copy);
  lua_setfield(L, -2, "copy");
  push_limits(L);
  lua_setfield(L, -2, "limits");
  ps_lua_open_expansions(L);
  ps_lua_open_spectra(L);
  ps_lua_open_fft(L);
  lua_setfield(L, -2, "harmonic");
}
