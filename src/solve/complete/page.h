// A table that is filled a page at a time. Numbers are computed one by one until a page of them has
// been asked about so often that sieving it costs less.
#ifndef PS_SOLVE_COMPLETE_PAGE_H
#define PS_SOLVE_COMPLETE_PAGE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

// Starts zeroed. Page n lives in slot n modulo the number of slots.
typedef struct {
  uint64_t number;
  int64_t credit; // questions since it was sieved, or else since it took the slot
  void *data;     // or NULL
} ps_page;

// NULL unless the page is sieved.
static inline void *ps_page_data(const ps_page *slots, uint64_t slot_count, uint64_t number) {
  const ps_page *page = &slots[number % slot_count];
  return page->number == number ? page->data : NULL;
}

// Counts questions about a page. True if it is not sieved but should be, in which case it has the
// slot. `price` is what sieving costs, in questions.
static inline bool ps_page_is_due(ps_page *slots, uint64_t slot_count, uint64_t number,
                                  int64_t questions, int64_t price) {
  ps_page *page = &slots[number % slot_count], *below = &slots[(number - 1) % slot_count];
  bool is_next = ps_page_data(slots, slot_count, number - 1) != NULL && below->credit >= price;
  if (page->number != number) {
    page->credit = (page->credit < price ? page->credit : price) - questions;
    if (page->data != NULL && page->credit > 0 && !is_next) return false;
    free(page->data);
    *page = (ps_page){number, 0, NULL};
  }
  page->credit += questions;
  if (page->data != NULL || (page->credit < price && !is_next)) return false;
  page->credit = 0;
  return true;
}

static inline void ps_pages_free(ps_page *slots, uint64_t slot_count) {
  for (uint64_t i = 0; i < slot_count; i++) free(slots[i].data);
}

#endif
