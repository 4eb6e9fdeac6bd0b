// Where a sparse matrix has entries, and what can be read from that alone.
#ifndef PS_LINALG_PATTERN_H
#define PS_LINALG_PATTERN_H

#include <stdbool.h>
#include <stddef.h>

#include "base/status.h"

// Starts zeroed but for column_count. Lowering row_count drops the last rows.
typedef struct {
  int row_count, column_count;
  int *start; // row i has the entries from start[i] to start[i + 1]
  int *column;
  size_t start_capacity, column_capacity;
} ps_pattern;

enum { PS_MAX_ENTRIES = 1 << 28 }; // with their values they fill 3 GB

void ps_pattern_free(ps_pattern *pattern);

static inline int ps_pattern_entries(const ps_pattern *pattern) {
  return pattern->row_count > 0 ? pattern->start[pattern->row_count] : 0;
}

// PS_OUT_OF_RANGE past PS_MAX_ENTRIES.
ps_status ps_pattern_add_row(ps_pattern *pattern, const int *columns, int count);

// Gives each column a colour, so that no row holds a colour twice (Curtis, Powell and Reid).
ps_status ps_pattern_colour(const ps_pattern *pattern, int *colour, int *colour_count);

// The most columns that a row spans, when column j stands at place[j]. At least 1.
int ps_pattern_width(const ps_pattern *pattern, const int *place);

// Places the columns so that the rows are narrow: as they are, or in Cuthill and McKee's order.
ps_status ps_pattern_narrow(const ps_pattern *pattern, int *place);

#endif
