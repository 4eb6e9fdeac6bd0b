// One decimal number, as people and programs write it.
#ifndef PS_FILES_NUMBER_H
#define PS_FILES_NUMBER_H

#include <stdbool.h>

static inline bool ps_is_digit(char c) { return '0' <= c && c <= '9'; }

// Reads the unsigned number whose first digit is at `text`, which ends with a 0, and returns its
// end. `point` is the decimal mark. Groups of digits are joined only if that brings the number
// within a factor of two of `previous`, and never across `delimiter`.
const char *ps_read_number(const char *text, char point, char delimiter, double previous,
                           double *value);

// Whether all of [text, end) is a number: with a sign, thousands in groups, or as nan or inf. What
// follows must be no part of a number. *rounded says that it is an integer that no double holds.
bool ps_read_whole_number(const char *text, const char *end, char point, double *value,
                          bool *rounded);

#endif
