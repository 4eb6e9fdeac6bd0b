// Pohlig and Hellman's method finds t modulo the small factors of the order. Shanks's baby and
// giant steps do each of those, and then what is left of the range.
#include "number/logarithm.h"

#include "base/memory.h"
#include "number/factor.h"
#include "number/modular.h"

enum { MOST_BABY_STEPS = 1 << 20, POLLED_STEPS = 1 << 14 }; // the table then takes 32 MB
enum { FACTORING_COST = 3000, POWER_COST = 300 };           // nanoseconds
#define MOST_CANDIDATES (UINT64_C(1) << 43)

typedef struct {
  uint64_t power, steps; // one more than its exponent; 0 marks a free slot
} baby_step;

static baby_step *slot_of(baby_step *table, int bits, uint64_t power) {
  size_t at = power * 0x9E3779B97F4A7C15U >> (64 - bits), mask = ((size_t)1 << bits) - 1;
  while (table[at].steps != 0 && table[at].power != power) at = (at + 1) & mask;
  return table + at;
}

// Finds the least t < count, where count is at most the base's order.
static ps_status search(uint64_t base, uint64_t value, uint64_t m, uint64_t count,
                        const ps_watch *watch, ps_exponents *result) {
  if (count > MOST_CANDIDATES) return PS_OUT_OF_RANGE;
  uint64_t stride = ps_word_isqrt(count), power = 1 % m, back, t = 0;
  if (stride > MOST_BABY_STEPS) stride = MOST_BABY_STEPS;
  int bits = ps_word_bits(2 * stride - 1);
  baby_step *table = PS_NEW(baby_step, (size_t)1 << bits);
  if (table == NULL) return PS_NO_MEMORY;
  for (uint64_t k = 1; k <= stride; k++, power = ps_mulmod(power, base, m))
    *slot_of(table, bits, power) = (baby_step){power, k};
  ps_invmod(power, m, &back);
  ps_status status = PS_OK;
  uint64_t steps = 0, giant_steps = 0;
  for (; t < count && status == PS_OK; t += stride, value = ps_mulmod(value, back, m)) {
    if ((steps = slot_of(table, bits, value)->steps) != 0) break;
    if (++giant_steps % POLLED_STEPS == 0) status = ps_poll(watch);
  }
  free(table);
  result->first = t + steps - 1;
  result->found = steps != 0 && result->first < count;
  result->work += PS_LOGARITHM_STEP * (double)(stride + giant_steps);
  return status;
}

// `factors` gets the primes that may divide it.
static uint64_t order_of(uint64_t base, uint64_t m, ps_factors *factors) {
  ps_factors of_m;
  ps_word_factor(m, &of_m);
  uint64_t order = m;
  for (int i = 0; i < of_m.count; i++) order -= order / of_m.primes[i];
  ps_word_factor(order, factors);
  for (int i = 0; i < factors->count; i++)
    for (uint64_t q = factors->primes[i]; order % q == 0 && ps_powmod(base, order / q, m) == 1;)
      order /= q;
  return order;
}

ps_status ps_word_logarithm(uint64_t base, uint64_t value, uint64_t m, uint64_t last,
                            const ps_watch *watch, ps_exponents *logarithm) {
  ps_factors factors;
  *logarithm = (ps_exponents){.order = order_of(base, m, &factors), .work = FACTORING_COST};
  if (value == 1 % m) return logarithm->found = true, PS_OK;
  // t = known + period u, where base^u = value as they now stand, and the base has order `rest`.
  uint64_t known = 0, period = 1, rest = logarithm->order, back;
  if (ps_powmod(value, rest, m) != 1) return PS_OK;
  for (int i = 0; i < factors.count; i++) {
    for (uint64_t q = factors.primes[i]; rest % q == 0 && q < rest && q <= last / period;) {
      rest /= q;
      PS_TRY(search(ps_powmod(base, rest, m), ps_powmod(value, rest, m), m, q, watch, logarithm));
      if (!logarithm->found) return PS_OK;
      ps_invmod(ps_powmod(base, logarithm->first, m), m, &back);
      value = ps_mulmod(value, back, m), base = ps_powmod(base, q, m);
      known += period * logarithm->first, period *= q;
      logarithm->work += 4 * POWER_COST;
    }
  }
  uint64_t most = (last - known) / period; // known < period <= last, or both are at their start
  PS_TRY(search(base, value, m, most < rest ? most + 1 : rest, watch, logarithm));
  logarithm->first = known + period * logarithm->first;
  return PS_OK;
}
