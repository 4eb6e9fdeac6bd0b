// The list of traceable functions: those with a node of their own, then those built from others.
#include "expr/function.h"

#include <string.h>

#include "expr/builder.h"

static const ps_function *const functions[] = {
    &ps_function_abs,  &ps_function_sqrt,  &ps_function_exp,   &ps_function_log, &ps_function_sin,
    &ps_function_cos,  &ps_function_tan,   &ps_function_sinpi, &ps_function_p,   &ps_function_dp,
    &ps_function_pinv, &ps_function_dpinv, &ps_function_li,    &ps_function_Li,  &ps_function_R};

// In postfix, with x the argument. Cipolla's expansion is x g(L), L = log x, l = log L:
//   g = L + l - 1 + (l - 2) / L - (l^2 - 6 l + 11) / (2 L^2)
//   g + g' = L + l + (l - 1) / L - (l^2 - 4 l + 5) / (2 L^2) + (l^2 - 7 l + 14) / L^3
#define L " x log "
#define l L "log "
static const struct {
  const char *name, *postfix;
} composites[] = {
    {"sin_p", "x p sin"},
    {"cos_p", "x p cos"},
    {"tan_p", "x p tan"},
    {"log_p", "x p log"},
    {"exp_neg_p", "0 x p - exp"},
    {"asymptote", L l "+ 1 -" l "2 -" L "/ +" l "3 - 2 ^ 2 + 2 /" L "2 ^ / - x *"},
    {"dasymptote",
     L l "+" l "1 -" L "/ +" l "2 - 2 ^ 1 + 2 /" L "2 ^ / -" l l "7 - * 2 7 * +" L "3 ^ / +"},
};
#undef l
#undef L

enum {
  FUNCTION_COUNT = sizeof functions / sizeof *functions,
  COMPOSITE_COUNT = sizeof composites / sizeof *composites,
};

const ps_function *ps_function_at(int index) { return functions[index]; }

static int find_function(const char *name, size_t length) {
  for (int i = 0; i < FUNCTION_COUNT + COMPOSITE_COUNT; i++) {
    const char *known =
        i < FUNCTION_COUNT ? functions[i]->name : composites[i - FUNCTION_COUNT].name;
    if (strlen(known) == length && memcmp(known, name, length) == 0) return i;
  }
  return -1;
}

int ps_function_named(const char *name) { return find_function(name, strlen(name)); }

static ps_status build_composite(ps_tape *tape, const char *postfix, int x, int *node) {
  static const char operators[] = "+-*/^"; // in the order of ps_op
  int stack[8] = {0}, *top = stack;
  for (const char *word = postfix; *(word += strspn(word, " ")); word += strcspn(word, " ")) {
    const char *op = strchr(operators, *word);
    if (*word == 'x') {
      *++top = x;
    } else if (*word >= '0' && *word <= '9') {
      PS_TRY(ps_tape_integer(tape, *word - '0', ++top));
    } else if (op != NULL) {
      top--;
      PS_TRY(ps_tape_binary(tape, (ps_op)(PS_ADD + (op - operators)), top[0], top[1], top));
    } else {
      PS_TRY(ps_tape_call(tape, find_function(word, strcspn(word, " ")), *top, top));
    }
  }
  *node = *top;
  return PS_OK;
}

ps_status ps_tape_call(ps_tape *tape, int function, int a, int *node) {
  if (function < FUNCTION_COUNT)
    return ps_tape_store(tape, (ps_node){PS_CALL, a, -1, -1, function}, node);
  return build_composite(tape, composites[function - FUNCTION_COUNT].postfix, a, node);
}
