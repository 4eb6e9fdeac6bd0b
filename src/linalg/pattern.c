#include "linalg/pattern.h"

#include <string.h>

#include "base/memory.h"

void ps_pattern_free(ps_pattern *pattern) {
  free(pattern->start);
  free(pattern->column);
  *pattern = (ps_pattern){.column_count = pattern->column_count};
}

ps_status ps_pattern_add_row(ps_pattern *pattern, const int *columns, int count) {
  int used = ps_pattern_entries(pattern);
  if (count > PS_MAX_ENTRIES - used) return PS_OUT_OF_RANGE;
  PS_TRY(PS_RESERVE(pattern->start, pattern->start_capacity, (size_t)pattern->row_count + 2));
  PS_TRY(PS_RESERVE(pattern->column, pattern->column_capacity, (size_t)used + count + 1));
  memcpy(pattern->column + used, columns, count * sizeof *columns);
  pattern->start[pattern->row_count++] = used;
  pattern->start[pattern->row_count] = used + count;
  return PS_OK;
}

// Free the result after a failure too.
static ps_status transpose(const ps_pattern *pattern, ps_pattern *turned) {
  int n = pattern->column_count, entries = ps_pattern_entries(pattern);
  *turned = (ps_pattern){.row_count = n, .column_count = pattern->row_count};
  int *start = turned->start = PS_NEW(int, n + 2);
  turned->column = PS_NEW(int, entries);
  if (start == NULL || turned->column == NULL) return PS_NO_MEMORY;
  for (int e = 0; e < entries; e++) start[pattern->column[e] + 2]++;
  for (int j = 0; j < n; j++) start[j + 2] += start[j + 1];
  for (int i = 0; i < pattern->row_count; i++)
    for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++)
      turned->column[start[pattern->column[e] + 1]++] = i;
  return PS_OK;
}

static int longest_row(const ps_pattern *pattern) {
  int longest = 0;
  for (int i = 0; i < pattern->row_count; i++)
    if (pattern->start[i + 1] - pattern->start[i] > longest)
      longest = pattern->start[i + 1] - pattern->start[i];
  return longest;
}

// Then neither colours nor another order can save as much as half.
static bool has_a_full_row(const ps_pattern *pattern) {
  return 2 * longest_row(pattern) > pattern->column_count;
}

// The least colour that no earlier column has in a row of column j. `taken` holds stamps.
static int free_colour(const ps_pattern *pattern, const ps_pattern *rows_of, int j,
                       const int *colour, int *taken) {
  for (int k = rows_of->start[j]; k < rows_of->start[j + 1]; k++) {
    int i = rows_of->column[k];
    for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++)
      if (pattern->column[e] < j) taken[colour[pattern->column[e]]] = j + 1;
  }
  int least = 0;
  while (taken[least] == j + 1) least++;
  return least;
}

ps_status ps_pattern_colour(const ps_pattern *pattern, int *colour, int *colour_count) {
  int n = *colour_count = pattern->column_count;
  for (int j = 0; j < n; j++) colour[j] = j;
  if (has_a_full_row(pattern)) return PS_OK;
  ps_pattern rows_of = {0};
  int *taken = PS_NEW(int, n);
  ps_status status = taken != NULL ? transpose(pattern, &rows_of) : PS_NO_MEMORY;
  *colour_count = 0;
  for (int j = 0; status == PS_OK && j < n; j++) {
    colour[j] = free_colour(pattern, &rows_of, j, colour, taken);
    if (colour[j] == *colour_count) ++*colour_count;
  }
  ps_pattern_free(&rows_of);
  free(taken);
  return status;
}

int ps_pattern_width(const ps_pattern *pattern, const int *place) {
  int width = 1;
  for (int i = 0; i < pattern->row_count; i++) {
    int first = pattern->column_count, last = 0;
    for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++) {
      int at = place[pattern->column[e]];
      if (at < first) first = at;
      if (at > last) last = at;
    }
    if (last - first >= width) width = last - first + 1;
  }
  return width;
}

// Places the columns breadth first, from each of `seeds` that has no place yet. `order` lists them.
static void spread(const ps_pattern *pattern, const ps_pattern *rows_of, const int *seeds,
                   int *order, int *place) {
  int n = pattern->column_count, count = 0;
  for (int j = 0; j < n; j++) place[j] = -1;
  for (int done = 0; done < n; done++) {
    while (done == count && place[*seeds] >= 0) seeds++;
    if (done == count) order[place[*seeds] = count++] = *seeds;
    for (int k = rows_of->start[order[done]]; k < rows_of->start[order[done] + 1]; k++) {
      int i = rows_of->column[k];
      for (int e = pattern->start[i]; e < pattern->start[i + 1]; e++)
        if (place[pattern->column[e]] < 0)
          order[place[pattern->column[e]] = count++] = pattern->column[e];
    }
  }
}

ps_status ps_pattern_narrow(const ps_pattern *pattern, int *place) {
  int n = pattern->column_count;
  for (int j = 0; j < n; j++) place[j] = j;
  int width = ps_pattern_width(pattern, place);
  if (width <= 2 * longest_row(pattern)) return PS_OK;
  ps_pattern rows_of = {0};
  int *seeds = PS_NEW(int, 3 * (size_t)n);
  ps_status status = seeds != NULL ? transpose(pattern, &rows_of) : PS_NO_MEMORY;
  if (status == PS_OK) {
    // The columns that a first round reaches last lie at the rim, where the second begins.
    int *order = seeds + n, *tried = order + n;
    spread(pattern, &rows_of, place, order, tried);
    for (int j = 0; j < n; j++) seeds[j] = order[n - 1 - j];
    spread(pattern, &rows_of, seeds, order, tried);
    if (ps_pattern_width(pattern, tried) < width) memcpy(place, tried, n * sizeof *place);
  }
  ps_pattern_free(&rows_of);
  free(seeds);
  return status;
}
