// Schoolbook methods: the numbers have at most a few thousand limbs, and mostly two.
#include "number/natural.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "number/residue.h"

struct ps_arena_block {
  struct ps_arena_block *older;
  size_t size;
  max_align_t data[];
};

void *ps_arena_take(ps_arena *arena, size_t bytes) {
  bytes += -bytes % _Alignof(max_align_t);
  if (arena->newest == NULL || arena->used + bytes > arena->newest->size) {
    size_t size = bytes + 4096 + arena->total / 2;
    struct ps_arena_block *block = malloc(sizeof *block + size);
    if (block == NULL) {
      arena->failed = true;
      return NULL;
    }
    block->older = arena->newest;
    block->size = size;
    *arena = (ps_arena){block, 0, arena->total + size, arena->failed};
  }
  void *memory = (char *)arena->newest->data + arena->used;
  arena->used += bytes;
  return memset(memory, 0, bytes);
}

void ps_arena_empty(ps_arena *arena) {
  struct ps_arena_block *kept = arena->newest;
  while (kept != NULL && kept->older != NULL) {
    struct ps_arena_block *older = kept->older;
    kept->older = older->older;
    free(older);
  }
  *arena = (ps_arena){kept, 0, kept != NULL ? kept->size : 0, false};
}

void ps_arena_free(ps_arena *arena) {
  ps_arena_empty(arena);
  free(arena->newest);
  *arena = (ps_arena){0};
}

// What a failed operation returns: safe to divide by.
static const uint32_t limb_one = 1;
static const ps_natural one = {&limb_one, 1};

static uint32_t *new_limbs(ps_arena *arena, int count) {
  return ps_arena_take(arena, (size_t)count * sizeof(uint32_t));
}

static ps_natural trimmed(const uint32_t *limbs, int size) {
  while (size > 0 && limbs[size - 1] == 0) size--;
  return (ps_natural){limbs, size};
}

static uint64_t limb(ps_natural a, int i) { return i >= 0 && i < a.size ? a.limbs[i] : 0; }

ps_natural ps_natural_from(ps_arena *arena, uint64_t value) {
  if (value == 1) return one;
  uint32_t *limbs = new_limbs(arena, 2);
  if (limbs == NULL) return one;
  limbs[0] = (uint32_t)value;
  limbs[1] = (uint32_t)(value >> 32);
  return trimmed(limbs, 2);
}

uint64_t ps_natural_low_bits(ps_natural a) { return limb(a, 0) | limb(a, 1) << 32; }

int ps_natural_bits(ps_natural a) {
  return a.size == 0 ? 0 : 32 * a.size - __builtin_clz(a.limbs[a.size - 1]);
}

int ps_natural_compare(ps_natural a, ps_natural b) {
  for (int i = (a.size > b.size ? a.size : b.size) - 1; i >= 0; i--)
    if (limb(a, i) != limb(b, i)) return limb(a, i) < limb(b, i) ? -1 : 1;
  return 0;
}

uint64_t ps_natural_modulo(ps_natural a, uint64_t modulus) {
  uint64_t rest = 0;
  for (int i = a.size - 1; i >= 0; i--) rest = ((ps_uint128)rest << 32 | a.limbs[i]) % modulus;
  return rest;
}

long double ps_natural_leading(ps_natural a, int *exponent) {
  long double leading = 0;
  for (int i = 1; i <= 3; i++) leading = leading * 0x1p32L + (long double)limb(a, a.size - i);
  *exponent = 32 * (a.size - 3);
  return leading;
}

ps_natural ps_natural_add(ps_arena *arena, ps_natural a, ps_natural b) {
  int size = (a.size > b.size ? a.size : b.size) + 1;
  uint32_t *sum = new_limbs(arena, size);
  if (sum == NULL) return one;
  uint64_t carry = 0;
  for (int i = 0; i < size; i++, carry >>= 32) {
    carry += limb(a, i) + limb(b, i);
    sum[i] = (uint32_t)carry;
  }
  return trimmed(sum, size);
}

// Takes factor * b from the `size` limbs at `rest`, which must hold that much.
static void take_multiple(uint32_t *rest, int size, ps_natural b, uint32_t factor) {
  uint64_t owed = 0;
  for (int i = 0; i < size; i++) {
    owed += limb(b, i) * factor;
    bool borrow = rest[i] < (uint32_t)owed;
    rest[i] -= (uint32_t)owed;
    owed = (owed >> 32) + borrow;
  }
}

// A copy to work in, with a spare limb on top.
static uint32_t *copied(ps_arena *arena, ps_natural a) {
  uint32_t *limbs = new_limbs(arena, a.size + 1);
  if (limbs != NULL && a.size > 0) memcpy(limbs, a.limbs, (size_t)a.size * sizeof *limbs);
  return limbs;
}

ps_natural ps_natural_subtract(ps_arena *arena, ps_natural a, ps_natural b) {
  uint32_t *rest = copied(arena, a);
  if (rest == NULL) return one;
  take_multiple(rest, a.size, b, 1);
  return trimmed(rest, a.size);
}

ps_natural ps_natural_multiply(ps_arena *arena, ps_natural a, ps_natural b) {
  uint32_t *product = new_limbs(arena, a.size + b.size);
  if (product == NULL) return one;
  for (int i = 0; i < a.size; i++) {
    uint64_t carry = 0;
    for (int j = 0; j < b.size; j++, carry >>= 32) {
      carry += (uint64_t)a.limbs[i] * b.limbs[j] + product[i + j];
      product[i + j] = (uint32_t)carry;
    }
    product[i + b.size] = (uint32_t)carry;
  }
  return trimmed(product, a.size + b.size);
}

// Long division in place: `rest`, of size + 1 limbs, becomes the remainder. Each digit is guessed
// from the leading limbs, never too high and at most 2 too low. `quotient` may be NULL.
static void reduce(uint32_t *rest, int size, ps_natural b, uint32_t *quotient) {
  ps_uint128 above_b = (ps_uint128)(limb(b, b.size - 1) << 32 | limb(b, b.size - 2)) + 1;
  for (int shift = size - b.size; shift >= 0; shift--) {
    ps_natural part = {rest + shift, b.size + 1};
    ps_uint128 leading = (ps_uint128)limb(part, b.size) << 64 | limb(part, b.size - 1) << 32 |
                         limb(part, b.size - 2);
    uint32_t digit = (uint32_t)(leading / above_b);
    take_multiple(rest + shift, part.size, b, digit);
    for (; ps_natural_compare(part, b) >= 0; digit++) take_multiple(rest + shift, part.size, b, 1);
    if (quotient != NULL) quotient[shift] = digit;
  }
}

ps_natural ps_natural_divide(ps_arena *arena, ps_natural a, ps_natural b) {
  if (ps_natural_bits(b) <= 1) return a;
  uint32_t *rest = copied(arena, a), *quotient = new_limbs(arena, a.size);
  if (rest == NULL || quotient == NULL) return one;
  reduce(rest, a.size, b, quotient);
  return trimmed(quotient, a.size);
}

ps_natural ps_natural_gcd(ps_arena *arena, ps_natural a, ps_natural b) {
  if (ps_natural_bits(b) == 1) return one;
  uint32_t *larger = copied(arena, a), *smaller = copied(arena, b);
  if (larger == NULL || smaller == NULL) return one;
  a.limbs = larger;
  b.limbs = smaller;
  while (b.size > 0) {
    reduce(larger, a.size, b, NULL);
    uint32_t *rest = larger;
    ps_natural remainder = trimmed(rest, a.size);
    larger = smaller, smaller = rest;
    a = b, b = remainder;
  }
  return a;
}

ps_natural ps_natural_power(ps_arena *arena, ps_natural a, uint64_t n) {
  if (n <= 1) return n == 0 ? one : a;
  ps_natural half = ps_natural_power(arena, a, n / 2);
  ps_natural square = ps_natural_multiply(arena, half, half);
  return n % 2 == 1 ? ps_natural_multiply(arena, square, a) : square;
}

// A number a little above the n-th root of a, from logarithms.
static ps_natural root_from_above(ps_arena *arena, ps_natural a, int n) {
  int exponent;
  double leading = (double)ps_natural_leading(a, &exponent);
  double root_bits = (log2(leading) + exponent) / n;
  int shift = root_bits > 40 ? (int)root_bits - 40 : 0;
  uint64_t head = (uint64_t)(exp2(root_bits - shift) * (1 + 1e-9)) + 1;
  ps_natural scale = ps_natural_power(arena, ps_natural_from(arena, 2), (uint64_t)shift);
  return ps_natural_multiply(arena, ps_natural_from(arena, head), scale);
}

// Newton's iteration falls until it reaches the root.
ps_natural ps_natural_root(ps_arena *arena, ps_natural a, int n) {
  if (a.size == 0 || n == 1) return a;
  if (n >= ps_natural_bits(a)) return one;
  ps_natural root = root_from_above(arena, a, n);
  while (!arena->failed) {
    ps_natural share = ps_natural_divide(arena, a, ps_natural_power(arena, root, (uint64_t)n - 1));
    ps_natural kept = ps_natural_multiply(arena, root, ps_natural_from(arena, (uint64_t)n - 1));
    ps_natural next = ps_natural_divide(arena, ps_natural_add(arena, kept, share),
                                        ps_natural_from(arena, (uint64_t)n));
    if (ps_natural_compare(next, root) >= 0) break;
    root = next;
  }
  return root;
}
