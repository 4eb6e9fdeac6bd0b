#include "lua/files.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "files/cells.h"
#include "files/number.h"
#include "files/replace.h"
#include "files/scan.h"
#include "lua/arguments.h"
#include "lua/array/array.h"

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

// split_row(text, at, delimiter, cells, most) -> the next row's place, the number of cells, and the
// last that is filled or quoted | nil, cause
// Stores up to `most` cells.
static int split_row(lua_State *L) {
  size_t size;
  const char *text = luaL_checklstring(L, 1, &size);
  lua_Integer place = luaL_checkinteger(L, 2), most = luaL_checkinteger(L, 5), count = 0,
              filled = 0;
  luaL_argcheck(L, 1 <= place && (size_t)place <= size + 1, 2, "outside the text");
  luaL_checktype(L, 4, LUA_TTABLE);
  const char *at = text + place - 1, delimiter = *luaL_checkstring(L, 3);
  for (ps_cell_ending ending = PS_MORE_CELLS; ending == PS_MORE_CELLS; lua_settop(L, 5)) {
    ps_cell_text cell;
    ending = ps_next_cell(&at, delimiter, &cell);
    if (ending > PS_LAST_CELL) {
      lua_pushnil(L);
      lua_pushstring(L, ending == PS_OPEN_QUOTE ? "a quote is never closed"
                                                : "text follows a closing quote");
      return 2;
    }
    count++;
    if (cell.quoted || cell.end > cell.start) filled = count;
    if (count > most) continue;
    const char *content = lua_pushlstring(L, cell.start, (size_t)(cell.end - cell.start));
    if (cell.quoted && strchr(content, '"') != NULL) luaL_gsub(L, content, "\"\"", "\"");
    lua_rawseti(L, 4, count);
  }
  lua_pushinteger(L, at - text + 1);
  lua_pushinteger(L, count);
  lua_pushinteger(L, filled);
  return 3;
}

static bool read_top(lua_State *L, char point, double *value, bool *rounded) {
  size_t size;
  const char *text = luaL_checklstring(L, -1, &size);
  *value = NAN, *rounded = false;
  return size == 0 || ps_read_whole_number(text, text + size, point, value, rounded);
}

// read_numbers(cells, point, plain) -> array, whether an integer was rounded | nil, the first cell
// that is no number. That one is first tried again as plain(cell).
static int read_numbers(lua_State *L) {
  size_t count = lua_rawlen(L, 1);
  char point = *luaL_checkstring(L, 2);
  double *values = ps_lua_new_unset_array(L, count);
  bool any_rounded = false;
  for (size_t i = 0; i < count; ps_lua_breathe(L, i++)) {
    bool rounded;
    lua_rawgeti(L, 1, (lua_Integer)i + 1);
    if (!read_top(L, point, &values[i], &rounded)) {
      lua_pushvalue(L, 3);
      lua_insert(L, -2);
      lua_call(L, 1, 1);
      if (!read_top(L, point, &values[i], &rounded)) {
        lua_pushnil(L);
        lua_pushinteger(L, (lua_Integer)i + 1);
        return 2;
      }
    }
    any_rounded |= rounded;
    lua_pop(L, 1);
  }
  lua_pushboolean(L, any_rounded);
  return 2;
}

void ps_lua_open_files(lua_State *L) {
  static const luaL_Reg functions[] = {{"replace_file", replace_file},
                                       {"scan_list", scan_list},
                                       {"split_row", split_row},
                                       {"read_numbers", read_numbers},
                                       {0}};
  luaL_setfuncs(L, functions, 0);
}
