// Each row is kept sorted by the order of elimination, in the list of the place where it starts.
// One row of a list is the pivot. It is subtracted from the others, which then start further on.
#include <string.h>

#include "base/memory.h"
#include "number/interval_matrix.h"

enum { MAX_FILL = 24 }; // entries written for each one of J: enough for a band some 20 wide

struct ps_sparse_entry {
  int index; // a place; in a step, the row that the pivot's multiple was taken from
  ps_interval value;
};
typedef struct ps_sparse_entry entry;

void ps_elimination_free(ps_elimination *lu) {
  free(lu->place);
  free(lu->weight);
  free(lu->right);
  free(lu->entries);
}

// Four times the mean length, which no row or column of a band comes near.
static int dense_from(const ps_interval_matrix *matrix, int lines) {
  return 8 + 4 * matrix->start[matrix->rows] / lines;
}

// Visits the columns breadth first from `from`, through rows that are not dense. Returns the count.
static int visit(ps_elimination *lu, const ps_interval_matrix *matrix, const int *row_of, int from,
                 int count) {
  int first = count, longest = dense_from(matrix, matrix->rows);
  lu->column_at[lu->place[from] = count++] = from;
  for (int head = first; head < count; head++) {
    int j = lu->column_at[head];
    for (int link = lu->first[j]; link >= 0; link = lu->entries[link].index) {
      int begin = matrix->start[row_of[link]], end = matrix->start[row_of[link] + 1];
      for (int at = begin; end - begin <= longest && at < end; at++)
        if (lu->place[matrix->column[at]] == -1)
          lu->column_at[lu->place[matrix->column[at]] = count++] = matrix->column[at];
    }
  }
  return count;
}

// The order of Cuthill and McKee, which finds a band however the unknowns are numbered: a second
// visit starts where the first ended. Dense columns come last.
static ps_status order_columns(ps_elimination *lu, const ps_interval_matrix *matrix) {
  int k = matrix->columns, size = matrix->start[matrix->rows], count = 0, last = k;
  int *row_of = PS_NEW(int, (size_t)size), *height = lu->last_step;
  if (row_of == NULL) return PS_NO_MEMORY;
  for (int j = 0; j < k; j++) lu->place[j] = lu->first[j] = -1;
  for (int i = 0; i < matrix->rows; i++) {
    for (int at = matrix->start[i]; at < matrix->start[i + 1]; at++) {
      int j = matrix->column[at];
      row_of[at] = i, lu->entries[at].index = lu->first[j], lu->first[j] = at, height[j]++;
    }
  }
  for (int j = 0; j < k; j++)
    if (height[j] > dense_from(matrix, k)) lu->column_at[lu->place[j] = --last] = j;
  for (int j = 0; j < k; j++) {
    if (lu->place[j] != -1) continue;
    int end = visit(lu, matrix, row_of, j, count);
    for (int p = count; p < end; p++) lu->place[lu->column_at[p]] = -1;
    count = visit(lu, matrix, row_of, lu->column_at[end - 1], count);
  }
  free(row_of);
  return PS_OK;
}

static ps_status prepare(ps_elimination *lu, const ps_interval_matrix *matrix) {
  size_t m = (size_t)matrix->rows, k = (size_t)matrix->columns;
  size_t budget = MAX_FILL * (size_t)matrix->start[m];
  *lu = (ps_elimination){.place = PS_NEW(int, 4 * k + 3 * m),
                         .weight = PS_NEW(double, m),
                         .right = PS_NEW(ps_interval, m),
                         .entries = PS_NEW(entry, budget + budget / 2)};
  if (lu->place == NULL || lu->weight == NULL || lu->right == NULL || lu->entries == NULL)
    return PS_NO_MEMORY;
  lu->column_at = lu->place + k, lu->first = lu->place + 2 * k, lu->last_step = lu->place + 3 * k;
  lu->next = lu->place + 4 * k, lu->start = lu->next + m, lu->end = lu->start + m;
  lu->steps = lu->entries + budget;
  PS_TRY(order_columns(lu, matrix));
  lu->budget = budget;
  return PS_OK;
}

static void enlist(ps_elimination *lu, int i) {
  if (lu->start[i] == lu->end[i]) return;
  int *first = &lu->first[lu->entries[lu->start[i]].index];
  lu->next[i] = *first, *first = i;
}

static int by_index(const void *a, const void *b) {
  return ((const entry *)a)->index - ((const entry *)b)->index;
}

static void load(ps_elimination *lu, const ps_interval_matrix *matrix) {
  memset(lu->first, -1, (size_t)matrix->columns * sizeof *lu->first);
  lu->used = (size_t)matrix->start[matrix->rows];
  for (size_t at = 0; at < lu->used; at++)
    lu->entries[at] = (entry){lu->place[matrix->column[at]], matrix->entry[at]};
  for (int i = 0; i < matrix->rows; i++) {
    lu->start[i] = matrix->start[i], lu->end[i] = matrix->start[i + 1];
    qsort(lu->entries + lu->start[i], (size_t)(lu->end[i] - lu->start[i]), sizeof(entry), by_index);
    lu->weight[i] = ps_row_weight(matrix, i);
    enlist(lu, i);
  }
}

// Row i less `factor` times the pivot's row, both without their first entries. False without room.
static bool subtract(ps_elimination *lu, int i, int pivot, ps_interval factor) {
  entry *a = lu->entries + lu->start[i] + 1, *a_end = lu->entries + lu->end[i];
  const entry *b = lu->entries + lu->start[pivot] + 1, *b_end = lu->entries + lu->end[pivot];
  lu->start[i]++;
  for (; b < b_end; b++) { // in place, while no new entry arises
    while (a < a_end && a->index < b->index) a++;
    if (a == a_end || a->index != b->index) break;
    a->value = ps_difference(a->value, ps_product(factor, b->value));
  }
  if (b == b_end) return true;
  a = lu->entries + lu->start[i];
  if (lu->used + (size_t)(a_end - a) + (size_t)(b_end - b) > lu->budget) return false;
  lu->start[i] = (int)lu->used;
  while (a < a_end || b < b_end) {
    bool has_a = b == b_end || (a < a_end && a->index <= b->index);
    entry merged = has_a ? *a++ : (entry){b->index, ps_just(0)};
    if (b < b_end && b->index == merged.index)
      merged.value = ps_difference(merged.value, ps_product(factor, b++->value));
    lu->entries[lu->used++] = merged;
  }
  lu->end[i] = (int)lu->used;
  return true;
}

ps_interval ps_elimination_pivot(const ps_elimination *lu, int row) {
  return lu->entries[lu->start[row]].value;
}

// A short row is preferred unless it is much smaller, since it fills the others less.
static int choose_pivot(const ps_elimination *lu, int place) {
  enum { SHORT = 32 }; // entries: the rows of a band count alike
  int pivot = -1;
  double best = 0;
  for (int i = lu->first[place]; i >= 0; i = lu->next[i]) {
    double merit = ps_absolute(ps_elimination_pivot(lu, i)).lo * lu->weight[i] /
                   ps_max(SHORT, lu->end[i] - lu->start[i]);
    if (merit > best) best = merit, pivot = i;
  }
  return pivot;
}

ps_status ps_eliminate(ps_elimination *lu, const ps_interval_matrix *matrix, ps_meter meter,
                       int *pivot_row, bool *regular) {
  if (lu->budget == 0 && prepare(lu, matrix) != PS_OK) {
    ps_elimination_free(lu);
    memset(lu, 0, sizeof *lu);
    return PS_NO_MEMORY;
  }
  load(lu, matrix);
  *regular = false;
  PS_TRY(meter.spend(meter.context, 25.0 * (double)lu->used, false));
  size_t steps = 0;
  for (int place = 0; place < matrix->columns; place++) {
    int pivot = pivot_row[lu->column_at[place]] = choose_pivot(lu, place), work = 20;
    if (pivot < 0) return PS_OK;
    ps_interval inverse = ps_reciprocal(ps_elimination_pivot(lu, pivot));
    for (int i = lu->first[place], next; i >= 0; i = next) {
      next = lu->next[i];
      if (i == pivot) continue;
      ps_interval factor = ps_product(ps_elimination_pivot(lu, i), inverse);
      if (steps == lu->budget / 2 || !subtract(lu, i, pivot, factor)) return PS_OK;
      lu->steps[steps++] = (entry){i, factor};
      enlist(lu, i);
      work += 10 * (lu->end[pivot] - lu->start[pivot]);
    }
    lu->last_step[place] = (int)steps;
    PS_TRY(meter.spend(meter.context, work, false));
  }
  *regular = true;
  return PS_OK;
}

void ps_elimination_solve(ps_elimination *lu, const ps_interval_matrix *matrix,
                          const int *pivot_row, const ps_interval *v, ps_interval *x) {
  ps_interval *right = memcpy(lu->right, v, (size_t)matrix->rows * sizeof *v);
  for (int place = 0, s = 0; place < matrix->columns; place++) {
    ps_interval source = right[pivot_row[lu->column_at[place]]];
    for (; s < lu->last_step[place]; s++)
      right[lu->steps[s].index] =
          ps_difference(right[lu->steps[s].index], ps_product(lu->steps[s].value, source));
  }
  for (int place = matrix->columns - 1; place >= 0; place--) {
    int j = lu->column_at[place], i = pivot_row[j];
    ps_interval rest = right[i];
    for (const entry *e = lu->entries + lu->start[i] + 1; e < lu->entries + lu->end[i]; e++)
      rest = ps_difference(rest, ps_product(e->value, x[lu->column_at[e->index]]));
    x[j] = ps_quotient(rest, ps_elimination_pivot(lu, i), &(ps_trouble){PS_SMOOTH});
  }
}
