// Reads the numbers of a list from text, in one given layout. The locale plays no part.
#ifndef PS_FILES_SCAN_H
#define PS_FILES_SCAN_H

#include <stdbool.h>

typedef struct {
  const char *text, *end; // *end is 0
  const char *at;         // where reading goes on; after a failure, the text to blame
  char point;             // the decimal mark

  // A table gives one cell of each row. Any other list is a stream, whose every number counts.
  int column;     // from 1; 0 for a stream
  char delimiter; // of a table; ' ' stands for any run of blanks
  bool ragged;    // a table's rows may lack the cell
  bool indexed;   // in a stream, an index comes before each value
  bool labelled;  // in a stream, the first word of each line is a label

  double previous, previous_index; // lists rise, which tells "1,009" from "1, 9"
  int open_brackets;
} ps_scanner;

typedef enum {
  PS_SCAN_NUMBER,
  PS_SCAN_END,
  PS_SCAN_NOT_A_NUMBER,
  PS_SCAN_NO_VALUE, // a row without the cell, or an index at the very end
} ps_scan_result;

typedef struct {
  double value;
  const char *start;
} ps_scanned;

ps_scan_result ps_scan(ps_scanner *scanner, ps_scanned *number);

#endif
