#include "solve/checkpoint/writer.h"

#include "base/memory.h"
#include "base/random.h"
#include "solve/checkpoint/numerals.h"
#include "solve/complete/cell.h"

enum { CHUNK = 1 << 16 };       // bytes to one write, which then are still in the cache
enum { LONGEST_REMARKS = 256 }; // all of a line but its coordinates
// The file is rewritten when more than half of it is stale, which at most doubles the writing; but
// not for less than this many bytes, which are read in a millisecond.
enum { FEW_STALE = 1 << 16 };

void ps_writer_free(ps_writer *writer) {
  free(writer->digests);
  free(writer->buffer);
}

static uint64_t digest(uint64_t hash, const void *words, size_t size) {
  for (size_t at = 0; at < size; at += sizeof hash) {
    uint64_t word;
    memcpy(&word, (const char *)words + at, sizeof word);
    hash ^= word;
    hash = ps_random_bits(&hash);
  }
  return hash;
}

static uint64_t digest_of_solution(const ps_search *search, size_t k) {
  ps_evidence evidence = ps_search_evidence(search, k);
  uint64_t hash = digest(2U * evidence.proved + evidence.on_edge, &evidence.radius, sizeof(double));
  return digest(hash, ps_search_solution(search, k),
                (size_t)search->problem->unknown_count * sizeof(ps_coordinate));
}

// The cells of two lists, one after the other.
typedef struct {
  const ps_list *first, *second;
} cells;

static size_t count_of(cells all) { return all.first->count + all.second->count; }

static const ps_cell *cell_at(cells all, size_t k) {
  return k < all.first->count ? ps_list_at(all.first, k)
                              : ps_list_at(all.second, k - all.first->count);
}

static uint64_t digest_of_cells(cells all, size_t count) {
  uint64_t hash = 0;
  for (size_t k = 0; k < count; k++)
    hash = digest(hash, cell_at(all, k)->side, all.first->record_size - sizeof(ps_cell));
  return hash;
}

static ps_status note_holdings(ps_writer *writer, const ps_search *search, cells unsettled) {
  if (!ps_is_discrete(search->problem)) {
    PS_TRY(PS_RESERVE(writer->digests, writer->digest_capacity, search->solution_count));
    for (size_t k = writer->solutions; k < search->solution_count; k++)
      writer->digests[k] = digest_of_solution(search, k);
  }
  writer->solutions = search->solution_count;
  writer->unsettled = count_of(unsettled);
  writer->unsettled_digest = digest_of_cells(unsettled, writer->unsettled);
  return PS_OK;
}

ps_status ps_writer_catch_up(ps_writer *writer, const ps_search *search) {
  return note_holdings(writer, search, (cells){&search->unsettled, &(ps_list){0}});
}

static void put(ps_writer *writer, const char *word) { writer->next = stpcpy(writer->next, word); }

static ps_status flush(ps_writer *writer) {
  size_t size = (size_t)(writer->next - writer->buffer);
  writer->next = writer->buffer;
  return ps_journal_add(writer->journal, writer->buffer, size);
}

static ps_status end_line(ps_writer *writer) {
  *writer->next++ = '\n';
  return writer->next - writer->buffer >= CHUNK ? flush(writer) : PS_OK;
}

static char *spell(char *out, bool is_real, ps_coordinate x) {
  return is_real ? ps_spell_real(out, x.real) : ps_spell_integer(out, x.integer);
}

static void put_measure(ps_writer *writer, const char *name, double value) {
  if (value != 0) writer->next = ps_spell_real(stpcpy(writer->next, name), value);
}

static void put_remarks(ps_writer *writer, ps_evidence evidence, bool refused) {
  if (!evidence.proved) put(writer, " unproved");
  if (evidence.probable) put(writer, " probable");
  if (evidence.on_edge) put(writer, " on_edge");
  if (refused) put(writer, " refused");
  put_measure(writer, " radius=", evidence.radius);
  put_measure(writer, " residual=", evidence.residual);
  put_measure(writer, " eps0=", evidence.eps0);
  if (evidence.iterations != 0)
    writer->next = ps_spell_integer(stpcpy(writer->next, " iterations="), evidence.iterations);
}

static ps_status write_solution(ps_writer *writer, const ps_search *search, size_t k) {
  const ps_coordinate *x = ps_search_solution(search, k);
  const bool *is_real = search->problem->is_real;
  char *out = writer->next;
  for (int i = 0, n = search->problem->unknown_count; i < n; i++) {
    out = spell(out, is_real[i], x[i]);
    *out++ = ' ';
  }
  writer->next = out - 1;
  if (search->evidence != NULL || ps_search_is_refused(search, k))
    put_remarks(writer, ps_search_evidence(search, k), ps_search_is_refused(search, k));
  return end_line(writer);
}

static ps_status write_improvements(ps_writer *writer, const ps_search *search) {
  for (size_t k = 0; writer->digests != NULL && k < writer->solutions; k++) {
    uint64_t now = digest_of_solution(search, k);
    if (now == writer->digests[k]) continue;
    writer->digests[k] = now;
    writer->next = ps_spell_integer(stpcpy(writer->next, "replace "), (int64_t)k + 1);
    put(writer, " ");
    PS_TRY(write_solution(writer, search, k));
  }
  return PS_OK;
}

static void put_side(ps_writer *writer, const ps_range *range, ps_side side) {
  bool is_real = range->domain == PS_REALS;
  put(writer, " ");
  if (!is_real && isinf(range->lo) && side.lo.integer <= range->first)
    put(writer, "-inf");
  else
    writer->next = spell(writer->next, is_real, side.lo);
  put(writer, " ");
  if (!is_real && isinf(range->hi) && side.hi.integer >= range->last)
    put(writer, "inf");
  else
    writer->next = spell(writer->next, is_real, side.hi);
}

static ps_status write_cells(ps_writer *writer, const ps_problem *problem, const char *word,
                             cells all, size_t from) {
  for (size_t k = from; k < count_of(all); k++) {
    put(writer, word);
    for (int i = 0; i < problem->unknown_count; i++)
      put_side(writer, &problem->ranges[i], cell_at(all, k)->side[i]);
    PS_TRY(end_line(writer));
  }
  return PS_OK;
}

static ps_status write_beginning(ps_writer *writer, const ps_search *search) {
  writer->solutions = writer->unsettled = writer->stale_bytes = 0;
  PS_TRY(ps_journal_add(writer->journal, writer->statement, writer->statement_size));
  PS_TRY(ps_journal_seal(writer->journal));
  return write_cells(writer, search->problem, "part", (cells){&search->region, &(ps_list){0}}, 0);
}

// The lines that hold only until the next record.
static ps_status write_passing(ps_writer *writer, const ps_search *search,
                               const ps_snapshot *snapshot, bool is_finished) {
  PS_TRY(flush(writer));
  size_t start = writer->journal->written;
  PS_TRY(write_cells(writer, search->problem, "left", (cells){&search->left, &snapshot->left}, 0));
  if (search->keeping == PS_COUNTED) {
    writer->next =
        ps_spell_integer(stpcpy(writer->next, "count "), search->found + snapshot->count);
    put(writer, search->probable || snapshot->probable ? " probable\n" : "\n");
  }
  if (is_finished) put(writer, "finished\n");
  PS_TRY(flush(writer));
  PS_TRY(ps_journal_seal(writer->journal));
  writer->passing_bytes = writer->journal->written - start;
  return PS_OK;
}

static ps_status write_record(ps_writer *writer, const ps_search *search,
                              const ps_snapshot *snapshot, bool is_finished, bool afresh) {
  PS_TRY(ps_journal_begin(writer->journal, afresh));
  PS_TRY(afresh ? write_beginning(writer, search) : write_improvements(writer, search));
  for (size_t k = writer->solutions; k < search->solution_count; k++)
    PS_TRY(write_solution(writer, search, k));
  cells unsettled = {&search->unsettled, &snapshot->unsettled};
  PS_TRY(write_cells(writer, search->problem, "undecided", unsettled, writer->unsettled));
  PS_TRY(note_holdings(writer, search, unsettled));
  return write_passing(writer, search, snapshot, is_finished);
}

ps_status ps_write_state(ps_writer *writer, const ps_search *search, const ps_snapshot *snapshot,
                         bool is_finished) {
  size_t longest = (size_t)search->problem->unknown_count * 2 * PS_NUMERAL_ROOM + LONGEST_REMARKS;
  if (writer->buffer == NULL) writer->buffer = PS_NEW(char, CHUNK + longest);
  if (writer->buffer == NULL) return PS_NO_MEMORY;
  writer->next = writer->buffer;

  cells unsettled = {&search->unsettled, &snapshot->unsettled};
  writer->stale_bytes += writer->passing_bytes;
  bool afresh =
      writer->needs_rewriting || search->solution_count < writer->solutions ||
      count_of(unsettled) < writer->unsettled ||
      digest_of_cells(unsettled, writer->unsettled) != writer->unsettled_digest ||
      (writer->stale_bytes > FEW_STALE && writer->stale_bytes > writer->journal->size / 2);
  ps_status status =
      ps_journal_end(writer->journal, write_record(writer, search, snapshot, is_finished, afresh));
  writer->needs_rewriting = status != PS_OK;
  return status;
}
