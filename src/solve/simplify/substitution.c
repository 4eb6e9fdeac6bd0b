#include "solve/simplify/substitution.h"

#include <string.h>

#include "base/memory.h"
#include "number/big.h"

ps_status ps_substitution_init(ps_substitution *s, const ps_tape *given) {
  s->given = given;
  s->writer = ps_writer_new(given->unknown_count);
  s->definitions = PS_NEW(int, (size_t)given->unknown_count);
  s->constraints = PS_NEW(ps_constraint, (size_t)given->constraint_count);
  if (s->definitions == NULL || s->constraints == NULL) return PS_NO_MEMORY;
  PS_TRY(PS_RESERVE(s->map, s->map_capacity, (size_t)given->node_count));
  for (int i = 0; i < given->unknown_count; i++) s->map[i] = i, s->definitions[i] = -1;
  ps_write_nodes(&s->writer, given, s->map);
  PS_TRY(s->writer.status);
  for (int c = 0; c < given->constraint_count; c++)
    s->constraints[c] =
        (ps_constraint){s->map[given->constraints[c].node], given->constraints[c].relation};
  s->form = (ps_linear_form){.tape = s->writer.tape, .arena = ps_writer_arena(&s->writer)};
  return PS_OK;
}

void ps_substitution_free(ps_substitution *s) {
  ps_linear_form_free(&s->form);
  ps_tape_free(s->writer.tape);
  void *arrays[] = {s->definitions, s->constraints, s->marks, s->map};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) free(arrays[k]);
}

ps_status ps_clear_marks(ps_substitution *s) {
  size_t count = (size_t)s->form.tape->node_count;
  PS_TRY(PS_RESERVE(s->marks, s->mark_capacity, count));
  memset(s->marks, 0, count);
  return PS_OK;
}

void ps_mark_atoms(ps_substitution *s) {
  for (int k = 0; k < s->form.count; k++)
    s->marks[s->form.terms[k].atom] |= s->form.terms[k].atom >= s->given->unknown_count;
}

void ps_mark_operands(ps_substitution *s) {
  for (int i = s->form.tape->node_count - 1; i >= 0; i--) {
    int operands[PS_MAX_OPERANDS];
    for (int k = s->marks[i] ? ps_operands(s->form.tape->nodes[i], operands) : 0; k-- > 0;)
      s->marks[operands[k]] = true;
  }
}

// Collects like terms, so that what cancels does not widen intervals.
static int collected(ps_substitution *s, int node) {
  ps_writer *w = &s->writer;
  if (w->status == PS_OK) w->status = ps_linear_form_read(&s->form, node);
  return ps_write_form(w, &s->form);
}

static void rewrite_root(ps_substitution *s, int *node) {
  if (*node >= 0 && s->map[*node] != *node) *node = collected(s, s->map[*node]);
}

static ps_status replace(ps_substitution *s, int defined, int definition) {
  ps_writer *w = &s->writer;
  int count = w->tape->node_count, operands[PS_MAX_OPERANDS];
  PS_TRY(PS_RESERVE(s->map, s->map_capacity, (size_t)count));
  PS_TRY(ps_clear_marks(s)); // for the nodes that are still in use
  for (int c = 0; c < s->given->constraint_count; c++)
    if (s->constraints[c].node >= 0) s->marks[s->constraints[c].node] = true;
  for (int i = 0; i < s->given->unknown_count; i++)
    if (s->definitions[i] >= 0) s->marks[s->definitions[i]] = true;
  ps_mark_operands(s);

  for (int i = 0; i < count; i++) {
    ps_node node = w->tape->nodes[i];
    bool changes = false, is_sum = node.op == PS_ADD || node.op == PS_SUBTRACT;
    for (int k = s->marks[i] ? ps_operands(node, operands) : 0; k-- > 0;) {
      int *operand = &s->map[operands[k]];
      if (*operand == operands[k]) continue;
      if (!is_sum) *operand = collected(s, *operand);
      changes = true;
    }
    s->map[i] = i == defined ? definition : changes ? ps_write_node(w, w->tape, i, s->map) : i;
  }
  for (int c = 0; c < s->given->constraint_count; c++) rewrite_root(s, &s->constraints[c].node);
  for (int i = 0; i < s->given->unknown_count; i++) rewrite_root(s, &s->definitions[i]);
  s->definitions[defined] = definition;
  s->defined_count++;
  return w->status;
}

static ps_status try_equation(ps_substitution *s, int e, ps_chooser *choose, void *context) {
  ps_linear_form *form = &s->form;
  ps_writer *w = &s->writer;
  int place = -1;
  PS_TRY(ps_linear_form_read(form, s->constraints[e].node));
  PS_TRY(choose(context, e, &place));
  if (place < 0) return PS_OK;
  ps_multiple own = form->terms[place];
  form->terms[place].weight = ps_integer(0);
  int rest = ps_write_form(w, form);
  int weight = ps_write_number(w, ps_rational_negated(form->arena, own.weight));
  int definition = collected(s, ps_write_binary(w, PS_DIVIDE, rest, weight));
  s->constraints[e].node = -1;
  PS_TRY(w->status);
  return replace(s, own.atom, definition);
}

ps_status ps_substitute(ps_substitution *s, ps_chooser *choose, void *context) {
  for (int before = -1; before < s->defined_count;) {
    before = s->defined_count;
    for (int e = 0; e < s->given->equation_count; e++)
      if (s->constraints[e].node >= 0 && s->form.tape->node_count < PS_MOST_REWRITTEN)
        PS_TRY(try_equation(s, e, choose, context));
  }
  return s->form.arena->failed ? PS_NO_MEMORY : PS_OK;
}
