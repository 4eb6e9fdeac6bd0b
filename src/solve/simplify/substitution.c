#include "solve/simplify/substitution.h"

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
  ps_linear_form form;
  unknown *unknowns;
  double *spreads; // by equation: the width of its values
  int *map;
  bool *marks;
  size_t map_capacity, mark_capacity;
} substituter;

static void note_cuts(substituter *s, const ps_cell *cell) {
  for (int i = 0; i < s->problem->unknown_count; i++)
    s->unknowns[i].is_cut |= cell->side[i].lo.integer != s->problem->ranges[i].first ||
                             cell->side[i].hi.integer != s->problem->ranges[i].last;
}

// False if the box holds no solution.
static bool measure(substituter *s, ps_enclosure *enclosure, ps_interval *box) {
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

static ps_status clear_marks(substituter *s) {
  size_t count = (size_t)s->form.tape->node_count;
  PS_TRY(PS_RESERVE(s->marks, s->mark_capacity, count));
  memset(s->marks, 0, count);
  return PS_OK;
}

// Marks the form's atoms that are not unknowns.
static void mark_atoms(substituter *s) {
  for (int k = 0; k < s->form.count; k++)
    s->marks[s->form.terms[k].atom] |= s->form.terms[k].atom >= s->problem->unknown_count;
}

static void mark_operands(substituter *s) {
  for (int i = s->form.tape->node_count - 1; i >= 0; i--) {
    int operands[PS_MAX_OPERANDS];
    for (int k = s->marks[i] ? ps_operands(s->form.tape->nodes[i], operands) : 0; k-- > 0;)
      s->marks[operands[k]] = true;
  }
}

static ps_status classify_unknowns(substituter *s) {
  const ps_problem *problem = s->problem;
  PS_TRY(clear_marks(s));
  for (int c = 0; c < problem->tape->constraint_count; c++) {
    PS_TRY(ps_linear_form_read(&s->form, s->result->constraints[c].node));
    mark_atoms(s);
    if (c != problem->equation_count - 1) continue;
    mark_operands(s);
    for (int i = 0; i < problem->unknown_count; i++) s->unknowns[i].is_entangled = s->marks[i];
  }
  mark_operands(s);
  for (int i = 0; i < problem->unknown_count; i++)
    s->unknowns[i].is_plain = !s->marks[i] && problem->ranges[i].domain == PS_INTEGERS;
  return PS_OK;
}

// Whether the form's atoms are integers, but for negative powers. A definition with a quotient or
// a root would hide its equation from the techniques that clear fractions and find divisors.
static bool has_whole_atoms(substituter *s) {
  const ps_tape *tape = s->form.tape;
  bool *whole = s->marks, all = true;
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
  for (int k = 0; k < s->form.count; k++) all &= whole[s->form.terms[k].atom];
  return all;
}

// A narrow unknown is better fixed first, which leaves its equation to the other techniques.
// The marks are on the equation's unknowns.
static bool is_wide(const substituter *s, int i, double reach) {
  double values = s->unknowns[i].values, widest = 1;
  int others = 0;
  for (int k = 0; k < s->problem->unknown_count; k++)
    if (k != i && s->marks[k] && s->unknowns[k].values > 1)
      others++, widest = ps_max(widest, s->unknowns[k].values);
  return FAIR_ODDS * values >= reach ||
         (2 * values >= widest && (others <= FEW_OTHERS || values * widest >= reach));
}

static bool goes_first(const unknown *a, const unknown *b) {
  return a->is_entangled != b->is_entangled ? b->is_entangled : a->members >= b->members;
}

// The place in the form of the unknown that equation e should define, or -1.
static ps_status choose(substituter *s, int e, int *place) {
  ps_linear_form *form = &s->form;
  int n = s->problem->unknown_count, linear = 0;
  // In a count, the inequalities that a lone equation leaves can be met by whole boxes.
  bool plain = !s->problem->is_counted || s->problem->equation_count > 1;
  *place = -1;
  for (; linear < form->count && form->terms[linear].atom < n; linear++)
    plain &= s->unknowns[form->terms[linear].atom].is_plain;
  PS_TRY(clear_marks(s));
  // A system of plain linear equations is left to the lattice technique.
  if (linear == 0 || (plain && linear == form->count) || !has_whole_atoms(s)) return PS_OK;

  ps_rational first = form->terms[0].weight;
  for (int k = 1; k < linear && ps_rational_sign(first) == 0; k++) first = form->terms[k].weight;
  ps_linear_form_make_primitive(form);
  PS_TRY(clear_marks(s));
  mark_atoms(s);
  mark_operands(s);
  for (int i = 0; i < n; i++) s->unknowns[i].is_nested = s->marks[i];
  double spread = 0;
  for (int k = 0; k < linear; k++) {
    double weight = ps_rational_value(form->terms[k].weight);
    s->marks[form->terms[k].atom] |= weight != 0;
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

// Collects like terms, so that what cancels does not widen intervals.
static int collected(substituter *s, int node) {
  ps_writer *w = &s->result->writer;
  if (w->status == PS_OK) w->status = ps_linear_form_read(&s->form, node);
  return ps_write_form(w, &s->form);
}

static void rewrite_root(substituter *s, int *node) {
  if (*node >= 0 && s->map[*node] != *node) *node = collected(s, s->map[*node]);
}

static ps_status replace(substituter *s, int defined, int definition) {
  ps_substitution *result = s->result;
  ps_writer *w = &result->writer;
  int count = w->tape->node_count, operands[PS_MAX_OPERANDS];
  PS_TRY(PS_RESERVE(s->map, s->map_capacity, (size_t)count));
  PS_TRY(clear_marks(s)); // for the nodes that are still in use
  for (int c = 0; c < s->problem->tape->constraint_count; c++)
    if (result->constraints[c].node >= 0) s->marks[result->constraints[c].node] = true;
  for (int i = 0; i < s->problem->unknown_count; i++)
    if (result->definitions[i] >= 0) s->marks[result->definitions[i]] = true;
  mark_operands(s);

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
  for (int c = 0; c < s->problem->tape->constraint_count; c++)
    rewrite_root(s, &result->constraints[c].node);
  for (int i = 0; i < s->problem->unknown_count; i++) rewrite_root(s, &result->definitions[i]);
  result->definitions[defined] = definition;
  result->defined_count++;
  return w->status;
}

static ps_status try_equation(substituter *s, int e) {
  ps_linear_form *form = &s->form;
  ps_writer *w = &s->result->writer;
  int place;
  PS_TRY(ps_linear_form_read(form, s->result->constraints[e].node));
  PS_TRY(choose(s, e, &place));
  if (place < 0) return PS_OK;
  ps_multiple own = form->terms[place];
  form->terms[place].weight = ps_integer(0);
  int rest = ps_write_form(w, form), weight = ps_write_number(w, ps_integer(-own.weight.small));
  int definition = collected(s, ps_write_binary(w, PS_DIVIDE, rest, weight));
  s->result->constraints[e].node = -1;
  PS_TRY(w->status);
  return replace(s, own.atom, definition);
}

static ps_status substitute(substituter *s) {
  ps_substitution *result = s->result;
  const ps_tape *tape = s->problem->tape;
  PS_TRY(PS_RESERVE(s->map, s->map_capacity, (size_t)tape->node_count));
  for (int i = 0; i < tape->unknown_count; i++) s->map[i] = i, result->definitions[i] = -1;
  ps_write_nodes(&result->writer, tape, s->map);
  PS_TRY(result->writer.status);
  for (int c = 0; c < tape->constraint_count; c++)
    result->constraints[c] =
        (ps_constraint){s->map[tape->constraints[c].node], tape->constraints[c].relation};
  s->form =
      (ps_linear_form){.tape = result->writer.tape, .arena = ps_writer_arena(&result->writer)};
  PS_TRY(classify_unknowns(s));
  for (int before = -1; before < result->defined_count;) {
    before = result->defined_count;
    for (int e = 0; e < tape->equation_count && s->form.tape->node_count < PS_MOST_REWRITTEN; e++)
      if (result->constraints[e].node >= 0) PS_TRY(try_equation(s, e));
  }
  return s->form.arena->failed ? PS_NO_MEMORY : PS_OK;
}

ps_status ps_substitute(ps_substitution *result, const ps_problem *problem, const ps_list *cells,
                        ps_enclosure *enclosure) {
  size_t n = (size_t)problem->unknown_count;
  result->writer = ps_writer_new(problem->unknown_count);
  result->definitions = PS_NEW(int, n);
  result->constraints = PS_NEW(ps_constraint, (size_t)problem->tape->constraint_count);
  substituter s = {result, problem, .unknowns = PS_NEW(unknown, n),
                   .spreads = PS_NEW(double, (size_t)problem->equation_count)};
  ps_interval *box = PS_NEW(ps_interval, n);
  ps_status status = result->writer.status;
  if (!result->definitions || !result->constraints || !s.unknowns || !s.spreads || !box)
    status = PS_NO_MEMORY;
  for (size_t k = 0; status == PS_OK && k < cells->count; k++) note_cuts(&s, ps_list_at(cells, k));
  if (status == PS_OK && measure(&s, enclosure, box)) status = substitute(&s);
  ps_linear_form_free(&s.form);
  void *arrays[] = {s.unknowns, s.spreads, s.map, s.marks, box};
  for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++) free(arrays[k]);
  return status == PS_OK ? enclosure->cursor->status : status;
}

void ps_substitution_free(ps_substitution *substitution) {
  ps_tape_free(substitution->writer.tape);
  free(substitution->definitions);
  free(substitution->constraints);
}
