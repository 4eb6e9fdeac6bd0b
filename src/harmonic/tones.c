// Maxima are taken from the highest down. Each that is kept stands for a sinusoid, whose leakage
// through the window is known exactly; a later one that this leakage explains is a side lobe.
#include "harmonic/tones.h"

#include "base/memory.h"
#include "harmonic/grid.h"

enum {
  FINENESS = 4,   // points to a bin at which maxima are sought; side lobes are a bin apart
  STRONGEST = 16, // tones whose leakage counts everywhere
  REACH = 12,     // bins within which that of the others counts
};

#define MOST_GAIN 1.25 // of a maximum over the nearest of those points; a lone tone has 1.05
#define OWN_SHARE 0.25 // of a tone's power, which must be left when the leakage is taken away
#define ROUNDING 1e-14 // of the largest sample: amplitudes below this are the transform's error

typedef struct {
  const ps_frames *frames;
  const ps_runtime *runtime;
  double length;
  ps_grid *grids; // one for each frame
  double floor;   // of the power
  ps_peak_queue maxima;

  double strongest[STRONGEST]; // the tones' frequencies: the first few,
  size_t strongest_count;
  double *others; // and the rest, by bin; 0 for none
} search;

// The frame's transform, with the phase taken at its middle. Real samples allow either sign.
static ps_complex transform_at(const search *s, size_t frame, double cycles) {
  ps_wide t = ps_wide_divide(ps_widen(cycles), ps_widen(s->length));
  return ps_grid_value(&s->grids[frame], t, s->runtime->avx2);
}

static double norm(ps_complex z) { return z.re * z.re + z.im * z.im; }

static double power_at(const search *s, double cycles) {
  double sum = 0;
  for (size_t frame = 0; frame < s->frames->count; frame++)
    sum += norm(transform_at(s, frame, cycles));
  return 2 * sum / (double)s->frames->count;
}

// Golden-section search, which keeps the best point between two worse ones.
static ps_peak true_maximum(const search *s, ps_peak best) {
  double left = best.frequency - 1.0 / FINENESS, right = best.frequency + 1.0 / FINENESS;
  while (right - left > 1e-7) {
    double at = best.frequency, far_end = right - at > at - left ? right : left;
    double trial = at + 0.381966 * (far_end - at), power = power_at(s, trial);
    if (power > best.power) {
      *(trial > at ? &left : &right) = at;
      best = (ps_peak){trial, power};
    } else {
      *(trial > at ? &right : &left) = trial;
    }
  }
  return best;
}

// What transform_at gives for a frame of ones: a Dirichlet kernel for each of the window's terms.
static ps_complex window_transform(const search *s, double cycles) {
  const double pi = PS_TWO_PI / 2;
  if (fabs(cycles - rint(cycles)) < 1e-7)
    cycles = rint(cycles) + 1e-7; // sine and cotangent are 0/0
  ps_window window = s->frames->window;
  ps_complex sum = {0, 0};
  for (int m = 1 - (int)window.count; m < (int)window.count; m++) {
    double share = m == 0 ? 1 : window.terms[abs(m)] / window.terms[0] / 2;
    ps_complex angle = ps_circle((cycles + m) / s->length / 2);
    sum = ps_plus(sum, ps_scaled((ps_complex){angle.re / angle.im, -1}, share));
  }
  double past_middle = 0.5 - floor(s->length / 2) / s->length;
  return ps_scaled(ps_times(sum, ps_circle(cycles * past_middle)),
                   sin(pi * fmod(cycles, 2)) / s->length);
}

static bool is_at_an_end(const search *s, double cycles) {
  return cycles < 0.5 / FINENESS || cycles > s->length / 2 - 0.5 / FINENESS;
}

// Takes the tone, and its mirror image below 0, from each frame's transform at `cycles`.
static void remove_leakage(const search *s, double tone, double cycles, ps_complex *rest) {
  ps_complex direct = window_transform(s, cycles - tone), mirrored = {0, 0};
  if (!is_at_an_end(s, tone)) mirrored = window_transform(s, cycles + tone);
  for (size_t frame = 0; frame < s->frames->count; frame++) {
    ps_complex amplitude = transform_at(s, frame, tone);
    ps_complex leakage = ps_plus(ps_times(amplitude, direct),
                                 ps_times((ps_complex){amplitude.re, -amplitude.im}, mirrored));
    rest[frame] = ps_plus(rest[frame], ps_scaled(leakage, -1));
  }
}

static bool is_side_lobe(const search *s, ps_peak peak, ps_complex *rest) {
  size_t frames = s->frames->count, bin = (size_t)peak.frequency;
  for (size_t frame = 0; frame < frames; frame++)
    rest[frame] = transform_at(s, frame, peak.frequency);
  for (size_t i = 0; i < s->strongest_count; i++)
    remove_leakage(s, s->strongest[i], peak.frequency, rest);
  for (size_t k = bin > REACH ? bin - REACH : 0; k <= bin + REACH; k++)
    if (s->others[k] > 0) remove_leakage(s, s->others[k], peak.frequency, rest);
  double own = 0;
  for (size_t frame = 0; frame < frames; frame++) own += 2 * norm(rest[frame]) / (double)frames;
  return own < OWN_SHARE * peak.power;
}

static void keep_tone(search *s, double cycles) {
  if (s->strongest_count < STRONGEST)
    s->strongest[s->strongest_count++] = cycles;
  else if (s->others[(size_t)cycles] == 0)
    s->others[(size_t)cycles] = cycles;
}

// A mean that outweighs all the rest is taken out, or its side lobes would shift and bury the
// tones.
static ps_status load_frame(search *s, size_t frame, const double *weights, double *values) {
  size_t length = s->frames->length;
  double mean = 0, square = 0, largest = 0;
  ps_read_frame(s->frames, frame, values);
  for (size_t j = 0; j < length; j++) {
    mean += weights[j] * values[j], square += weights[j] * values[j] * values[j];
    largest = fmax(largest, fabs(s->frames->samples[frame * s->frames->hop + j]));
  }
  s->floor = fmax(s->floor, ROUNDING * largest * ROUNDING * largest);
  if (2 * mean * mean < square) mean = 0;
  for (size_t j = 0; j < length; j++) values[j] = (values[j] - mean) * weights[j];
  PS_TRY(frame == 0 ? ps_grid_open(s->grids, length, s->runtime)
                    : ps_grid_open_like(&s->grids[frame], s->grids));
  return ps_grid_load(&s->grids[frame], values, NULL, s->runtime);
}

static ps_status load_frames(search *s) {
  size_t length = s->frames->length;
  double *weights = PS_NEW(double, 2 * length);
  if (weights == NULL) return PS_NO_MEMORY;
  ps_status status = ps_window_weights(s->frames->window, 0, weights, length, s->runtime->watch);
  for (size_t frame = 0; frame < s->frames->count && status == PS_OK; frame++)
    status = load_frame(s, frame, weights, weights + length);
  free(weights);
  return status;
}

// The power is even about both ends, so each can be a maximum too.
static ps_status list_maxima(search *s) {
  double before = power_at(s, 1.0 / FINENESS), here = power_at(s, 0);
  for (size_t k = 0; 2 * k <= FINENESS * s->frames->length; k++) {
    if (k % 256 == 0) PS_TRY(ps_poll(s->runtime->watch));
    double after = power_at(s, (double)(k + 1) / FINENESS);
    if (here > before && here >= after && here > s->floor)
      PS_TRY(ps_push_peak(&s->maxima, (ps_peak){(double)k / FINENESS, here}));
    before = here, here = after;
  }
  return PS_OK;
}

// `best` holds the tones so far, negated so that the lowest comes first.
static ps_status sift(search *s, size_t wanted, ps_peak_queue *best, ps_complex *scratch) {
  while (s->maxima.count > 0) {
    PS_TRY(ps_poll(s->runtime->watch));
    ps_peak peak = ps_pop_peak(&s->maxima);
    if (best->count == wanted && MOST_GAIN * peak.power < -best->items[0].power) break;
    if (is_side_lobe(s, peak, scratch)) continue;
    bool inside = !is_at_an_end(s, peak.frequency);
    if (inside) peak = true_maximum(s, peak);
    keep_tone(s, peak.frequency);
    if (inside) PS_TRY(ps_push_peak(best, (ps_peak){-peak.frequency, -peak.power}));
    if (best->count > wanted) ps_pop_peak(best);
  }
  return PS_OK;
}

ps_status ps_find_tones(const ps_frames *frames, ps_peak *peaks, size_t *count,
                        const ps_runtime *runtime) {
  if (*count == 0) return PS_OK;
  search s = {.frames = frames, .runtime = runtime, .length = (double)frames->length};
  ps_peak_queue best = {0};
  s.grids = PS_NEW(ps_grid, frames->count);
  s.others = PS_NEW(double, frames->length / 2 + REACH + 1);
  ps_complex *scratch = PS_NEW(ps_complex, frames->count);
  ps_status status = s.grids && s.others && scratch ? load_frames(&s) : PS_NO_MEMORY;
  if (status == PS_OK) status = list_maxima(&s);
  if (status == PS_OK) status = sift(&s, *count, &best, scratch);
  for (*count = best.count; best.count > 0;) {
    ps_peak negated = ps_pop_peak(&best);
    peaks[best.count] = (ps_peak){-negated.frequency, -negated.power};
  }
  for (size_t frame = 0; s.grids != NULL && frame < frames->count; frame++)
    ps_grid_close(&s.grids[frame]);
  free(s.grids);
  free(s.others);
  free(s.maxima.items);
  free(best.items);
  free(scratch);
  return status;
}
