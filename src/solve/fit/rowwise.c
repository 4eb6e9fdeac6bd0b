#include "solve/fit/rowwise.h"

#include <string.h>

#include "base/memory.h"
#include "expr/function.h"

enum { USES_UNKNOWN = 1, USES_DATA = 2, MARKED = 4 };

// The blocks of a short model fit the first cache, and being no power of two, do not collide in it.
// Those of a long one keep to 16 MB.
enum { LARGEST_BLOCK = 152, MOST_VALUES = 1 << 20 };

// Stands for an infinite slope, as of sqrt at 0, where it is that of a difference over one ulp.
static const double STEEP = 0x1p26;

ps_status ps_rowwise_init(ps_rowwise *block, ps_data_tape data, ps_cursor *cursor, bool avx2) {
  const ps_tape *tape = data.tape;
  size_t nodes = tape->node_count, size = data.rows != NULL ? LARGEST_BLOCK : PS_LANES;
  while (size > PS_LANES && size * nodes > MOST_VALUES) size -= PS_LANES;
  *block = (ps_rowwise){data, avx2, .size = size};
  PS_TRY(ps_point_init(&block->point, tape, cursor));
  block->flags = PS_NEW(unsigned char, nodes);
  block->nodes = PS_NEW(int, nodes);
  block->memory = PS_NEW(double, ((data.rows != NULL ? 2 : 1) * nodes + 2) * size);
  if (!block->flags || !block->nodes || !block->memory) return PS_NO_MEMORY;
  size_t misalignment = (uintptr_t)block->memory / sizeof(double) % PS_LANES;
  block->slopes = block->memory + PS_LANES - misalignment;
  block->adjoints = block->slopes + size;
  block->values = block->adjoints + nodes * size;

  int leaves = 0;
  for (int i = 0; i < tape->node_count; i++) {
    ps_node node = tape->nodes[i];
    int operands[PS_MAX_OPERANDS], count = ps_operands(node, operands);
    while (count > 0) block->flags[i] |= block->flags[operands[--count]];
    if (node.op != PS_UNKNOWN) continue;
    block->flags[i] = i < tape->unknown_count ? USES_UNKNOWN : USES_DATA;
    if (node.a >= leaves) leaves = node.a + 1;
  }
  block->x = PS_NEW(double, leaves);
  return block->x != NULL ? PS_OK : PS_NO_MEMORY;
}

void ps_rowwise_free(ps_rowwise *block) {
  ps_point_free(&block->point);
  free(block->x);
  free(block->flags);
  free(block->nodes);
  free(block->memory);
}

void ps_rowwise_move(ps_rowwise *block, const double *x) {
  memcpy(block->x, x, block->data.tape->unknown_count * sizeof *x);
  ps_point_evaluate(&block->point, block->x);
}

static double *values_of(const ps_rowwise *block, int node) {
  return block->values + node * block->size;
}

// The unknowns are the only nodes that a sweep leaves out, so they gather at the end of the list.
static void mark(ps_rowwise *block, int node, int *unknowns) {
  if (block->flags[node] & MARKED) return;
  block->flags[node] |= MARKED;
  if (node < block->data.tape->unknown_count) block->nodes[--*unknowns] = node;
}

bool ps_rowwise_uses_data(const ps_rowwise *block, int equation) {
  return block->flags[block->data.tape->constraints[equation].node] & USES_DATA;
}

void ps_rowwise_choose(ps_rowwise *block, int equation) {
  const ps_tape *tape = block->data.tape;
  int root = tape->constraints[equation].node, unknowns = tape->node_count;
  block->count = 0;
  mark(block, root, &unknowns);
  for (const int *i = ps_tape_sweep(tape, equation); *i >= 0; i++) {
    if (!(block->flags[*i] & MARKED)) continue;
    block->nodes[block->count++] = *i;
    int operands[PS_MAX_OPERANDS], count = ps_operands(tape->nodes[*i], operands);
    while (count > 0) mark(block, operands[--count], &unknowns);
  }
  while (unknowns < tape->node_count) block->nodes[block->count++] = block->nodes[unknowns++];

  bool uses_data = block->flags[root] & USES_DATA;
  for (int k = 0; k < block->count; k++) {
    int i = block->nodes[k];
    block->flags[i] &= ~MARKED;
    for (size_t r = 0; uses_data && !(block->flags[i] & USES_DATA) && r < block->size; r++)
      values_of(block, i)[r] = block->point.value[i];
  }
}

#define EACH_LANE(count) for (size_t r = 0; r < (count); r += PS_LANES)
#define AT(row) PS_LANES_AT((row) + r)

static ps_point_call call_in_row(const ps_rowwise *block, int i, size_t r) {
  bool by_row = block->flags[i] & USES_DATA;
  ps_point_call call = {.cursor = block->point.cursor};
  int operands[PS_MAX_OPERANDS];
  for (int k = ps_operands(block->data.tape->nodes[i], operands) - 1; k >= 0; k--)
    call.x[k] = by_row ? values_of(block, operands[k])[r] : block->point.value[operands[k]];
  call.y = by_row ? values_of(block, i)[r] : block->point.value[i];
  return call;
}

static void evaluate_by_row(ps_rowwise *block, int i, size_t count) {
  ps_node node = block->data.tape->nodes[i];
  double *y = values_of(block, i), *a = values_of(block, node.a);
  double (*real)(double) = node.op == PS_CALL ? ps_function_at(node.function)->real : NULL;
  for (size_t r = 0; real != NULL && r < count; r++) y[r] = real(a[r]);
  for (size_t r = 0; real == NULL && r < count; r++) {
    ps_point_call call = call_in_row(block, i, r);
    y[r] = ps_node_value(node, &call);
  }
}

PS_KERNEL(evaluate, (ps_rowwise * block, int i, size_t count), (block, i, count)) {
  ps_node node = block->data.tape->nodes[i];
  double *y = values_of(block, i), *a = values_of(block, node.a);
  double *b = ps_uses_b(node) ? values_of(block, node.b) : a;
  if (node.op == PS_WHOLE_POWER && node.b == 2) node.op = PS_MULTIPLY;
  switch (node.op) {
  case PS_ADD: EACH_LANE(count) PS_SET_LANES(y + r, AT(a) + AT(b)); break;
  case PS_SUBTRACT: EACH_LANE(count) PS_SET_LANES(y + r, AT(a) - AT(b)); break;
  case PS_MULTIPLY: EACH_LANE(count) PS_SET_LANES(y + r, AT(a) * AT(b)); break;
  case PS_NEGATE: EACH_LANE(count) PS_SET_LANES(y + r, -AT(a)); break;
  case PS_DIVIDE: // all bits set make the NaN of a pole
    EACH_LANE(count)
    PS_SET_LANES(y + r, (ps_lanes)((ps_bit_lanes)(AT(a) / AT(b)) | (ps_bit_lanes)(AT(b) == 0)));
    break;
  default: evaluate_by_row(block, i, count);
  }
}

double *ps_rowwise_evaluate(ps_rowwise *block, size_t first, size_t count) {
  const ps_tape *tape = block->data.tape;
  for (int k = block->count - 1; k >= 0; k--) {
    int i = block->nodes[k];
    if (!(block->flags[i] & USES_DATA)) continue;
    if (tape->nodes[i].op != PS_UNKNOWN)
      evaluate(block->avx2, block, i, count);
    else
      memcpy(values_of(block, i),
             block->data.arrays[tape->nodes[i].a - tape->unknown_count] + first,
             count * sizeof(double));
  }
  return values_of(block, block->nodes[0]);
}

static double slope_in_row(const ps_rowwise *block, int i, int k, size_t r) {
  ps_point_call call = call_in_row(block, i, r);
  call.k = k;
  double slope = ps_node_slope(block->data.tape->nodes[i], &call);
  if (isfinite(slope)) return slope;
  return isnan(slope) ? 0 : copysign(STEEP * ps_max(1, fabs(call.y)), slope);
}

// The slopes of node i by its operand k: *factor times the rows returned, if there are any.
PS_INLINE const double *find_slopes(ps_rowwise *block, int i, int k, size_t count, double *factor) {
  ps_node node = block->data.tape->nodes[i];
  *factor = node.op == PS_NEGATE || (node.op == PS_SUBTRACT && k == 1) ? -1 : 1;
  if (node.op == PS_ADD || node.op == PS_SUBTRACT || node.op == PS_NEGATE) return NULL;
  if (!(block->flags[i] & USES_DATA)) {
    *factor = slope_in_row(block, i, k, 0);
    return NULL;
  }
  double *slopes = block->slopes, *y = values_of(block, i);
  if (node.op == PS_MULTIPLY) return values_of(block, k == 0 ? node.b : node.a);
  if (ps_calls(node, PS_FN_exp)) return y;
  if (node.op == PS_WHOLE_POWER && node.b == 2) {
    *factor = 2;
    return values_of(block, node.a);
  }
  if (node.op != PS_DIVIDE)
    for (size_t r = 0; r < count; r++) slopes[r] = slope_in_row(block, i, k, r);
  else if (k == 0)
    EACH_LANE(count) PS_SET_LANES(slopes + r, 1 / AT(values_of(block, node.b)));
  else
    EACH_LANE(count) PS_SET_LANES(slopes + r, -AT(y) / AT(values_of(block, node.b)));
  return slopes;
}

// Adds to the adjoint of an operand, or sets it if this is its first term. Where a term has
// overflowed and vanished, as in 1 / exp(x), 0 times infinity must be 0.
PS_INLINE void pass_on(double *to, bool is_first, const double *from, double factor,
                       const double *slopes, size_t count) {
  EACH_LANE(count) {
    ps_lanes term = factor * AT(from);
    if (slopes != NULL)
      term = (ps_lanes)((ps_bit_lanes)(term * AT(slopes)) & (ps_bit_lanes)(term != 0));
    if (!is_first) term += AT(to);
    PS_SET_LANES(to + r, term);
  }
}

PS_KERNEL(sweep_back, (ps_rowwise * block, size_t count), (block, count)) {
  const ps_lanes one = {1, 1, 1, 1};
  double *top = ps_rowwise_column(block, block->nodes[0]);
  EACH_LANE(count) PS_SET_LANES(top + r, one);
  for (int at = 0; at < block->count; at++) {
    int i = block->nodes[at], operands[PS_MAX_OPERANDS];
    block->flags[i] &= ~MARKED;
    for (int k = ps_operands(block->data.tape->nodes[i], operands) - 1; k >= 0; k--) {
      unsigned char *flags = &block->flags[operands[k]];
      if (!(*flags & USES_UNKNOWN)) continue;
      double factor = 0, *from = ps_rowwise_column(block, i),
             *to = ps_rowwise_column(block, operands[k]);
      const double *slopes =
          k < 2 ? find_slopes(block, i, k, count, &factor) : NULL; // a third has none
      if (*flags & MARKED)
        pass_on(to, false, from, factor, slopes, count);
      else if (slopes == NULL)
        pass_on(to, true, from, factor, NULL, count);
      else
        pass_on(to, true, from, factor, slopes, count);
      *flags |= MARKED;
    }
  }
}

void ps_rowwise_differentiate(ps_rowwise *block, size_t count) {
  sweep_back(block->avx2, block, count);
}
