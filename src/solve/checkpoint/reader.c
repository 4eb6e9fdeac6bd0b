#include "solve/checkpoint/reader.h"

#include "base/memory.h"
#include "primes/sieve.h"
#include "solve/checkpoint/numerals.h"
#include "solve/complete/region.h"

enum { POLLED_LINES = 1 << 16 }; // some milliseconds

typedef struct {
  ps_journal *journal;
  ps_search *search;
  const ps_problem *problem;
  ps_saved_state *state;
  bool rejudge;
  size_t first_solution; // of this file, in the search
  ps_list whole;         // the one cell of the box
  ps_coordinate *x;
  const char *at; // NULL once the line has turned out to be malformed
} reader;

// Takes a word that ends in a space, or one that ends the line.
static bool takes(reader *r, const char *word) {
  size_t length = strlen(word);
  if (r->at == NULL || strncmp(r->at, word, length) != 0) return false;
  r->at += length;
  return true;
}

static void expect(reader *r, bool holds) {
  if (!holds) r->at = NULL;
}

static int64_t read_integer(reader *r) {
  int64_t value = 0;
  if (r->at != NULL) r->at = ps_scan_integer(r->at, &value);
  return value;
}

static double read_real(reader *r) {
  double value = 0;
  if (r->at != NULL) r->at = ps_scan_real(r->at, &value);
  return value;
}

static ps_coordinate read_coordinate(reader *r, int i) {
  ps_side whole = ((const ps_cell *)r->whole.bytes)->side[i];
  ps_coordinate x;
  if (r->problem->is_real[i]) {
    x.real = read_real(r);
    expect(r, !isnan(x.real));
  } else {
    x.integer = read_integer(r);
    expect(r, whole.lo.integer <= x.integer && x.integer <= whole.hi.integer);
  }
  return x;
}

static ps_side read_side(reader *r, int i) {
  const ps_range *range = &r->problem->ranges[i];
  ps_side whole = ((const ps_cell *)r->whole.bytes)->side[i], side;
  side.lo = isinf(range->lo) && takes(r, "-inf") ? whole.lo : read_coordinate(r, i);
  expect(r, takes(r, " "));
  side.hi = isinf(range->hi) && takes(r, "inf") ? whole.hi : read_coordinate(r, i);
  if (range->domain == PS_REALS) {
    expect(r, side.lo.real <= side.hi.real);
    side.lo.real = ps_clamp(side.lo.real, whole.lo.real, whole.hi.real);
    side.hi.real = ps_clamp(side.hi.real, whole.lo.real, whole.hi.real);
    return side;
  }
  expect(r, side.lo.integer <= side.hi.integer);
  expect(r, range->domain != PS_PRIMES ||
                (ps_is_prime(side.lo.integer) && ps_is_prime(side.hi.integer)));
  return side;
}

static ps_status read_cell(reader *r, ps_list *cells) {
  PS_TRY(ps_list_push(cells, r->whole.bytes));
  ps_cell *cell = ps_list_top(cells);
  for (int i = 0; i < r->problem->unknown_count; i++) {
    expect(r, takes(r, " "));
    cell->side[i] = read_side(r, i);
  }
  return PS_OK;
}

static ps_evidence read_solution(reader *r, bool *refused) {
  for (int i = 0; i < r->problem->unknown_count; i++) {
    if (i > 0) expect(r, r->at != NULL && *r->at++ == ' ');
    r->x[i] = read_coordinate(r, i);
  }
  ps_evidence evidence = {.proved = true};
  *refused = false;
  if (r->at != NULL && *r->at == '\n') return evidence;
  evidence.proved = !takes(r, " unproved");
  evidence.probable = takes(r, " probable");
  evidence.on_edge = takes(r, " on_edge");
  *refused = takes(r, " refused");
  if (takes(r, " radius=")) evidence.radius = read_real(r);
  if (takes(r, " residual=")) evidence.residual = read_real(r);
  if (takes(r, " eps0=")) evidence.eps0 = read_real(r);
  if (takes(r, " iterations=")) evidence.iterations = (int)(read_integer(r) & INT_MAX);
  return evidence;
}

static ps_status add_solution(reader *r) {
  const ps_search_options *options = &r->search->options;
  bool refused;
  ps_evidence evidence = read_solution(r, &refused);
  if (r->at == NULL) return PS_OK;
  bool wanted = r->rejudge || !refused;
  if (r->rejudge && options->where != NULL) PS_TRY(options->where(options->context, r->x, &wanted));
  r->state->is_rejudged |= wanted == refused;
  r->state->solution_lines++;
  return ps_search_restore(r->search, r->x, &evidence, wanted);
}

static void replace_solution(reader *r) {
  ps_search *search = r->search;
  uint64_t number = (uint64_t)read_integer(r) - 1;
  bool refused;
  expect(r, takes(r, " ") && search->evidence != NULL &&
                number < search->solution_count - r->first_solution);
  ps_evidence evidence = read_solution(r, &refused);
  if (r->at == NULL || search->evidence == NULL) return;
  size_t n = (size_t)r->problem->unknown_count, position = r->first_solution + (size_t)number;
  memcpy(search->solutions + position * n, r->x, n * sizeof *r->x);
  search->evidence[position] = evidence;
}

static bool begins_solution(const char *line) {
  return *line == '-' || ('0' <= *line && *line <= '9');
}

static bool is_passing(const char *line) {
  return strncmp(line, "left ", 5) == 0 || strncmp(line, "count ", 6) == 0 ||
         strncmp(line, "finished\n", 9) == 0;
}

static ps_status read_line(reader *r) {
  ps_saved_state *state = r->state;
  if (begins_solution(r->at)) return add_solution(r);
  bool is_stale = r->at < r->journal->last && is_passing(r->at);
  if (is_stale || takes(r, "end ")) {
    const char *end = strchr(r->at, '\n');
    state->stale_bytes += (size_t)(end - r->at);
    r->at = end;
  } else if (takes(r, "left")) {
    return read_cell(r, &state->left);
  } else if (takes(r, "undecided")) {
    return read_cell(r, &state->unsettled);
  } else if (takes(r, "part")) {
    return read_cell(r, &state->region);
  } else if (takes(r, "replace ")) {
    replace_solution(r);
  } else if (takes(r, "count ")) {
    state->count = read_integer(r);
    state->probable = takes(r, " probable");
    expect(r, state->count >= 0);
  } else {
    expect(r, state->is_finished = takes(r, "finished"));
  }
  return PS_OK;
}

static ps_status read_lines(reader *r) {
  r->at = r->journal->second;
  for (size_t lines = 1; r->at < r->journal->end; lines++) {
    const char *line = r->at;
    PS_TRY(read_line(r));
    if (r->at == NULL || *r->at++ != '\n')
      return ps_journal_damaged(r->journal, line, "is not what this problem's search would write");
    if (lines % POLLED_LINES == 0) PS_TRY(ps_poll(r->search->options.watch));
  }
  return PS_OK;
}

ps_status ps_read_state(ps_journal *journal, ps_search *search, bool rejudge,
                        ps_saved_state *state) {
  const ps_problem *problem = search->problem;
  ps_list none = ps_empty_list(ps_cell_size(problem));
  *state = (ps_saved_state){.region = none, .left = none, .unsettled = none, .count = -1};
  reader r = {journal, search, problem, state, rejudge, search->solution_count, .whole = none};
  r.x = PS_NEW(ps_coordinate, (size_t)problem->unknown_count);
  ps_status status = r.x != NULL ? ps_add_cell(problem, NULL, &r.whole) : PS_NO_MEMORY;
  if (status == PS_OK) status = read_lines(&r);
  ps_list_free(&r.whole);
  free(r.x);
  return status;
}

void ps_saved_state_free(ps_saved_state *state) {
  ps_list_free(&state->region);
  ps_list_free(&state->left);
  ps_list_free(&state->unsettled);
}

// This tells a tear from damage to the last checksum's line.
ps_status ps_check_torn_record(ps_journal *journal) {
  if (journal->second == NULL) return PS_OK;
  for (const char *line = journal->end, *end; (end = strchr(line, '\n')) != NULL; line = end + 1) {
    bool is_known = begins_solution(line) || is_passing(line) || strncmp(line, "part ", 5) == 0 ||
                    strncmp(line, "undecided ", 10) == 0 || strncmp(line, "replace ", 8) == 0;
    bool hides_seal =
        end - line >= PS_SEAL_LENGTH && strncmp(end + 1 - PS_SEAL_LENGTH, "end ", 4) == 0;
    if (!is_known || hides_seal)
      return ps_journal_damaged(journal, line, "is no line of a checkpoint");
  }
  return PS_OK;
}
