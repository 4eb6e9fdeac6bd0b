// The values of a function over a range of integers, by a sieve, for lists whose items lie close.
#ifndef PS_LUA_FUNCTIONS_DENSE_H
#define PS_LUA_FUNCTIONS_DENSE_H

#include "expr/function.h"
#include "lua/guard.h"

// Whether there is a sieve for the function, where any second argument is k.
bool ps_lua_has_sieve(const ps_function *function, int64_t k);

// Whether it beats evaluating `count` items from lo to hi one by one.
bool ps_lua_sieve_pays(size_t count, double lo, double hi);

// Sets values[i] to the function of lo + i, up to hi. For mangoldt, that is whether it is not 0;
// and prev_prime has 0 where it is undefined.
void ps_lua_sieve(lua_State *L, const ps_function *function, int64_t k, int64_t lo, int64_t hi,
                  int64_t *values);

#endif
