// Roots that no interval test can isolate: multiple ones, points of curves, ends of domains.
// Newton's method in ball arithmetic converges to those, however slowly, while it wanders about a
// near miss and runs away along a tail. Elimination with complete pivoting takes any rank: an entry
// whose ball holds 0 is no pivot, and an unknown without a pivot stays as it is.
#include "base/memory.h"
#include "solve/accept/workspace.h"

enum {
  MAX_ITERATIONS = 600,
  PATIENCE = 24,            // iterations without a step half as long as the shortest so far
  MAX_RETREATS = 8,         // from where the tape is undefined
  MAX_ELIMINATION = 200000, // products in one step, which then takes 30 ms
  HIGH_BITS = 2048,         // at which a root of multiplicity 25 still shows to PS_DEPTH
  SLACK = 256, // the way that is left is at most so many steps: the multiplicity, or its like
};

static const double STEADY = 0.02; // two ratios of steps that agree so well tell the multiplicity

typedef struct {
  ps_gate *gate;
  int rows, columns, rank, bits;
  long double target; // for the length of a step
  ps_precision p;     // emptied at each iteration
  ps_ball *a;         // the slopes and then the value of each row; and a spare row by unknown
  ps_ball *f, *step, *from, *last_step; // by row; by column
  long double *slopes, *ratio; // sizes of the entries of `a`; of each column's last two steps
  int *row_at, *column_at;     // in the order of elimination
} polish;

static ps_ball *entry(const polish *s, int row, int column) {
  return &s->a[(size_t)row * (s->columns + 1) + column];
}
static ps_ball *coordinate(const polish *s, int j) {
  return &s->gate->centre[s->gate->form.unknown[j]];
}

static ps_status linearize(polish *s, bool *defined) {
  const ps_mean_value *form = &s->gate->form;
  const ps_tape *tape = s->gate->problem->tape;
  ps_arena_empty(&s->p.arena);
  s->p.bits = s->gate->wide.bits = s->bits;
  PS_TRY(ps_precise_evaluate(form->precise, s->gate->centre, s->bits));
  *defined = true;
  for (int r = 0; r < s->rows && *defined; r++) {
    s->f[r] = *entry(s, r, s->columns) =
        ps_precise_node(form->precise, tape->constraints[form->equation[r]].node);
    *defined = ps_ball_is_known(s->f[r]);
    PS_TRY(ps_precise_slopes(form->precise, form->equation[r], s->gate->around));
    for (int j = 0; j < s->columns; j++) {
      ps_ball slope = s->gate->around[form->unknown[j]];
      *entry(s, r, j) = ps_ball_is_known(slope) ? slope : (ps_ball){0}; // as where sqrt ends
      s->slopes[(size_t)r * s->columns + j] = ps_ball_above(*entry(s, r, j));
    }
  }
  return PS_OK;
}

static void swap(int *a, int *b) {
  int first = *a;
  *a = *b, *b = first;
}

static bool find_pivot(polish *s) {
  long double largest = 0;
  int best_row = 0, best_column = 0;
  for (int c = s->rank; c < s->columns; c++) {
    int j = s->column_at[c];
    double scale =
        ps_gate_scale(s->gate, s->gate->form.unknown[j], ps_ball_value(*coordinate(s, j)));
    for (int r = s->rank; r < s->rows; r++) {
      long double size = scale * ps_ball_below(*entry(s, s->row_at[r], j));
      if (size > largest) largest = size, best_row = r, best_column = c;
    }
  }
  if (largest == 0) return false;
  swap(&s->row_at[s->rank], &s->row_at[best_row]);
  swap(&s->column_at[s->rank], &s->column_at[best_column]);
  return true;
}

static void subtract_product(polish *s, ps_ball *total, ps_ball a, ps_ball b) {
  if (!ps_ball_is_zero(a) && !ps_ball_is_zero(b))
    *total = ps_ball_difference(&s->p, *total, ps_ball_product(&s->p, a, b));
}

// Sets `step` to what Newton's method would subtract.
static ps_status solve(polish *s) {
  int k = s->columns;
  for (int r = 0; r < s->rows; r++) s->row_at[r] = r;
  for (int j = 0; j <= k; j++) s->column_at[j] = j;
  for (s->rank = 0; find_pivot(s); s->rank++) {
    const ps_ball *pivots = entry(s, s->row_at[s->rank], 0);
    for (int r = s->rank + 1; r < s->rows; r++) {
      ps_ball *row = entry(s, s->row_at[r], 0);
      ps_ball factor =
          ps_ball_quotient(&s->p, row[s->column_at[s->rank]], pivots[s->column_at[s->rank]]);
      for (int c = s->rank + 1; c <= k; c++)
        subtract_product(s, &row[s->column_at[c]], factor, pivots[s->column_at[c]]);
    }
    PS_TRY(
        s->gate->meter.spend(s->gate->meter.context, (100.0 + s->bits / 4.0) * s->rows * k, false));
  }
  for (int c = k - 1; c >= 0; c--) {
    ps_ball *step = &s->step[s->column_at[c]];
    *step = (ps_ball){0};
    if (c >= s->rank) continue;
    const ps_ball *row = entry(s, s->row_at[c], 0);
    *step = row[k];
    for (int later = c + 1; later < s->rank; later++)
      subtract_product(s, step, row[s->column_at[later]], s->step[s->column_at[later]]);
    *step = ps_ball_quotient(&s->p, *step, row[s->column_at[c]]);
  }
  return s->p.arena.failed || s->gate->wide.arena.failed ? PS_NO_MEMORY : PS_OK;
}

static long double length_of(const polish *s, long double *noise) {
  long double length = 0;
  *noise = 0;
  for (int j = 0; j < s->columns; j++) {
    length = fmaxl(length, ps_ball_above(ps_ball_middle(s->step[j])));
    *noise = fmaxl(*noise, s->step[j].radius);
  }
  return length;
}

// The rows without a pivot must be as small as the step explains. One that is lost in its own
// rounding adds that to *noise.
static bool explains_every_row(const polish *s, long double *noise) {
  bool explained = true;
  for (int r = s->rank; r < s->rows; r++) {
    int row = s->row_at[r];
    long double change = 0;
    for (int j = 0; j < s->columns; j++)
      change += s->slopes[(size_t)row * s->columns + j] * ps_ball_above(s->step[j]);
    explained &= ps_ball_below(s->f[row]) <= SLACK * change;
    if (ps_ball_sign(s->f[row]) == 0) *noise = fmaxl(*noise, s->f[row].radius);
  }
  return explained;
}

static long double signed_size(ps_ball a) {
  return a.negative ? -ps_ball_above(a) : ps_ball_above(a);
}

// Toward a root of multiplicity m the steps shrink by 1 - 1/m, and m times the step goes all the
// way.
static bool is_near(long double ratio, long double other) {
  return ratio > 0.2L && ratio < 0.995L && fabsl(ratio - other) < STEADY * (1 - ratio);
}

static double stretch_for(long double ratio) {
  double stretch = (double)(1 / (1 - ratio));
  return fabs(stretch - round(stretch)) < STEADY * stretch ? round(stretch) : stretch;
}

// Sets the point to a share of the last step from where that began.
static void go(polish *s, int j, double share) {
  ps_precision *wide = &s->gate->wide;
  ps_ball step = ps_ball_product(wide, s->last_step[j], ps_ball_double(wide, share));
  *coordinate(s, j) = ps_ball_middle(ps_ball_difference(wide, s->from[j], step));
}

// A stretched step stops short by about the target, as ever more bits are needed further in.
static bool advance(polish *s, long double length, bool may_stretch) {
  long double leading = 0; // the ratio of the longest steps, if it is steady
  int shortfall = ilogbl(s->target) - 2 - ilogbl(fmaxl(length, LDBL_MIN));
  bool stretched = false;
  for (int pass = 0; pass < 2; pass++) {
    for (int j = 0; j < s->columns; j++) {
      long double last = signed_size(s->last_step[j]),
                  ratio = last != 0 ? signed_size(s->step[j]) / last : 0;
      bool is_steady =
          may_stretch && shortfall < -2 && (is_near(ratio, s->ratio[j]) || is_near(ratio, leading));
      if (pass == 0 && is_steady && ps_ball_above(s->step[j]) >= length) leading = ratio;
      if (pass == 0) continue;
      s->ratio[j] = ratio;
      s->from[j] = *coordinate(s, j);
      s->last_step[j] = ps_ball_copy(&s->gate->wide.arena, ps_ball_middle(s->step[j]));
      go(s, j, is_steady ? stretch_for(ratio) : 1);
      if (is_steady)
        *coordinate(s, j) = ps_ball_middle(ps_ball_sum(
            &s->gate->wide, *coordinate(s, j), ps_ball_shifted(s->last_step[j], shortfall)));
      stretched |= is_steady;
    }
  }
  return stretched;
}

// Before the first step, the way back is a few units of the last place, in one direction after
// another.
static void retreat(polish *s, int retreats, bool has_stepped) {
  uint64_t signs = (uint64_t)(retreats - 1) / 2 * 0x9E3779B97F4A7C15U;
  for (int j = 0; j < s->columns; j++) {
    s->ratio[j] = 0;
    if (!has_stepped) s->last_step[j] = ps_ball_shifted(s->from[j], 3 - DBL_MANT_DIG + retreats);
    // Where a square root ends, the step is twice too long.
    go(s, j,
       has_stepped                               ? ldexp(0.9999, -retreats)
       : (retreats + (signs >> j % 64)) % 2 == 0 ? 1
                                                 : -1);
  }
}

static bool turns_back(const polish *s) {
  long double both = 0, last = 0;
  for (int j = 0; j < s->columns; j++) {
    both += signed_size(s->step[j]) * signed_size(s->last_step[j]);
    last += signed_size(s->last_step[j]) * signed_size(s->last_step[j]);
  }
  return both < -0.75L * last;
}

static bool is_on_leash(const polish *s, const ps_interval *leash) {
  for (int j = 0; j < s->columns; j++)
    if (!ps_holds(leash[s->gate->form.unknown[j]], ps_ball_value(*coordinate(s, j)))) return false;
  return true;
}

// The tape's own uncertainty leaves the step as long as this. It may still place the root well.
static ps_polish_ending ending_in_noise(polish *s, long double length) {
  long double row_noise = 0;
  if (!explains_every_row(s, &row_noise)) return PS_DIVERGES;
  bool is_placed = s->rank == s->columns;
  for (int j = 0; j < s->columns; j++)
    is_placed &= SLACK * length <= PS_TIGHT * ps_gate_scale(s->gate, s->gate->form.unknown[j],
                                                            ps_ball_value(*coordinate(s, j)));
  s->target = length;
  return is_placed ? PS_CONVERGES : PS_DROWNS;
}

static ps_status iterate(polish *s, const ps_interval *leash, ps_polish_ending *ending) {
  long double shortest = INFINITY, last_length = INFINITY, noise_before = INFINITY, noise = 0,
              length = 0;
  int retreats = 0, idle = 0, unstretched = 0;
  bool stretched = false, defined;
  *ending = PS_DIVERGES;
  for (int iteration = 0; iteration < MAX_ITERATIONS && idle < PATIENCE; iteration++, idle++) {
    defined = is_on_leash(s, leash);
    if (defined) PS_TRY(linearize(s, &defined));
    if (defined) PS_TRY(solve(s));
    if (defined) length = length_of(s, &noise);

    if (stretched && (!defined || length > last_length + noise)) { // it has gone between two roots
      for (int j = 0; j < s->columns; j++) go(s, j, 1);
      stretched = false, unstretched = iteration + PATIENCE / 4;
      continue;
    }
    if (!defined || (retreats == 0 && length > 4 * noise && turns_back(s))) {
      if (++retreats > MAX_RETREATS) return PS_OK;
      retreat(s, retreats, last_length < INFINITY);
      continue;
    }
    long double row_noise = 0;
    bool is_noisy = noise > s->target && noise > length / SLACK;
    // One short step may be followed by a long one, where the slopes are singular.
    bool arrived =
        !is_noisy && fmaxl(length, last_length) <= s->target && explains_every_row(s, &row_noise);
    bool is_doubtful =
        arrived && row_noise > 0 &&
        (row_noise > s->target * s->target || (s->rank < s->columns && s->bits < HIGH_BITS));
    if (is_noisy || is_doubtful) { // more bits, unless the last did not help
      long double now = is_noisy ? noise : row_noise;
      if (now > noise_before * 0x1p-32L) return *ending = ending_in_noise(s, length + noise), PS_OK;
      if (s->bits > 4 * PS_MAX_DEPTH) return PS_OK;
      noise_before = now;
      s->bits = 2 * s->bits > HIGH_BITS ? 2 * s->bits : HIGH_BITS;
      continue;
    }
    if (arrived) return *ending = PS_CONVERGES, PS_OK;
    if (length < shortest / 2) shortest = length, idle = 0;
    stretched = advance(s, length, iteration >= unstretched);
    last_length = length, retreats = 0, noise_before = INFINITY;
  }
  return PS_OK;
}

ps_status ps_gate_polish(ps_gate *gate, const ps_interval *leash, ps_polish_ending *ending,
                         int *bits) {
  size_t m = (size_t)gate->form.rows, k = (size_t)gate->form.columns;
  int depth;
  *ending = PS_DROWNS;
  if (!ps_gate_can_be_precise(gate) || m * k * (m < k ? m : k) > MAX_ELIMINATION) return PS_OK;
  PS_TRY(ps_gate_widen(gate));
  PS_TRY(ps_gate_depth(gate, &depth));
  *ending = PS_DIVERGES;
  if (depth > PS_MAX_DEPTH) return PS_OK;
  polish s = {gate,
              (int)m,
              (int)k,
              .bits = 3 * depth,
              .target = ldexpl(1, -depth),
              .a = PS_NEW(ps_ball, m * (k + 2) + 3 * k),
              .slopes = PS_NEW(long double, (m + 1) * k),
              .row_at = PS_NEW(int, m + k + 1)};
  ps_status status = s.a && s.slopes && s.row_at ? PS_OK : PS_NO_MEMORY;
  if (status == PS_OK) {
    s.f = s.a + m * (k + 1), s.step = s.f + m, s.from = s.step + k, s.last_step = s.from + k;
    s.ratio = s.slopes + m * k, s.column_at = s.row_at + m;
    for (int j = 0; j < s.columns; j++) s.from[j] = *coordinate(&s, j);
    status = iterate(&s, leash, ending);
    if (ps_precise_underflows(gate->form.precise)) *ending = PS_DIVERGES;
  }
  for (int i = 0; i < gate->problem->unknown_count; i++)
    gate->around[i] = ps_ball_widened(gate->centre[i], SLACK * s.target);
  *bits = s.bits;
  ps_precision_free(&s.p);
  free(s.a);
  free(s.slopes);
  free(s.row_at);
  return status;
}
