// FFTW, and exponential sums by a plain loop. Numbers come and go as strings of doubles.
// Link: -lfftw3
#include <fftw3.h>
#include <lauxlib.h>
#include <lua.h>
#include <math.h>
#include <string.h>

typedef struct {
  fftw_complex *in, *out;
  fftw_plan plan;
} transform;

static int release(lua_State *L) {
  transform *t = lua_touserdata(L, 1);
  fftw_destroy_plan(t->plan);
  fftw_free(t->in);
  fftw_free(t->out);
  return 0;
}

// (k) -> the real and imaginary parts of bin k, after a whole transform
static int execute(lua_State *L) {
  transform *t = lua_touserdata(L, lua_upvalueindex(1));
  lua_Integer k = luaL_checkinteger(L, 1);
  fftw_execute(t->plan);
  lua_pushnumber(L, t->out[k][0]);
  lua_pushnumber(L, t->out[k][1]);
  return 2;
}

// (interleaved complex samples) -> execute
static int plan(lua_State *L) {
  size_t bytes;
  const char *samples = luaL_checklstring(L, 1, &bytes);
  transform *t = lua_newuserdatauv(L, sizeof *t, 0);
  *t = (transform){fftw_malloc(bytes), fftw_malloc(bytes), NULL};
  fftw_set_timelimit(10);
  t->plan = fftw_plan_dft_1d((int)(bytes / sizeof(fftw_complex)), t->in, t->out, FFTW_FORWARD,
                             FFTW_MEASURE);
  memcpy(t->in, samples, bytes);
  lua_createtable(L, 0, 1);
  lua_pushcfunction(L, release);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);
  lua_pushcclosure(L, execute, 1);
  return 1;
}

// (positions, w) -> the sum of exp(i w position)
static int direct_sum(lua_State *L) {
  size_t bytes;
  const char *positions = luaL_checklstring(L, 1, &bytes);
  double w = luaL_checknumber(L, 2), re = 0, im = 0, position;
  for (size_t at = 0; at < bytes; at += sizeof position) {
    memcpy(&position, positions + at, sizeof position);
    re += cos(w * position);
    im += sin(w * position);
  }
  lua_pushnumber(L, re);
  lua_pushnumber(L, im);
  return 2;
}

int luaopen_peers_fourier(lua_State *L);
int luaopen_peers_fourier(lua_State *L) {
  static const luaL_Reg functions[] = {{"plan", plan}, {"direct_sum", direct_sum}, {0}};
  luaL_newlib(L, functions);
  return 1;
}
