// Sampling, periodograms and peaks.
#include "harmonic/periodogram.h"
#include "harmonic/tones.h"
#include "lua/harmonic/call.h"

static size_t count_field(lua_State *L, const char *name) {
  lua_getfield(L, 1, name);
  return ps_harmonic_count(L, -1);
}

// Reads a pspline.Frames from argument 1, and leaves its fields on the stack.
static ps_frames check_frames(lua_State *L) {
  static const char *const trends[] = {"none", "mean", "linear", NULL};
  size_t count;
  ps_frames frames = {.length = count_field(L, "length"),
                      .count = count_field(L, "count"),
                      .hop = count_field(L, "hop")};
  lua_getfield(L, 1, "samples");
  frames.samples = ps_harmonic_numbers(L, -1, &count);
  lua_getfield(L, 1, "window");
  frames.window.terms = ps_harmonic_numbers(L, -1, &frames.window.count);
  lua_getfield(L, 1, "detrend");
  frames.detrending = (ps_detrending)luaL_checkoption(L, -1, "none", trends);
  return frames;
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

// (frames, padded, bins, summed) -> a sequence of arrays: one for each frame, or one for their sum
static int periodograms(lua_State *L) {
  bool summed = lua_toboolean(L, 4);
  ps_periodograms task = {.padded = ps_harmonic_count(L, 2), .bins = ps_harmonic_count(L, 3)};
  task.frames = check_frames(L);
  task.power = ps_lua_scratch(L, task.frames.count, sizeof *task.power);
  lua_newtable(L);
  for (size_t frame = 0; frame < task.frames.count; frame++) {
    bool shares = summed && frame > 0;
    task.power[frame] = shares ? task.power[0] : ps_lua_new_array(L, task.bins);
    if (!shares) lua_rawseti(L, -2, (lua_Integer)frame + 1);
  }
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  return ps_harmonic_end(&call, ps_fill_periodograms(&task, &call.runtime));
}

// (x, y, frequencies, through_p) -> power
static int least_squares_spectrum(lua_State *L) {
  ps_periodogram task = {.through_p = lua_toboolean(L, 4)};
  task.x = ps_harmonic_numbers(L, 1, &task.samples);
  task.y = ps_harmonic_numbers(L, 2, &task.samples);
  task.frequencies = ps_harmonic_numbers(L, 3, &task.count);
  task.power = ps_lua_new_array(L, task.count);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  return ps_harmonic_end(&call, ps_fill_periodogram(&task, &call.cursor, &call.runtime));
}

// As a sequence of { frequency =, power = }.
static int push_peaks(lua_State *L, const ps_peak *found, size_t count) {
  lua_newtable(L);
  for (size_t i = 0; i < count; ps_lua_breathe(L, i++)) {
    lua_createtable(L, 0, 2);
    ps_lua_set_number(L, "frequency", found[i].frequency);
    ps_lua_set_number(L, "power", found[i].power);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

// (frequency, power, count) -> peaks
static int peaks(lua_State *L) {
  size_t bins;
  const double *frequency = ps_harmonic_numbers(L, 1, &bins),
               *power = ps_harmonic_numbers(L, 2, &bins);
  size_t count = ps_smaller(ps_harmonic_count(L, 3), bins / 2);
  ps_peak *found = ps_lua_scratch(L, count, sizeof *found);
  ps_watch watch = ps_lua_watch(L);
  ps_lua_check(L, ps_find_peaks(frequency, power, bins, found, &count, &watch));
  return push_peaks(L, found, count);
}

// (frames, count) -> peaks, in cycles a frame
static int tones(lua_State *L) {
  size_t count = ps_harmonic_count(L, 2);
  ps_frames frames = check_frames(L);
  count = ps_smaller(count, frames.length);
  ps_peak *found = ps_lua_scratch(L, count, sizeof *found);
  ps_harmonic_call call;
  ps_harmonic_start(L, &call);
  ps_harmonic_end(&call, ps_find_tones(&frames, found, &count, &call.runtime));
  return push_peaks(L, found, count);
}

void ps_lua_open_spectra(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"steepest_slope", steepest_slope},
      {"sample", sample},
      {"aliased_share", aliased_share},
      {"periodograms", periodograms},
      {"peaks", peaks},
      {"tones", tones},
      {"least_squares_spectrum", least_squares_spectrum},
      {0},
  };
  luaL_setfuncs(L, functions, 0);
}
