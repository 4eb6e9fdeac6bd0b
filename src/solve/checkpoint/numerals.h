// Numbers as a checkpoint spells them: exactly, and alike in every locale and C library.
#ifndef PS_SOLVE_CHECKPOINT_NUMERALS_H
#define PS_SOLVE_CHECKPOINT_NUMERALS_H

#include <stdint.h>

enum { PS_NUMERAL_ROOM = 32 }; // bytes that spelling one may touch

// These return the end of what they wrote. A real is hexadecimal, as in 0x1.8p+1; or inf, -inf,
// nan.
char *ps_spell_integer(char *out, int64_t value);
char *ps_spell_real(char *out, double value);

// These return the end of what they read, or NULL. The text must end with a 0.
const char *ps_scan_integer(const char *text, int64_t *value);
const char *ps_scan_real(const char *text, double *value);

#endif
