// The functions of the language, from their definitions, in GMP and MPFR; and the product's
// enclosures, to set beside them.
// Link: -lmpfr -lgmp
#include <gmp.h>
#include <lauxlib.h>
#include <mpfr.h>
#include <string.h>

#include "expr/call.h"

enum { MOST_BITS = 400000, MOST_FACTORED = 40, MOST_COUNTED = 20000, PRECISION = 320 };

typedef enum { UNDEFINED, DEFINED, TOO_HARD } outcome;

#define IS(word) (strcmp(name, word) == 0)

static bool is_prime(const mpz_t n) { return mpz_sgn(n) > 0 && mpz_probab_prime_p(n, 25) > 0; }

static void floor_of(mpq_t y, const mpq_t x) {
  mpz_fdiv_q(mpq_numref(y), mpq_numref(x), mpq_denref(x));
  mpz_set_ui(mpq_denref(y), 1);
}

static outcome gives(mpz_t y, long value) { return mpz_set_si(y, value), DEFINED; }

static outcome by_divisors(const char *name, mpz_t y, const mpz_t big, const mpz_t k) {
  if (mpz_sgn(big) <= 0 || mpz_sgn(k) < 0) return IS("is_prime_power") ? gives(y, 0) : UNDEFINED;
  if (mpz_sizeinbase(big, 2) > MOST_FACTORED || mpz_cmp_ui(k, 200) > 0) return TOO_HARD;
  long n = mpz_get_si(big), totient = n, omega = 0, moebius = 1, base = 1;
  for (long rest = n, p = 2; rest > 1; p++) {
    if (p * p > rest) p = rest;
    if (rest % p != 0) continue;
    totient = totient / p * (p - 1), omega++, moebius = rest / p % p == 0 ? 0 : -moebius, base = p;
    while (rest % p == 0) rest /= p;
  }
  if (IS("totient") || IS("omega")) return gives(y, IS("omega") ? omega : totient);
  if (IS("moebius") || IS("is_prime_power")) return gives(y, IS("moebius") ? moebius : omega == 1);
  if (IS("prime_base")) return gives(y, omega == 1 ? base : 1);
  mpz_t power;
  mpz_init(power);
  for (long d = 1; d * d <= n; d++)
    for (int twin = 0; n % d == 0 && twin <= (d * d < n); twin++)
      mpz_ui_pow_ui(power, (unsigned long)(twin ? n / d : d), mpz_get_ui(k)), mpz_add(y, y, power);
  mpz_clear(power);
  return DEFINED;
}

static outcome powmod(mpz_t y, mpz_t a, mpz_t e, const mpz_t m) {
  if (mpz_sgn(m) == 0) return UNDEFINED;
  if (mpz_cmpabs_ui(m, 1) == 0) return DEFINED;
  if (mpz_sgn(e) < 0 && !mpz_invert(a, a, m)) return UNDEFINED;
  if (mpz_sizeinbase(m, 2) > 2000) return TOO_HARD;
  mpz_abs(e, e), mpz_powm(y, a, e, m), mpz_fdiv_r(y, y, m);
  return DEFINED;
}

static outcome digit_sum(mpz_t y, mpz_t n, const mpz_t base, mpz_t digit) {
  if (mpz_cmp_si(base, 2) < 0) return UNDEFINED;
  if (mpz_sizeinbase(n, 2) > 20000) return TOO_HARD;
  for (mpz_abs(n, n); mpz_sgn(n) > 0; mpz_add(y, y, digit)) mpz_fdiv_qr(n, digit, n, base);
  return DEFINED;
}

// y starts at 0, and the arguments may be spoilt.
static outcome on_integers(const char *name, mpz_t y, mpz_t a, mpz_t b, mpz_t c) {
  if (IS("gcd")) return mpz_gcd(y, a, b), DEFINED;
  if (IS("lcm")) return mpz_lcm(y, a, b), DEFINED;
  if (IS("kronecker")) return gives(y, mpz_kronecker(a, b));
  if (IS("powmod")) return powmod(y, a, b, c);
  if (IS("digit_sum")) return digit_sum(y, a, b, c);
  if (IS("is_integer")) return gives(y, 1);
  if (IS("is_square")) return gives(y, mpz_perfect_square_p(a) != 0);
  if (IS("is_prime")) return mpz_sizeinbase(a, 2) > 2000 ? TOO_HARD : gives(y, is_prime(a));
  if (IS("divides")) return gives(y, mpz_divisible_p(b, a) != 0);
  if (IS("valuation"))
    return mpz_sgn(a) == 0 || mpz_cmp_si(b, 2) < 0 ? UNDEFINED
                                                   : gives(y, (long)mpz_remove(a, a, b));
  if (!IS("isqrt") && !IS("factorial") && !IS("binomial") && !IS("nth_prime"))
    return by_divisors(name, y, a, b);
  if (mpz_sgn(a) < IS("nth_prime")) return UNDEFINED;
  if (IS("isqrt")) return mpz_sqrt(y, a), DEFINED;
  if (IS("binomial")) {
    mpz_sub(c, a, b);
    if (mpz_cmp(c, b) < 0) mpz_set(b, c);
    if (mpz_cmp_si(b, 1000) > 0 || mpz_sizeinbase(a, 2) > 1100) return TOO_HARD;
    if (mpz_sgn(b) >= 0) mpz_bin_ui(y, a, mpz_get_ui(b));
    return DEFINED;
  }
  if (mpz_cmp_si(a, IS("factorial") ? MOST_COUNTED : 300) > 0) return TOO_HARD;
  if (IS("factorial")) return mpz_fac_ui(y, mpz_get_ui(a)), DEFINED;
  for (long i = mpz_get_si(a); i > 0; i--) mpz_nextprime(y, y);
  return DEFINED;
}

static outcome on_primes(const char *name, mpq_t result, mpq_t x) {
  mpz_ptr y = mpq_numref(result), n = mpq_numref(x);
  bool whole = mpz_cmp_ui(mpq_denref(x), 1) == 0;
  floor_of(x, x);
  if (mpz_sizeinbase(n, 2) > (IS("prime_pi") ? 12 : 100)) return TOO_HARD;
  if (IS("next_prime")) return mpz_nextprime(y, n), DEFINED;
  if (IS("prime_pi")) {
    for (; mpz_sgn(n) > 0; mpz_sub_ui(n, n, 1)) mpz_add_ui(y, y, is_prime(n));
    return DEFINED;
  }
  for (mpz_sub_ui(y, n, whole); mpz_sgn(y) > 0 && !is_prime(y);) mpz_sub_ui(y, y, 1);
  return mpz_sgn(y) > 0 ? DEFINED : UNDEFINED;
}

static outcome power(mpq_t y, mpq_t a, const mpq_t b) {
  if (mpz_cmp_ui(mpq_denref(b), 1) != 0) return TOO_HARD;
  double bits = (double)(mpz_sizeinbase(mpq_numref(a), 2) + mpz_sizeinbase(mpq_denref(a), 2));
  if (fabs(mpq_get_d(b)) * bits > MOST_BITS) return TOO_HARD;
  if (mpq_sgn(b) < 0 && mpq_sgn(a) == 0) return UNDEFINED;
  if (mpq_sgn(b) < 0) mpq_inv(a, a);
  mpz_pow_ui(mpq_numref(y), mpq_numref(a), mpz_get_ui(mpq_numref(b)));
  mpz_pow_ui(mpq_denref(y), mpq_denref(a), mpz_get_ui(mpq_numref(b)));
  return DEFINED;
}

static outcome on_fractions(const char *name, mpq_t y, mpq_t x[3]) {
  mpz_ptr top = mpq_numref(y);
  int order = mpq_cmp(x[0], x[1]);
  if (IS("+")) return mpq_add(y, x[0], x[1]), DEFINED;
  if (IS("-")) return mpq_sub(y, x[0], x[1]), DEFINED;
  if (IS("*")) return mpq_mul(y, x[0], x[1]), DEFINED;
  if (IS("^")) return power(y, x[0], x[1]);
  if (IS("abs")) return mpq_abs(y, x[0]), DEFINED;
  if (IS("sign")) return gives(top, mpq_sgn(x[0]));
  if (IS("floor")) return floor_of(y, x[0]), DEFINED;
  if (IS("ceil")) return mpz_cdiv_q(top, mpq_numref(x[0]), mpq_denref(x[0])), DEFINED;
  if (IS("min") || IS("max")) return mpq_set(y, x[(order > 0) == IS("min")]), DEFINED;
  if (IS("equal") || IS("unequal")) return gives(top, (order == 0) == IS("equal"));
  if (IS("less") || IS("less_or_equal")) return gives(top, IS("less") ? order < 0 : order <= 0);
  if (IS("next_prime") || IS("prev_prime") || IS("prime_pi")) return on_primes(name, y, x[0]);
  if (IS("/") || IS("floor_divide") || IS("mod")) {
    if (mpq_sgn(x[1]) == 0) return UNDEFINED;
    mpq_div(y, x[0], x[1]);
    if (!IS("/")) floor_of(y, y);
    if (IS("mod")) mpq_mul(y, y, x[1]), mpq_sub(y, x[0], y);
    return DEFINED;
  }
  for (int k = 0; k < 3; k++)
    if (mpz_cmp_ui(mpq_denref(x[k]), 1) != 0)
      return IS("divides") || strncmp(name, "is_", 3) == 0 ? DEFINED : UNDEFINED;
  return on_integers(name, top, mpq_numref(x[0]), mpq_numref(x[1]), mpq_numref(x[2]));
}

static void read_fraction(lua_State *L, int index, mpq_t x) {
  mpq_init(x);
  if (lua_type(L, index) == LUA_TSTRING)
    mpq_set_str(x, lua_tostring(L, index), 10), mpq_canonicalize(x);
  if (lua_type(L, index) == LUA_TNUMBER) mpq_set_d(x, lua_tonumber(L, index));
  if (lua_isinteger(L, index)) mpq_set_si(x, lua_tointeger(L, index), 1);
}

// exact(name, ...) takes numbers or text such as "-7/2", and gives a Lua integer if it can, or else
// such text; nil where the value is undefined, and false where it is too hard to find.
static int exact(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  mpq_t x[3], y;
  for (int k = 0; k < 3; k++) read_fraction(L, k + 2, x[k]);
  mpq_init(y);
  outcome found = on_fractions(name, y, x);
  if (found != DEFINED) {
    found == UNDEFINED ? lua_pushnil(L) : lua_pushboolean(L, false);
  } else if (mpz_cmp_ui(mpq_denref(y), 1) == 0 && mpz_fits_slong_p(mpq_numref(y))) {
    lua_pushinteger(L, mpz_get_si(mpq_numref(y)));
  } else {
    size_t room = mpz_sizeinbase(mpq_numref(y), 10) + mpz_sizeinbase(mpq_denref(y), 10) + 3;
    lua_pushstring(L, mpq_get_str(lua_newuserdatauv(L, room, 0), 10, y));
  }
  mpq_clears(x[0], x[1], x[2], y, NULL);
  return 1;
}

// Gram's series, for x >= 1.
static void riemann_r(mpfr_t y, const mpfr_t x) {
  mpfr_t log_x, power, term;
  mpfr_inits2(PRECISION, log_x, power, term, NULL);
  mpfr_log(log_x, x, MPFR_RNDN), mpfr_set_ui(power, 1, MPFR_RNDN), mpfr_set_ui(y, 1, MPFR_RNDN);
  for (unsigned long k = 1; k < 80 + 3 * mpfr_get_ui(log_x, MPFR_RNDU); k++) {
    mpfr_mul(power, power, log_x, MPFR_RNDN), mpfr_div_ui(power, power, k, MPFR_RNDN);
    mpfr_zeta_ui(term, k + 1, MPFR_RNDN), mpfr_mul_ui(term, term, k, MPFR_RNDN);
    mpfr_div(term, power, term, MPFR_RNDN), mpfr_add(y, y, term, MPFR_RNDN);
  }
  mpfr_clears(log_x, power, term, NULL);
}

// From each knot, a distance t <= 1/2 along x is t + 2 (gap - 1) t^2 along y. Before 1 the gaps
// are 1.
static void spline(const char *name, mpfr_t y, const mpfr_t argument, mpfr_t t) {
  bool inverse = strstr(name, "inv") != NULL;
  double x = mpfr_get_d(argument, MPFR_RNDN), n = ps_min(floor(x) - inverse, 0), prime = n + 1,
         next = n + 2;
  mpz_t big;
  for (mpz_init_set_ui(big, 2); (inverse ? next : n + 1) <= x; n++)
    mpz_nextprime(big, big), prime = next, next = mpz_get_d(big);
  mpz_clear(big);
  double bend = 2 * (next - prime - 1),
         side = x <= (inverse ? (prime + next) / 2 : n + 0.5) ? 1 : -1;
  if (side < 0) n++, prime = next;
  mpfr_sub_d(t, argument, inverse ? prime : n, MPFR_RNDN), mpfr_abs(t, t, MPFR_RNDN);
  mpfr_mul_d(y, t, (inverse ? 4 : 2) * bend, MPFR_RNDN), mpfr_add_ui(y, y, 1, MPFR_RNDN);
  if (inverse) mpfr_sqrt(y, y, MPFR_RNDN); // y is now the slope
  if (IS("dpinv")) mpfr_ui_div(y, 1, y, MPFR_RNDN);
  if (name[0] == 'd') return;
  mpfr_add_ui(y, y, 1, MPFR_RNDN), mpfr_div_ui(y, y, 2, MPFR_RNDN); // and now the mean slope
  (inverse ? mpfr_div : mpfr_mul)(y, t, y, MPFR_RNDN);
  mpfr_mul_d(y, y, side, MPFR_RNDN), mpfr_add_d(y, y, inverse ? n : prime, MPFR_RNDN);
}

static void real_value(const char *name, mpfr_t y, const mpfr_t x, mpfr_t other) {
  static const struct {
    const char *name;
    int (*f)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);
  } plain[] = {{"sqrt", mpfr_sqrt},  {"exp", mpfr_exp},   {"log", mpfr_log},   {"sin", mpfr_sin},
               {"cos", mpfr_cos},    {"tan", mpfr_tan},   {"asin", mpfr_asin}, {"acos", mpfr_acos},
               {"atan", mpfr_atan},  {"sinh", mpfr_sinh}, {"cosh", mpfr_cosh}, {"tanh", mpfr_tanh},
               {"sinpi", mpfr_sinpi}};
  for (size_t i = 0; i < sizeof plain / sizeof *plain; i++)
    if (IS(plain[i].name)) plain[i].f(y, x, MPFR_RNDN);
  if (IS("^")) mpfr_pow(y, x, other, MPFR_RNDN);
  if (IS("R")) riemann_r(y, x);
  if (IS("p") || IS("dp") || IS("pinv") || IS("dpinv")) spline(name, y, x, other);
  if (IS("li") || IS("Li")) mpfr_log(y, x, MPFR_RNDN), mpfr_eint(y, y, MPFR_RNDN);
  if (IS("Li"))
    mpfr_const_log2(other, MPFR_RNDN), mpfr_eint(other, other, MPFR_RNDN),
        mpfr_sub(y, y, other, MPFR_RNDN);
}

// bracket(name, x [, y]) gives the doubles just below and above a real function's value, or nothing
// where it is undefined. For the name "", x is an exact value.
static int bracket(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  mpq_t exactly;
  read_fraction(L, 2, exactly);
  mpfr_t x, y, other;
  int order; // cos x must differ from 1, however small x is
  frexp(lua_tonumber(L, 2), &order);
  mpfr_inits2(PRECISION + (order < 0 && !IS("li") && !IS("Li") ? -2 * order : 0), x, y, other,
              NULL);
  mpfr_set_q(x, exactly, MPFR_RNDD), mpfr_set_d(other, lua_tonumber(L, 3), MPFR_RNDN);
  mpfr_clear_flags();
  real_value(name, y, x, other);
  bool defined = IS("") || (!mpfr_nan_p(y) && !(mpfr_inf_p(y) && mpfr_divby0_p()));
  if (IS("")) mpfr_set_q(y, exactly, MPFR_RNDU);
  double lo = ps_min(mpfr_get_d(IS("") ? x : y, MPFR_RNDD), DBL_MAX),
         hi = ps_max(mpfr_get_d(y, MPFR_RNDU), -DBL_MAX);
  if (mpfr_underflow_p() && lo == hi) *(signbit(lo) ? &lo : &hi) = copysign(DBL_TRUE_MIN, lo);
  if (IS("tanh") && lo == hi && fabs(lo) == 1) *(lo > 0 ? &lo : &hi) = nextafter(lo, 0);
  mpfr_clears(x, y, other, NULL), mpq_clear(exactly), mpfr_free_cache();
  lua_pushnumber(L, lo), lua_pushnumber(L, hi);
  return defined ? 2 : 0;
}

static void push_interval(lua_State *L, ps_interval x) {
  lua_createtable(L, 2, 0);
  lua_pushnumber(L, x.lo), lua_rawseti(L, -2, 1);
  lua_pushnumber(L, x.hi), lua_rawseti(L, -2, 2);
}

static ps_interval read_interval(lua_State *L, int index, bool *whole) {
  lua_geti(L, index, 1), lua_geti(L, index, 2), lua_getfield(L, index, "whole");
  ps_interval x = {lua_tonumber(L, -3), lua_tonumber(L, -2)};
  *whole = lua_toboolean(L, -1);
  lua_pop(L, 3);
  return x;
}

// enclose(name, y, x1, ...) takes intervals {lo, hi, whole = }, and gives the product's range and
// trouble; and for each argument its preimage of y, and its slopes.
static int enclose(lua_State *L) {
  const char *name = luaL_checkstring(L, 1);
  int count = lua_gettop(L) - 2;
  ps_interval x[3] = {{0, 0}};
  bool whole[3];
  ps_interval y = read_interval(L, 2, whole);
  for (int k = 0; k < count; k++) x[k] = read_interval(L, k + 3, &whole[k]);
  ps_trouble trouble = PS_SMOOTH;
  ps_node node = {PS_CALL, 0, count > 1 ? 1 : -1, count > 2 ? 2 : -1, ps_function_named(name)};
  ps_cursor cursor;
  ps_cursor_open(&cursor, *(ps_primes **)lua_touserdata(L, lua_upvalueindex(1)), NULL);
  ps_interval range =
      IS("^") ? ps_power(x[0], x[1], &trouble) : ps_call_range(&cursor, node, x, whole, &trouble);
  push_interval(L, range), lua_pushinteger(L, trouble), lua_newtable(L), lua_newtable(L);
  y = ps_meet(y, range);
  for (int k = 0; !IS("^") && !ps_is_empty(y) && k < count; k++) {
    push_interval(L, ps_call_preimage(&cursor, node, x, whole, y, k)), lua_rawseti(L, -3, k + 1);
    if (trouble == PS_SMOOTH)
      push_interval(L, ps_call_slopes(&cursor, node, x, range, k)), lua_rawseti(L, -2, k + 1);
  }
  ps_cursor_close(&cursor);
  return 4;
}

// records() lists {name, arity, is_discrete} for each function that has a node.
static int records(lua_State *L) {
  lua_newtable(L);
  for (int i = 0; i < PS_FUNCTION_COUNT; i++) {
    const ps_function *function = ps_function_at(i);
    if (function->definition != NULL || i == PS_FN_distinct) continue;
    lua_createtable(L, 3, 0);
    lua_pushstring(L, function->name), lua_rawseti(L, -2, 1);
    lua_pushinteger(L, ps_arity(function)), lua_rawseti(L, -2, 2);
    lua_pushboolean(L, function->word != NULL), lua_rawseti(L, -2, 3);
    lua_rawseti(L, -2, luaL_len(L, -2) + 1);
  }
  return 1;
}

static int free_primes(lua_State *L) {
  return ps_primes_free(*(ps_primes **)lua_touserdata(L, 1)), 0;
}

int luaopen_oracles_language(lua_State *L);
int luaopen_oracles_language(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"exact", exact}, {"bracket", bracket}, {"enclose", enclose}, {"records", records}, {0}};
  luaL_newlibtable(L, functions);
  *(ps_primes **)lua_newuserdatauv(L, sizeof(ps_primes *), 0) = ps_primes_new();
  lua_newtable(L), lua_pushcfunction(L, free_primes), lua_setfield(L, -2, "__gc"),
      lua_setmetatable(L, -2);
  luaL_setfuncs(L, functions, 1);
  return 1;
}
