#include "lua/files.h"

#include <errno.h>

#include "files/replace.h"
#include "files/scan.h"

// replace_file(path, text) -> true | nil, message, code
static int replace_file(lua_State *L) {
  size_t size;
  const char *path = luaL_checkstring(L, 1), *bytes = luaL_checklstring(L, 2, &size);
  int error = ps_replace_file(path, bytes, size);
  errno = error;
  return luaL_fileresult(L, error == 0, path);
}

enum { TEXT = 1, STATE, LIMIT, VALUES, PLACES }; // the arguments of scan_list

// Pushes a field of the state, and returns its index.
static int field(lua_State *L, const char *name) {
  lua_getfield(L, STATE, name);
  return lua_gettop(L);
}

static ps_scanner load_scanner(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, TEXT, &size);
  lua_Integer at = lua_tointeger(L, field(L, "at"));
  luaL_argcheck(L, 1 <= at && (size_t)at <= size + 1, STATE, "'at' is outside the text");
  ps_scanner scanner = {.text = text, .end = text + size, .at = text + at - 1};
  scanner.point = lua_toboolean(L, field(L, "decimal_comma")) ? ',' : '.';
  scanner.column = (int)lua_tointeger(L, field(L, "column"));
  scanner.delimiter = *luaL_optstring(L, field(L, "delimiter"), " ");
  scanner.ragged = lua_toboolean(L, field(L, "ragged"));
  scanner.indexed = lua_toboolean(L, field(L, "indexed"));
  scanner.labelled = lua_toboolean(L, field(L, "labelled"));
  scanner.previous = lua_tonumber(L, field(L, "previous"));
  scanner.previous_index = lua_tonumber(L, field(L, "previous_index"));
  scanner.open_brackets = (int)lua_tointeger(L, field(L, "open_brackets"));
  return scanner;
}

static void save_scanner(lua_State *L, const ps_scanner *scanner) {
  lua_pushinteger(L, scanner->at - scanner->text + 1);
  lua_setfield(L, STATE, "at");
  lua_pushnumber(L, scanner->previous);
  lua_setfield(L, STATE, "previous");
  lua_pushnumber(L, scanner->previous_index);
  lua_setfield(L, STATE, "previous_index");
  lua_pushinteger(L, scanner->open_brackets);
  lua_setfield(L, STATE, "open_brackets");
}

// Whole numbers as integers, which Lua compares with primes much faster.
static void push_value(lua_State *L, double value) {
  if (value < 0x1p53 && value == (double)(lua_Integer)value)
    lua_pushinteger(L, (lua_Integer)value);
  else
    lua_pushnumber(L, value);
}

// scan_list(text, state, limit, values, places) -> count, cause
// Stores up to `limit` numbers and their places in the text, and moves the state on.
static int scan_list(lua_State *L) {
  static const char *const causes[] = {"more", "end", "not a number", "no value"};
  lua_Integer limit = luaL_checkinteger(L, LIMIT), count = 0;
  luaL_checktype(L, VALUES, LUA_TTABLE);
  luaL_checktype(L, PLACES, LUA_TTABLE);
  ps_scanner scanner = load_scanner(L);
  ps_scan_result result = PS_SCAN_NUMBER;
  ps_scanned number;
  while (count < limit && (result = ps_scan(&scanner, &number)) == PS_SCAN_NUMBER) {
    push_value(L, number.value);
    lua_rawseti(L, VALUES, ++count);
    lua_pushinteger(L, number.start - scanner.text + 1);
    lua_rawseti(L, PLACES, count);
  }
  save_scanner(L, &scanner);
  lua_pushinteger(L, count);
  lua_pushstring(L, causes[result]);
  return 2;
}

void ps_lua_open_files(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"replace_file", replace_file}, {"scan_list", scan_list}, {0}};
  luaL_setfuncs(L, functions, 0);
}
