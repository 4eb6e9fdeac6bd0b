#include "number/curves/roots.h"

#include "number/curves/arithmetic.h"

static double rough(ps_int128 n) { return n == (int64_t)n ? (double)(int64_t)n : (double)n; }

void ps_section_init(ps_section *section, ps_arena *arena, ps_univariate p, ps_big level) {
  section->arena = arena, section->p = p, section->s = 1, section->level = level;
  section->rough_level = ps_rational_value(level);
  for (int i = 0; i <= p.degree; i++) section->rough[i] = ps_rational_value(p.c[i]);
}

static int exact_sign(const ps_section *f, ps_int128 at) {
  ps_arena *arena = f->arena;
  ps_big t = ps_big_from_wide(arena, at), s = ps_big_from_wide(arena, f->s);
  ps_big value = ps_integer(0), scale = ps_integer(1);
  for (int i = f->p.degree; i >= 0; i--) {
    value = times_plus(arena, value, t, times(arena, f->p.c[i], scale));
    if (i > 0) scale = times(arena, scale, s);
  }
  return compared(value, f->level);
}

int ps_section_sign(const ps_section *f, ps_int128 at) {
  double t = rough(at), s = rough(f->s), value = 0, size = 0, scale = 1;
  for (int i = f->p.degree; i >= 0; i--) {
    value = value * t + f->rough[i] * scale;
    size = size * fabs(t) + fabs(f->rough[i]) * scale;
    scale *= s;
  }
  // A term is rounded at most 3 times for each degree, by half an epsilon. After an overflow the
  // comparisons are false.
  double error = (2 * f->p.degree + 4) * DBL_EPSILON * (size + fabs(f->rough_level));
  value -= f->rough_level;
  return value > error ? 1 : value < -error ? -1 : exact_sign(f, at);
}

ps_int128 ps_section_crossing(const ps_section *f, int sign, ps_int128 lo, ps_int128 hi,
                              ps_int128 guess) {
  ps_int128 past = hi + 1, t = guess <= lo ? lo + 1 : guess > hi ? hi : guess;
  for (ps_int128 step = 1; lo < t && t < past; step += step < past - lo ? step : 0) {
    if (ps_section_sign(f, t) == sign)
      lo = t, t += step < past - t ? step : 0;
    else
      past = t, t -= step < t - lo ? step : 0;
  }
  while (past - lo > 1) {
    t = lo + ((past - lo) >> 1);
    *(ps_section_sign(f, t) == sign ? &lo : &past) = t;
  }
  return past;
}

// By Descartes' rule, p has no more positive roots than this.
static int sign_variations(ps_univariate p) {
  int count = 0;
  for (int i = 0, last = 0; i <= p.degree; i++) {
    count += last * sign_of(p.c[i]) < 0;
    if (!is_zero(p.c[i])) last = sign_of(p.c[i]);
  }
  return count;
}

typedef struct {
  ps_int128 *at, lo, hi;
  int count;
} break_list;

static void add_break(break_list *list, ps_int128 b) {
  if (b >= list->lo && b < list->hi && (list->count == 0 || b > list->at[list->count - 1]))
    list->at[list->count++] = b;
}

// The function has at most one root in [lo, hi].
static void add_crossing(break_list *list, const ps_section *f, ps_int128 lo, ps_int128 hi) {
  int sign = ps_section_sign(f, lo);
  if (sign != 0 && sign == ps_section_sign(f, hi)) return;
  ps_int128 past = sign == 0 ? lo : ps_section_crossing(f, sign, lo, hi, 0);
  add_break(list, past - 1);
  if (ps_section_sign(f, past) == 0) add_break(list, past);
}

// Between the breaks of its derivative a polynomial is monotonic.
int ps_breaks(ps_arena *arena, ps_univariate p, ps_int128 lo, ps_int128 hi, ps_int128 **breaks) {
  int variations = lo > 0 ? sign_variations(p) : p.degree, turn_count = 0;
  if (variations <= 0 || lo >= hi) return 0;
  ps_int128 *turns = NULL;
  if (variations > 1)
    turn_count = ps_breaks(arena, ps_univariate_derivative(arena, p), lo, hi, &turns);
  *breaks = ps_arena_take(arena, (size_t)(turn_count + 2 * (turn_count + 1)) * sizeof **breaks);
  if (arena->failed) return 0;
  break_list list = {*breaks, lo, hi, 0};
  ps_section f;
  ps_section_init(&f, arena, p, ps_integer(0));
  for (int k = 0; k <= turn_count; k++) {
    add_crossing(&list, &f, k > 0 ? turns[k - 1] + 1 : lo, k < turn_count ? turns[k] : hi);
    if (k < turn_count) add_break(&list, turns[k]);
  }
  return list.count;
}

static int add_ratio(ps_arena *arena, ps_big top, ps_big bottom, ps_int128 lo, ps_int128 hi,
                     ps_int128 *root) {
  ps_big quotient;
  if (!divide_exactly(arena, top, bottom, &quotient)) return 0;
  *root = quotient.small;
  return (ps_big_is_small(quotient) || ps_big_to_wide(quotient, root)) && lo <= *root &&
         *root <= hi;
}

static bool has_square_discriminant(ps_arena *arena, const ps_big *c, ps_big *root) {
  ps_int128 constant = c[0].small;
  if (!both_small(c[1], c[2]) || (!ps_big_is_small(c[0]) && !ps_big_to_wide(c[0], &constant)) ||
      ps_wide_bits(ps_wide_magnitude(constant)) + ps_word_bits(ps_word_magnitude(c[2].small)) > 123)
    return ps_big_is_square(arena, cross(arena, c[1], c[1], scaled(arena, 4, c[2]), c[0]), root);
  ps_int128 discriminant = (ps_int128)c[1].small * c[1].small - 4 * constant * c[2].small;
  uint64_t word;
  if (discriminant < 0 || !ps_wide_is_square((ps_uint128)discriminant, &word)) return false;
  *root = ps_big_from_wide(arena, word);
  return true;
}

static int quadratic_roots(ps_arena *arena, const ps_big *c, ps_int128 lo, ps_int128 hi,
                           ps_int128 *roots) {
  ps_big root;
  if (!has_square_discriminant(arena, c, &root)) return 0;
  int count = add_ratio(arena, minus(arena, root, c[1]), scaled(arena, 2, c[2]), lo, hi, roots);
  if (is_zero(root)) return count;
  return count +
         add_ratio(arena, plus(arena, root, c[1]), scaled(arena, -2, c[2]), lo, hi, roots + count);
}

static bool is_binomial(ps_univariate p) {
  for (int i = 1; i < p.degree; i++)
    if (!is_zero(p.c[i])) return false;
  return true;
}

static int binomial_roots(ps_arena *arena, ps_univariate p, ps_int128 lo, ps_int128 hi,
                          ps_int128 *roots) {
  ps_big power, one = ps_integer(1);
  if (!divide_exactly(arena, negated(arena, p.c[0]), p.c[p.degree], &power)) return 0;
  ps_big size = ps_big_abs(arena, power), root = ps_big_root(arena, size, p.degree);
  if (!ps_rational_equal(ps_rational_power(arena, root, (uint64_t)p.degree), size)) return 0;
  int count = sign_of(power) >= 0 ? add_ratio(arena, root, one, lo, hi, roots) : 0;
  if (sign_of(power) != (p.degree % 2 == 0 ? 1 : -1)) return count;
  return count + add_ratio(arena, negated(arena, root), one, lo, hi, roots + count);
}

int ps_integer_roots(ps_arena *arena, ps_univariate p, ps_int128 lo, ps_int128 hi,
                     ps_int128 roots[PS_MOST_DEGREE]) {
  if (p.degree <= 0) return 0;
  if (p.degree == 1) return add_ratio(arena, negated(arena, p.c[0]), p.c[1], lo, hi, roots);
  if (p.degree == 2) return quadratic_roots(arena, p.c, lo, hi, roots);
  if (is_binomial(p)) return binomial_roots(arena, p, lo, hi, roots);
  ps_int128 *breaks;
  int count = 0, break_count = ps_breaks(arena, p, lo, hi + 1, &breaks);
  ps_section f;
  if (break_count > 0) ps_section_init(&f, arena, p, ps_integer(0));
  for (int k = 0; k < break_count && count < p.degree; k++)
    if (ps_section_sign(&f, breaks[k]) == 0) roots[count++] = breaks[k];
  return count;
}
