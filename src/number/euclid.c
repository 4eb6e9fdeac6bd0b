#include "number/euclid.h"

#include "number/limbs.h"
#include "number/modular.h"

// A natural that is changed in place.
typedef struct {
  uint64_t *limbs;
  int size;
} variable;

typedef struct {
  variable a, b, quotient;
} pair;

static ps_natural value_of(variable v) { return (ps_natural){v.limbs, v.size}; }

static variable new_variable(ps_arena *arena, ps_natural value, int room) {
  return (variable){ps_natural_copy(arena, value, room), value.size};
}

static int room_for(ps_natural a, ps_natural b) { return (a.size > b.size ? a.size : b.size) + 2; }

static bool open_pair(ps_arena *arena, ps_natural a, ps_natural b, pair *p) {
  int room = room_for(a, b);
  *p = (pair){new_variable(arena, a, room), new_variable(arena, b, room),
              new_variable(arena, a, room)};
  return p->a.limbs != NULL && p->b.limbs != NULL && p->quotient.limbs != NULL;
}

// (a, b) becomes (b, a mod b), for b > 0.
static void step(pair *p) {
  variable a = p->a, b = p->b;
  p->quotient.size = 0;
  if (a.size >= b.size) {
    ps_limbs_divide(p->quotient.limbs, a.limbs, a.size, b.limbs, b.size);
    p->quotient.size = ps_limbs_trimmed(p->quotient.limbs, a.size - b.size + 1);
    a.size = ps_limbs_trimmed(a.limbs, b.size);
  }
  p->a = b, p->b = a;
}

// Divides a nonzero variable by 2 as often as it can, and says how often.
static int make_odd(variable *v) {
  int twos = ps_natural_twos(value_of(*v)), size = v->size - twos / 64;
  ps_limbs_shift_down(v->limbs, v->limbs + twos / 64, size, twos % 64);
  v->size = ps_limbs_trimmed(v->limbs, size);
  return twos;
}

ps_natural ps_natural_gcd(ps_arena *arena, ps_natural a, ps_natural b) {
  if (a.size < b.size) return ps_natural_gcd(arena, b, a);
  if (b.size == 0) return a;
  if (b.size == 1)
    return ps_natural_from(arena, ps_word_gcd(ps_natural_modulo(a, b.limbs[0]), b.limbs[0]));
  pair p;
  if (!open_pair(arena, a, b, &p)) return ps_natural_from(arena, 1);
  int a_twos = make_odd(&p.a), b_twos = make_odd(&p.b), twos = a_twos < b_twos ? a_twos : b_twos;
  if (ps_natural_compare(value_of(p.a), value_of(p.b)) < 0) p = (pair){p.b, p.a, p.quotient};
  p.quotient.size = ps_limbs_gcd(p.quotient.limbs, p.a.limbs, p.a.size, p.b.limbs, p.b.size);
  if (p.quotient.size > 0) return ps_natural_shift(arena, value_of(p.quotient), twos);
  while (p.b.size > 0) step(&p);
  return ps_natural_shift(arena, value_of(p.a), twos);
}

// The cofactors alternate in sign, so their sizes add.
ps_natural ps_natural_cofactor(ps_arena *arena, ps_natural a, ps_natural b, ps_natural *x,
                               bool *negative) {
  int room = room_for(a, b);
  *x = ps_natural_from(arena, 1);
  *negative = false;
  variable cofactor = new_variable(arena, *x, room);
  variable next = new_variable(arena, ps_natural_from(arena, 0), room);
  uint64_t *product = ps_natural_copy(arena, *x, room);
  pair p;
  if (!open_pair(arena, a, b, &p) || arena->failed) return *x;
  for (; p.b.size > 0; *negative = !*negative) {
    step(&p);
    variable sum = cofactor;
    if (next.size > 0 && p.quotient.size > 0) {
      int size = next.size + p.quotient.size;
      ps_limbs_multiply(product, next.limbs, next.size, p.quotient.limbs, p.quotient.size);
      sum.limbs[size] = ps_limbs_add(sum.limbs, product, size, sum.limbs, sum.size);
      sum.size = ps_limbs_trimmed(sum.limbs, size + 1);
    }
    cofactor = next, next = sum;
  }
  *x = value_of(cofactor);
  return value_of(p.a);
}

int ps_natural_jacobi(ps_arena *arena, ps_natural a, ps_natural odd) {
  pair p;
  if (!open_pair(arena, odd, a, &p)) return 0;
  int sign = 1;
  while (p.b.size > 0) {
    int twos = make_odd(&p.b);
    sign *= ps_reciprocity_sign(p.b.limbs[0], p.a.limbs[0], twos);
    step(&p);
  }
  return ps_natural_bits(value_of(p.a)) == 1 ? sign : 0;
}
