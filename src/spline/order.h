// Visiting far arguments in rising order, so that each window is reached once, from the last.
#ifndef PS_SPLINE_ORDER_H
#define PS_SPLINE_ORDER_H

#include <stddef.h>
#include <stdint.h>

// An argument's place in its array, below 2^PS_PLACE_BITS, under a coarse copy of its value.
typedef uint64_t ps_ticket;
enum { PS_PLACE_BITS = 21 };

// Values that differ by less than about a thousand may stay out of order.
static inline ps_ticket ps_ticket_for(double value, size_t place) {
  return (value > 0 && value < 0x1p53 ? (uint64_t)value >> 10 << PS_PLACE_BITS : 0) | place;
}

static inline size_t ps_place_of(ps_ticket ticket) { return ticket & ((1U << PS_PLACE_BITS) - 1); }

// Returns whichever of the two arrays, of n tickets each, ends up holding them in order.
ps_ticket *ps_sort_tickets(ps_ticket *tickets, ps_ticket *spare, size_t n);

#endif
