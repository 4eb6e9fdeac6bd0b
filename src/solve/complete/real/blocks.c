// The block triangular form of Dulmage and Mendelsohn. Each block of unknowns has as many equations
// that hold no unknown of a later block, so the search can finish one block before the next.
#include <string.h>

#include "base/memory.h"
#include "solve/complete/real/continuum.h"
#include "solve/complete/technique.h"

// All by column, but for `column_of`.
typedef struct {
  const ps_interval_matrix *matrix;
  int *row_of, *column_of; // the matching, or -1
  int *mark, *queue, *from, *next, *low;
} graph;

// Finds column `start` a row, along an alternating path. `rows` and `first` give the transpose.
static bool augment(graph *g, const int *first, const int *rows, int start) {
  int count = 0;
  g->queue[count++] = start, g->mark[start] = start + 1;
  for (int head = 0; head < count; head++) {
    for (int j = g->queue[head], at = first[j]; at < first[j + 1]; at++) {
      int row = rows[at], taken = g->column_of[row];
      if (taken >= 0 && g->mark[taken] != start + 1)
        g->mark[taken] = start + 1, g->from[taken] = j, g->queue[count++] = taken;
      if (taken >= 0) continue;
      for (; row >= 0; j = g->from[j]) {
        int freed = g->row_of[j];
        g->row_of[j] = row, g->column_of[row] = j, row = freed;
      }
      return true;
    }
  }
  return false;
}

static bool match(graph *g, int *first, int *rows) {
  const ps_interval_matrix *matrix = g->matrix;
  for (int at = 0; at < matrix->start[matrix->rows]; at++) first[matrix->column[at]]++;
  for (int j = 0; j < matrix->columns; j++) first[j + 1] += first[j], g->row_of[j] = -1;
  for (int i = matrix->rows - 1; i >= 0; i--) {
    g->column_of[i] = -1;
    for (int at = matrix->start[i]; at < matrix->start[i + 1]; at++)
      rows[--first[matrix->column[at]]] = i;
  }
  for (int j = 0; j < matrix->columns; j++)
    if (!augment(g, first, rows, j)) return false;
  return true;
}

// Tarjan's strongly connected components from one column, without recursion. A column depends on
// those in its row. `mark` is a column's height on the stack `queue`, plus one.
static void number_from(graph *g, int root, int *block, int *count) {
  const ps_interval_matrix *matrix = g->matrix;
  g->from[root] = -1;
  for (int j = root, height = 0; j >= 0;) {
    if (g->mark[j] == 0) {
      g->queue[height++] = j;
      g->low[j] = g->mark[j] = height, g->next[j] = matrix->start[g->row_of[j]];
    }
    if (g->next[j] < matrix->start[g->row_of[j] + 1]) {
      int other = matrix->column[g->next[j]];
      if (g->mark[other] == 0) {
        g->from[other] = j, j = other;
        continue;
      }
      if (block[other] < 0 && g->low[other] < g->low[j]) g->low[j] = g->low[other];
      g->next[j]++;
      continue;
    }
    if (g->low[j] == g->mark[j]) {
      while (height >= g->mark[j]) block[g->queue[--height]] = *count;
      ++*count;
    }
    j = g->from[j];
  }
}

static int number_from_roots(graph *g, const int *roots, int *block) {
  int count = 0, k = g->matrix->columns;
  for (int j = 0; j < k; j++) g->mark[j] = 0, block[j] = -1;
  for (int j = 0; j < k; j++)
    if (block[roots[j]] < 0) number_from(g, roots[j], block, &count);
  return count;
}

// A block is solved again for every solution of those before it, so large ones come early.
static void order_blocks(graph *g, int *block, int *roots) {
  int k = g->matrix->columns, *size = g->low, placed = 0;
  for (int j = 0; j < k; j++) roots[j] = j;
  if (number_from_roots(g, roots, block) == 1) return;
  memset(size, 0, (size_t)k * sizeof *size);
  for (int j = 0; j < k; j++) size[block[j]]++;
  for (int wanted = k, next; wanted > 0; wanted = next) {
    next = 0;
    for (int j = 0; j < k; j++) {
      if (size[block[j]] == wanted) roots[placed++] = j;
      if (size[block[j]] < wanted && size[block[j]] > next) next = size[block[j]];
    }
  }
  number_from_roots(g, roots, block);
}

// The first block that each depends on, through any others.
static void find_origins(graph *g, const int *block, int *origin) {
  const ps_interval_matrix *matrix = g->matrix;
  int *head = g->mark; // of the list of each block's columns
  for (int b = 0; b < matrix->columns; b++) origin[b] = b, head[b] = -1;
  for (int j = 0; j < matrix->columns; j++) g->next[j] = head[block[j]], head[block[j]] = j;
  for (int b = 0; b < matrix->columns; b++)
    for (int j = head[b]; j >= 0; j = g->next[j])
      for (int at = matrix->start[g->row_of[j]]; at < matrix->start[g->row_of[j] + 1]; at++)
        if (origin[block[matrix->column[at]]] < origin[b])
          origin[b] = origin[block[matrix->column[at]]];
}

// With too few equations for some of the unknowns, all stay one block.
static ps_status open_blocks(ps_worker *worker, void **state) {
  ps_continuum *continuum = worker->continuum;
  const ps_interval_matrix *matrix = &continuum->form.slopes;
  size_t m = (size_t)matrix->rows, k = (size_t)matrix->columns,
         n = (size_t)worker->problem->unknown_count;
  *state = NULL; // all is done here
  if (!ps_coarse_is_usable(&continuum->coarse)) return PS_OK;
  continuum->coarse.origin = PS_NEW(int, k);
  if (continuum->coarse.origin == NULL) return PS_NO_MEMORY;
  int *memory = PS_NEW(int, n + 7 * k + 1 + m + (size_t)matrix->start[m]);
  if (memory == NULL) return PS_NO_MEMORY;
  int *at = memory + n, *block = at + 6 * k;
  graph g = {matrix, at, at + 7 * k + 1, at + k, at + 2 * k, at + 3 * k, at + 4 * k, at + 5 * k};
  if (match(&g, block, g.column_of + m)) {
    order_blocks(&g, block, g.column_of);
    for (size_t j = 0; j < k; j++) memory[continuum->form.unknown[j]] = block[j];
    ps_affine_set_blocks(&continuum->coarse.affine, memory);
    find_origins(&g, block, continuum->coarse.origin);
  }
  free(memory);
  return PS_OK;
}

const ps_technique ps_blocks_technique = {
    .name = "blocks", .kind = PS_REAL_CELLS, .open = open_blocks};
