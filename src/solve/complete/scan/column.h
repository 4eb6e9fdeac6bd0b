// The values of one step in the lanes of a block.
#ifndef PS_SOLVE_COMPLETE_SCAN_COLUMN_H
#define PS_SOLVE_COMPLETE_SCAN_COLUMN_H

#include <string.h>

#include "solve/complete/scan/program.h"

enum { PS_SCAN_LANES = 256 }; // enough to hide a step's overhead, and a dozen columns fit the cache

// Sizes below these fit 64 and 127 bits with their signs, whatever a bound lost in rounding.
#define PS_NARROW 9.2e18
#define PS_WIDE 8.5e37

// Flaws spread to all that is computed from a lane. With both, it is undefined.
enum { PS_LANE_UNDEFINED = 1, PS_LANE_UNKNOWN = 2 };

typedef struct {
  int level;
  uint64_t bounded, evaluated, reduced; // stamps of `bound`, of the values and of the residues
  double bound;                         // on the true values' sizes, and at least 1
  double size;                          // on those of the values held, flawed ones included
  int filled;                           // lanes; a single value is copied to more when needed
  bool is_single, flawed;               // without the second, `flaws` is not kept
  struct {
    uint64_t stamp;
    int flaw;
    ps_big value;
  } large; // in the one lane that is being looked at again
  uint8_t flaws[PS_SCAN_LANES];
  int64_t low[PS_SCAN_LANES], high[PS_SCAN_LANES]; // the second only if it is not narrow
  uint64_t residues[PS_SCAN_LANES];
} ps_column;

static inline bool ps_is_narrow(const ps_column *c) { return c->size < PS_NARROW; }
static inline int ps_flaw_at(const ps_column *c, int i) { return c->flawed ? c->flaws[i] : 0; }

static inline ps_int128 ps_value_at(const ps_column *c, int i) {
  if (ps_is_narrow(c)) return c->low[i];
  return (ps_int128)((ps_uint128)c->high[i] << 64 | (uint64_t)c->low[i]);
}

static inline void ps_keep_flaws(ps_column *c) {
  if (!c->flawed) memset(c->flaws, 0, sizeof c->flaws);
  c->flawed = true;
}

// A lane with a flaw holds no true value, so nothing more may be concluded from it.
static inline void ps_flaw(ps_column *c, int i, int flaw) {
  ps_keep_flaws(c);
  if (c->flaws[i] == 0) c->flaws[i] = (uint8_t)flaw;
  c->low[i] = c->high[i] = 0;
}

static inline void ps_inherit_flaws(ps_column *to, const ps_column *from, int count) {
  if (!from->flawed) return;
  ps_keep_flaws(to);
  for (int i = 0; i < count; i++) to->flaws[i] |= from->flaws[from->is_single ? 0 : i];
}

#endif
