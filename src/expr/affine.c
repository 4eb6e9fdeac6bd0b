#include "expr/affine.h"

#include <string.h>

#include "base/memory.h"
#include "expr/band.h"

enum { MAX_ENTRIES = 1 << 22 }; // one evaluation would take some ten milliseconds
// A band is given up for the plain range once it is so many times as wide. That of a product or a
// polynomial may cancel against others. That of a steep function, such as exp, reaches far past the
// end where the function levels off, and would hide its sign.
#define FLAT_POLYNOMIAL 1.5
#define FLAT_FUNCTION 0.45

static void number_columns(ps_affine *affine) {
  const ps_network *network = affine->network;
  int *uses = affine->own, *squares = affine->square;
  for (int v = 0; v < network->vertex_count; v++) {
    const ps_vertex *vertex = &network->vertices[v];
    uses[v] += ps_is_constrained(vertex);
    for (int k = 0; k < ps_source_count(vertex); k++) uses[ps_source(network, vertex, k)]++;
    if (vertex->base >= 0) squares[ps_source(network, vertex, 0)]++;
  }
  for (int v = 0; v < network->vertex_count; v++)
    affine->own[v] = v < network->unknown_count || uses[v] > 1 ? affine->columns++ : -1;
  for (int v = 0; v < network->vertex_count; v++)
    affine->square[v] = squares[v] > 1 ? affine->columns++ : -1;
}

// A vertex's own column is its last. *fits is false if the entries are too many.
static ps_status find_patterns(ps_affine *affine, int *seen, bool *fits) {
  const ps_network *network = affine->network;
  size_t capacity = 0;
  int count = 0;
  for (int v = 0; v < network->vertex_count && count < MAX_ENTRIES; v++) {
    const ps_vertex *vertex = &network->vertices[v];
    PS_TRY(PS_RESERVE(affine->column, capacity, (size_t)count + (size_t)affine->columns));
    for (int k = 0; k < ps_source_count(vertex); k++) {
      int s = ps_source(network, vertex, k);
      for (int at = affine->start[s]; at < affine->start[s + 1]; at++) {
        if (seen[affine->column[at]] <= v) affine->column[count++] = affine->column[at];
        seen[affine->column[at]] = v + 1;
      }
    }
    int base = vertex->base;
    if (base >= 0 && affine->square[base] >= 0) affine->column[count++] = affine->square[base];
    if (affine->own[v] >= 0) affine->column[count++] = affine->own[v];
    affine->start[v + 1] = count;
  }
  *fits = count < MAX_ENTRIES;
  return PS_OK;
}

ps_status ps_affine_init(ps_affine *affine, const ps_network *network, ps_cursor *cursor) {
  size_t count = (size_t)network->vertex_count;
  *affine = (ps_affine){network, cursor, .start = PS_NEW(int, 6 * count + 1)};
  if (affine->start == NULL) return PS_NO_MEMORY;
  affine->block = affine->start + count + 1;
  affine->own = affine->block + count;
  affine->square = affine->own + count;
  number_columns(affine);
  bool fits;
  PS_TRY(find_patterns(affine, affine->square + count, &fits));
  if (!fits) return PS_OK;
  affine->dense =
      PS_NEW(double, (size_t)affine->columns + 2 * count + (size_t)affine->start[count]);
  affine->scratch = PS_NEW(ps_interval, count);
  affine->forms = PS_NEW(ps_affine_form, count);
  if (affine->dense == NULL || affine->scratch == NULL || affine->forms == NULL)
    return PS_NO_MEMORY;
  affine->weight = affine->dense + affine->columns;
  affine->blame = affine->weight + count;
  affine->coefficient = affine->blame + count;
  return PS_OK;
}

void ps_affine_free(ps_affine *affine) {
  free(affine->start);
  free(affine->column);
  free(affine->dense);
  free(affine->scratch);
  free(affine->forms);
}

void ps_affine_set_blocks(ps_affine *affine, const int *block) {
  const ps_network *network = affine->network;
  for (int v = 0; v < network->vertex_count; v++) {
    const ps_vertex *vertex = &network->vertices[v];
    affine->block[v] = v < network->unknown_count ? block[v] : 0;
    for (int k = 0; k < ps_operand_count(vertex); k++) {
      int theirs = affine->block[ps_operand(network, vertex, k)];
      if (theirs > affine->block[v]) affine->block[v] = theirs;
    }
  }
}

// Adds factor * (vertex s - at) to a form whose coefficients gather in `dense`. The factor is known
// within a relative `doubt`, which also covers the rounding.
static inline void add_multiple(ps_affine *affine, ps_affine_form *form, int s, double factor,
                                double at, double doubt) {
  if (factor == 0) return;
  const ps_affine_form *theirs = &affine->forms[s];
  form->centre += factor * (theirs->centre - at);
  form->error +=
      fabs(factor) * (theirs->error + doubt * (fabs(theirs->centre - at) + theirs->radius));
  for (int entry = affine->start[s]; entry < affine->start[s + 1]; entry++)
    affine->dense[affine->column[entry]] += factor * affine->coefficient[entry];
}

static void add_terms(ps_affine *affine, const ps_vertex *sum, ps_affine_form *form) {
  form->centre = ps_middle(sum->constant);
  form->error =
      ps_radius(sum->constant, form->centre) + (sum->count + 1) * DBL_EPSILON * fabs(form->centre);
  for (const ps_addend *term = affine->network->terms + sum->first, *end = term + sum->count;
       term < end; term++)
    add_multiple(affine, form, term->vertex, term->factor, 0, term->error);
  affine->work += 5 * sum->count;
}

// False if the plain range is as good.
static bool add_band(ps_affine *affine, int v, ps_affine_form *form) {
  const ps_network *network = affine->network;
  const ps_vertex *vertex = &network->vertices[v];
  int base = vertex->base, count = base >= 0 ? 1 : ps_source_count(vertex);
  int sources[2] = {base >= 0 ? base : vertex->node.a, vertex->node.b};
  double inherited = 0;
  for (int k = 0; k < count; k++)
    if (!(ps_width(affine->scratch[sources[k]]) <= DBL_MAX)) return false;
  ps_band band =
      base >= 0 ? ps_polynomial_band(network, vertex, affine->scratch)
                : ps_operation_band(network, v, affine->cursor, affine->scratch, &affine->trouble);
  affine->work += base >= 0                        ? 30
                  : vertex->node.op == PS_MULTIPLY ? 10
                  : vertex->node.op == PS_DIVIDE   ? 60
                                                   : 200;
  for (int k = 0; k < count; k++)
    inherited += band.slope[k] == 0 ? 0 : fabs(band.slope[k]) * affine->forms[sources[k]].error;
  double flat = base >= 0 || vertex->node.op == PS_MULTIPLY ? FLAT_POLYNOMIAL : FLAT_FUNCTION;
  double limit =
      ps_is_constrained(vertex) ? DBL_MAX : ps_min(flat * 0.5 * ps_width(form->range), DBL_MAX);
  form->bend = band.bend + fabs(band.square);
  form->slope[0] = band.slope[0], form->slope[1] = band.slope[1];
  if (!(form->bend + inherited <= limit)) return false;

  form->centre = band.value;
  form->error = band.bend + 2 * DBL_EPSILON * fabs(band.value);
  if (base >= 0 && affine->square[base] >= 0)
    affine->dense[affine->square[base]] = band.square;
  else
    form->error += fabs(band.square);
  for (int k = 0; k < count; k++)
    add_multiple(affine, form, sources[k], band.slope[k], band.at[k], 4 * DBL_EPSILON);
  return true;
}

// Moves the coefficients out of `dense`. False if anything has overflowed.
static bool gather(ps_affine *affine, int v, ps_affine_form *form) {
  int first = affine->start[v], end = affine->start[v + 1];
  double radius = 0,
         growth = 1 + (affine->network->vertices[v].count + end - first + 8) * DBL_EPSILON;
  for (int entry = first; entry < end; entry++) {
    double *dense = &affine->dense[affine->column[entry]];
    radius += fabs(affine->coefficient[entry] = *dense);
    *dense = 0;
  }
  form->error = form->error * growth + PS_TAME_FROM; // for underflow
  form->radius = (radius + form->error) * growth;
  affine->work += 2 * (end - first);
  return fabs(form->centre) + form->radius <= DBL_MAX;
}

static void flatten(ps_affine *affine, int v, ps_affine_form *form) {
  bool bounded = ps_width(form->range) <= DBL_MAX;
  form->centre = bounded ? ps_middle(form->range) : 0;
  form->radius = form->error = ps_radius(form->range, form->centre);
  if (!(form->bend > 0 && form->bend <= DBL_MAX))
    form->bend = form->radius, form->slope[0] = form->slope[1] = 0;
  for (int entry = affine->start[v]; entry < affine->start[v + 1]; entry++)
    affine->coefficient[entry] = 0;
}

bool ps_affine_evaluate(ps_affine *affine, const ps_interval *range, int first, int last) {
  const ps_network *network = affine->network;
  affine->trouble = PS_SMOOTH;
  affine->work += 2 * network->vertex_count;
  for (int v = 0; v < network->vertex_count; v++) {
    if (affine->block[v] > last) continue;
    const ps_vertex *vertex = &network->vertices[v];
    ps_affine_form *form = &affine->forms[v];
    *form = (ps_affine_form){.range = affine->scratch[v] = range[v]};
    bool slanted = vertex->kind != PS_FREE_VERTEX && affine->block[v] >= first;
    if (slanted && vertex->kind == PS_SUM_VERTEX)
      add_terms(affine, vertex, form);
    else if (slanted)
      slanted = add_band(affine, v, form);
    if (slanted && gather(affine, v, form)) {
      ps_interval own = {ps_down(form->centre - form->radius), ps_up(form->centre + form->radius)};
      form->range = affine->scratch[v] = ps_meet(own, form->range);
      if (ps_is_empty(form->range)) return false;
    } else {
      flatten(affine, v, form);
    }
    if (affine->own[v] >= 0 && affine->block[v] >= first && form->error <= DBL_MAX)
      affine->coefficient[affine->start[v + 1] - 1] = form->error, form->error = 0;
    affine->work += 10;
  }
  return true;
}
