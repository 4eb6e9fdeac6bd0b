#include "number/number.h"

#include "number/big.h"

enum { MAX_ARENA_BYTES = 1 << 27 }; // room for 16,000 numbers of the greatest length

static const ps_number undefined = {.kind = PS_UNDEFINED};

static ps_number inexact(ps_interval range, uint64_t residue) {
  if (ps_is_empty(range)) return undefined;
  return (ps_number){.kind = PS_INEXACT, .range = range, .residue = residue};
}

ps_number ps_somewhere_in(ps_interval range) { return inexact(range, PS_NO_RESIDUE); }

ps_interval ps_number_range(ps_number a) {
  if (a.kind == PS_INEXACT) return a.range;
  ps_interval range = ps_rational_range(a.exact);
  if (a.kind == PS_PI_MULTIPLE) return ps_product(range, PS_PI_RANGE);
  if (a.kind == PS_RATIONAL) return range;
  ps_trouble ignored = PS_SMOOTH;
  range = ps_square_root(ps_absolute(range), &ignored);
  return ps_rational_sign(a.exact) < 0 ? ps_negated(range) : range;
}

uint64_t ps_number_residue(ps_number a) {
  if (a.kind == PS_RATIONAL) return ps_rational_residue(a.exact);
  return a.kind == PS_INEXACT ? a.residue : PS_NO_RESIDUE;
}

double ps_number_value(ps_number a) {
  if (a.kind == PS_INEXACT) return ps_middle(a.range);
  double value = ps_rational_value(a.exact);
  if (a.kind == PS_SURD) return copysign(sqrt(fabs(value)), value);
  return a.kind == PS_PI_MULTIPLE ? value * M_PI : value;
}

bool ps_has_room(ps_arithmetic *arithmetic, double bits) {
  bool room = bits <= arithmetic->max_bits && arithmetic->arena.total < MAX_ARENA_BYTES;
  arithmetic->outgrown |= !room;
  return room;
}

static ps_number exact_as(ps_arithmetic *arithmetic, ps_number_kind kind, ps_rational exact) {
  ps_number a = {.kind = ps_rational_sign(exact) == 0 ? PS_RATIONAL : kind, .exact = exact};
  if (exact.fraction == NULL || ps_has_room(arithmetic, ps_rational_bits(exact))) return a;
  return inexact(ps_number_range(a), ps_number_residue(a));
}

ps_number ps_number_of(ps_arithmetic *arithmetic, ps_rational a) {
  return exact_as(arithmetic, PS_RATIONAL, a);
}

int ps_number_signs(ps_number a) {
  if (a.kind != PS_INEXACT) return 1 << (ps_rational_sign(a.exact) + 1);
  bool zero = ps_holds(a.range, 0) && (a.residue == 0 || a.residue == PS_NO_RESIDUE);
  return (a.range.lo < 0 ? PS_NEGATIVE : 0) | (zero ? PS_ZERO : 0) |
         (a.range.hi > 0 ? PS_POSITIVE : 0);
}

static ps_number approximate(ps_interval range, uint64_t (*combine)(uint64_t, uint64_t),
                             ps_number a, ps_number b) {
  uint64_t left = ps_number_residue(a), right = ps_number_residue(b);
  bool known = left != PS_NO_RESIDUE && right != PS_NO_RESIDUE;
  return inexact(range, known ? combine(left, right) : PS_NO_RESIDUE);
}

static ps_rational with_sign(ps_arena *arena, ps_rational a, int sign) {
  return ps_rational_sign(a) == sign ? a : ps_rational_negated(arena, a);
}

static bool has_rational_square(ps_number a) { return a.kind == PS_RATIONAL || a.kind == PS_SURD; }

// a |a|, which is how a surd is stored.
static ps_rational signed_square(ps_arena *arena, ps_number a) {
  if (a.kind == PS_SURD) return a.exact;
  return ps_rational_product(arena, a.exact, with_sign(arena, a.exact, 1));
}

static ps_number signed_root(ps_arithmetic *arithmetic, ps_rational square) {
  ps_arena *arena = &arithmetic->arena;
  ps_rational root;
  if (!ps_rational_root(arena, with_sign(arena, square, 1), 2, &root))
    return exact_as(arithmetic, PS_SURD, square);
  return ps_exactly(with_sign(arena, root, ps_rational_sign(square)));
}

bool ps_number_floor(ps_arithmetic *arithmetic, ps_number a, ps_rational *floor_of_a) {
  ps_arena *arena = &arithmetic->arena;
  if (a.kind == PS_RATIONAL) {
    *floor_of_a = ps_rational_floor(arena, a.exact);
  } else if (a.kind == PS_SURD) {
    ps_big root = ps_big_root(arena, ps_rational_floor(arena, with_sign(arena, a.exact, 1)), 2);
    *floor_of_a =
        ps_rational_sign(a.exact) > 0 ? root : ps_big_subtract(arena, ps_integer(-1), root);
  } else {
    ps_interval range = ps_number_range(a);
    if (floor(range.lo) != floor(range.hi)) return false;
    *floor_of_a = ps_rational_from_double(arena, floor(range.lo));
  }
  return true;
}

ps_number ps_number_negated(ps_arithmetic *arithmetic, ps_number a) {
  if (a.kind == PS_INEXACT)
    return inexact(ps_negated(a.range),
                   a.residue == PS_NO_RESIDUE ? a.residue : ps_residue_negated(a.residue));
  a.exact = ps_rational_negated(&arithmetic->arena, a.exact);
  return a;
}

// For opposite signs, a + b = (a |a| + b |b|) / (|a| + |b|), where the part that cancels is exact.
static ps_interval cancelling_sum(ps_arena *arena, ps_number a, ps_number b) {
  ps_rational squares = ps_rational_sum(arena, signed_square(arena, a), signed_square(arena, b));
  ps_interval x = ps_number_range(a), y = ps_number_range(b);
  ps_interval sizes = ps_sum(ps_absolute(x), ps_absolute(y));
  return ps_meet(ps_sum(x, y), ps_product(ps_rational_range(squares), ps_reciprocal(sizes)));
}

ps_number ps_number_sum(ps_arithmetic *arithmetic, ps_number a, ps_number b) {
  if (a.kind == b.kind && a.kind <= PS_PI_MULTIPLE)
    return exact_as(arithmetic, a.kind, ps_rational_sum(&arithmetic->arena, a.exact, b.exact));
  if (ps_number_is(a, 0)) return b;
  if (ps_number_is(b, 0)) return a;
  if (a.kind == PS_SURD && b.kind == PS_SURD) { // like surds: sqrt 8 + sqrt 2 = (2 + 1) sqrt 2
    ps_number ratio = ps_number_quotient(arithmetic, a, b);
    if (ratio.kind == PS_RATIONAL)
      return ps_number_product(arithmetic, b,
                               ps_number_sum(arithmetic, ratio, ps_exactly(ps_integer(1))));
  }
  if (has_rational_square(a) && has_rational_square(b) && ps_number_signs(a) != ps_number_signs(b))
    return ps_somewhere_in(cancelling_sum(&arithmetic->arena, a, b));
  return approximate(ps_sum(ps_number_range(a), ps_number_range(b)), ps_residue_sum, a, b);
}

ps_number ps_number_difference(ps_arithmetic *arithmetic, ps_number a, ps_number b) {
  return ps_number_sum(arithmetic, a, ps_number_negated(arithmetic, b));
}

ps_number ps_number_product(ps_arithmetic *arithmetic, ps_number a, ps_number b) {
  ps_arena *arena = &arithmetic->arena;
  if (a.kind > b.kind) return ps_number_product(arithmetic, b, a);
  if (a.kind == PS_RATIONAL && b.kind <= PS_PI_MULTIPLE)
    return exact_as(arithmetic, b.kind, ps_rational_product(arena, a.exact, b.exact));
  if (ps_number_is(a, 0)) return a;
  if (has_rational_square(a) && has_rational_square(b))
    return signed_root(
        arithmetic, ps_rational_product(arena, signed_square(arena, a), signed_square(arena, b)));
  return approximate(ps_product(ps_number_range(a), ps_number_range(b)), ps_residue_product, a, b);
}

ps_number ps_number_quotient(ps_arithmetic *arithmetic, ps_number a, ps_number b) {
  ps_arena *arena = &arithmetic->arena;
  if (ps_number_is(b, 0)) return undefined;
  if (a.kind <= PS_PI_MULTIPLE && (b.kind == PS_RATIONAL || b.kind == a.kind))
    return exact_as(arithmetic, a.kind == b.kind ? PS_RATIONAL : a.kind,
                    ps_rational_quotient(arena, a.exact, b.exact));
  if (has_rational_square(a) && has_rational_square(b))
    return signed_root(
        arithmetic, ps_rational_quotient(arena, signed_square(arena, a), signed_square(arena, b)));
  ps_interval range = ps_quotient(ps_number_range(a), ps_number_range(b), &arithmetic->trouble);
  if (ps_number_is(a, 0) && !ps_is_empty(range)) return a;
  return approximate(range, ps_residue_quotient, a, b);
}

// For n >= 1, when the power is too long to hold. Residues repeat as Fermat's little theorem says.
static ps_number long_power(ps_number a, ps_big n) {
  ps_interval base = ps_number_range(a), range;
  if (ps_big_is_small(n) && n.small <= INT32_MAX) {
    range = ps_whole_power(base, (int)n.small);
  } else {
    range = ps_power(ps_absolute(base), ps_rational_range(n), &(ps_trouble){PS_SMOOTH});
    if (base.lo < 0 && ps_big_residue(n, 2) == 1)
      range = ps_hull(ps_negated(range), base.hi > 0 ? range : PS_EMPTY);
  }
  uint64_t residue = ps_number_residue(a), turns = ps_big_residue(n, PS_MODULUS - 1);
  return inexact(
      range, residue == PS_NO_RESIDUE || residue == 0 ? residue : ps_residue_power(residue, turns));
}

static ps_number whole_power(ps_arithmetic *arithmetic, ps_number a, uint64_t n) {
  if (n <= 1) return n == 1 ? a : ps_exactly(ps_integer(1));
  if (a.kind == PS_SURD) {
    ps_number square = ps_exactly(with_sign(&arithmetic->arena, a.exact, 1));
    ps_number even = whole_power(arithmetic, square, n / 2);
    return n % 2 == 1 ? ps_number_product(arithmetic, even, a) : even;
  }
  // The result has more than n (bits - 1) bits, and less than twice that.
  if (a.kind == PS_RATIONAL && ps_has_room(arithmetic, (double)n * (ps_rational_bits(a.exact) - 1)))
    return exact_as(arithmetic, PS_RATIONAL, ps_rational_power(&arithmetic->arena, a.exact, n));
  return long_power(a, ps_big_from_wide(&arithmetic->arena, n));
}

ps_number ps_number_square_root(ps_arithmetic *arithmetic, ps_number a) {
  if (a.kind != PS_RATIONAL)
    return ps_somewhere_in(ps_square_root(ps_number_range(a), &arithmetic->trouble));
  return ps_rational_sign(a.exact) < 0 ? undefined : signed_root(arithmetic, a.exact);
}

// The n-th root, for n >= 2, if it can be held exactly.
static bool exact_root(ps_arithmetic *arithmetic, ps_number *a, ps_int128 n) {
  ps_rational root;
  if (a->kind != PS_RATIONAL || ps_rational_sign(a->exact) < 0 || n > INT32_MAX) return false;
  if (!ps_rational_root(&arithmetic->arena, a->exact, (int)(n % 2 == 0 ? n / 2 : n), &root))
    return false;
  *a = n % 2 == 0 ? signed_root(arithmetic, root) : ps_exactly(root);
  return true;
}

ps_number ps_number_power(ps_arithmetic *arithmetic, ps_number a, ps_number b) {
  if (ps_number_is(a, 1) || (ps_number_is(a, 0) && ps_number_range(b).lo > 0)) return a;
  if (ps_number_is_whole(b) && !ps_big_is_small(b.exact)) {
    if (ps_number_is(a, -1)) return ps_exactly(ps_integer(ps_big_residue(b.exact, 2) ? -1 : 1));
    if (ps_number_is(a, 0)) return undefined;
    ps_number power = long_power(a, ps_big_abs(&arithmetic->arena, b.exact));
    return ps_rational_sign(b.exact) > 0
               ? power
               : ps_number_quotient(arithmetic, ps_exactly(ps_integer(1)), power);
  }
  ps_int128 top, bottom;
  if (b.kind == PS_RATIONAL && ps_rational_parts(b.exact, &top, &bottom) && top >= INT64_MIN &&
      top <= INT64_MAX && (bottom == 1 || exact_root(arithmetic, &a, bottom))) {
    ps_number power = whole_power(arithmetic, a, (uint64_t)(top < 0 ? -top : top));
    return top < 0 ? ps_number_quotient(arithmetic, ps_exactly(ps_integer(1)), power) : power;
  }
  return ps_somewhere_in(ps_power(ps_number_range(a), ps_number_range(b), &arithmetic->trouble));
}
