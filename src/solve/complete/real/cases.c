#include "solve/complete/real/cases.h"

#include "base/memory.h"
#include "expr/function.h"

static bool is_relation(ps_node node) {
  return ps_calls(node, PS_FN_equal) || ps_calls(node, PS_FN_unequal) ||
         ps_calls(node, PS_FN_less) || ps_calls(node, PS_FN_less_or_equal);
}

static bool is_division(ps_node node) {
  return ps_calls(node, PS_FN_mod) || ps_calls(node, PS_FN_floor_divide);
}
static bool steps_at_zero(ps_node node) { return is_relation(node) || ps_calls(node, PS_FN_sign); }

// The first operand that varies, if the call is constant between the integers in it.
static int stepping_operand(const ps_enclosure *enclosure, ps_node node) {
  const ps_function *function = ps_function_at(node.function);
  bool rounds =
      ps_calls(node, PS_FN_floor) || ps_calls(node, PS_FN_ceil) || ps_calls(node, PS_FN_sign);
  int operands[PS_MAX_OPERANDS], count = ps_operands(node, operands);
  for (int k = 0; k < count; k++)
    if (ps_width(enclosure->range[operands[k]]) > 0 &&
        (rounds || function->parameters[k].domain != PS_ANY_REAL))
      return k;
  return -1;
}

// A case requires its discriminant to be defined, which the tape does not below `and` and `or`.
static bool may_be_excused(const ps_enclosure *enclosure, int node) {
  for (int i = 0; enclosure->tape->optional[node] && i < node; i++)
    if (enclosure->tape->optional[i] && (enclosure->troubles[i] & PS_DOMAIN_EDGE) &&
        !ps_is_empty(enclosure->range[i]))
      return true;
  return false;
}

bool ps_find_step(const ps_enclosure *enclosure, ps_step_site *site) {
  const ps_tape *tape = enclosure->tape;
  int i = tape->unknown_count;
  while (i < tape->node_count && !(enclosure->troubles[i] & PS_JUMP)) i++;
  if (i == tape->node_count || tape->nodes[i].op != PS_CALL || may_be_excused(enclosure, i))
    return false;
  ps_node node = tape->nodes[i];
  bool of_both = is_relation(node) || is_division(node);
  *site = (ps_step_site){i, of_both ? -1 : stepping_operand(enclosure, node), 0};
  if (steps_at_zero(node)) return true;
  if (!of_both && site->operand < 0) return false;
  int operands[PS_MAX_OPERANDS];
  ps_operands(node, operands);
  ps_interval discriminant =
      of_both ? ps_product(enclosure->range[node.a], ps_reciprocal(enclosure->range[node.b]))
              : enclosure->range[operands[site->operand]];
  if (!(ps_magnitude(discriminant) < 0x1p52 && ps_width(discriminant) < 0.5)) return false;
  site->at = (int64_t)round(ps_middle(discriminant));
  return true;
}

static void require_below(ps_writer *w, int a, int b) {
  ps_write_constraint(w, ps_write_binary(w, PS_SUBTRACT, a, b), PS_LESS);
}

// Requires the case, and gives the call's node in it: its value at one point of the case.
static int write_call(ps_writer *w, ps_node node, const int *map, ps_step_site site, int side) {
  int x[PS_MAX_OPERANDS], count = ps_operands(node, x), value = 0;
  for (int k = 0; k < count; k++) x[k] = map[x[k]];
  int discriminant =
      site.operand >= 0
          ? x[site.operand]
          : ps_write_binary(w, is_relation(node) ? PS_SUBTRACT : PS_DIVIDE, x[0], x[1]);
  int at = ps_write_number(w, ps_integer(site.at)),
      next = ps_write_number(w, ps_integer(site.at + side));
  if (side == 0)
    ps_write_constraint(w, ps_write_binary(w, PS_SUBTRACT, discriminant, at), PS_EQUAL);
  if (side != 0) require_below(w, side < 0 ? discriminant : at, side < 0 ? at : discriminant);
  if (side != 0 && !steps_at_zero(node))
    require_below(w, side < 0 ? next : discriminant, side < 0 ? discriminant : next);

  if (is_division(node)) {
    int quotient = side < 0 ? next : at;
    return ps_calls(node, PS_FN_mod)
               ? ps_write_binary(w, PS_SUBTRACT, x[0],
                                 ps_write_binary(w, PS_MULTIPLY, quotient, x[1]))
               : quotient;
  }
  x[site.operand < 0 ? 0 : site.operand] = ps_write_binary(
      w, PS_DIVIDE, ps_write_binary(w, PS_ADD, at, next), ps_write_number(w, ps_integer(2)));
  if (site.operand < 0) x[1] = at;
  if (w->status == PS_OK) w->status = ps_tape_call(w->tape, node.function, x, &value);
  return value;
}

ps_status ps_write_step_case(ps_writer *w, const ps_tape *tape, ps_step_site site, int side) {
  int *map = PS_NEW(int, (size_t)tape->node_count);
  if (map == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->node_count; i++)
    map[i] = i < tape->unknown_count ? i
             : i == site.node        ? write_call(w, tape->nodes[i], map, site, side)
                                     : ps_write_node(w, tape, i, map);
  for (int c = 0; c < tape->constraint_count; c++)
    ps_write_constraint(w, map[tape->constraints[c].node], tape->constraints[c].relation);
  free(map);
  return ps_writer_finish(w);
}
