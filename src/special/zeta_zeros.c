// The n-th Gram point has theta = n pi, and is good if Z there has the sign of (-1)^n. Between two
// good points lie as many zeros as Gram intervals: this is Rosser's rule, which first fails near
// the 14 millionth zero. So each such block is subdivided until all its sign changes show.
#include "special/zeta_zeros.h"

#include <float.h>
#include <math.h>

#include "base/memory.h"
#include "special/constants.h"
#include "special/hardy_z.h"

enum { MAX_SAMPLES = 8192 };

typedef struct {
  double t, z;
} sample;

typedef struct {
  ps_hardy hardy;
  sample block[MAX_SAMPLES];
  int size;
  long gram_index; // of the block's last sample
} search;

static sample sample_at(const search *s, double t) { return (sample){t, ps_hardy_z(&s->hardy, t)}; }

static bool signs_differ(sample a, sample b) { return (a.z < 0) != (b.z < 0); }

// By Newton's method. The start depends on n alone, so that a zero is the same in any range.
static double gram_point(long n) {
  double t = 22 + 8.0 * n / log(n + 3.0);
  for (double step = 1; fabs(step) > 1e-3;) {
    step = (double)(ps_theta_turns(t) - 0.5L * n) * 2 * PS_TWO_PI / log(t / PS_TWO_PI);
    t -= step;
  }
  return t;
}

// Samples the current Gram point, and says whether it is good.
static bool sample_gram_point(const search *s, sample *point) {
  *point = sample_at(s, gram_point(s->gram_index));
  return (point->z < 0) == (s->gram_index % 2 != 0);
}

// Starts a block at the end of the last one, and extends it to the next good Gram point.
static void next_block(search *s) {
  s->block[0] = s->block[s->size - 1];
  s->size = 1;
  for (bool good = false; !good; s->size++) {
    s->gram_index++;
    good = sample_gram_point(s, &s->block[s->size]);
  }
}

static int sign_changes(const search *s) {
  int count = 0;
  for (int i = 1; i < s->size; i++) count += signs_differ(s->block[i - 1], s->block[i]);
  return count;
}

static ps_status separate_zeros(search *s) {
  for (int wanted = s->size - 1; sign_changes(s) < wanted; s->size = 2 * s->size - 1) {
    if (2 * s->size > MAX_SAMPLES) return PS_OUT_OF_RANGE;
    for (int i = s->size - 1; i > 0; i--) {
      s->block[2 * i] = s->block[i];
      s->block[2 * i - 1] = sample_at(s, (s->block[i - 1].t + s->block[i].t) / 2);
    }
  }
  return PS_OK;
}

// False position with Anderson and Bjorck's weights: about seven evaluations.
static double zero_between(const search *s, sample kept, sample latest) {
  for (;;) {
    double t = latest.t - latest.z * (latest.t - kept.t) / (latest.z - kept.z);
    if (fabs(t - latest.t) <= 2 * DBL_EPSILON * t) return t;
    sample next = sample_at(s, t);
    double weight = 1 - next.z / latest.z;
    if (signs_differ(next, latest))
      kept = latest;
    else
      kept.z *= weight > 0 ? weight : 0.5;
    latest = next;
  }
}

static ps_status find_zeros(search *s, double *ordinates, long first, long last,
                            const ps_watch *watch) {
  ps_hardy_init(&s->hardy);
  s->size = 1;
  s->gram_index = first - 2; // a good point n has n + 1 zeros below it, and point -1 is good
  while (!sample_gram_point(s, &s->block[0])) s->gram_index--;
  for (long k = s->gram_index + 1; k < last;) {
    PS_TRY(ps_poll(watch));
    next_block(s);
    PS_TRY(separate_zeros(s));
    for (int i = 1; i < s->size && k < last; i++)
      if (signs_differ(s->block[i - 1], s->block[i]) && ++k >= first)
        ordinates[k - first] = zero_between(s, s->block[i - 1], s->block[i]);
  }
  return PS_OK;
}

ps_status ps_zeta_zeros(double *ordinates, long first, long last, const ps_watch *watch) {
  if (first < 1 || first > last || last > PS_MAX_ZETA_ZEROS) return PS_OUT_OF_RANGE;
  search *s = PS_NEW(search, 1);
  if (s == NULL) return PS_NO_MEMORY;
  ps_status status = find_zeros(s, ordinates, first, last, watch);
  free(s);
  return status;
}
