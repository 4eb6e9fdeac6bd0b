#include "files/scan.h"

#include <string.h>

#include "files/number.h"

static bool is_line_end(char c) { return c == '\n' || c == '\r'; }
static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\f' || c == '\v'; }
static bool is_one_of(char c, const char *set) { return c != 0 && strchr(set, c) != NULL; }

static bool is_separator(char c) {
  return c == ' ' || c == '\n' || c == ',' || is_line_end(c) || is_blank(c) ||
         is_one_of(c, ";|:=&~\"'_\\[]{}()");
}

static const char *line_end(const char *at) { return at + strcspn(at, "\r\n"); }

// The end of the comment, table rule or Markdown fence that starts here; else `at`.
// A block comment that is never closed is no comment.
static const char *skip_comment(const char *at) {
  if (is_one_of(at[0], "#%!`") || (is_one_of(at[0], "/-\\*") && at[1] == at[0]) ||
      (at[0] == '+' && is_one_of(at[1], "-=")))
    return line_end(at);
  if (!is_one_of(at[0], "/(") || at[1] != '*') return at;
  const char *close = strstr(at + 2, at[0] == '/' ? "*/" : "*)");
  return close == NULL ? at : close + 2;
}

static bool starts_number(const char *at) { return ps_is_digit(at[at[0] == '+']); }

// Streams

static const char *skip_label(const char *at) {
  while (is_blank(*at)) at++;
  return skip_comment(at) != at ? at : at + strcspn(at, " \t\r\n");
}

static const char *skip_to_number(ps_scanner *scanner, const char *at) {
  for (;;) {
    if (scanner->labelled && (at == scanner->text || is_line_end(at[-1]))) at = skip_label(at);
    if (ps_is_digit(*at)) return at;
    if (*at == ' ' || is_line_end(*at)) { // by far the most common, so first
      at++;
      continue;
    }
    const char *after = skip_comment(at);
    if (after == at && (!is_separator(*at) || (at[0] == '(' && at[1] == '*'))) return at;
    if (after == at && is_one_of(*at, "[{(")) scanner->open_brackets++;
    if (after == at && is_one_of(*at, "]})") && scanner->open_brackets > 0)
      scanner->open_brackets--;
    at = after == at ? at + 1 : after;
  }
}

static ps_scan_result next_in_stream(ps_scanner *scanner, double *previous, ps_scanned *number) {
  const char *start = scanner->at = skip_to_number(scanner, scanner->at);
  if (start == scanner->end) return PS_SCAN_END;
  if (!starts_number(start)) return PS_SCAN_NOT_A_NUMBER;
  const char *end =
      ps_read_number(start + (*start == '+'), scanner->point, 0, *previous, &number->value);
  bool whole = is_separator(*end) || end == scanner->end || skip_comment(end) != end;
  if (!whole || *end == scanner->point) return PS_SCAN_NOT_A_NUMBER;
  number->start = start;
  scanner->at = end;
  *previous = number->value;
  return PS_SCAN_NUMBER;
}

static ps_scan_result next_indexed(ps_scanner *scanner, ps_scanned *number) {
  ps_scanned index;
  ps_scan_result result = next_in_stream(scanner, &scanner->previous_index, &index);
  if (result != PS_SCAN_NUMBER) return result;
  result = next_in_stream(scanner, &scanner->previous, number);
  if (result == PS_SCAN_NUMBER) return result;
  if (result == PS_SCAN_NOT_A_NUMBER && ps_is_digit(*scanner->at)) return result;
  scanner->at = index.start;
  return PS_SCAN_NO_VALUE;
}

// Tables

static bool ends_cell(char c, char delimiter) {
  return c == delimiter || c == 0 || is_line_end(c) || (delimiter == ' ' && is_blank(c));
}

static const char *skip_padding(const char *at, char delimiter) {
  while (is_blank(*at) && (*at != delimiter || delimiter == ' ')) at++;
  return at;
}

// A quoted cell may hold delimiters and line ends. Where blanks delimit, quotes are rarely paired.
static const char *skip_cell(const char *at, char delimiter) {
  while (*at == '"' && delimiter != ' ') {
    const char *close = strchr(at + 1, '"');
    if (close == NULL) break;
    at = close + 1;
  }
  while (!ends_cell(*at, delimiter)) at++;
  return at;
}

// Skips comments and rows of nothing but separators.
static const char *skip_to_row(const char *row) {
  for (const char *at = row; !ps_is_digit(*at);) {
    const char *after = skip_comment(at);
    if (after != at || is_line_end(*at))
      at = row = after != at ? after : at + 1;
    else if (is_separator(*at) && at[1] != '*')
      at++;
    else
      return *at == 0 ? at : row;
  }
  return row;
}

static ps_scan_result read_cell(ps_scanner *scanner, const char *cell, ps_scanned *number) {
  char delimiter = scanner->delimiter;
  const char *start = cell + (cell[0] == '=' && cell[1] == '"'); // a spreadsheet's ="2"
  bool quoted = *start == '"';
  start = skip_padding(start + (quoted || *start == '\''), delimiter);
  if (ends_cell(start[quoted && *start == '"'], delimiter)) return PS_SCAN_NO_VALUE;
  scanner->at = cell;
  if (!starts_number(start)) return PS_SCAN_NOT_A_NUMBER;
  char point = !quoted && scanner->point == delimiter ? '.' : scanner->point;
  const char *end = ps_read_number(start + (*start == '+'), point, quoted ? '"' : delimiter,
                                   scanner->previous, &number->value);
  if (quoted && *skip_padding(end, delimiter) != '"') return PS_SCAN_NOT_A_NUMBER;
  while (!ends_cell(*end, delimiter) && (is_blank(*end) || is_one_of(*end, "\"',;)]}"))) end++;
  if (!ends_cell(*end, delimiter) && skip_comment(end) == end) return PS_SCAN_NOT_A_NUMBER;
  number->start = start;
  scanner->previous = number->value;
  return PS_SCAN_NUMBER;
}

static ps_scan_result next_row(ps_scanner *scanner, ps_scanned *number) {
  char delimiter = scanner->delimiter;
  scanner->at = skip_to_row(scanner->at);
  if (scanner->at == scanner->end) return PS_SCAN_END;
  ps_scan_result result = PS_SCAN_NO_VALUE;
  const char *cell = skip_padding(scanner->at, delimiter), *end;
  for (int column = 1;; column++, cell = skip_padding(end + 1, delimiter)) {
    if (column == scanner->column) result = read_cell(scanner, cell, number);
    if (result == PS_SCAN_NOT_A_NUMBER) return result;
    end = skip_cell(cell, delimiter);
    if (*end == 0 || is_line_end(*end)) break;
  }
  if (*end == 0 && end != scanner->end) { // a stray 0 byte
    scanner->at = end;
    return PS_SCAN_NOT_A_NUMBER;
  }
  if (result == PS_SCAN_NUMBER || scanner->ragged) scanner->at = end;
  return result;
}

ps_scan_result ps_scan(ps_scanner *scanner, ps_scanned *number) {
  if (scanner->indexed) return next_indexed(scanner, number);
  if (scanner->column == 0) return next_in_stream(scanner, &scanner->previous, number);
  ps_scan_result result;
  do result = next_row(scanner, number);
  while (result == PS_SCAN_NO_VALUE && scanner->ragged);
  return result;
}
