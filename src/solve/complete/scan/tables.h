// One thread's calls of the language's functions on words, from sieved pages where those pay.
#ifndef PS_SOLVE_COMPLETE_SCAN_TABLES_H
#define PS_SOLVE_COMPLETE_SCAN_TABLES_H

#include "number/function_sieve.h"
#include "solve/complete/scan/column.h"
#include "solve/complete/worker.h"

// Starts zeroed, but for the worker.
typedef struct {
  ps_worker *worker;
  ps_status status; // sticky; after a failure values mean nothing
  ps_page *pages[PS_SIEVE_KINDS];
  double (*scratch)[2];
  uint32_t *primes;
  size_t prime_count, prime_capacity;
} ps_tables;

void ps_tables_free(ps_tables *tables);

// Keeps the first failure. False if there has been one.
static inline bool ps_tables_note(ps_tables *tables, ps_status status) {
  if (tables->status == PS_OK) tables->status = status;
  return tables->status == PS_OK;
}

static inline bool ps_tables_spend(ps_tables *tables, double nanoseconds) {
  return tables->status == PS_OK &&
         ps_tables_note(tables, ps_worker_spend(tables->worker, nanoseconds));
}

// The primes in order, until one past `limit`, which is below 2^31. NULL after a failure.
const uint32_t *ps_tables_primes(ps_tables *tables, int64_t limit);

bool ps_tables_serve(int function); // false if its `word` is all that the next would call
ps_word_result ps_tables_call(ps_tables *tables, int function, const int64_t *x, int64_t *y);

// The same for a narrow column, and 1 as any second argument. False unless all of it is sieved.
bool ps_tables_look_up(ps_tables *tables, int function, const ps_column *x, int count,
                       ps_column *y);

#endif
