// The equations are taken one at a time. Column steps bring each to Hermite's form, in which one
// vector alone changes its value; that vector moves the origin and leaves the basis. LLL keeps the
// rest short, and vectors too long for the ranges are dropped, so the numbers stay small in large
// systems.
#include "solve/complete/discrete/lattice/coset.h"

#include "solve/complete/discrete/lattice/gauss.h"

#define LOVASZ 0.99            // the usual choice; a lower one reduces faster and enumerates slower
#define NEARLY_HALF 0.51       // of a height: the margin stops rounding from causing a cycle
#define VISIBLE 0x1p-40        // of a vector's length: a shorter part may be rounding alone
#define LARGE_STEP 0x1p8       // after such a multiple, the floats are taken afresh
#define LONG_ENTRY 0x1p24      // between equations, smaller entries are not worth an LLL
#define LARGEST_VALUE 0x1p1000 // that floats can compare
enum { MOST_PASSES = 30 };     // over one vector, each of which gains some 40 bits
enum { MOST_SWAPS = 2000 };    // for each pair of vectors; exact LLL needs fewer on such numbers

enum { MOST_BYTES = 1 << 27 }; // of long numbers, which stay in the arena

static double rough(ps_big a) {
  return ps_big_is_small(a) ? (double)a.small : ps_rational_value(a);
}

static bool take_vector(ps_lattice_vector *v, ps_arena *arena, int forms, int bounded) {
  v->exact = ps_arena_take(arena, (size_t)forms * sizeof *v->exact);
  v->scaled = ps_arena_take(arena, (size_t)bounded * sizeof *v->scaled);
  v->axis = ps_arena_take(arena, (size_t)bounded * sizeof *v->axis);
  return !arena->failed;
}

bool ps_coset_init(ps_coset *c, ps_worker *worker, ps_arena *arena, int rank, int forms,
                   int bounded) {
  *c = (ps_coset){
      .worker = worker, .arena = arena, .rank = rank, .forms = forms, .bounded = bounded};
  c->lo = ps_arena_take(arena, (size_t)forms * sizeof *c->lo);
  c->hi = ps_arena_take(arena, (size_t)forms * sizeof *c->hi);
  c->scale = ps_arena_take(arena, (size_t)bounded * sizeof *c->scale);
  c->parts = ps_arena_take(arena, (size_t)rank * sizeof *c->parts);
  c->basis = ps_arena_take(arena, (size_t)rank * sizeof *c->basis);
  bool taken = take_vector(&c->origin, arena, forms, bounded);
  for (int j = 0; taken && j < rank; j++) taken = take_vector(&c->basis[j], arena, forms, bounded);
  return taken;
}

static void add_multiple(ps_coset *c, ps_lattice_vector *to, ps_big times,
                         const ps_lattice_vector *from) {
  if (ps_rational_sign(times) == 0) return;
  for (int i = 0; i < c->forms; i++) {
    ps_big *sum = &to->exact[i], term = from->exact[i];
    int64_t word;
    if (ps_big_is_small(*sum) && ps_big_is_small(term) && ps_big_is_small(times) &&
        !__builtin_mul_overflow(times.small, term.small, &word) &&
        !__builtin_add_overflow(word, sum->small, &word)) {
      sum->small = word;
    } else {
      *sum = ps_big_add(c->arena, *sum, ps_big_multiply(c->arena, times, term));
      c->worker->work += 100;
    }
  }
  c->worker->work += 5 + 1.5 * c->forms;
  c->failed |= c->arena->failed || c->arena->total > MOST_BYTES;
}

// Brings a form's value at `to` as near the target as multiples of `from` can.
static void approach(ps_coset *c, int form, ps_big target, ps_lattice_vector *to,
                     const ps_lattice_vector *from) {
  ps_big gap = ps_big_subtract(c->arena, target, to->exact[form]), step = from->exact[form];
  ps_big twice = ps_big_add(c->arena, ps_big_add(c->arena, gap, gap), step);
  add_multiple(c, to, ps_big_floor(c->arena, twice, ps_big_add(c->arena, step, step)), from);
}

// Brun's algorithm: the largest value is reduced by the next, which keeps the vectors small.
static ps_status impose(ps_coset *c, int form) {
  while (!c->failed) {
    ps_lattice_vector *largest = NULL, *next = NULL;
    double most = 0, next_most = 0;
    for (ps_lattice_vector *v = c->basis; v < c->basis + c->rank; v++) {
      double size = fabs(rough(v->exact[form]));
      if (size > most)
        next = largest, next_most = most, largest = v, most = size;
      else if (size > next_most)
        next = v, next_most = size;
    }
    if (largest == NULL) break;
    c->failed |= most > LARGEST_VALUE;
    approach(c, form, c->lo[form], &c->origin, largest);
    if (next != NULL) {
      approach(c, form, ps_integer(0), largest, next);
    } else {
      c->rank--;
      memmove(largest, largest + 1, (size_t)(c->basis + c->rank - largest) * sizeof *largest);
    }
    PS_TRY(ps_worker_spend(c->worker, 60 + 2 * c->rank));
  }
  c->is_empty = !c->failed && !ps_rational_equal(c->origin.exact[form], c->lo[form]);
  return PS_OK;
}

static void rescale(const ps_coset *c, ps_lattice_vector *v) {
  bool is_origin = v == &c->origin;
  for (int i = 0; i < c->bounded; i++) {
    ps_big value = is_origin ? ps_big_subtract(c->arena, v->exact[i], c->lo[i]) : v->exact[i];
    v->scaled[i] = c->scale[i] * rough(value) - is_origin;
  }
}

// Shortens v by the first `count` vectors, and leaves in its axis what is square to them.
// Its parts along them go to c->parts.
static void size_reduce(ps_coset *c, ps_lattice_vector *v, int count) {
  int m = c->bounded;
  for (int pass = 0, again = true; again && pass < MOST_PASSES; pass++) {
    memcpy(v->axis, v->scaled, (size_t)m * sizeof *v->axis);
    double visible = VISIBLE * ps_lattice_norm_1(v->scaled, m), largest = 0;
    for (int j = count - 1; j >= 0 && !c->failed; j--) {
      ps_lattice_vector *by = &c->basis[j];
      double part = ps_lattice_dot(v->axis, by->axis, m);
      if (fabs(part) > ps_max(NEARLY_HALF * by->height, visible)) {
        double times = round(part / by->height);
        c->failed |= !isfinite(times);
        if (!c->failed) add_multiple(c, v, ps_rational_from_double(c->arena, -times), by);
        ps_lattice_add(v->axis, v->axis, -times, by->scaled, m);
        part -= times * by->height;
        largest = ps_max(largest, fabs(times));
      }
      ps_lattice_add(v->axis, v->axis, -part, by->axis, m);
      c->parts[j] = part;
    }
    if (largest > 0) rescale(c, v);
    double left = ps_lattice_norm_1(v->axis, m);
    again = largest > LARGE_STEP || (largest > 0 && left * LARGE_STEP < visible / VISIBLE);
    c->worker->work += (0.5 * count + 4) * m;
  }
  v->height = sqrt(ps_lattice_dot(v->axis, v->axis, m));
  for (int i = 0; v->height > 0 && i < m; i++) v->axis[i] /= v->height;
}

// The first place, from `lowest` on, at which vector k would be clearly lower than the one there.
static int best_place(const ps_coset *c, int k, int lowest) {
  double square = c->basis[k].height * c->basis[k].height;
  int place = k;
  for (int j = k - 1; j >= lowest && j >= 0; j--) {
    square += c->parts[j] * c->parts[j];
    if (square < LOVASZ * c->basis[j].height * c->basis[j].height) place = j;
  }
  return place;
}

// LLL. Until the worker's work reaches `deep_until`, a vector may move down by more than one place.
static ps_status reduce(ps_coset *c, double deep_until) {
  for (int j = 0; j < c->rank; j++) rescale(c, &c->basis[j]);
  double swaps_left = (double)MOST_SWAPS * c->rank * c->rank;
  for (int k = 0; k < c->rank && !c->failed;) {
    size_reduce(c, &c->basis[k], k);
    int place = best_place(c, k, c->worker->work < deep_until ? 0 : k - 1);
    ps_lattice_vector v = c->basis[k];
    memmove(c->basis + place + 1, c->basis + place, (size_t)(k - place) * sizeof v);
    c->basis[place] = v;
    c->failed |= place < k ? --swaps_left < 0 : !isnormal(v.height);
    k = place < k ? place : k + 1;
    PS_TRY(ps_worker_spend(c->worker, 30));
  }
  return PS_OK;
}

// Along axis j, a point's multiples t satisfy |sum of t[i] parts[i]| <= span, and the parts for
// i < j are nearly 0. Back substitution with twice the span gives each reach. That is a true bound
// if what it neglects stays below the span: else the largest t[j] / reach would break its own row.
static void certify(ps_coset *c) {
  int m = c->bounded;
  rescale(c, &c->origin);
  size_reduce(c, &c->origin, c->rank);
  double epsilon = 8 * (m + c->rank) * DBL_EPSILON, skew = 0, leak = 0;
  double span = 1.01 * (sqrt(m) + ps_lattice_norm_1(c->origin.scaled, m)), total = span;
  for (int j = c->rank - 1; j >= 0; j--) {
    ps_lattice_vector *v = &c->basis[j];
    double sum = 2 * span;
    for (const ps_lattice_vector *u = v + 1; u < c->basis + c->rank; u++)
      sum += fabs(ps_lattice_dot(v->axis, u->scaled, m)) * u->reach;
    v->height = ps_lattice_dot(v->axis, v->scaled, m);
    v->reach = sum / v->height;
    c->failed |= !(v->height > 0);
    total += v->reach * ps_lattice_norm_1(v->scaled, m);
  }
  for (const ps_lattice_vector *v = c->basis; v < c->basis + c->rank; v++) {
    double sum = 0;
    for (const ps_lattice_vector *u = c->basis; u < v; u++) {
      sum += fabs(ps_lattice_dot(v->axis, u->scaled, m)) * u->reach;
      skew = ps_max(skew, fabs(ps_lattice_dot(v->axis, u->axis, m)));
    }
    leak = ps_max(leak, sum);
  }
  c->rounding = epsilon * total;
  c->noise = leak + c->rounding;
  c->radius = sqrt(m * (1 + c->rank * (skew + epsilon)));
  c->failed |= !(c->noise < span / 2);
  c->worker->work += (double)c->rank * c->rank * m;
}

// While the ranges admit at most one multiple of the last vector, the origin takes that.
static void drop_long_vectors(ps_coset *c) {
  for (certify(c); c->rank > 0 && !c->failed; certify(c)) {
    ps_lattice_vector *v = &c->basis[c->rank - 1];
    double centre = -ps_lattice_dot(v->axis, c->origin.scaled, c->bounded);
    double room = ps_lattice_norm_1(v->axis, c->bounded) + c->noise;
    double first = ceil((centre - room) / v->height), last = floor((centre + room) / v->height);
    c->is_empty = first > last;
    if (first != last || !isfinite(first)) return;
    add_multiple(c, &c->origin, ps_rational_from_double(c->arena, first), v);
    c->rank--;
  }
}

// Equations of full rank modulo a prime that passes every unknown's range leave one candidate,
// which is far quicker to find. The origin moves there, and the basis is emptied.
static ps_status solve_by_residues(ps_coset *c) {
  int n = c->rank, rows = c->forms - c->bounded;
  bool regular = rows >= n;
  for (int j = 0; j < n; j++) regular &= rough(c->hi[j]) < (double)PS_MODULUS / 2;
  size_t bytes = (size_t)rows * (n + 1) * sizeof(uint64_t);
  uint64_t *matrix = regular ? ps_arena_take(c->arena, bytes) : NULL, *entry = matrix;
  if (matrix == NULL) return PS_OK;
  for (int form = c->bounded; form < c->forms; form++)
    for (int j = 0; j <= n; j++)
      *entry++ = ps_rational_residue(j < n ? c->basis[j].exact[form] : c->lo[form]);
  PS_TRY(ps_solve_residues(c->worker, matrix, rows, n, &regular));
  for (int j = 0; regular && j < n; j++, c->rank--)
    add_multiple(c, &c->origin, ps_integer((int64_t)matrix[(size_t)j * (n + 1) + n]), &c->basis[j]);
  return PS_OK;
}

ps_status ps_coset_solve(ps_coset *c) {
  PS_TRY(solve_by_residues(c));
  for (int i = 0; i < c->bounded; i++)
    c->scale[i] = 2 / rough(ps_big_subtract(c->arena, c->hi[i], c->lo[i]));
  for (int form = c->bounded; form <= c->forms && !c->is_empty && !c->failed; form++) {
    bool due = form == c->forms;
    for (int j = 0; j < c->rank && form > c->bounded; j++)
      for (int i = 0; i < c->bounded; i++) due |= fabs(rough(c->basis[j].exact[i])) > LONG_ENTRY;
    if (due) PS_TRY(reduce(c, 0));
    if (due && !c->failed) drop_long_vectors(c);
    if (form < c->forms && !c->is_empty) PS_TRY(impose(c, form));
  }
  return c->arena->failed ? PS_NO_MEMORY : PS_OK;
}

ps_status ps_coset_deepen(ps_coset *c, double budget) {
  PS_TRY(reduce(c, c->worker->work + budget));
  if (!c->failed) drop_long_vectors(c);
  return c->arena->failed ? PS_NO_MEMORY : PS_OK;
}
