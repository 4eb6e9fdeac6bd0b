#include "files/cells.h"

#include <string.h>

static bool is_blank(char c) { return c == ' ' || c == '\t'; }
static bool ends_row(char c) { return c == '\n' || c == '\r' || c == 0; }

static bool ends_cell(char c, char delimiter) {
  return ends_row(c) || c == delimiter || (delimiter == ' ' && is_blank(c));
}

static const char *skip_padding(const char *at, char delimiter) {
  while (*at == ' ' || (*at == '\t' && delimiter != '\t')) at++;
  return at;
}

static const char *closing_quote(const char *at) {
  while ((at = strchr(at, '"')) != NULL && at[1] == '"') at += 2;
  return at;
}

ps_cell_ending ps_next_cell(const char **at, char delimiter, ps_cell_text *cell) {
  const char *next = skip_padding(*at, delimiter);
  cell->quoted = *next == '"';
  cell->start = next + cell->quoted;
  if (cell->quoted) {
    cell->end = closing_quote(cell->start);
    if (cell->end == NULL) return PS_OPEN_QUOTE;
    next = cell->end + 1;
  } else {
    while (!ends_cell(*next, delimiter)) next++;
    for (cell->end = next; cell->end > cell->start && is_blank(cell->end[-1]);) cell->end--;
  }
  const char *after = skip_padding(next, delimiter);
  if (ends_row(*after)) {
    *at = after + strspn(after, "\r\n"); // and past empty lines, whatever ends them
    return PS_LAST_CELL;
  }
  if (!ends_cell(delimiter == ' ' ? *next : *after, delimiter)) return PS_TEXT_AFTER_QUOTE;
  *at = after + (delimiter != ' ');
  return PS_MORE_CELLS;
}
