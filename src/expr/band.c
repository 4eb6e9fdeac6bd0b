#include "expr/band.h"

#include "expr/interval_operation.h"

// The polynomial of m + r t in Chebyshev's basis, by Horner's rule. Cutting that series short is
// close to the best that a line can do.
static void chebyshev(const double *coefficients, int degree, double m, double r, double *series) {
  series[0] = coefficients[degree];
  for (int d = 1; d <= degree; d++) {
    double below = 0;
    series[d] = series[d + 1] = 0;
    for (int k = 0; k <= d; k++) { // 2 t T(k) = T(k - 1) + T(k + 1)
      double own = series[k];
      series[k] = m * own + 0.5 * r * ((k == 1 ? 2 * below : below) + series[k + 1]);
      below = own;
    }
    series[0] += coefficients[degree - d];
  }
}

ps_band ps_polynomial_band(const ps_network *network, const ps_vertex *vertex,
                           const ps_interval *range) {
  static const double monomials[2 * PS_GROUPED_DEGREE] = {[PS_GROUPED_DEGREE] = 1};
  int base = vertex->base, degree = vertex->node.b;
  double at = ps_middle(range[base]), reach = ps_radius(range[base], at);
  double m = at, r = reach, doubt = 0; // the argument is m + r t, give or take the doubt
  if (base != vertex->node.a) {
    const ps_vertex *inner = &network->vertices[vertex->node.a];
    ps_addend term = network->terms[inner->first];
    m = term.factor * at + ps_middle(inner->constant), r *= term.factor;
    doubt =
        term.error * (fabs(term.factor * at) + fabs(r) + fabs(m)) + 2 * ps_width(inner->constant);
  }
  const ps_interval_polynomial *p =
      vertex->kind == PS_POLYNOMIAL_VERTEX ? &network->polynomials[vertex->first] : NULL;
  if (p != NULL) degree = p->degree;
  const double *coefficients = p != NULL ? p->middle : monomials + PS_GROUPED_DEGREE - degree;

  double series[PS_GROUPED_DEGREE + 2] = {0}, far = fabs(m) + fabs(r) + doubt + PS_TAME_FROM,
                                    size = 0, error = 0;
  chebyshev(coefficients, degree, m, r, series);
  for (int k = degree; k >= 0; k--) {
    size = size * far + fabs(coefficients[k]);
    if (p != NULL) error = error * far + p->error[k];
  }
  ps_band band = {series[0],
                  {reach > 0 ? series[1] / reach : 0},
                  {at},
                  series[2],
                  error + size * degree * (4 * DBL_EPSILON + doubt / far)};
  for (int k = 3; k <= degree; k++) band.bend += fabs(series[k]);
  return band;
}

// Makes the band's value and bend cover `rest`.
static ps_band covering(ps_band band, ps_interval rest) {
  band.value = ps_middle(rest);
  band.bend = ps_magnitude(rest) <= DBL_MAX ? ps_radius(rest, band.value) : INFINITY;
  return band;
}

static bool is_constant(const ps_vertex *vertex) {
  return vertex->kind == PS_SUM_VERTEX && vertex->count == 0;
}

// The second derivative of an operation with one varying operand x, where it has the values y.
static ps_interval curvature(const ps_network *network, ps_node node, const ps_interval *range,
                             ps_interval x, ps_interval y) {
  ps_interval times = ps_just(1); // y / x^2
  switch (node.op) {
  case PS_WHOLE_POWER: return ps_scaled(ps_whole_power(x, node.b - 2), node.b * (node.b - 1.0));
  case PS_DIVIDE:
    if (!is_constant(&network->vertices[node.a])) return PS_ALL_REALS;
    times = ps_just(2);
    break;
  case PS_POWER:
    if (!is_constant(&network->vertices[node.b])) return PS_ALL_REALS;
    times = ps_product(range[node.b], ps_difference(range[node.b], ps_just(1)));
    break;
  default:
    if (node.function == PS_FN_sin || node.function == PS_FN_cos) return ps_negated(y);
    if (node.function == PS_FN_exp) return y;
    if (node.function == PS_FN_log)
      y = ps_just(-1);
    else if (node.function == PS_FN_sqrt)
      times = ps_just(-0.25);
    else
      return PS_ALL_REALS;
  }
  return ps_product(ps_product(times, y), ps_reciprocal(ps_whole_power(x, 2)));
}

static ps_interval value_at(ps_cursor *cursor, const ps_node *node, ps_interval *range, int operand,
                            double x) {
  ps_interval kept = range[operand];
  range[operand] = ps_just(x);
  ps_interval y = ps_operation_range(cursor, node, range, NULL, &(ps_trouble){PS_SMOOTH});
  range[operand] = kept;
  return y;
}

static ps_interval less_line(ps_interval y, double slope, double x, double at) {
  return ps_difference(y, ps_scaled(ps_difference(ps_just(x), ps_just(at)), slope));
}

// A curve sags from its chord by at most its curvature times width^2 / 8.
static ps_band chord_band(ps_cursor *cursor, const ps_node *node, ps_interval *range, int k,
                          ps_interval curvature, ps_band band) {
  int operand = k == 0 ? node->a : node->b;
  ps_interval x = range[operand], first = value_at(cursor, node, range, operand, x.lo),
              last = value_at(cursor, node, range, operand, x.hi);
  double width = ps_up(ps_width(x)),
         slope = band.slope[k] = width > 0 ? (last.lo - first.lo) / width : 0;
  if (!isfinite(slope)) return covering(band, PS_ALL_REALS);
  ps_interval ends =
      ps_hull(less_line(first, slope, x.lo, band.at[k]), less_line(last, slope, x.hi, band.at[k]));
  ps_interval rest =
      ps_difference(ends, ps_product(curvature, (ps_interval){0, ps_product_up(width, width / 8)}));
  if (node->op == PS_CALL && node->function == PS_FN_exp && slope > 0) { // above its tangent
    ps_interval touch = ps_logarithm(ps_just(slope), &(ps_trouble){PS_SMOOTH});
    rest.lo =
        ps_max(rest.lo,
               ps_scaled(ps_sum(ps_difference(ps_just(band.at[0]), touch), ps_just(1)), slope).lo);
  }
  return covering(band, rest);
}

// The mean-value form, for want of a second derivative.
static ps_band slope_band(ps_cursor *cursor, const ps_node *node, ps_interval *range, ps_interval y,
                          ps_band band) {
  int count = 1 + ps_uses_b(*node), b = count == 2 ? node->b : node->a;
  ps_interval slopes[2], x[2] = {range[node->a], range[b]};
  ps_operation_slopes(cursor, *node, range, y, &slopes[0], &slopes[1]);
  range[b] = ps_just(band.at[count - 1]);
  ps_interval rest = value_at(cursor, node, range, node->a, band.at[0]);
  range[b] = x[1];
  for (int k = 0; k < count; k++) {
    band.slope[k] = ps_magnitude(slopes[k]) <= DBL_MAX ? ps_middle(slopes[k]) : 0;
    rest = ps_sum(rest, ps_product(ps_difference(slopes[k], ps_just(band.slope[k])),
                                   ps_difference(x[k], ps_just(band.at[k]))));
  }
  return covering(band, rest);
}

// From a = y b, with the product in its own band.
static ps_band quotient_band(ps_band band, ps_interval b, ps_interval y) {
  double middle = ps_middle(y), size = fabs(band.at[0]) + 4 * ps_magnitude(y) * ps_magnitude(b);
  band.value = band.at[0] / band.at[1];
  band.slope[0] = 1 / band.at[1], band.slope[1] = -middle / band.at[1];
  band.bend = (ps_radius(y, middle) * ps_radius(b, band.at[1]) + 2 * DBL_EPSILON * size + DBL_MIN) /
              fabs(band.at[1]);
  return band;
}

ps_band ps_operation_band(const ps_network *network, int v, ps_cursor *cursor, ps_interval *range,
                          ps_trouble *trouble) {
  const ps_node *node = &network->vertices[v].node;
  ps_interval a = range[node->a], b = ps_uses_b(*node) ? range[node->b] : a;
  ps_band band = {.at = {ps_middle(a), ps_middle(b)}};
  if (node->op == PS_MULTIPLY) {
    band.value = band.at[0] * band.at[1];
    band.slope[0] = band.at[1], band.slope[1] = band.at[0];
    band.bend =
        ps_radius(a, band.at[0]) * ps_radius(b, band.at[1]) + DBL_EPSILON * fabs(band.value);
    return band;
  }
  ps_trouble own = PS_SMOOTH;
  ps_interval y = ps_operation_range(cursor, node, range, NULL, &own);
  ps_note_trouble(trouble, own);
  if (own != PS_SMOOTH || ps_is_empty(y)) return covering(band, PS_ALL_REALS);
  int k = node->op == PS_DIVIDE;
  ps_interval bending = curvature(network, *node, range, k == 0 ? a : b, y);
  if (ps_magnitude(bending) <= DBL_MAX) return chord_band(cursor, node, range, k, bending, band);
  if (node->op == PS_DIVIDE) return quotient_band(band, b, ps_meet(y, range[v]));
  return slope_band(cursor, node, range, y, band);
}
