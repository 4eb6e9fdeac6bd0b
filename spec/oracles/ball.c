// Sets ball arithmetic beside MPFR at a far higher precision, on seeded operands.
// Link: -lmpfr -lgmp
#include <gmp.h>
#include <lauxlib.h>
#include <mpfr.h>
#include <string.h>

#include "base/random.h"
#include "expr/precise_call.h"

enum { TRUE_BITS = 6000 };

typedef int unary(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
typedef int binary(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t);

static const struct {
  const char *name;
  unary *truth;
} functions[] = {{"abs", mpfr_abs},   {"sqrt", mpfr_sqrt},        {"exp", mpfr_exp},
                 {"log", mpfr_log},   {"sin", mpfr_sin},          {"cos", mpfr_cos},
                 {"tan", mpfr_tan},   {"asin", mpfr_asin},        {"acos", mpfr_acos},
                 {"atan", mpfr_atan}, {"sinh", mpfr_sinh},        {"cosh", mpfr_cosh},
                 {"tanh", mpfr_tanh}, {"floor", mpfr_rint_floor}, {"ceil", mpfr_rint_ceil}};

static const struct {
  const char *name;
  binary *truth;
  ps_ball (*ours)(ps_precision *, ps_ball, ps_ball);
} operators[] = {{"+", mpfr_add, ps_ball_sum},     {"-", mpfr_sub, ps_ball_difference},
                 {"*", mpfr_mul, ps_ball_product}, {"/", mpfr_div, ps_ball_quotient},
                 {"^", mpfr_pow, ps_ball_power},   {"min", mpfr_min, NULL},
                 {"max", mpfr_max, NULL}};

typedef struct {
  uint64_t random;
  ps_precision p;
  mpfr_t x[2], y, other, scratch;
  int known, sharp, wrong;
} trial;

static int below(trial *t, int n) { return (int)(ps_random_bits(&t->random) % (uint64_t)n); }

static void set_middle(mpfr_t x, ps_ball a) {
  mpz_t z;
  mpfr_set_z_2exp(x, mpz_roinit_n(z, a.digits.limbs, a.negative ? -a.digits.size : a.digits.size),
                  a.exponent, MPFR_RNDN);
}

// A ball, and in x some point of it. Many lie close to an integer or to a multiple of pi/2.
static ps_ball draw(trial *t, mpfr_t x, bool is_point) {
  ps_precision *p = &t->p;
  ps_ball a = ps_ball_double(p, ldexp(ps_random_component(&t->random),
                                      below(t, 3) ? below(t, 12) - 6 : below(t, 400) - 200));
  ps_ball whole = ps_ball_integer(p, below(t, 9) - 4);
  int kind = below(t, 6);
  if (kind == 0) a = whole;
  if (kind == 1) whole = ps_ball_product(p, whole, ps_ball_shifted(ps_ball_pi(p), -1));
  if (kind == 1 || kind == 2) a = ps_ball_sum(p, whole, ps_ball_shifted(a, -below(t, 100)));
  a = ps_ball_middle(a);
  if (!is_point)
    a.radius =
        ldexpl(1, (below(t, 2) ? ps_ball_order(a) : 0) + 1 - below(t, below(t, 2) ? 8 : 200));
  set_middle(x, a);
  mpfr_set_ld(t->scratch,
              a.radius * (below(t, 2) ? 2 * below(t, 2) - 1 : 2 * ps_random(&t->random) - 1),
              MPFR_RNDN);
  mpfr_add(x, x, t->scratch, MPFR_RNDN);
  return a;
}

// Must hold `truth`, which is good to `slack`, as must its range in doubles.
static void judge(trial *t, ps_ball a, mpfr_t truth, long double slack) {
  if (!ps_ball_is_known(a)) return;
  ps_interval range = ps_ball_range(a);
  set_middle(t->scratch, a);
  mpfr_sub(t->scratch, t->scratch, truth, MPFR_RNDN);
  mpfr_abs(t->scratch, t->scratch, MPFR_RNDN);
  t->wrong += !mpfr_number_p(truth) || mpfr_cmp_ld(t->scratch, a.radius + slack) > 0 ||
              (slack == 0 && (mpfr_cmp_d(truth, range.lo) < 0 || mpfr_cmp_d(truth, range.hi) > 0));
}

static void count(trial *t, ps_ball y, bool is_point) {
  t->known += is_point && ps_ball_is_known(y);
  t->sharp +=
      is_point && ps_ball_is_known(y) && y.radius <= ldexpl(ps_ball_above(y), 24 - t->p.bits);
}

static void try_function(trial *t, const char *name, unary *truth) {
  bool is_point = below(t, 2);
  ps_ball_call call = {&t->p, NULL, ps_function_named(name), {draw(t, t->x[0], is_point)}};
  ps_ball y = ps_ball_call_value(&call);
  count(t, y, is_point);
  if (!ps_ball_is_known(y)) return;
  truth(t->y, t->x[0], MPFR_RNDN);
  judge(t, y, t->y, 0);

  set_middle(t->x[1], call.x[0]); // the secant to the middle is one of the slopes
  if (mpfr_equal_p(t->x[0], t->x[1])) return;
  truth(t->other, t->x[1], MPFR_RNDN);
  mpfr_sub(t->y, t->y, t->other, MPFR_RNDN);
  mpfr_sub(t->other, t->x[0], t->x[1], MPFR_RNDN);
  mpfr_div(t->y, t->y, t->other, MPFR_RNDN);
  judge(t, ps_ball_call_slopes(&call, y, 0), t->y, 0x1p-4000L);
}

static void try_operator(trial *t, size_t i) {
  bool is_point = below(t, 2);
  ps_ball a = draw(t, t->x[0], is_point), b = draw(t, t->x[1], is_point || below(t, 2));
  ps_ball y = operators[i].ours != NULL
                  ? operators[i].ours(&t->p, a, b)
                  : ps_ball_call_value(
                        &(ps_ball_call){&t->p, NULL, ps_function_named(operators[i].name), {a, b}});
  count(t, y, is_point);
  if (ps_ball_is_known(y)) operators[i].truth(t->y, t->x[0], t->x[1], MPFR_RNDN);
  judge(t, y, t->y, 0);
}

// (name, seed, count) gives how many balls were wrong; and of those at points, how many were known,
// and how many nearly as sharp as asked.
static int compare(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  trial t = {.random = (uint64_t)luaL_checkinteger(L, 2)};
  lua_Integer rounds = luaL_checkinteger(L, 3);
  mpfr_inits2(TRUE_BITS, t.x[0], t.x[1], t.y, t.other, t.scratch, NULL);
  while (rounds-- > 0) {
    t.p.bits = 64 + below(&t, below(&t, 4) ? 200 : 1500);
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++)
      if (strcmp(name, functions[i].name) == 0) try_function(&t, name, functions[i].truth);
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
      if (strcmp(name, operators[i].name) == 0) try_operator(&t, i);
    ps_arena_empty(&t.p.arena);
  }
  mpfr_clears(t.x[0], t.x[1], t.y, t.other, t.scratch, NULL);
  ps_precision_free(&t.p);
  lua_pushinteger(L, t.wrong);
  lua_pushinteger(L, t.known);
  lua_pushinteger(L, t.sharp);
  return 3;
}

int luaopen_oracles_ball(lua_State *L);
int luaopen_oracles_ball(lua_State *L) {
  lua_pushcfunction(L, compare);
  return 1;
}
