#include "lua/functions/integers.h"

#include <math.h>

#include "lua/arguments.h"
#include "lua/functions/discrete_function.h"
#include "lua/state.h"
#include "number/factor.h"
#include "primes/sink.h"
#include "spline/cubic.h"

// A longer list would take gigabytes, and a longer check many minutes.
enum { MOST_LISTED = 100000000, MOST_CHECKED = 1000000000 };

static ps_cursor *borrow(lua_State *L, ps_lua_loan *loan) {
  return ps_lua_borrow(L, lua_touserdata(L, lua_upvalueindex(1)), loan);
}

// Lists and unknowns go the general way. A single number is quicker here.
static bool is_single(lua_State *L) { return !lua_istable(L, 1) && !lua_isuserdata(L, 1); }

static int nth_prime(lua_State *L) {
  if (!is_single(L)) return ps_lua_call_discrete(L, &ps_function_nth_prime);
  if (lua_tonumber(L, 1) > (double)PS_INDEX_LIMIT)
    ps_lua_refuse(L, 1, "nth_prime", "n",
                  lua_pushfstring(L, "at most %I, the limit where primes pass 2^53",
                                  (lua_Integer)PS_INDEX_LIMIT));
  lua_Integer n = ps_lua_check_integer(L, 1, "nth_prime", "n", 1, PS_INDEX_LIMIT);
  ps_lua_loan loan;
  lua_pushinteger(L, ps_nth_prime(borrow(L, &loan), n));
  ps_lua_give_back(L, &loan, PS_OK);
  return 1;
}

// Rounds any real, and saturates at -1 and at the largest integer.
static int64_t check_real(lua_State *L, int arg, const char *where, const char *name,
                          double (*rounding)(double)) {
  if (lua_isinteger(L, arg)) return lua_tointeger(L, arg);
  double y = lua_tonumber(L, arg);
  if (lua_type(L, arg) != LUA_TNUMBER || isnan(y)) ps_lua_refuse(L, arg, where, name, "a number");
  return y >= 0x1p63 ? INT64_MAX : y > 0 ? (int64_t)rounding(y) : -1;
}

static int prime_pi(lua_State *L) {
  if (!is_single(L)) return ps_lua_call_discrete(L, &ps_function_prime_pi);
  int64_t y = check_real(L, 1, "prime_pi", "y", floor);
  if (y > PS_PRIME_LIMIT) ps_lua_refuse(L, 1, "prime_pi", "y", "at most the limit, 2^53");
  ps_lua_loan loan;
  lua_pushinteger(L, ps_prime_pi(borrow(L, &loan), y));
  ps_lua_give_back(L, &loan, PS_OK);
  return 1;
}

static int is_prime(lua_State *L) {
  if (!is_single(L)) return ps_lua_call_discrete(L, &ps_function_is_prime);
  lua_Integer n = ps_lua_check_integer(L, 1, "is_prime", "n", LUA_MININTEGER, LUA_MAXINTEGER);
  lua_pushboolean(L, ps_is_prime(n));
  return 1;
}

static ps_factors check_factors(lua_State *L, const char *where) {
  ps_factors factors;
  ps_word_factor((uint64_t)ps_lua_check_integer(L, 1, where, "n", 1, LUA_MAXINTEGER), &factors);
  return factors;
}

static int factor(lua_State *L) {
  ps_factors factors = check_factors(L, "factor");
  lua_createtable(L, factors.count, 0);
  for (int i = 0; i < factors.count; i++) {
    lua_createtable(L, 2, 0);
    lua_pushinteger(L, (lua_Integer)factors.primes[i]);
    lua_rawseti(L, -2, 1);
    lua_pushinteger(L, factors.exponents[i]);
    lua_rawseti(L, -2, 2);
    lua_rawseti(L, -2, i + 1);
  }
  return 1;
}

static void free_list(void *list) {
  free(((ps_integer_list *)list)->items);
  free(list);
}

ps_integer_list *ps_lua_own_integer_list(lua_State *L) {
  void **slot = ps_lua_own(L, free_list);
  *slot = PS_NEW(ps_integer_list, 1);
  if (*slot == NULL) ps_lua_check(L, PS_NO_MEMORY);
  return *slot;
}

static int push_list(lua_State *L, const ps_integer_list *list) {
  lua_createtable(L, (int)list->count, 0);
  for (size_t i = 0; i < list->count; ps_lua_breathe(L, i++)) {
    lua_pushinteger(L, list->items[i]);
    lua_rawseti(L, -2, (lua_Integer)i + 1);
  }
  return 1;
}

static int rising(const void *a, const void *b) {
  int64_t x = *(const int64_t *)a, y = *(const int64_t *)b;
  return (x > y) - (x < y);
}

static int divisors(lua_State *L) {
  ps_factors factors = check_factors(L, "divisors");
  size_t count = ps_factors_divisor_count(&factors);
  ps_integer_list list = {ps_lua_scratch(L, count, sizeof *list.items), count, count};
  ps_factors_divisors(&factors, UINT64_MAX, (uint64_t *)list.items);
  qsort(list.items, count, sizeof *list.items, rising);
  return push_list(L, &list);
}

static int primes(lua_State *L) {
  int64_t lo = check_real(L, 1, "primes", "lo", ceil), hi = check_real(L, 2, "primes", "hi", floor);
  if (hi == INT64_MAX && !lua_isinteger(L, 2))
    ps_lua_refuse(L, 2, "primes", "hi", "below the limit, 2^63");
  if (lo < 2) lo = 2;
  if (hi > lo && (double)(hi - lo) > MOST_LISTED * log((double)hi))
    luaL_error(L, "ps.primes: the range holds more than the limit of %d primes", MOST_LISTED);
  ps_integer_list *list = ps_lua_own_integer_list(L);
  ps_watch watch = ps_lua_watch(L);
  ps_lua_check(L, ps_sieve(lo, hi, ps_append_integers, list, &watch));
  return push_list(L, list);
}

static ps_status find_violations(ps_cursor *cursor, int64_t n, ps_integer_list *list) {
  double before = 1;
  for (int64_t i = 2; i <= n && cursor->status == PS_OK; i++) {
    ps_gap after = ps_gap_at(cursor, (double)i);
    ps_cubic piece = ps_cubic_between(before, after);
    if (ps_cubic_falls(&piece)) PS_TRY(ps_append_integers(list, &i, 1));
    if (i % 65536 == 0) PS_TRY(ps_poll(cursor->watch));
    before = after.length;
  }
  return PS_OK;
}

static int cubic_violations(lua_State *L) {
  lua_Integer n = ps_lua_check_integer(L, 1, "cubic_violations", "n", 0, MOST_CHECKED);
  ps_integer_list *list = ps_lua_own_integer_list(L);
  ps_lua_loan loan;
  ps_status status = find_violations(borrow(L, &loan), n, list);
  ps_lua_give_back(L, &loan, status);
  return push_list(L, list);
}

void ps_lua_open_integers(lua_State *L) {
  static const luaL_Reg functions[] = {{"nth_prime", nth_prime},
                                       {"prime_pi", prime_pi},
                                       {"is_prime", is_prime},
                                       {"factor", factor},
                                       {"divisors", divisors},
                                       {"primes", primes},
                                       {"cubic_violations", cubic_violations},
                                       {0}};
  lua_pushlightuserdata(L, ps_lua_get_state(L));
  luaL_setfuncs(L, functions, 1);
}
