// What the bindings of the harmonic analysis share. They serve lua/pspline/harmonic/, which has
// checked every argument and made private copies of the arrays.
#ifndef PS_LUA_HARMONIC_CALL_H
#define PS_LUA_HARMONIC_CALL_H

#include "harmonic/function.h"
#include "harmonic/pieces.h"
#include "lua/arguments.h"
#include "lua/array/array.h"

// The plain C part of one call. No Lua error may be raised between its start and its end.
typedef struct {
  lua_State *L;
  ps_watch watch;
  ps_runtime runtime;
  ps_cursor cursor;
  ps_integrand f; // calls argument 1, and argument 2 with x and the value if that is no good
  enum { PS_FOR_INTEGRALS, PS_FOR_SAMPLES, PS_FOR_WEIGHTS } use; // of f
} ps_harmonic_call;

void ps_harmonic_start(lua_State *L, ps_harmonic_call *call);

// Raises any failure but PS_OUT_OF_RANGE, for which it returns false: the Lua side names the limit.
bool ps_harmonic_end(ps_harmonic_call *call, ps_status status);

const double *ps_harmonic_numbers(lua_State *L, int arg, size_t *count);
size_t ps_harmonic_count(lua_State *L, int arg);
ps_wave ps_harmonic_wave(lua_State *L, int arg);

// These set a field of the table on top of the stack.
double *ps_harmonic_set_array(lua_State *L, const char *name, size_t count);

// Each adds its functions to the table on top of the stack.
void ps_lua_open_expansions(lua_State *L);
void ps_lua_open_spectra(lua_State *L);
void ps_lua_open_fft(lua_State *L);

#endif
