// No amount of splitting settles a multiple root, and a curve of roots would be split for ever.
// So cells are given up at the limit of precision, and each run of neighbours given up doubles the
// size at which that happens. Any curve or surface is then covered in a few thousand cells, while
// an isolated trouble spot keeps a tight one.
// Beside a pole that cancels, as in sin(x)/x, or where two borders touch, cells must be so small
// before they can be refuted that there is no end to them either. There, splits count too.
#include "solve/complete/real/branch.h"

#include "base/memory.h"
#include "solve/complete/real/cluster.h"
#include "solve/complete/real/proof.h"

enum { STREAK = 24, NEAR = 16, MAX_ROUNDS = 50 };
#define CUT 0.4871       // not the middle, where roots like to be
#define POLE_SIZE 0.25   // of a cell whose parts count as near its pole
#define TINY 1e-6        // near a pole
#define MINUTE 1e-9      // anywhere
#define SPLIT_GAIN 0.004 // what a tiny or minute cell adds to the streak
#define COARSE 1e-7      // a cell this large may hide a simple root, so one is sought first
#define MAX_STACK 0x1p28 // bytes

ps_status ps_continuum_init(ps_continuum *continuum, ps_worker *worker) {
  size_t n = (size_t)worker->problem->unknown_count;
  continuum->last = PS_NEW(double, 2 * n);
  if (continuum->last == NULL) return PS_NO_MEMORY;
  continuum->merit = continuum->last + n;
  return ps_candidate_init(&continuum->candidate, worker);
}

void ps_continuum_free(ps_continuum *continuum) {
  ps_candidate_free(&continuum->candidate);
  free(continuum->last);
}

void ps_continuum_restart(ps_continuum *continuum, double grain) {
  continuum->grain = grain;
  continuum->streak = 0;
  continuum->has_last = false;
}

ps_status ps_continuum_admits(ps_continuum *continuum, const ps_cell *cell, ps_verdict *verdict) {
  ps_worker *worker = continuum->candidate.worker;
  bool evaluated = false;
  *verdict = PS_HOLDS;
  for (int i = 0; i < worker->problem->tape->constraint_count && *verdict != PS_FAILS; i++) {
    if (continuum->candidate.linear.is_row[i]) continue;
    if (!evaluated) {
      ps_worker_load(worker, cell);
      PS_TRY(ps_worker_evaluates(worker, 10 * worker->evaluation_cost));
      PS_TRY(ps_exact_evaluate_fully(worker->exact, worker->point));
      evaluated = true;
    }
    ps_verdict one = ps_exact_verdict(worker->exact, i);
    if (one != PS_HOLDS) *verdict = one;
  }
  return PS_OK;
}

static double half_width(ps_interval x) { return 0.5 * x.hi - 0.5 * x.lo; }

static double box_radius(const ps_problem *problem, int i) {
  return ps_max(half_width((ps_interval){problem->ranges[i].lo, problem->ranges[i].hi}), DBL_MIN);
}

// Sides no wider than this are not split.
static double finest(const ps_problem *problem, int i, ps_interval side) {
  return 0x1p-48 * ps_magnitude(side) + 0x1p-100 * ps_min(1, box_radius(problem, i)) + 0x1p-1000;
}

static double size_of(const ps_linear *linear, const ps_interval *box) {
  double size = 0;
  for (int j = 0; j < linear->columns; j++) {
    int i = linear->unknown[j];
    size = ps_max(size, half_width(box[i]) / box_radius(linear->worker->problem, i));
  }
  return size;
}

// Has Newton's method taken over, so that only rounding keeps the box from shrinking further?
static bool has_converged(const ps_linear *linear, const ps_interval *box) {
  for (int j = 0; linear->preconditioned && j < linear->columns; j++) {
    int i = linear->unknown[j];
    double noise, width = ps_width(ps_krawczyk(linear, j, &noise));
    double least = finest(linear->worker->problem, i, box[i]);
    if (ps_width(linear->a[(size_t)j * linear->columns + j]) > 0.1 ||
        !(ps_max(width, ps_width(box[i]) / 2) <= 2 * noise + least))
      return false;
  }
  return linear->preconditioned;
}

// Does every equation vary over the box by less than its own rounding error?
static bool is_all_noise(const ps_linear *linear, const ps_interval *box) {
  for (int i = 0; linear->bounded && i < linear->rows; i++) {
    double variation = 0;
    for (int j = 0; j < linear->columns; j++)
      variation += ps_magnitude(linear->slopes[(size_t)i * linear->columns + j]) *
                   half_width(box[linear->unknown[j]]);
    if (!(variation <= ps_width(linear->values[i]))) return false;
  }
  return linear->bounded && linear->rows > 0;
}

// The side that accounts for most of the equations' variation, each equation counting alike.
// Sheer width counts as one more, or a side that only one equation holds would be split in vain.
// -1 if none may be split.
static int side_to_split(ps_continuum *continuum, const ps_interval *box) {
  const ps_linear *linear = &continuum->candidate.linear;
  const ps_problem *problem = linear->worker->problem;
  int k = linear->columns, best = -1;
  double *merit = continuum->merit, size = size_of(linear, box);
  for (int j = 0; j < k; j++) {
    int i = linear->unknown[j];
    merit[j] = size > 0 ? half_width(box[i]) / box_radius(problem, i) / size : 0;
  }
  for (int r = 0; linear->bounded && r < linear->rows; r++) {
    const ps_interval *slopes = linear->slopes + (size_t)r * k;
    double total = 0;
    for (int j = 0; j < k; j++)
      total += ps_magnitude(slopes[j]) * half_width(box[linear->unknown[j]]);
    for (int j = 0; j < k && total > 0 && total <= DBL_MAX; j++)
      merit[j] += ps_magnitude(slopes[j]) * half_width(box[linear->unknown[j]]) / total;
  }
  for (int j = 0; j < k; j++) {
    int i = linear->unknown[j];
    double least = ps_max(finest(problem, i, box[i]), continuum->grain * box_radius(problem, i));
    if (half_width(box[i]) > least && (best < 0 || merit[j] > merit[best])) best = j;
  }
  return best < 0 ? -1 : linear->unknown[best];
}

static ps_status split(ps_worker *worker, const ps_cell *cell, int i) {
  ps_interval x = ps_side_range(cell->side[i], true);
  double at = ps_between(x, CUT);
  PS_TRY(ps_push_child(&worker->stack, cell, i, ps_real_side((ps_interval){at, x.hi})));
  return ps_push_child(&worker->stack, cell, i, ps_real_side((ps_interval){x.lo, at}));
}

static void extend_streak(ps_continuum *continuum, double size, double gain) {
  continuum->struggling = true;
  continuum->streak += gain;
  if (fabs(continuum->streak) < STREAK) return;
  continuum->grain = gain > 0 ? 2 * ps_max(continuum->grain, size) : continuum->grain / 4;
  continuum->streak = 0;
}

static void adjust_grain(ps_continuum *continuum, const ps_interval *box, double gain) {
  const ps_linear *linear = &continuum->candidate.linear;
  double size = size_of(linear, box), distance = 0;
  for (int j = 0; j < linear->columns; j++) {
    int i = linear->unknown[j];
    double middle = ps_middle(box[i]);
    distance = ps_max(distance, fabs(0.5 * middle - 0.5 * continuum->last[j]) /
                                    box_radius(linear->worker->problem, i));
    continuum->last[j] = middle;
  }
  if (!continuum->has_last)
    gain = 0;
  else if (distance > NEAR * ps_max(size, continuum->grain))
    gain = -STREAK / 6.0;
  continuum->has_last = true;
  extend_streak(continuum, size, gain);
}

static ps_status give_up(ps_continuum *continuum, const ps_cell *cell) {
  ps_worker *worker = continuum->candidate.worker;
  double size = size_of(&continuum->candidate.linear, worker->box);
  bool at_pole = !continuum->candidate.linear.bounded;
  ps_sighting sighting = PS_SINGULAR_ROOT;
  if (size > COARSE) PS_TRY(ps_seek_root(&continuum->candidate, cell, &sighting));
  if (sighting == PS_SIMPLE_ROOT && size <= continuum->grain) {
    ps_continuum_restart(continuum, size / 8); // the trouble is behind us
    return ps_list_push(&worker->stack, cell);
  }
  ps_worker_load(worker, cell);
  // A cell with no root in sight counts for less, and for nothing once it is large enough to miss.
  double otherwise = size < 1e-4 ? 0.125 : 0;
  adjust_grain(continuum, worker->box, sighting == PS_SINGULAR_ROOT || at_pole ? 1 : otherwise);
  return ps_list_push(&worker->undecided, cell);
}

// Interval Newton steps and contraction by turns, for as long as they pay.
static ps_status narrow(ps_linear *linear, ps_cell *cell, bool *alive, bool *converged) {
  ps_worker *worker = linear->worker;
  for (int round = 0;; round++) {
    ps_worker_load(worker, cell);
    PS_TRY(ps_linearize(linear, worker->box, PS_TO_NARROW));
    *converged = has_converged(linear, worker->box);
    *alive = ps_linear_narrow(linear, worker->box);
    if (!*alive || *converged) return PS_OK;
    bool gained = false;
    for (int j = 0; j < linear->columns; j++) {
      int i = linear->unknown[j];
      ps_interval before = ps_side_range(cell->side[i], true);
      gained |= half_width(worker->box[i]) < 0.7 * half_width(before) &&
                half_width(before) > finest(worker->problem, i, before) / 4;
      cell->side[i] = ps_real_side(worker->box[i]);
    }
    if (!gained || round == MAX_ROUNDS) return PS_OK;
    PS_TRY(ps_worker_contract(worker, cell, alive));
    if (!*alive) return PS_OK;
  }
}

// Far smaller than any cell that Newton's method would still need split.
static bool is_minute(const ps_linear *linear, const ps_interval *box, double size) {
  double width = 0, magnitude = 0;
  for (int j = 0; j < linear->columns; j++) {
    width = ps_max(width, ps_width(box[linear->unknown[j]]));
    magnitude = ps_max(magnitude, ps_magnitude(box[linear->unknown[j]]));
  }
  return size < MINUTE && width < MINUTE * magnitude;
}

static bool is_point(const ps_linear *linear, const ps_cell *cell) {
  for (int j = 0; j < linear->columns; j++)
    if (ps_width(ps_side_range(cell->side[linear->unknown[j]], true)) > 0) return false;
  return true;
}

ps_status ps_continuum_branch(ps_continuum *continuum, ps_cell *cell) {
  ps_linear *linear = &continuum->candidate.linear;
  ps_worker *worker = linear->worker;
  bool alive, converged, settled = false;
  PS_TRY(narrow(linear, cell, &alive, &converged));
  if (!alive) return PS_OK;

  bool at_pole = linear->trouble == PS_POLE;
  bool hopeless = is_all_noise(linear, worker->box) ||
                  (double)worker->stack.count * (double)worker->stack.record_size > MAX_STACK;
  int side = hopeless ? -1 : side_to_split(continuum, worker->box);
  if (converged || side < 0)
    PS_TRY(ps_prove_root(&continuum->candidate, cell, worker->box, &settled));
  if (settled) continuum->streak = 0;
  if (settled) return PS_OK;

  double size = size_of(linear, worker->box);
  cell->near_pole |= at_pole && size < POLE_SIZE;
  if (!at_pole && ((cell->near_pole && size < TINY) || is_minute(linear, worker->box, size)))
    extend_streak(continuum, size, SPLIT_GAIN);
  if (side >= 0) return split(worker, cell, side);
  if (is_point(linear, cell)) return ps_settle_point(&continuum->candidate, cell);
  return give_up(continuum, cell);
}
