// ps.array: packed doubles.
#ifndef PS_LUA_ARRAY_ARRAY_H
#define PS_LUA_ARRAY_ARRAY_H

#include "lua/guard.h"

#define PS_ARRAY "pspline.array"
enum { PS_MAX_ARRAY = 1 << 30 };

// Push an array of n zeros, or of whatever was in memory. They raise past PS_MAX_ARRAY.
double *ps_lua_new_array(lua_State *L, size_t n);
double *ps_lua_new_unset_array(lua_State *L, size_t n);

// The array's items and length, or NULL if the value is no array.
double *ps_lua_test_array(lua_State *L, int index, size_t *n);

// The items of an array, or of a sequence of numbers, which a new array then replaces in its
// slot. Nothing is pushed. Anything else raises an error that names the argument.
double *ps_lua_check_numbers(lua_State *L, int arg, const char *where, const char *name, size_t *n);

void ps_lua_push_sequence(lua_State *L, const double *items, size_t n);

// The array that a method was called on.
double *ps_lua_check_self(lua_State *L, const char *method, size_t *n);
void ps_lua_check_lengths(lua_State *L, size_t left, size_t right); // raises unless they are equal

// Adds ps.array and the other functions that make arrays to the table on top of the stack.
void ps_lua_open_array(lua_State *L);

#endif
