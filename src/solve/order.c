// Discrete rows that fit one word are packed and sorted by radix. Others get a merge sort on keys
// that carry the first coordinate.
#include "solve/order.h"

#include "base/memory.h"

enum { POLLED_RUN = 4096 };    // keys: some 100 microseconds of merging
enum { DIGIT_BITS = 11 };      // the counts of one pass stay in the first-level cache
enum { FEWEST_PACKED = 1024 }; // rows; below this, clearing the counts costs more than merging

typedef struct {
  int64_t first;
  const ps_coordinate *row;
} key;

static bool precedes(const ps_problem *problem, key a, key b) {
  return a.first != b.first ? a.first < b.first : ps_row_precedes(problem, a.row, b.row);
}

static ps_status merge_keys(const ps_problem *problem, key *keys, key *spare, size_t count,
                            const ps_watch *watch) {
  if (count < 2) return PS_OK;
  size_t half = count / 2;
  PS_TRY(merge_keys(problem, keys, spare, half, watch));
  PS_TRY(merge_keys(problem, keys + half, spare, count - half, watch));
  if (!precedes(problem, keys[half], keys[half - 1])) return PS_OK;
  memcpy(spare, keys, half * sizeof *keys);
  for (size_t left = 0, right = half, out = 0; left < half; out++) {
    bool from_right = right < count && precedes(problem, keys[right], spare[left]);
    keys[out] = from_right ? keys[right++] : spare[left++];
  }
  return count > POLLED_RUN ? ps_poll(watch) : PS_OK;
}

static ps_status merge_sort(const ps_problem *problem, ps_coordinate *rows, size_t count,
                            size_t width, size_t *origin, const ps_watch *watch) {
  key *keys = PS_NEW(key, count + count / 2);
  ps_coordinate *old = PS_NEW(ps_coordinate, count * width);
  ps_status status = keys != NULL && old != NULL ? PS_OK : PS_NO_MEMORY;
  if (status == PS_OK) {
    memcpy(old, rows, count * width * sizeof *rows);
    for (size_t i = 0; i < count; i++)
      keys[i] = (key){ps_rank(problem, old + i * width, 0), old + i * width};
    status = merge_keys(problem, keys, keys + count, count, watch);
  }
  for (size_t i = 0; status == PS_OK && i < count; i++) {
    memcpy(rows + i * width, keys[i].row, width * sizeof *rows);
    if (origin != NULL) origin[i] = (size_t)(keys[i].row - old) / width;
  }
  free(keys);
  free(old);
  return status;
}

// Each coordinate, less the least of its column, takes so many bits of the word.
typedef struct {
  int64_t least[64];
  int bits[64], total;
} packing;

static bool plan_packing(const ps_coordinate *rows, size_t count, size_t width, packing *plan) {
  if (width > 64) return false;
  int64_t most[64];
  for (size_t j = 0; j < width; j++) plan->least[j] = most[j] = rows[j].integer;
  for (const ps_coordinate *row = rows; row < rows + count * width; row += width)
    for (size_t j = 0; j < width; j++) {
      if (row[j].integer < plan->least[j]) plan->least[j] = row[j].integer;
      if (row[j].integer > most[j]) most[j] = row[j].integer;
    }
  plan->total = 0;
  for (size_t j = 0; j < width; j++) {
    uint64_t span = (uint64_t)most[j] - (uint64_t)plan->least[j];
    plan->bits[j] = span == 0 ? 0 : 64 - __builtin_clzll(span);
    plan->total += plan->bits[j];
    if (plan->total >= 64) return false;
  }
  return true;
}

static void distribute(const uint64_t *from, uint64_t *to, size_t count, int shift) {
  size_t place[1 << DIGIT_BITS] = {0}, mask = (1 << DIGIT_BITS) - 1;
  for (size_t i = 0; i < count; i++) place[from[i] >> shift & mask]++;
  for (size_t digit = 0, sum = 0; digit <= mask; digit++) {
    sum += place[digit];
    place[digit] = sum - place[digit];
  }
  for (size_t i = 0; i < count; i++) to[place[from[i] >> shift & mask]++] = from[i];
}

// Sorts by the bits from `lowest` up, and leaves words that agree in those in their order.
static ps_status sort_words(uint64_t **words, uint64_t **spare, size_t count, int lowest, int total,
                            const ps_watch *watch) {
  for (int shift = lowest; shift < total; shift += DIGIT_BITS) {
    distribute(*words, *spare, count, shift);
    uint64_t *sorted = *spare;
    *spare = *words, *words = sorted;
    PS_TRY(ps_poll(watch));
  }
  return PS_OK;
}

static bool words_rise(const uint64_t *words, size_t count) {
  for (size_t i = 1; i < count; i++)
    if (words[i] < words[i - 1]) return false;
  return true;
}

// Searches go upward, so rows with the same first coordinate are mostly in order already.
static ps_status radix_sort(const packing *plan, ps_coordinate *rows, size_t count, size_t width,
                            const ps_watch *watch) {
  uint64_t *memory = malloc(2 * count * sizeof *memory); // no larger than twice the rows
  if (memory == NULL) return PS_NO_MEMORY;
  uint64_t *words = memory, *spare = memory + count;
  for (size_t i = 0; i < count; i++) {
    uint64_t word = 0;
    for (size_t j = 0; j < width; j++)
      word = word << plan->bits[j] |
             ((uint64_t)rows[i * width + j].integer - (uint64_t)plan->least[j]);
    words[i] = word;
  }
  ps_status status =
      sort_words(&words, &spare, count, plan->total - plan->bits[0], plan->total, watch);
  if (status == PS_OK && !words_rise(words, count))
    status = sort_words(&words, &spare, count, 0, plan->total, watch);
  for (size_t i = 0; i < count && status == PS_OK; i++) {
    uint64_t word = words[i];
    for (size_t j = width; j-- > 0; word >>= plan->bits[j])
      rows[i * width + j].integer =
          plan->least[j] + (int64_t)(word & ((UINT64_C(1) << plan->bits[j]) - 1));
  }
  free(memory);
  return status;
}

ps_status ps_sort_rows(const ps_problem *problem, ps_coordinate *rows, size_t count, size_t width,
                       size_t *origin, const ps_watch *watch) {
  size_t rising = 1;
  while (rising < count &&
         !ps_row_precedes(problem, rows + rising * width, rows + (rising - 1) * width))
    rising++;
  for (size_t i = 0; origin != NULL && i < count; i++) origin[i] = i;
  if (rising >= count) return PS_OK;
  packing plan;
  if (origin == NULL && count >= FEWEST_PACKED && ps_is_discrete(problem) &&
      plan_packing(rows, count, width, &plan))
    return radix_sort(&plan, rows, count, width, watch);
  return merge_sort(problem, rows, count, width, origin, watch);
}
