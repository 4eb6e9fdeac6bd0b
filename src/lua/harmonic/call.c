#include "lua/harmonic/call.h"

#include "lua/state.h"

static void push_argument(const ps_harmonic_call *call, double x) {
  if (call->use == PS_FOR_WEIGHTS)
    lua_pushinteger(call->L, (lua_Integer)x);
  else
    lua_pushnumber(call->L, x);
}

// Leaves the value on the stack, or its imaginary part if that is no good. *y is NaN for no number.
static ps_status call_at(const ps_harmonic_call *call, double x, double *y, double *imaginary) {
  lua_State *L = call->L;
  lua_pushvalue(L, 1);
  push_argument(call, x);
  PS_TRY(ps_lua_call(L, 1, 2));
  *y = lua_type(L, -2) == LUA_TNUMBER ? lua_tonumber(L, -2) : NAN;
  bool is_complex = call->use == PS_FOR_WEIGHTS && lua_type(L, -1) == LUA_TNUMBER;
  *imaginary = is_complex ? lua_tonumber(L, -1) : 0;
  lua_remove(L, fabs(*imaginary) <= PS_MAX_VALUE ? -1 : -2);
  return PS_OK;
}

static ps_status evaluate(void *context, const double *xs, double *ys, size_t count) {
  const ps_harmonic_call *call = context;
  lua_State *L = call->L;
  for (size_t j = 0; j < count; j++) {
    double x = xs[j], imaginary;
    PS_TRY(call_at(call, x, &ys[j], &imaginary));
    if (isinf(ys[j]) && call->use == PS_FOR_INTEGRALS) { // one point does not change an integral
      lua_pop(L, 1);
      PS_TRY(call_at(call, x = nextafter(x, INFINITY), &ys[j], &imaginary));
    }
    if (call->use == PS_FOR_WEIGHTS) ys[count + j] = imaginary;
    if (!(fabs(ys[j]) <= PS_MAX_VALUE && fabs(imaginary) <= PS_MAX_VALUE)) {
      lua_pushvalue(L, 2);
      push_argument(call, x);
      lua_pushvalue(L, -3);
      (void)ps_lua_call(L, 2, 0); // it always raises
      return PS_INTERRUPTED;
    }
    lua_pop(L, 1);
  }
  return PS_OK;
}

void ps_harmonic_start(lua_State *L, ps_harmonic_call *call) {
  luaL_checkstack(L, 8, NULL);
  *call = (ps_harmonic_call){.L = L, .watch = ps_lua_watch(L), .f = {evaluate, call}};
  call->runtime = (ps_runtime){ps_lua_avx2(L), &call->watch};
  ps_cursor_open(&call->cursor, ps_lua_primes(L), &call->watch);
}

bool ps_harmonic_end(ps_harmonic_call *call, ps_status status) {
  ps_cursor_close(&call->cursor);
  if (status != PS_OUT_OF_RANGE) ps_lua_check(call->L, status);
  return status == PS_OK;
}

const double *ps_harmonic_numbers(lua_State *L, int arg, size_t *count) {
  return ps_lua_check_numbers(L, arg, "harmonic", "values", count);
}

size_t ps_harmonic_count(lua_State *L, int arg) { return (size_t)luaL_checkinteger(L, arg); }

ps_wave ps_harmonic_wave(lua_State *L, int arg) {
  static const char *const names[] = {"sin_p", "cos_p", NULL};
  return luaL_checkoption(L, arg, NULL, names) == 0 ? PS_SINE_WAVE : PS_COSINE_WAVE;
}

double *ps_harmonic_set_array(lua_State *L, const char *name, size_t count) {
  double *values = ps_lua_new_array(L, count);
  lua_setfield(L, -2, name);
  return values;
}
