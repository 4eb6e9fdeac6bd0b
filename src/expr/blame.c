// Which unknown to split. Combining the equations can cancel their linear parts, so what keeps a
// cell alive is their bend. Each bend is weighed against the spread of the constraints that feel
// it, and handed down to the unknowns whose widths cause it.
#include <string.h>

#include "expr/affine.h"

#define LINEAR_BLAME 0.1 // for linear spread, which matters only while too little cancels
#define HELD_WEIGHT 1.5  // of a vertex that propagation has pinned down, against an equation's
#define POWER_BLAME 1.7  // halving its base more than halves a power

static void pass_through_sum(ps_affine *affine, int v) {
  const ps_vertex *sum = &affine->network->vertices[v];
  const ps_addend *terms = affine->network->terms + sum->first;
  for (int k = 0; k < sum->count; k++)
    affine->weight[terms[k].vertex] += affine->weight[v] * fabs(terms[k].factor);
  if (!(affine->blame[v] > 0)) return;
  double total = DBL_MIN;
  for (int k = 0; k < sum->count; k++)
    total += fabs(terms[k].factor) * affine->forms[terms[k].vertex].radius;
  for (int k = 0; k < sum->count; k++)
    affine->blame[terms[k].vertex] +=
        affine->blame[v] *
        ps_min(fabs(terms[k].factor) * affine->forms[terms[k].vertex].radius / total, 1);
}

static void pass_through_band(ps_affine *affine, int v) {
  const ps_vertex *vertex = &affine->network->vertices[v];
  const ps_affine_form *form = &affine->forms[v];
  int count = ps_source_count(vertex), sources[2];
  double parts[2], total = form->bend + DBL_MIN, weight = affine->weight[v],
                   blame = affine->blame[v];
  for (int k = 0; k < count; k++) {
    sources[k] = ps_source(affine->network, vertex, k);
    total += parts[k] =
        form->slope[k] == 0 ? 0 : fabs(form->slope[k]) * affine->forms[sources[k]].radius;
  }
  weight *= ps_min(form->radius / total, 1); // its plain range may stand in for its band
  weight += HELD_WEIGHT * ps_max(1 - 0.5 * ps_width(form->range) / total, 0) / total;
  if (vertex->node.op == PS_WHOLE_POWER) blame *= POWER_BLAME;
  for (int k = 0; k < count; k++) {
    affine->weight[sources[k]] += weight * fabs(form->slope[k]);
    affine->blame[sources[k]] +=
        weight * form->bend + blame * ps_min((parts[k] + form->bend) / total, 1);
  }
}

// weight[v] is how strongly the constraints feel a change in v, each against its own spread.
bool ps_affine_blame(ps_affine *affine, int first, int last) {
  const ps_network *network = affine->network;
  bool bounded = true;
  memset(affine->weight, 0, (size_t)network->vertex_count * sizeof *affine->weight);
  memset(affine->blame, 0, (size_t)network->vertex_count * sizeof *affine->blame);
  for (int v = network->vertex_count - 1; v >= 0; v--) {
    const ps_vertex *vertex = &network->vertices[v];
    const ps_affine_form *form = &affine->forms[v];
    if (affine->block[v] < first || affine->block[v] > last) continue;
    bounded &= form->radius <= DBL_MAX;
    if (!(form->radius > 0 && form->radius <= DBL_MAX)) continue;
    if (ps_is_constrained(vertex) && (vertex->allowed.lo == 0 || form->centre + form->radius > 0))
      affine->weight[v] += 1 / form->radius;
    if (vertex->kind == PS_FREE_VERTEX)
      affine->blame[v] += LINEAR_BLAME * affine->weight[v] * form->radius;
    else if (vertex->kind == PS_SUM_VERTEX)
      pass_through_sum(affine, v);
    else
      pass_through_band(affine, v);
  }
  affine->work += 10 * network->vertex_count;
  return bounded;
}
