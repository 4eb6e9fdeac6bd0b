#include "solve/simplify/discrete_choice.h"

#include "base/memory.h"
#include "expr/call.h"

// The ranges serve only for estimates, which a few rounds of contraction make good enough.
enum { CONTRACTIONS = 4 };
// As in n (n + 1) (2 n + 1) / 6. Past it, solving the equation by strides beats testing each value.
enum { LARGEST_DENOMINATOR = 6 };
// Up to this many other unknowns, going through them costs no more than a join on the equation.
enum { FEW_OTHERS = 3 };
// A definition that lands in its unknown's range once in so many points is worth computing.
#define FAIR_ODDS 8

typedef struct {
  double values, members; // in its range: integers, and about how many of its domain
  bool is_entangled;      // it occurs in a part of some equation that is not linear
  bool is_plain;          // it is an integer, and occurs only linearly
  bool is_cut;            // some cell has only a part of its range
  bool is_nested;         // it occurs in such a part of the equation at hand
} unknown;

typedef struct {
  ps_substitution *result;
  const ps_problem *problem;
  unknown *unknowns;
  double *spreads; // by equation: the width of its values
} chooser;

static void note_cuts(chooser *s, const ps_cell *cell) {
  for (int i = 0; i < s->problem->unknown_count; i++)
    s->unknowns[i].is_cut |= cell->side[i].lo.integer != s->problem->ranges[i].first ||
                             cell->side[i].hi.integer != s->problem->ranges[i].last;
}

// False if the box holds no solution.
static bool measure(chooser *s, ps_enclosure *enclosure, ps_interval *box) {
  const ps_problem *problem = s->problem;
  size_t n = (size_t)problem->unknown_count;
  for (size_t i = 0; i < n; i++)
    box[i] = ps_from_integers(problem->ranges[i].first, problem->ranges[i].last);
  for (int round = 0; round < CONTRACTIONS; round++) {
    if (!ps_enclose(enclosure, box) || !ps_enclosure_narrow(enclosure)) return false;
    memcpy(box, enclosure->range, n * sizeof *box);
  }
  for (size_t i = 0; i < n; i++) {
    const ps_range *range = &problem->ranges[i];
    unknown *u = &s->unknowns[i];
    u->values = 1 + ps_min(ps_width(box[i]), (double)((ps_int128)range->last - range->first));
    u->members = u->values / (range->domain == PS_PRIMES ? M_LN2 * ilogb(box[i].hi) : 1);
  }
  if (!ps_enclose(enclosure, box)) return false;
  for (int e = 0; e < problem->equation_count; e++)
    s->spreads[e] = ps_width(enclosure->range[problem->tape->constraints[e].node]);
  return true;
}

static ps_status classify_unknowns(chooser *s) {
  const ps_problem *problem = s->problem;
  PS_TRY(ps_clear_marks(s->result));
  for (int c = 0; c < problem->tape->constraint_count; c++) {
    PS_TRY(ps_linear_form_read(&s->result->form, s->result->constraints[c].node));
    ps_mark_atoms(s->result);
    if (c != problem->equation_count - 1) continue;
    ps_mark_operands(s->result);
    for (int i = 0; i < problem->unknown_count; i++)
      s->unknowns[i].is_entangled = s->result->marks[i];
  }
  ps_mark_operands(s->result);
  for (int i = 0; i < problem->unknown_count; i++)
    s->unknowns[i].is_plain = !s->result->marks[i] && problem->ranges[i].domain == PS_INTEGERS;
  return PS_OK;
}

// Whether the form's atoms are integers, but for negative powers. A definition with a quotient or
// a root would hide its equation from the techniques that clear fractions and find divisors.
static bool has_whole_atoms(chooser *s) {
  const ps_tape *tape = s->result->form.tape;
  bool *whole = s->result->marks, all = true;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    if (node.op == PS_CONSTANT) {
      ps_number number = tape->constants[node.a].number;
      whole[i] = number.kind == PS_RATIONAL && ps_rational_is_whole(number.exact);
    } else if (node.op == PS_CALL) {
      whole[i] = ps_call_is_whole(node, whole);
    } else {
      whole[i] = node.op == PS_UNKNOWN ||
                 (node.op != PS_DIVIDE && whole[node.a] && (!ps_uses_b(node) || whole[node.b]));
    }
  }
  for (int k = 0; k < s->result->form.count; k++) all &= whole[s->result->form.terms[k].atom];
  return all;
}

// A narrow unknown is better fixed first, which leaves its equation to the other techniques.
// The marks are on the equation's unknowns.
static bool is_wide(const chooser *s, int i, double reach) {
  double values = s->unknowns[i].values, widest = 1;
  int others = 0;
  for (int k = 0; k < s->problem->unknown_count; k++)
    if (k != i && s->result->marks[k] && s->unknowns[k].values > 1)
      others++, widest = ps_max(widest, s->unknowns[k].values);
  return FAIR_ODDS * values >= reach ||
         (2 * values >= widest && (others <= FEW_OTHERS || values * widest >= reach));
}

static bool goes_first(const unknown *a, const unknown *b) {
  return a->is_entangled != b->is_entangled ? b->is_entangled : a->members >= b->members;
}

static ps_status choose(void *context, int e, int *place) {
  chooser *s = context;
  ps_linear_form *form = &s->result->form;
  int n = s->problem->unknown_count, linear = 0;
  // In a count, the inequalities that a lone equation leaves can be met by whole boxes.
  bool plain = !s->problem->is_counted || s->problem->equation_count > 1;
  for (; linear < form->count && form->terms[linear].atom < n; linear++)
    plain &= s->unknowns[form->terms[linear].atom].is_plain;
  PS_TRY(ps_clear_marks(s->result));
  // A system of plain linear equations is left to the lattice technique.
  if (linear == 0 || (plain && linear == form->count) || !has_whole_atoms(s)) return PS_OK;

  ps_rational first = form->terms[0].weight;
  for (int k = 1; k < linear && ps_rational_sign(first) == 0; k++) first = form->terms[k].weight;
  ps_linear_form_make_primitive(form);
  PS_TRY(ps_clear_marks(s->result));
  ps_mark_atoms(s->result);
  ps_mark_operands(s->result);
  for (int i = 0; i < n; i++) s->unknowns[i].is_nested = s->result->marks[i];
  double spread = 0;
  for (int k = 0; k < linear; k++) {
    double weight = ps_rational_value(form->terms[k].weight);
    s->result->marks[form->terms[k].atom] |= weight != 0;
    if (spread == 0 && weight != 0) spread = s->spreads[e] * weight / ps_rational_value(first);
  }
  for (int k = 0; k < linear; k++) {
    int i = form->terms[k].atom;
    double size = fabs(ps_rational_value(form->terms[k].weight));
    if (size == 0 || size > (linear == form->count ? 1 : LARGEST_DENOMINATOR)) continue;
    if (s->unknowns[i].is_nested || s->unknowns[i].is_cut || s->unknowns[i].values == 1) continue;
    if (!is_wide(s, i, spread / size)) continue;
    if (*place < 0 || goes_first(&s->unknowns[i], &s->unknowns[form->terms[*place].atom]))
      *place = k;
  }
  return PS_OK;
}

static ps_status substitute(chooser *s) {
  PS_TRY(ps_substitution_init(s->result, s->problem->tape));
  PS_TRY(classify_unknowns(s));
  return ps_substitute(s->result, choose, s);
}

ps_status ps_substitute_discrete(ps_substitution *result, const ps_problem *problem,
                                 const ps_list *cells, ps_enclosure *enclosure) {
  size_t n = (size_t)problem->unknown_count;
  chooser s = {result, problem, PS_NEW(unknown, n),
               PS_NEW(double, (size_t)problem->equation_count)};
  ps_interval *box = PS_NEW(ps_interval, n);
  ps_status status = s.unknowns && s.spreads && box ? PS_OK : PS_NO_MEMORY;
  for (size_t k = 0; status == PS_OK && k < cells->count; k++) note_cuts(&s, ps_list_at(cells, k));
  if (status == PS_OK && measure(&s, enclosure, box)) status = substitute(&s);
  free(s.unknowns);
  free(s.spreads);
  free(box);
  return status == PS_OK ? enclosure->cursor->status : status;
}
