#include "lua/solve/arrays.h"

#include <string.h>

#include "lua/array/array.h"
#include "lua/solve/tape.h"

// A search evaluates its whole tape at every step. Past this length the arrays' own arithmetic is
// quicker, and a complete search is out of reach.
enum { MOST_EXPANDED_NODES = 1 << 19 };

static const size_t SCALAR = SIZE_MAX; // as a number of rows

// Pushes the arrays' items, and the rows of each node. NULL if two lengths differ.
static size_t *count_rows(lua_State *L, int tape_index, const ps_tape *tape,
                          const double ***arrays) {
  lua_getiuservalue(L, tape_index, PS_TAPE_ARRAYS);
  int list = lua_gettop(L);
  *arrays = ps_lua_scratch(L, lua_rawlen(L, list), sizeof(const double *));
  size_t *rows = ps_lua_scratch(L, tape->node_count, sizeof *rows);
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    rows[i] = SCALAR;
    if (node.op == PS_UNKNOWN && i >= tape->unknown_count) {
      lua_rawgeti(L, list, node.a - tape->unknown_count + 1);
      (*arrays)[node.a - tape->unknown_count] = ps_lua_test_array(L, -1, &rows[i]);
      lua_pop(L, 1);
    }
    int operands[PS_MAX_OPERANDS];
    for (int k = ps_operands(node, operands) - 1; k >= 0; k--) {
      if (rows[i] == SCALAR) rows[i] = rows[operands[k]];
      if (rows[operands[k]] != SCALAR && rows[operands[k]] != rows[i]) return NULL;
    }
  }
  return rows;
}

bool ps_lua_read_data_tape(lua_State *L, int index, ps_data_tape *data) {
  const ps_tape *tape = ps_lua_check_tape(L, index)->tape;
  const double **arrays;
  const size_t *of_node = count_rows(L, index, tape, &arrays);
  size_t *rows = ps_lua_scratch(L, tape->equation_count, sizeof *rows);
  for (int i = 0; of_node != NULL && i < tape->equation_count; i++) {
    rows[i] = of_node[tape->constraints[i].node];
    if (rows[i] == SCALAR) rows[i] = 1;
  }
  *data = (ps_data_tape){tape, arrays, rows};
  return of_node != NULL;
}

typedef struct {
  ps_tape *tape;
  const double **arrays;
  const size_t *rows;
  int *used, count; // the nodes over data below the constraint at hand, last first
  int *copy;        // of each of those in the row at hand; -1 marks it while they are listed
} expansion;

static void list_used(expansion *e, int root) {
  e->count = 0;
  e->copy[root] = -1;
  for (int i = root; i >= 0; i--) {
    if (e->copy[i] != -1) continue;
    e->copy[i] = 0;
    e->used[e->count++] = i;
    int operands[PS_MAX_OPERANDS];
    for (int k = ps_operands(e->tape->nodes[i], operands) - 1; k >= 0; k--)
      if (e->rows[operands[k]] != SCALAR) e->copy[operands[k]] = -1;
  }
}

static int in_row(const expansion *e, int node) {
  return e->rows[node] != SCALAR ? e->copy[node] : node;
}

static ps_status copy_node(expansion *e, int i, size_t row) {
  ps_node node = e->tape->nodes[i];
  if (node.op == PS_UNKNOWN) {
    double datum = e->arrays[node.a - e->tape->unknown_count][row];
    return isfinite(datum) ? ps_tape_float(e->tape, datum, &e->copy[i]) : PS_OUT_OF_RANGE;
  }
  node.a = in_row(e, node.a);
  if (ps_uses_b(node)) node.b = in_row(e, node.b);
  if (node.op == PS_CALL && node.c >= 0) node.c = in_row(e, node.c);
  return ps_tape_copy_node(e->tape, node, &e->copy[i]);
}

static ps_status expand(expansion *e, ps_constraint constraint) {
  size_t rows = e->rows[constraint.node];
  if (rows == SCALAR) return ps_tape_require(e->tape, constraint.node, constraint.relation);
  list_used(e, constraint.node);
  if ((double)rows * e->count + e->tape->node_count > MOST_EXPANDED_NODES) return PS_OUT_OF_RANGE;
  for (size_t row = 0; row < rows; row++) {
    for (int k = e->count - 1; k >= 0; k--) PS_TRY(copy_node(e, e->used[k], row));
    PS_TRY(ps_tape_require(e->tape, e->copy[constraint.node], constraint.relation));
  }
  return PS_OK;
}

// core.expand_arrays(tape) repeats each constraint over arrays for all their rows, and gives the
// number gained; or nothing if the tape would grow too long, or cannot hold some number.
static int expand_arrays(lua_State *L) {
  ps_tape *tape = ps_lua_check_tape(L, 1)->tape;
  int nodes = tape->node_count, count = tape->constraint_count;
  expansion e = {tape, .used = ps_lua_scratch(L, 2 * (size_t)nodes, sizeof(int))};
  e.rows = count_rows(L, 1, tape, &e.arrays);
  if (e.rows == NULL) return 0;
  e.copy = memset(e.used + nodes, 0, nodes * sizeof(int));
  ps_constraint *constraints = ps_lua_scratch(L, count, sizeof *constraints);
  for (int c = 0; c < count; c++) constraints[c] = tape->constraints[c];
  tape->constraint_count = tape->equation_count = 0;
  for (int c = 0; c < count; c++) {
    ps_status status = expand(&e, constraints[c]);
    if (status == PS_OUT_OF_RANGE) return 0;
    ps_lua_check(L, status);
  }
  lua_pushinteger(L, tape->constraint_count - count);
  return 1;
}

// core.set_aside(tape) finishes the tape, and moves it with its arrays to a value that it gives.
static int set_aside(lua_State *L) {
  ps_lua_tape *self = ps_lua_check_tape(L, 1);
  ps_lua_check(L, ps_tape_finish(self->tape));
  ps_lua_tape *kept = lua_newuserdatauv(L, sizeof *kept, PS_TAPE_SLOTS);
  *kept = (ps_lua_tape){.tape = self->tape};
  self->tape = NULL;
  luaL_setmetatable(L, PS_TAPE);
  lua_getiuservalue(L, 1, PS_TAPE_ARRAYS);
  lua_setiuservalue(L, -2, PS_TAPE_ARRAYS);
  return 1;
}

void ps_lua_open_data_tapes(lua_State *L) {
  static const luaL_Reg functions[] = {
      {"expand_arrays", expand_arrays}, {"set_aside", set_aside}, {0}};
  luaL_setfuncs(L, functions, 0);
}
