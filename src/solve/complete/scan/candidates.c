#include "solve/complete/scan/candidates.h"

enum { SHORTEST_THINNED = 64 }; // a shorter line is just gone through

void ps_candidates_start(ps_candidates *c, ps_side side) {
  c->rest = side, c->has_rest = true, c->piece = PS_NO_PIECE;
}

void ps_candidates_free(ps_candidates *c) {
  ps_wheel_free(&c->line.wheel);
  ps_bit_sieve_free(&c->sieve);
}

static ps_status start_piece(ps_candidates *c) {
  ps_line *line = &c->line;
  ps_wheel *wheel = &line->wheel;
  const ps_worker *worker = line->block->tables.worker;
  double before = worker->work;
  ps_sieving sieving = PS_UNSIEVED;
  for (int i = 0; i < line->filter_count; i++) line->filters[i].sieved = false;
  PS_TRY(ps_wheel_reset(wheel, c->rest.lo.integer, ps_side_span(c->rest)));
  if (wheel->span >= SHORTEST_THINNED) {
    PS_TRY(ps_line_apply_congruences(line));
    PS_TRY(ps_line_sieve(line, &c->sieve, &sieving));
  }
  c->has_rest = wheel->span < ps_side_span(c->rest);
  c->rest.lo.integer = ps_wheel_at(wheel, wheel->span + 1);
  c->piece = sieving != PS_UNSIEVED                            ? PS_SIEVED_PIECE
             : wheel->period == 1 && wheel->offsets.count == 1 ? PS_WHOLE_PIECE
                                                               : PS_WHEEL_PIECE;
  c->needs_test = line->is_prime && c->piece != PS_WHOLE_PIECE && sieving != PS_SIEVED_TO_PRIMES;
  c->turn = c->spoke = 0;
  c->overhead = worker->work - before;
  return PS_OK;
}

// These three return how many values they gave, and leave c->turn past the span at the end.

static int next_integers(ps_candidates *c, int64_t *values) {
  const ps_wheel *wheel = &c->line.wheel;
  uint64_t left = wheel->span - (uint64_t)c->turn;
  int count = left < PS_SCAN_LANES ? (int)left + 1 : PS_SCAN_LANES;
  int64_t first = ps_wheel_at(wheel, (uint64_t)c->turn);
  for (int i = 0; i < count; i++) values[i] = first + i;
  c->turn += (uint64_t)count;
  return count;
}

static int next_primes(ps_candidates *c, int64_t *values) {
  enum { MOST_IN_A_WORD = 18 };
  const ps_wheel *wheel = &c->line.wheel;
  ps_worker *worker = c->line.block->tables.worker;
  int64_t last = ps_wheel_at(wheel, wheel->span);
  int count = 0;
  while (c->turn <= wheel->span && count + MOST_IN_A_WORD <= PS_SCAN_LANES) {
    int64_t first = ps_wheel_at(wheel, (uint64_t)c->turn), word = first / 64;
    uint64_t bits =
        UINT64_MAX << first % 64 & UINT64_MAX >> (word == last / 64 ? 63 - last % 64 : 0);
    for (bits = ps_primes_in_word(&worker->primes, word, bits); bits != 0; bits &= bits - 1)
      values[count++] = 64 * word + __builtin_ctzll(bits);
    c->turn += (uint64_t)(64 - first % 64);
    worker->work += 10;
  }
  return count;
}

static int next_on_wheel(ps_candidates *c, int64_t *values) {
  const ps_wheel *wheel = &c->line.wheel;
  int count = 0;
  while (count < PS_SCAN_LANES) {
    if (wheel->offsets.count == 0 || c->turn + ps_wheel_offsets(wheel)[c->spoke] > wheel->span) {
      c->turn = (ps_uint128)wheel->span + 1;
      break;
    }
    values[count++] = ps_wheel_at(wheel, (uint64_t)c->turn + ps_wheel_offsets(wheel)[c->spoke]);
    if (++c->spoke == wheel->offsets.count) c->spoke = 0, c->turn += wheel->period;
  }
  return count;
}

// Between two segments it gives nothing, so that the caller may stop there.
static ps_status next_sieved(ps_candidates *c, int64_t *values, int *count, int64_t *reached) {
  const ps_wheel *wheel = &c->line.wheel;
  ps_bit_sieve *sieve = &c->sieve;
  if (c->spoke == 0) {
    bool more;
    PS_TRY(ps_bit_sieve_advance(sieve, &more));
    c->line.block->tables.worker->work += sieve->work;
    if (sieve->first_turn == 0) c->overhead += sieve->work;
    sieve->work = 0;
    if (!more) c->turn = (ps_uint128)wheel->span + 1;
  }
  *count = c->turn > wheel->span ? 0 : ps_bit_sieve_read(sieve, values, PS_SCAN_LANES);
  c->spoke = *count > 0;
  if (*count > 0 || c->turn > wheel->span) return PS_OK;
  c->turn = ((ps_uint128)sieve->first_turn + 64 * sieve->words) * wheel->period;
  *reached = ps_wheel_at(wheel, (uint64_t)c->turn - 1);
  return PS_OK;
}

static int keep_primes(ps_worker *worker, int64_t *values, int count) {
  int64_t are_prime[PS_SCAN_LANES];
  int kept = 0;
  ps_prime_map_test(&worker->primes, values, count, are_prime);
  for (int i = 0; i < count; i++) values[kept] = values[i], kept += (int)are_prime[i];
  worker->work += 100 * count;
  return kept;
}

ps_status ps_candidates_next(ps_candidates *c, int64_t *values, int *count, int64_t *reached,
                             bool *more) {
  const ps_wheel *wheel = &c->line.wheel;
  if (c->piece == PS_NO_PIECE) PS_TRY(start_piece(c));
  if (c->piece == PS_SIEVED_PIECE)
    PS_TRY(next_sieved(c, values, count, reached));
  else
    *count = c->piece == PS_WHEEL_PIECE ? next_on_wheel(c, values)
             : c->line.is_prime         ? next_primes(c, values)
                                        : next_integers(c, values);
  if (*count > 0) *reached = values[*count - 1];
  if (c->turn > wheel->span)
    *reached = ps_wheel_at(wheel, wheel->span), c->piece = PS_NO_PIECE, c->overhead = 0;
  *more = c->piece != PS_NO_PIECE || c->has_rest;
  if (c->needs_test) *count = keep_primes(c->line.block->tables.worker, values, *count);
  return PS_OK;
}
