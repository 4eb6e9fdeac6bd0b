// Splits delimited text into cells, with quotes as in RFC 4180.
#ifndef PS_FILES_CELLS_H
#define PS_FILES_CELLS_H

#include <stdbool.h>

typedef struct {
  const char *start, *end; // without its quotes or the blanks around it; inner quotes stay doubled
  bool quoted;
} ps_cell_text;

typedef enum {
  PS_MORE_CELLS,
  PS_LAST_CELL,
  PS_OPEN_QUOTE,
  PS_TEXT_AFTER_QUOTE,
} ps_cell_ending;

// Reads the cell at *at, in text that ends with a 0, and moves past its delimiter or line end.
// The delimiter ' ' stands for any run of blanks.
ps_cell_ending ps_next_cell(const char **at, char delimiter, ps_cell_text *cell);

#endif
