#include "expr/polynomial.h"

#include <string.h>

#include "base/memory.h"
#include "expr/function.h"

enum { MAX_DEPTH = 400, MAX_EXPANDED = 400 };

typedef struct {
  int count;
  ps_term *terms;
} sum;

typedef struct {
  sum top, bottom;
} ratio;

// After a failure, operations still return harmless values, and only the flag is looked at.
typedef struct {
  const ps_tape *tape;
  ps_arena arena;
  bool failed;
  int variable_count, variables[PS_MAX_VARIABLES];
  int expanded_count, expanded_nodes[MAX_EXPANDED];
  ratio expanded[MAX_EXPANDED];
  int pending_count; // the sum being collected
  ps_term pending[PS_MAX_TERMS];
} expansion;

// Coefficients stay well inside 128 bits, so that they can be negated and divided freely.
static bool in_range(ps_int128 a) { return a < (ps_int128)1 << 126 && a > -((ps_int128)1 << 126); }

static void collect(expansion *e, ps_term term) {
  for (int i = 0; i < e->pending_count; i++) {
    ps_term *like = &e->pending[i];
    if (memcmp(like->power, term.power, sizeof term.power) != 0) continue;
    like->coefficient += term.coefficient;
    e->failed |= !in_range(like->coefficient);
    if (like->coefficient == 0 || e->failed) *like = e->pending[--e->pending_count];
    return;
  }
  e->failed |= e->pending_count == PS_MAX_TERMS;
  if (!e->failed && term.coefficient != 0) e->pending[e->pending_count++] = term;
}

static sum collected(expansion *e) {
  size_t bytes = (size_t)e->pending_count * sizeof(ps_term);
  sum result = {e->pending_count, e->failed ? NULL : ps_arena_take(&e->arena, bytes)};
  e->pending_count = 0;
  e->failed |= result.terms == NULL;
  if (result.terms == NULL) return (sum){0, NULL};
  memcpy(result.terms, e->pending, bytes);
  return result;
}

static sum single(expansion *e, ps_term term) {
  collect(e, term);
  return collected(e);
}

static sum constant(expansion *e, ps_int128 value) { return single(e, (ps_term){value, {0}}); }

static void collect_product(expansion *e, sum a, sum b, int sign) {
  for (int i = 0; i < a.count; i++) {
    for (int j = 0; j < b.count && !e->failed; j++) {
      ps_term term = a.terms[i];
      ps_int128 factor = sign * b.terms[j].coefficient;
      e->failed |= fabs((double)term.coefficient * (double)factor) > 0x1p125;
      for (int v = 0; v < e->variable_count; v++)
        e->failed |= __builtin_add_overflow(term.power[v], b.terms[j].power[v], &term.power[v]);
      if (e->failed) return;
      term.coefficient *= factor;
      collect(e, term);
    }
  }
}

static sum product(expansion *e, sum a, sum b) {
  collect_product(e, a, b, 1);
  return collected(e);
}

static sum power(expansion *e, sum a, int n) {
  if (n <= 1) return n == 1 ? a : constant(e, 1);
  sum half = power(e, a, n / 2), square = product(e, half, half);
  return n % 2 == 1 ? product(e, square, a) : square;
}

static ps_int128 content(sum a, ps_int128 common) {
  for (int i = 0; i < a.count && common != 1; i++) common = ps_gcd(a.terms[i].coefficient, common);
  return common;
}

static sum divided(expansion *e, sum a, ps_int128 divisor) {
  if (divisor <= 1) return a;
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    term.coefficient /= divisor;
    collect(e, term);
  }
  return collected(e);
}

static ratio reduced(expansion *e, sum top, sum bottom) {
  ps_int128 common = content(top, content(bottom, 0));
  return (ratio){divided(e, top, common), divided(e, bottom, common)};
}

static ratio ratio_sum(expansion *e, ratio a, ratio b, int sign) {
  sum one = constant(e, 1);
  bool alike = a.bottom.count == b.bottom.count && a.bottom.count > 0 &&
               memcmp(a.bottom.terms, b.bottom.terms, a.bottom.count * sizeof(ps_term)) == 0;
  collect_product(e, a.top, alike ? one : b.bottom, 1);
  collect_product(e, b.top, alike ? one : a.bottom, sign);
  sum top = collected(e);
  return reduced(e, top, alike ? a.bottom : product(e, a.bottom, b.bottom));
}

static ratio ratio_product(expansion *e, ratio a, ratio b) {
  return reduced(e, product(e, a.top, b.top), product(e, a.bottom, b.bottom));
}

static ratio variable(expansion *e, int node) {
  ps_term term = {1, {0}};
  e->failed |= e->variable_count == PS_MAX_VARIABLES;
  if (!e->failed) {
    term.power[e->variable_count] = 1;
    e->variables[e->variable_count++] = node;
  }
  return (ratio){single(e, term), constant(e, 1)};
}

static ratio expand(expansion *e, int index, int depth);

static ratio expand_afresh(expansion *e, int index, int depth) {
  ps_node node = e->tape->nodes[index];
  ps_int128 top, bottom;
  if (node.op == PS_CONSTANT) {
    ps_number number = e->tape->constants[node.a].number;
    if (number.kind == PS_RATIONAL && ps_rational_parts(number.exact, &top, &bottom))
      return (ratio){constant(e, top), constant(e, bottom)};
  }
  if (!ps_uses_a(node) || node.op == PS_POWER || node.op == PS_CALL) return variable(e, index);

  ratio a = expand(e, node.a, depth + 1), b = ps_uses_b(node) ? expand(e, node.b, depth + 1) : a;
  switch (node.op) {
  case PS_ADD: return ratio_sum(e, a, b, 1);
  case PS_SUBTRACT: return ratio_sum(e, a, b, -1);
  case PS_MULTIPLY: return ratio_product(e, a, b);
  case PS_DIVIDE: return ratio_product(e, a, (ratio){b.bottom, b.top});
  case PS_WHOLE_POWER: return (ratio){power(e, a.top, node.b), power(e, a.bottom, node.b)};
  default: return (ratio){product(e, a.top, constant(e, -1)), a.bottom};
  }
}

static ratio expand(expansion *e, int index, int depth) {
  for (int i = 0; i < e->expanded_count; i++)
    if (e->expanded_nodes[i] == index) return e->expanded[i];
  ratio result = {{0, NULL}, {0, NULL}};
  e->failed |= depth > MAX_DEPTH;
  if (!e->failed) result = expand_afresh(e, index, depth);
  e->failed |= e->expanded_count == MAX_EXPANDED;
  if (e->failed) return result;
  e->expanded_nodes[e->expanded_count] = index;
  e->expanded[e->expanded_count++] = result;
  return result;
}

// The square of a node that is sqrt u, u^(1/2) or |u|.
static bool square_of(expansion *e, int index, ratio *square) {
  ps_node node = e->tape->nodes[index];
  const ps_function *function = node.op == PS_CALL ? ps_function_at(node.function) : NULL;
  bool half_power = false;
  if (node.op == PS_POWER && e->tape->nodes[node.b].op == PS_CONSTANT) {
    ps_interval exponent = e->tape->constants[e->tape->nodes[node.b].a].range;
    half_power = exponent.lo == 0.5 && exponent.hi == 0.5;
  }
  if (!half_power && function != &ps_function_sqrt && function != &ps_function_abs) return false;
  *square = expand(e, node.a, 0);
  if (function == &ps_function_abs) *square = ratio_product(e, *square, *square);
  return true;
}

// a(s) a(-s) holds only even powers of s, and s^2 is known.
static sum without_root(expansion *e, sum a, int s, ratio square) {
  bool any_odd = false;
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    if (term.power[s] % 2 == 1) term.coefficient = -term.coefficient, any_odd = true;
    collect(e, term);
  }
  sum conjugate = collected(e);
  if (any_odd) a = product(e, a, conjugate);

  ratio total = {constant(e, 0), constant(e, 1)};
  int degree = 0;
  for (int i = 0; i < a.count; i++)
    if (a.terms[i].power[s] / 2 > degree) degree = a.terms[i].power[s] / 2;
  for (int i = 0; i < a.count; i++) {
    ps_term term = a.terms[i];
    int k = term.power[s] / 2;
    term.power[s] = 0;
    sum factor = product(e, power(e, square.top, k), power(e, square.bottom, degree - k));
    total = ratio_sum(e, total, (ratio){product(e, single(e, term), factor), total.bottom}, 1);
  }
  return total.top;
}

static sum numerator(expansion *e, int root) {
  sum a = expand(e, root, 0).top;
  ratio square;
  for (int s = 0; s < e->variable_count && !e->failed; s++)
    if (square_of(e, e->variables[s], &square)) a = without_root(e, a, s, square);
  return divided(e, a, content(a, 0));
}

// Leaves out the variables that cancelled or were squared away.
static void copy_used_variables(const expansion *e, sum a, ps_polynomial *polynomial) {
  polynomial->term_count = a.count;
  for (int i = 0; i < a.count; i++) polynomial->terms[i].coefficient = a.terms[i].coefficient;
  for (int v = 0; v < e->variable_count; v++) {
    bool used = false;
    for (int i = 0; i < a.count; i++) {
      polynomial->terms[i].power[polynomial->variable_count] = a.terms[i].power[v];
      used |= a.terms[i].power[v] > 0;
    }
    if (used) polynomial->variables[polynomial->variable_count++] = e->variables[v];
  }
}

ps_status ps_multiply_out(const ps_tape *tape, int equation, ps_polynomial **polynomial) {
  *polynomial = NULL;
  expansion *e = PS_NEW(expansion, 1);
  if (e == NULL) return PS_NO_MEMORY;
  e->tape = tape;
  sum a = numerator(e, tape->constraints[equation].node);
  bool enough_memory = !e->arena.failed;
  if (!e->failed && a.count > 0) {
    *polynomial = calloc(1, sizeof **polynomial + (size_t)a.count * sizeof *a.terms);
    enough_memory = *polynomial != NULL;
    if (enough_memory) copy_used_variables(e, a, *polynomial);
  }
  ps_arena_free(&e->arena);
  free(e);
  return enough_memory ? PS_OK : PS_NO_MEMORY;
}

static uint64_t product_modulo(uint64_t a, uint64_t b, uint64_t modulus) {
  uint64_t small;
  if (!__builtin_mul_overflow(a, b, &small)) return small < modulus ? small : small % modulus;
  return (uint64_t)((ps_uint128)a * b % modulus);
}

uint64_t ps_term_modulo(const ps_term *term, int variable_count, const int64_t *values,
                        uint64_t modulus) {
  uint64_t result = ps_modulo(term->coefficient, modulus);
  for (int v = 0; v < variable_count; v++) {
    uint64_t base = term->power[v] > 0 ? ps_modulo(values[v], modulus) : 0;
    for (int n = term->power[v]; n > 0; n /= 2) {
      if (n % 2 == 1) result = product_modulo(result, base, modulus);
      if (n > 1) base = product_modulo(base, base, modulus);
    }
  }
  return result;
}
