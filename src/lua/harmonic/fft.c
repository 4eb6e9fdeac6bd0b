// The plain FFT. Its tables cost more than a transform, so those of the last size are kept.
#include "harmonic/fft.h"

#include <string.h>

#include "lua/harmonic/call.h"

enum { LARGEST_KEPT = 1 << 20 };

static int release_kept(lua_State *L) {
  ps_fft **kept = lua_touserdata(L, 1);
  ps_fft_free(*kept);
  *kept = NULL;
  return 0;
}

// The tables leave the cache while in use, since a hook may start another transform.
static ps_status run_with_cache(ps_fft **kept, size_t size, const double *const in[2],
                                double *const out[2], const ps_runtime *runtime) {
  ps_fft *fft = NULL;
  ps_status status = PS_OK;
  if (*kept != NULL && ps_fft_size(*kept) == size) {
    fft = *kept;
    *kept = NULL;
  } else {
    status = ps_fft_new(&fft, size, runtime);
  }
  if (status == PS_OK) status = ps_fft_run(fft, in[0], in[1], out[0], out[1], runtime);
  bool keep = status == PS_OK && size <= LARGEST_KEPT;
  ps_fft_free(keep ? *kept : fft);
  if (keep) *kept = fft;
  return status;
}

// (re, im) -> re, im
static int fft(lua_State *L) {
  size_t size, other_size;
  const double *in[] = {ps_harmonic_numbers(L, 1, &size), NULL};
  in[1] = ps_harmonic_numbers(L, 2, &other_size);
  luaL_argcheck(L, size == other_size && size >= 1 && size <= PS_MAX_FFT, 2, "wrong length");
  double *out[] = {ps_lua_new_unset_array(L, size), NULL};
  out[1] = ps_lua_new_unset_array(L, size);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  ps_fft **kept = lua_touserdata(L, lua_upvalueindex(1));
  ps_harmonic_end(&call, run_with_cache(kept, size, in, out, &call.runtime));
  return 2;
}

// (values, size) -> the values, then zeros
static int padded(lua_State *L) {
  size_t count, size = ps_harmonic_count(L, 2);
  const double *values = ps_harmonic_numbers(L, 1, &count);
  memcpy(ps_lua_new_array(L, size), values, ps_smaller(count, size) * sizeof *values);
  return 1;
}

void ps_lua_open_fft(lua_State *L) {
  lua_pushcfunction(L, padded);
  lua_setfield(L, -2, "padded");
  *(ps_fft **)lua_newuserdatauv(L, sizeof(ps_fft *), 0) = NULL;
  lua_createtable(L, 0, 1);
  lua_pushcfunction(L, release_kept);
  lua_setfield(L, -2, "__gc");
  lua_setmetatable(L, -2);
  lua_pushcclosure(L, fft, 1);
  lua_setfield(L, -2, "fft");
}
