// Between a point c of the box and a solution, f(c) + J d = 0 for some J within the slopes. With Y
// near their inverse, |d| <= |Y f(c)| / (1 - |I - Y J|) in the maximum norm.
#include "solve/unbounded/regularity.h"

#include "base/memory.h"
#include "solve/unbounded/dominance.h"

enum { MOST_ENTRIES = 1 << 21 }; // past this, the dense inverse takes seconds

typedef struct {
  ps_interval_matrix slopes; // by the open unknowns, of the equations for which they are bounded
  ps_preconditioner y;
  int *unknown, *equation, *pivot_row; // by column, by row and by column
  ps_interval *centre, *values;
} open_system;

static void add_row(open_system *s, ps_enclosure *enclosure, int equation) {
  ps_interval_matrix *m = &s->slopes;
  int end = m->start[m->rows];
  bool bounded = true;
  for (int i = 0; i < enclosure->tape->unknown_count; i++) enclosure->adjoint[i] = ps_just(0);
  for (const int *node = ps_tape_sweep(enclosure->tape, equation); *node >= 0; node++)
    if (enclosure->troubles[*node] != PS_SMOOTH) return;
  ps_enclosure_gradient(enclosure, equation);
  for (int j = 0; j < m->columns; j++) {
    ps_interval slope = enclosure->adjoint[s->unknown[j]];
    bounded &= isfinite(ps_width(slope));
    if (ps_magnitude(slope) > 0) m->column[end] = j, m->entry[end++] = slope;
  }
  if (!bounded || end == m->start[m->rows]) return;
  s->equation[m->rows++] = equation;
  m->start[m->rows] = end;
}

static double distance_bound(const open_system *s) {
  int n = s->slopes.columns;
  double defect = 0, step = 0;
  for (int j = 0; j < n; j++) {
    double sum = 0;
    for (int k = 0; k < n; k++)
      sum = ps_up(sum +
                  ps_magnitude(ps_difference(s->y.product[(size_t)j * n + k], ps_just(j == k))));
    defect = ps_max(defect, sum);
    step = ps_max(step, ps_magnitude(ps_preconditioned(&s->y, n, s->pivot_row, j, s->values)));
  }
  return defect < 1 ? ps_up(step / ps_down(1 - defect)) + DBL_MIN : INFINITY;
}

static ps_status bound(open_system *s, ps_enclosure *enclosure, ps_interval *box, ps_meter meter,
                       bool avx2) {
  const ps_tape *tape = enclosure->tape;
  ps_interval_matrix *m = &s->slopes;
  for (int i = 0, j = 0; i < tape->unknown_count; i++) {
    s->centre[i] = ps_is_open(box[i]) ? ps_just(ps_clamp(0, box[i].lo, box[i].hi)) : box[i];
    if (ps_is_open(box[i])) s->unknown[j++] = i;
  }
  if (!ps_enclose(enclosure, box)) return PS_OK;
  for (int i = 0; i < tape->node_count; i++)
    if (ps_is_empty(enclosure->range[i])) return PS_OK;
  ps_enclosure_slopes(enclosure, NULL);
  for (int e = 0; e < tape->equation_count; e++) add_row(s, enclosure, e);
  if (m->rows < m->columns || !ps_enclose(enclosure, s->centre)) return PS_OK;
  for (int row = 0; row < m->rows; row++) {
    s->values[row] = enclosure->range[tape->constraints[s->equation[row]].node];
    if (ps_is_open(s->values[row])) return PS_OK;
  }
  bool regular;
  PS_TRY(ps_precondition(&s->y, m, avx2, meter, s->pivot_row, &regular));
  double distance = regular ? distance_bound(s) : INFINITY;
  for (int j = 0; j < m->columns && distance < INFINITY; j++) {
    int i = s->unknown[j];
    box[i] = ps_meet(box[i], ps_sum(s->centre[i], (ps_interval){-distance, distance}));
  }
  return PS_OK;
}

ps_status ps_bound_by_slopes(ps_enclosure *enclosure, ps_interval *box, ps_meter meter, bool avx2) {
  size_t n = (size_t)enclosure->tape->unknown_count, rows = (size_t)enclosure->tape->equation_count;
  size_t open = 0;
  for (size_t i = 0; i < n; i++) open += ps_is_open(box[i]);
  if (open == 0 || open > rows || open * rows > MOST_ENTRIES) return PS_OK;
  int *indices = PS_NEW(int, (open + 4) * rows + 1);
  ps_interval *intervals = PS_NEW(ps_interval, (open + 1) * rows + n);
  if (indices == NULL || intervals == NULL) {
    free(indices), free(intervals);
    return PS_NO_MEMORY;
  }
  open_system s = {{0, (int)open, indices + 3 * rows, indices + 4 * rows + 1, intervals + rows + n},
                   .unknown = indices,
                   .equation = indices + rows,
                   .pivot_row = indices + 2 * rows,
                   .values = intervals,
                   .centre = intervals + rows};
  ps_status status = bound(&s, enclosure, box, meter, avx2);
  ps_preconditioner_free(&s.y);
  free(indices), free(intervals);
  return status;
}
