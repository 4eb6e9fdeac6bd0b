#include "solve/simplify/reduction.h"

#include "base/memory.h"
#include "solve/simplify/restatement.h"

enum { MOST_EQUATIONS = 32 }; // each takes a pass over the tape

typedef struct {
  ps_substitution *substitution;
  const bool *is_real;
} chooser;

// The last real unknown that the equation holds only linearly.
static ps_status choose(void *context, int e, int *place) {
  const chooser *c = context;
  ps_substitution *s = c->substitution;
  (void)e;
  PS_TRY(ps_clear_marks(s));
  ps_mark_atoms(s);
  ps_mark_operands(s);
  for (int k = 0; k < s->form.count && s->form.terms[k].atom < s->given->unknown_count; k++) {
    ps_multiple term = s->form.terms[k];
    if (c->is_real[term.atom] && !s->marks[term.atom] && ps_rational_sign(term.weight) != 0)
      *place = k;
  }
  return PS_OK;
}

// Without a nonlinear part there is nothing to cancel that elimination would not.
static bool is_linear(const ps_tape *tape) {
  for (int i = 0; i < tape->node_count; i++)
    if (ps_uses_a(tape->nodes[i]) && !ps_is_linear_at(tape, i)) return false;
  return true;
}

ps_status ps_reduce_system(ps_reduction *reduction, const ps_tape *given, const bool *is_real) {
  ps_substitution *s = &reduction->substitution;
  int n = given->unknown_count, reals = 0;
  for (int i = 0; i < n; i++) reals += is_real[i];
  if (reals == 0 || given->constraint_count < 2 || given->equation_count > MOST_EQUATIONS ||
      is_linear(given))
    return PS_OK;
  PS_TRY(ps_substitution_init(s, given));
  PS_TRY(ps_substitute(s, choose, &(chooser){s, is_real}));
  if (s->defined_count == 0) return PS_OK;

  // Only a finished tape knows which of its nodes may be restated.
  ps_writer *w = &reduction->written;
  *w = ps_writer_new(n);
  PS_TRY(PS_RESERVE(s->map, s->map_capacity, (size_t)s->writer.tape->node_count));
  for (int i = 0; i < n; i++) s->map[i] = i;
  ps_write_nodes(w, s->writer.tape, s->map);
  for (const ps_constraint *c = s->constraints; c < s->constraints + given->constraint_count; c++)
    if (c->node >= 0) ps_write_constraint(w, s->map[c->node], c->relation);
  PS_TRY(ps_writer_finish(w));
  PS_TRY(PS_RESERVE(s->map, s->map_capacity, (size_t)w->tape->node_count));
  reduction->remaining = ps_writer_new(n);
  ps_write_restated(&reduction->remaining, w->tape, s->map);
  return ps_writer_finish(&reduction->remaining);
}

void ps_reduction_free(ps_reduction *reduction) {
  ps_tape_free(reduction->remaining.tape);
  ps_tape_free(reduction->written.tape);
  ps_substitution_free(&reduction->substitution);
}
