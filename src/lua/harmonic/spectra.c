// Sampling, periodograms and peaks.
#include "harmonic/peaks.h"
#include "lua/harmonic/call.h"

static ps_window window_at(lua_State *L, int arg) {
  ps_window window;
  window.terms = ps_harmonic_numbers(L, arg, &window.count);
  return window;
}

// (from, to) -> the largest p'(x)
static int steepest_slope(lua_State *L) {
  double from = luaL_checknumber(L, 1), to = luaL_checknumber(L, 2), slope;
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  ps_harmonic_end(&call, ps_steepest_slope(&call.cursor, from, to, &slope, &call.watch));
  lua_pushnumber(L, slope);
  return 1;
}

// (f or the name of a wave, complain, from, to, count) -> array
// A function may be sampled a fraction of a step later: a sixth argument.
static int sample(lua_State *L) {
  double from = luaL_checknumber(L, 3), to = luaL_checknumber(L, 4);
  double shift = luaL_optnumber(L, 6, 0);
  size_t count = ps_harmonic_count(L, 5);
  bool named = lua_type(L, 1) == LUA_TSTRING;
  ps_wave wave = named ? ps_harmonic_wave(L, 1) : PS_SINE_WAVE;
  double *samples = ps_lua_new_array(L, count);
  for (size_t j = 0; j < count && !named; j++)
    samples[j] = from + (to - from) * ((double)j + shift) / (double)count;
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  call.use = PS_FOR_SAMPLES;
  return ps_harmonic_end(
      &call, named ? ps_sample_wave(&call.cursor, wave, from, to, samples, count, &call.watch)
                   : call.f.evaluate(&call, samples, samples, count));
}

// (samples, later samples, shift) -> share
static int aliased_share(lua_State *L) {
  double shift = luaL_checknumber(L, 3), share = 0;
  size_t count;
  const double *samples = ps_harmonic_numbers(L, 1, &count);
  const double *later = ps_harmonic_numbers(L, 2, &count);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  ps_harmonic_end(&call, ps_aliased_share(samples, later, count, shift, &share, &call.runtime));
  lua_pushnumber(L, share);
  return 1;
}

// (samples, window, length, padded, bins, frames, hop) -> a sequence of arrays
static int periodograms(lua_State *L) {
  ps_periodograms task = {.length = ps_harmonic_count(L, 3),
                          .padded = ps_harmonic_count(L, 4),
                          .bins = ps_harmonic_count(L, 5),
                          .frames = ps_harmonic_count(L, 6),
                          .hop = ps_harmonic_count(L, 7)};
  size_t count;
  task.samples = ps_harmonic_numbers(L, 1, &count);
  task.window = window_at(L, 2);
  task.power = ps_lua_scratch(L, task.frames, sizeof *task.power);
  lua_newtable(L);
  for (size_t frame = 0; frame < task.frames; frame++) {
    task.power[frame] = ps_lua_new_array(L, task.bins);
    lua_rawseti(L, -2, (lua_Integer)frame + 1);
  }
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  return ps_harmonic_end(&call, ps_fill_periodograms(&task, &call.runtime));
}

// (frequency, power, count [, samples, window]) -> a sequence of { frequency =, power = },
// or nil and the index of a frequency that does not rise
static int peaks(lua_State *L) {
  ps_spectrum spectrum = {0};
  size_t count = ps_harmonic_count(L, 3);
  if (!lua_isnoneornil(L, 4)) {
    spectrum.samples = ps_harmonic_numbers(L, 4, &spectrum.length);
    spectrum.window = window_at(L, 5);
  }
  spectrum.frequency = ps_harmonic_numbers(L, 1, &spectrum.bins);
  spectrum.power = ps_harmonic_numbers(L, 2, &spectrum.bins);
  for (size_t k = 1; k < spectrum.bins; k++) {
    if (spectrum.frequency[k] > spectrum.frequency[k - 1]) continue;
    lua_pushnil(L);
    lua_pushinteger(L, (lua_Integer)k + 1);
    return 2;
  }
  count = ps_smaller(count, spectrum.bins / 2);
  ps_peak *found = ps_lua_scratch(L, count, sizeof *found);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  ps_harmonic_end(&call, ps_find_peaks(&spectrum, found, &count, &call.runtime));
  lua_newtable(L);
  for (size_t i = 0; i < count; i++) {
    lua_createtable(L, 0, 2);
    ps_lua_set_number(L, "frequency", found[i].frequency);
    ps_lua_set_number(L, "power", found[i].power);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

void ps_lua_open_spectra(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"steepest_slope", steepest_slope}, {"sample", sample}, {"aliased_share", aliased_share},
      {"periodograms", periodograms},     {"peaks", peaks},   {0},
  };
  luaL_setfuncs(L, functions, 0);
}
