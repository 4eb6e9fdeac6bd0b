// Exact arithmetic can confirm or exclude a root only if it is given the root itself. Most roots
// that lie on a border, or that spare equations share, are fractions, their square roots, or
// fractions of pi. These are guessed from their digits; a wrong guess merely fails the check.
#include "base/memory.h"
#include "expr/function.h"
#include "expr/writer.h"
#include "solve/accept/workspace.h"

static const double MAX_PARTS =
    0x1p36; // of numerator times denominator: few doubles have such a guess

typedef enum { FRACTION, ROOT, TIMES_PI, FORM_COUNT } form;

typedef struct {
  form form;
  int64_t top, bottom;
} guess;

// The first convergent of the middle's continued fraction that lies in x.
static bool find_fraction(ps_interval x, guess *g) {
  double rest = ps_middle(x), top = 1, bottom = 0, last_top = 0, last_bottom = 1;
  for (;;) {
    double whole = floor(rest), next_top = whole * top + last_top,
           next_bottom = whole * bottom + last_bottom;
    last_top = top, last_bottom = bottom, top = next_top, bottom = next_bottom;
    if (!(ps_max(fabs(top), 1) * bottom <= MAX_PARTS)) return false;
    g->top = (int64_t)top, g->bottom = (int64_t)bottom;
    if (ps_holds(x, top / bottom)) return true;
    rest = 1 / (rest - whole);
  }
}

static bool find_guess(ps_interval x, guess *g) {
  ps_interval size = ps_absolute(x);
  ps_interval forms[] = {size, ps_product(size, size),
                         ps_product(size, ps_reciprocal(PS_PI_RANGE))};
  for (g->form = FRACTION; g->form < FORM_COUNT; g->form++)
    if (find_fraction(size.lo == 0 ? ps_just(0) : forms[g->form], g)) return true;
  return false;
}

static int write_guess(ps_writer *w, ps_interval x) {
  guess g = {FRACTION, 0, 1};
  find_guess(x, &g);
  int node = ps_write_binary(w, PS_DIVIDE, ps_write_number(w, ps_integer(g.top)),
                             ps_write_number(w, ps_integer(g.bottom))),
      pi = 0;
  if (g.form == ROOT) node = ps_write_call(w, PS_FN_sqrt, node);
  if (g.form == TIMES_PI && w->status == PS_OK) w->status = ps_tape_pi(w->tape, &pi);
  if (g.form == TIMES_PI) node = ps_write_binary(w, PS_MULTIPLY, node, pi);
  return x.hi < 0 ? ps_write_binary(w, PS_MULTIPLY, ps_write_number(w, ps_integer(-1)), node)
                  : node;
}

// The problem's constraints at the guess; then that it lies in `box`, by two more for each column.
static ps_status write_variant(ps_gate *gate, ps_writer *w, const ps_interval *box) {
  const ps_tape *tape = gate->problem->tape;
  int *map = PS_NEW(int, (size_t)tape->node_count);
  if (map == NULL) return PS_NO_MEMORY;
  for (int i = 0; i < tape->unknown_count; i++)
    map[i] = gate->is_free[i] ? write_guess(w, gate->tight[i]) : i;
  ps_write_nodes(w, tape, map);
  for (int c = 0; c < tape->constraint_count; c++)
    ps_write_constraint(w, map[tape->constraints[c].node], tape->constraints[c].relation);
  for (int j = 0; j < gate->form.columns && w->status == PS_OK; j++) {
    int i = gate->form.unknown[j];
    int lo = ps_write_number(w, ps_rational_from_double(ps_writer_arena(w), box[i].lo));
    int hi = ps_write_number(w, ps_rational_from_double(ps_writer_arena(w), box[i].hi));
    ps_write_constraint(w, ps_write_binary(w, PS_SUBTRACT, lo, map[i]), PS_LESS_OR_EQUAL);
    ps_write_constraint(w, ps_write_binary(w, PS_SUBTRACT, map[i], hi), PS_LESS_OR_EQUAL);
  }
  free(map);
  return ps_writer_finish(w);
}

static ps_status check(ps_gate *gate, const ps_tape *variant, ps_verdict *verdict,
                       bool *is_the_root) {
  const ps_tape *tape = gate->problem->tape;
  ps_exact *exact = ps_exact_new(variant, gate->problem->is_real, gate->cursor, gate->watch);
  ps_status status = exact != NULL ? ps_exact_evaluate_fully(exact, gate->point) : PS_NO_MEMORY;
  *verdict = PS_HOLDS, *is_the_root = true;
  for (int c = 0; status == PS_OK && c < variant->constraint_count; c++) {
    ps_verdict one = ps_exact_verdict(exact, c);
    if (c < tape->equation_count || c >= tape->constraint_count) *is_the_root &= one == PS_HOLDS;
    if (one != PS_HOLDS && *verdict != PS_FAILS) *verdict = one;
  }
  ps_exact_free(exact);
  return status;
}

ps_status ps_gate_try_closed_form(ps_gate *gate, const ps_interval *box, ps_verdict *verdict,
                                  bool *is_the_root) {
  *verdict = PS_UNSURE, *is_the_root = false;
  for (int j = 0; j < gate->form.columns; j++)
    if (!ps_gate_can_be_precise(gate) ||
        !find_guess(gate->tight[gate->form.unknown[j]], &(guess){0}))
      return PS_OK;
  PS_TRY(ps_gate_spend(gate, 4 * PS_EXACT_COST));
  ps_writer w = ps_writer_new(gate->problem->unknown_count);
  ps_status status = write_variant(gate, &w, box);
  if (status == PS_OK) status = check(gate, w.tape, verdict, is_the_root);
  if (w.tape != NULL) ps_tape_free(w.tape);
  return status == PS_OUT_OF_RANGE ? PS_OK : status;
}
