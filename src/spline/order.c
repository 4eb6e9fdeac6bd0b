#include "spline/order.h"

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

// A radix sort that passes over the digits which all tickets share.
ps_ticket *ps_sort_tickets(ps_ticket *tickets, ps_ticket *spare, size_t n) {
  uint64_t differing = 0;
  for (size_t i = 1; i < n; i++) differing |= tickets[i] ^ tickets[0];
  for (int shift = PS_PLACE_BITS; shift < 64 && differing >> shift != 0; shift += DIGIT_BITS) {
    uint32_t starts[DIGITS + 1] = {0};
    for (size_t i = 0; i < n; i++) starts[(tickets[i] >> shift) % DIGITS + 1]++;
    for (int digit = 1; digit < DIGITS; digit++) starts[digit] += starts[digit - 1];
    for (size_t i = 0; i < n; i++) spare[starts[(tickets[i] >> shift) % DIGITS]++] = tickets[i];
    ps_ticket *sorted = spare;
    spare = tickets;
    tickets = sorted;
  }
  return tickets;
}
