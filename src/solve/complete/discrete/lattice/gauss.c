#include "solve/complete/discrete/lattice/gauss.h"

// Clears column j of a row, by one whose entry there is 1, in the columns from `from` to n.
static void clear(uint64_t *row, const uint64_t *by, int j, int from, int n) {
  uint64_t factor = ps_residue_negated(row[j]);
  for (int k = from; factor != 0 && k <= n; k++)
    row[k] = ps_residue_sum(row[k], ps_residue_product(factor, by[k]));
}

ps_status ps_solve_residues(ps_worker *worker, uint64_t *matrix, int rows, int n, bool *regular) {
  size_t width = (size_t)n + 1;
  uint64_t *end = matrix + rows * width;
  for (int j = 0; j < n; j++) {
    uint64_t *top = matrix + j * width, *row = top;
    while (row < end && row[j] == 0) row += width;
    *regular = row < end;
    if (!*regular) return PS_OK;
    uint64_t inverse = ps_residue_quotient(1, row[j]);
    for (int k = j; k <= n; k++) {
      uint64_t entry = ps_residue_product(row[k], inverse);
      row[k] = top[k], top[k] = entry;
    }
    for (row = top + width; row < end; row += width) clear(row, top, j, j, n);
    PS_TRY(ps_worker_spend(worker, 500 + 2.0 * (n - j) * (rows - j)));
  }
  for (int j = n - 1; j > 0; j--)
    for (int i = 0; i < j; i++) clear(matrix + i * width, matrix + j * width, j, n, n);
  return PS_OK;
}
