// The final sort of a search's finds: a merge sort on keys that carry the first coordinate.
#include <string.h>

#include "base/memory.h"
#include "solve/search.h"

enum { POLLED_RUN = 4096 }; // keys: some 100 microseconds of merging

typedef struct {
  int64_t first;
  const ps_coordinate *row;
} key;

// An integer that orders as the coordinate does.
static int64_t rank_of(const ps_problem *problem, const ps_coordinate *row, int i) {
  int64_t bits = row[i].integer;
  return problem->is_real[i] && bits < 0 ? bits ^ INT64_MAX : bits;
}

static bool precedes(const ps_problem *problem, key a, key b) {
  if (a.first != b.first) return a.first < b.first;
  for (int i = 1; i < problem->unknown_count; i++)
    if (a.row[i].integer != b.row[i].integer)
      return rank_of(problem, a.row, i) < rank_of(problem, b.row, i);
  return false;
}

static ps_status sort_keys(const ps_search *search, key *keys, key *spare, size_t count) {
  if (count < 2) return PS_OK;
  size_t half = count / 2;
  PS_TRY(sort_keys(search, keys, spare, half));
  PS_TRY(sort_keys(search, keys + half, spare, count - half));
  if (!precedes(search->problem, keys[half], keys[half - 1])) return PS_OK;
  memcpy(spare, keys, half * sizeof *keys);
  for (size_t left = 0, right = half, out = 0; left < half; out++) {
    bool from_right = right < count && precedes(search->problem, keys[right], spare[left]);
    keys[out] = from_right ? keys[right++] : spare[left++];
  }
  return count > POLLED_RUN ? ps_poll(search->options.watch) : PS_OK;
}

// Sorts `count` rows of `width` coordinates, and their evidence with them unless it is NULL.
static ps_status sort_rows(const ps_search *search, ps_coordinate *rows, size_t count, size_t width,
                           ps_evidence *evidence) {
  if (count < 2) return PS_OK;
  key *keys = PS_NEW(key, count + count / 2);
  ps_coordinate *old_rows = PS_NEW(ps_coordinate, count * width);
  ps_evidence *old_evidence = PS_NEW(ps_evidence, evidence ? count : 0);
  ps_status status = keys && old_rows && old_evidence ? PS_OK : PS_NO_MEMORY;
  if (status == PS_OK) {
    memcpy(old_rows, rows, count * width * sizeof *rows);
    if (evidence) memcpy(old_evidence, evidence, count * sizeof *evidence);
    for (size_t i = 0; i < count; i++)
      keys[i] = (key){rank_of(search->problem, rows + i * width, 0), old_rows + i * width};
    status = sort_keys(search, keys, keys + count, count);
  }
  for (size_t i = 0; status == PS_OK && i < count; i++) {
    memcpy(rows + i * width, keys[i].row, width * sizeof *rows);
    if (evidence) evidence[i] = old_evidence[(size_t)(keys[i].row - old_rows) / width];
  }
  free(keys);
  free(old_rows);
  free(old_evidence);
  return status;
}

ps_status ps_search_sort(ps_search *search) {
  free(search->slots);
  search->slots = NULL;
  search->slot_count = 0;
  size_t n = search->problem->unknown_count;
  PS_TRY(sort_rows(search, search->solutions, search->solution_count, n, search->evidence));
  return sort_rows(search, search->undecided, search->undecided_count, 2 * n, NULL);
}
