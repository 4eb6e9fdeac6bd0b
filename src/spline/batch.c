// An array is done a slab at a time, and threads share a slab's chunks. A chunk is set aside at
// its first far argument. If the far arguments lie close together, their primes are unpacked for
// the kernels; whatever is still left is then done one by one, in rising order.
#include "spline/batch.h"

#include <stdatomic.h>

#include "base/memory.h"
#include "base/threads.h"
#include "spline/kernels.h"
#include "spline/order.h"

enum {
  SLAB = 1 << PS_PLACE_BITS,
  CHUNK = 1 << 13,
  ITEMS_PER_THREAD = 1 << 16, // fewer would not pay for starting it
  LEAST_FOCUS = 256,
};

typedef struct {
  const ps_batch *batch;
  ps_cursor *cursor; // the caller's, which rests while the workers run
  ps_table focus;    // a view of that cursor's
  const double *in;
  double *out;
  size_t n, chunks;
  double far_begin, far_end;
  size_t resume[SLAB / CHUNK]; // where each chunk's undone arguments begin
  atomic_size_t next_chunk;
  _Atomic ps_status status;
} slab;

static size_t chunk_end(const slab *s, size_t chunk) {
  return chunk + 1 < s->chunks ? (chunk + 1) * CHUNK : s->n;
}

static bool is_far(const slab *s, double x) { return x >= s->far_begin && x < s->far_end; }

// Returns where the kernels stopped. Past a spline's last knot, the table does not apply.
static size_t run_kernels(const slab *s, ps_table table, size_t i, size_t end) {
  const ps_batch *batch = s->batch;
  table.x_end = fmin(table.x_end, batch->spline->last.index);
  table.y_end = fmin(table.y_end, batch->spline->last.prime);
#if PS_X86
  if (batch->avx2) i += ps_avx2_kernel(&table, batch->function, s->in + i, s->out + i, end - i);
#endif
  return i + ps_portable_kernel(&table, batch->function, s->in + i, s->out + i, end - i);
}

static size_t run_chunk(const slab *s, ps_cursor *cursor, size_t i, size_t end) {
  const ps_spline *spline = s->batch->spline;
  ps_spline_function f = s->batch->function;
  while (i < end) {
    double x = s->in[i];
    const ps_table *table = is_far(s, x) ? &s->focus : &cursor->table;
    bool tabulated = !spline->cubic && x < s->far_end && ps_table_answers(table, f, x);
    if (tabulated) i = run_kernels(s, *table, i, end);
    if (!tabulated && is_far(s, x)) break;
    if (!tabulated) s->out[i++] = ps_spline_value(spline, cursor, f, x);
  }
  return i;
}

static void work(void *context, int worker) {
  slab *s = context;
  ps_cursor cursor;
  ps_cursor_open(&cursor, s->cursor->primes, worker == 0 ? s->cursor->watch : NULL);
  cursor.table = s->cursor->table;
  for (size_t chunk; s->status == PS_OK && (chunk = s->next_chunk++) < s->chunks;) {
    s->resume[chunk] = run_chunk(s, &cursor, s->resume[chunk], chunk_end(s, chunk));
    ps_status status = cursor.status != PS_OK ? cursor.status : ps_poll(cursor.watch);
    if (status != PS_OK) s->status = status;
  }
  ps_cursor_close(&cursor);
}

// Sets *undone to the number of arguments that were set aside.
static ps_status run_chunks(slab *s, size_t *undone) {
  size_t worthwhile = s->n / ITEMS_PER_THREAD, allowed = (size_t)s->batch->threads;
  s->focus = s->cursor->focus;
  s->next_chunk = 0;
  ps_run_workers((int)(worthwhile < allowed ? worthwhile : allowed), work, s, NULL);
  *undone = 0;
  for (size_t chunk = 0; chunk < s->chunks; chunk++)
    *undone += chunk_end(s, chunk) - s->resume[chunk];
  return s->status;
}

static ps_status focus_if_dense(slab *s) {
  double lo = INFINITY, hi = 0, count = 0;
  for (size_t chunk = 0; chunk < s->chunks; chunk++) {
    for (size_t i = s->resume[chunk], end = chunk_end(s, chunk); i < end; i++) {
      double x = s->in[i];
      if (is_far(s, x)) lo = x < lo ? x : lo, hi = x > hi ? x : hi, count++;
    }
  }
  bool by_value = ps_is_inverse(s->batch->function);
  if (count == 0 || (hi - lo) / (by_value ? log(lo) : 1) > PS_FOCUS_COST * count) return PS_OK;
  if (by_value) lo = ps_gap_around(s->cursor, lo).index, hi = ps_gap_around(s->cursor, hi).index;
  PS_TRY(s->cursor->status);
  return ps_focus(s->cursor, (int64_t)lo, (int64_t)hi);
}

static ps_status run_in_order(slab *s, size_t undone) {
  ps_ticket *tickets = PS_NEW(ps_ticket, 2 * undone);
  if (tickets == NULL) return PS_NO_MEMORY;
  size_t count = 0;
  for (size_t chunk = 0; chunk < s->chunks; chunk++)
    for (size_t i = s->resume[chunk], end = chunk_end(s, chunk); i < end; i++)
      tickets[count++] = ps_ticket_for(s->in[i], i);
  const ps_ticket *sorted = ps_sort_tickets(tickets, tickets + count, count);
  ps_status status = PS_OK;
  for (size_t k = 0; k < count && status == PS_OK; k++) {
    size_t i = ps_place_of(sorted[k]);
    s->out[i] = ps_spline_value(s->batch->spline, s->cursor, s->batch->function, s->in[i]);
    status = s->cursor->status;
    if (status == PS_OK && k % CHUNK == 0) status = ps_poll(s->cursor->watch);
  }
  free(tickets);
  return status;
}

static ps_status run_slab(slab *s) {
  for (size_t chunk = 0; chunk < s->chunks; chunk++) s->resume[chunk] = chunk * CHUNK;
  size_t undone;
  PS_TRY(run_chunks(s, &undone));
  if (undone >= LEAST_FOCUS && !s->batch->spline->cubic) {
    PS_TRY(focus_if_dense(s));
    PS_TRY(run_chunks(s, &undone));
  }
  return undone > 0 ? run_in_order(s, undone) : PS_OK;
}

ps_status ps_batch_run(const ps_batch *batch, ps_cursor *cursor, const double *in, double *out,
                       size_t n) {
  bool by_value = ps_is_inverse(batch->function);
  slab s;
  s.batch = batch, s.cursor = cursor, s.status = PS_OK;
  s.far_begin = by_value ? PS_TABLE_LIMIT : PS_TABLE_COUNT;
  s.far_end = by_value ? batch->spline->last.prime : batch->spline->last.index;
  for (size_t done = 0; done < n; done += s.n) {
    s.in = in + done, s.out = out + done, s.n = n - done < SLAB ? n - done : SLAB;
    s.chunks = (s.n + CHUNK - 1) / CHUNK;
    PS_TRY(run_slab(&s));
  }
  return PS_OK;
}
