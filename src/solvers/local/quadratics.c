#include "solvers/local/quadratics.h"

#include <float.h>

/* The variances of what a fit may blame, beside 1 for a change of the Hessian: a cubic term, and a
 * roughness that is constant, or grows with the square or the cube of the distance. */
static const double CUBIC = 0.003, ROUGHNESS[] = {1e-7, 1e-3, 3e-4};
/* One over the variance of the factor by which a whole Hessian may change. */
static const double STEADINESS = 2.5;
/* Keeps a slope that no point shows at zero. */
static const double LEAST_PRECISION = 1e-10;
/* An axis stretches as if its curvature were within e^MOST_EXCESS of the mean, and at most to
 * LONGEST_AXIS of a variable's range. */
static const double MOST_EXCESS = 4.5, LONGEST_AXIS = 0.65;

void quadratics_init(Quadratics *models, Arena *arena, size_t dim, size_t most_points,
                     SimdTarget target) {
  models->dense = SIMD_PICK(dense_kernels, target);
  models->axes = points_state(arena, dim, dim);
  models->duals = points_state(arena, dim, dim);
  models->curvatures = points_state(arena, 1, dim).data;
  models->blind_spot = points_state(arena, 1, dim).data;
  arena_keep(arena, &models->certainty, sizeof models->certainty);
  arena_keep_indices(arena, &models->rank, 1, dim + 1);

  models->order = arena_alloc(arena, most_points, sizeof(size_t));
  models->lengths = arena_alloc(arena, most_points, sizeof(double));
  models->u = points_alloc(arena, most_points, dim);
  models->whitened = points_alloc(arena, most_points, dim);
  models->work = points_alloc(arena, simd_padded(most_points), dim);
  models->kernel = points_alloc(arena, most_points, most_points);
  models->columns = points_alloc(arena, most_points, 2);
  models->slopes = points_alloc(arena, dim, 2);
  models->precision = points_alloc(arena, dim, dim);
  models->square = points_alloc(arena, dim, dim);
  models->turn = points_alloc(arena, dim, dim);
  models->rows = points_alloc(arena, 4, dim);
}

void quadratics_reserve(Quadratics *models, Arena *arena, size_t outputs) {
  size_t dim = models->axes.dim;
  models->outputs = outputs;
  models->hessians = points_state(arena, outputs * dim, dim);
  models->gradients = points_state(arena, outputs, dim);
}

static Points hessian(const Quadratics *models, size_t output) {
  return (Points){points_row(models->hessians, output * models->axes.dim), models->rank,
                  models->rank};
}

static double *gradient(const Quadratics *models, size_t output) {
  return points_row(models->gradients, output);
}

void quadratics_flatten(Quadratics *models) {
  dense_zeros(models->hessians, models->hessians.count, models->hessians.dim);
}

void quadratics_reset(Quadratics *models, const double *steps) {
  size_t dim = models->axes.dim;
  dense_zeros(models->axes, dim, dim);
  dense_zeros(models->duals, dim, dim);
  quadratics_flatten(models);

  models->rank = 0;
  for (size_t d = 0; d < dim; d++) {
    if (steps[d] > 0) {
      *dense_at(models->axes, models->rank, d) = steps[d];
      *dense_at(models->duals, models->rank, d) = 1 / steps[d];
      models->rank++;
    }
  }
}

/* The first `count` observations of `order`, in the frame. Their squared lengths are noted. */
static Points locate(Quadratics *models, const Observations *seen, size_t centre, size_t count) {
  const double *origin = points_row(seen->x, centre);
  Points offsets = dense_zeros(models->work, count, seen->x.dim);
  for (size_t i = 0; i < count; i++) {
    const double *x = points_row(seen->x, models->order[i]);
    for (size_t d = 0; d < offsets.dim; d++)
      *dense_at(offsets, i, d) = x[d] - origin[d];
  }

  Points duals = dense_transpose(points_slice(models->duals, 0, models->rank), models->square);
  Points u = dense_product(models->dense, offsets, duals, models->u);
  for (size_t i = 0; i < count; i++)
    models->lengths[i] = dense_dot(points_row(u, i), points_row(u, i), u.dim);
  return u;
}

const double *quadratics_distances(Quadratics *models, const Observations *seen, size_t centre) {
  for (size_t i = 0; i < seen->count; i++)
    models->order[i] = i;
  locate(models, seen, centre, seen->count);
  return models->lengths;
}

/* The Cholesky factor of the covariance of what a slope and the old Hessian leave unexplained. */
static bool factor_kernel(Quadratics *models, Points u, Points *factor) {
  *factor = dense_product(models->dense, u, dense_transpose(u, models->work), models->kernel);
  for (size_t i = 0; i < u.count; i++) {
    double *row = points_row(*factor, i);
    for (size_t k = i; k < u.count; k++)
      row[k] = row[k] * row[k] * (1 + CUBIC * row[k]) + ROUGHNESS[0];

    double squared = models->lengths[i];
    row[i] += ROUGHNESS[0] + squared * squared * (ROUGHNESS[1] + ROUGHNESS[2] * squared);
  }
  return dense_cholesky(models->dense, *factor);
}

static void solve(const Dense *dense, Points factor, Points columns) {
  dense_solve_forward(dense, factor, columns);
  dense_solve_back(dense, factor, columns);
}

/* The Cholesky factor of how well some points determine a slope. */
static bool factor_precision(Quadratics *models, Points whitened, Points *factor) {
  *factor = dense_cross_product(models->dense, whitened, whitened, models->precision);
  for (size_t k = 0; k < factor->count; k++)
    *dense_at(*factor, k, k) = *dense_at(*factor, k, k) * (1 + 1e-13) + LEAST_PRECISION;
  return dense_cholesky(models->dense, *factor);
}

/* By inverse iteration. */
static void find_blind_spot(Quadratics *models, Points precision, Random *random) {
  Points column = dense_zeros(models->slopes, models->rank, 1);
  for (size_t k = 0; k < column.count; k++)
    models->blind_spot[k] = random_uniform(random) - 0.5;

  for (int round = 0; round < 3; round++) {
    for (size_t k = 0; k < column.count; k++)
      *dense_at(column, k, 0) = models->blind_spot[k];
    solve(models->dense, precision, column);
    for (size_t k = 0; k < column.count; k++)
      models->blind_spot[k] = *dense_at(column, k, 0);
    models->certainty = 1 / sqrt(dense_dot(models->blind_spot, models->blind_spot, column.count));
    models->dense->scale(models->blind_spot, column.count, models->certainty);
  }
}

/* What the fits of all outputs share. */
typedef struct {
  Points u, kernel, whitened, precision;
} Design;

/* The factor by which the old Hessian best explains the values. The columns hold what it leaves
 * unexplained and its own part, both whitened and without their linear parts. */
static double rescaling(Points columns, size_t rank) {
  double left = 0, own = 0, both = 0;
  for (size_t i = 0; i < columns.count; i++) {
    const double *row = points_row(columns, i);
    left += row[0] * row[0];
    own += row[1] * row[1];
    both += row[0] * row[1];
  }
  if (columns.count <= rank)
    return 1;
  double change = both / (own + STEADINESS * left / (double)(columns.count - rank));
  return isfinite(change) ? fmin(fmax(1 + change, 0), 4) : 1;
}

static void fit_output(Quadratics *models, const Design *design, const Observations *seen,
                       size_t centre, size_t output) {
  const Dense *dense = models->dense;
  Points u = design->u;
  Points h = hessian(models, output);
  Points bent = dense_product(dense, u, h, models->work);
  Points columns = dense_zeros(models->columns, u.count, 2);
  for (size_t i = 0; i < u.count; i++) {
    double rise =
        *dense_at(seen->values, models->order[i], output) - *dense_at(seen->values, centre, output);
    double old = dense_dot(points_row(bent, i), points_row(u, i), u.dim) / 2;
    *dense_at(columns, i, 0) = rise - old;
    *dense_at(columns, i, 1) = old;
  }

  dense_solve_forward(dense, design->kernel, columns);
  Points slopes = dense_cross_product(dense, design->whitened, columns, models->slopes);
  solve(dense, design->precision, slopes);
  dense->accumulate(columns, -1, (Entries){design->whitened.data, simd_padded(u.dim), 1}, slopes,
                    0);

  double factor = rescaling(columns, u.dim);
  for (size_t k = 0; k < u.dim; k++)
    gradient(models, output)[k] = *dense_at(slopes, k, 0) - (factor - 1) * *dense_at(slopes, k, 1);
  for (size_t i = 0; i < u.count; i++)
    *dense_at(columns, i, 0) -= (factor - 1) * *dense_at(columns, i, 1);
  dense_solve_back(dense, design->kernel, columns);

  Points weighted = dense_copy(u, models->work);
  for (size_t i = 0; i < u.count; i++)
    dense->scale(points_row(weighted, i), u.dim, *dense_at(columns, i, 0));
  for (size_t k = 0; k < u.dim; k++)
    dense->scale(points_row(h, k), u.dim, factor);
  dense->accumulate(h, 2, (Entries){u.data, 1, simd_padded(u.dim)}, weighted, 0);
}

bool quadratics_fit(Quadratics *models, const Observations *seen, size_t centre, Random *random) {
  size_t valued = 0;
  size_t count = observations_order(seen, centre, models->order, &valued);
  Design design = {.u = locate(models, seen, centre, count)};
  if (!factor_kernel(models, design.u, &design.kernel))
    return false;
  design.whitened = dense_copy(design.u, models->whitened);
  dense_solve_forward(models->dense, design.kernel, design.whitened);

  if (!factor_precision(models, design.whitened, &design.precision))
    return false;
  for (size_t output = 1; output < models->outputs; output++)
    fit_output(models, &design, seen, centre, output);

  /* The objective may be known at fewer points. Until it is at the centre, it counts as level. */
  bool has_objective = isfinite(*dense_at(seen->values, centre, 0));
  if (has_objective && valued < count) {
    design.u.count = design.whitened.count = valued;
    if (!factor_precision(models, design.whitened, &design.precision))
      return false;
  }
  if (has_objective)
    fit_output(models, &design, seen, centre, 0);
  else
    dense_zeros(models->gradients, 1, models->rank);
  find_blind_spot(models, design.precision, random);
  return true;
}

/* Replaces some rows by `turn` times them. */
static void mix_rows(Quadratics *models, Points turn, Points matrix) {
  Points rows = points_slice(matrix, 0, turn.dim);
  dense_copy(dense_product(models->dense, turn, rows, models->work), rows);
}

/* Brings the models into a frame whose axes are `turn` times the present ones. */
static void transform_models(Quadratics *models, Points turn) {
  const Dense *dense = models->dense;
  Points back = dense_transpose(turn, models->square);
  for (size_t output = 0; output < models->outputs; output++) {
    Points h = hessian(models, output);
    h = dense_product(dense, turn, dense_product(dense, h, back, models->work), h);
    for (size_t k = 0; k < h.count; k++) /* No fit would remove a skew part that rounding left. */
      for (size_t i = 0; i < k; i++)
        *dense_at(h, k, i) = *dense_at(h, i, k);

    Points slope = dense_row(gradient(models, output), models->rank);
    dense_copy(dense_product(dense, slope, back, models->work), slope);
  }
  models->rank = turn.count;
}

/* The factor by which each axis should stretch. */
static void choose_stretches(const Quadratics *models, double gain, const double *widths,
                             double rate, double *stretches) {
  size_t n = models->rank;
  double mean = 0;
  for (size_t k = 0; k < n; k++) {
    stretches[k] = log(fabs(models->curvatures[k]) + gain + DBL_MIN);
    mean += stretches[k] / (double)n;
  }

  for (size_t k = 0; k < n; k++) {
    double span = 0;
    for (size_t d = 0; d < models->axes.dim; d++) {
      double share = fabs(*dense_at(models->axes, k, d)) / widths[d];
      span = share > span ? share : span;
    }
    double excess = fmax(-MOST_EXCESS, fmin(stretches[k] - mean, MOST_EXCESS));
    stretches[k] = fmin(exp(-rate * excess / 2), LONGEST_AXIS / span);
  }
}

bool quadratics_align(Quadratics *models, const double *multipliers, double gain,
                      const double *widths, double rate) {
  const Dense *dense = models->dense;
  size_t n = models->rank;
  Points lagrangian = dense_copy(hessian(models, 0), models->square);
  for (size_t output = 1; output < models->outputs; output++)
    for (size_t k = 0; k < n && multipliers[output] != 0; k++)
      dense->accumulate(points_slice(lagrangian, k, 1), 1, (Entries){&multipliers[output]},
                        points_slice(hessian(models, output), k, 1), 0);

  Points turn = {models->turn.data, n, n};
  if (!dense_eigen(dense, lagrangian, models->curvatures, turn, models->rows))
    return false;
  mix_rows(models, turn, models->axes);
  mix_rows(models, turn, models->duals);

  double *stretches = points_row(models->rows, 0);
  double *blind_spot = memcpy(points_row(models->rows, 1), models->blind_spot, n * sizeof(double));
  choose_stretches(models, gain, widths, rate, stretches);
  for (size_t k = 0; k < n; k++) {
    models->blind_spot[k] = dense_dot(points_row(turn, k), blind_spot, n);
    models->curvatures[k] *= stretches[k] * stretches[k];
    dense->scale(points_row(models->axes, k), models->axes.dim, stretches[k]);
    dense->scale(points_row(models->duals, k), models->axes.dim, 1 / stretches[k]);
    dense->scale(points_row(turn, k), n, stretches[k]);
  }
  transform_models(models, turn);
  return true;
}

void quadratics_even_out(Quadratics *models) {
  Points h = hessian(models, 0);
  double mean = 0;
  for (size_t k = 0; k < h.count; k++)
    mean += log(fabs(*dense_at(h, k, k)) + DBL_MIN) / (double)h.count;
  for (size_t k = 0; k < h.count; k++)
    *dense_at(h, k, k) = fmax(*dense_at(h, k, k), exp(mean));
}

void quadratics_bend(Quadratics *models, const Observations *seen, size_t axis,
                     const size_t three[3]) {
  memcpy(models->order, three + 1, 2 * sizeof *three);
  Points u = locate(models, seen, three[0], 2);
  double first = *dense_at(u, 0, axis);
  double second = *dense_at(u, 1, axis);

  for (size_t output = 0; output < models->outputs; output++) {
    double base = *dense_at(seen->values, three[0], output);
    double first_slope = (*dense_at(seen->values, three[1], output) - base) / first;
    double second_slope = (*dense_at(seen->values, three[2], output) - base) / second;
    double curvature = 2 * (first_slope - second_slope) / (first - second);
    *dense_at(hessian(models, output), axis, axis) = isfinite(curvature) ? curvature : 0;
  }
}

/* A reflection leaves the variable to the last axis alone. */
void quadratics_hold(Quadratics *models, size_t d) {
  size_t n = models->rank;
  double *v = models->rows.data;
  for (size_t k = 0; k < n; k++)
    v[k] = *dense_at(models->axes, k, d);
  v[n - 1] += copysign(quadratics_reach(models, d), v[n - 1]);
  double half_square = dense_dot(v, v, n) / 2;

  Points turn = dense_zeros(models->turn, n - 1, n);
  for (size_t k = 0; k < n - 1; k++)
    for (size_t i = 0; i < n; i++)
      *dense_at(turn, k, i) = (k == i) - v[k] * v[i] / half_square;
  mix_rows(models, turn, models->axes);
  mix_rows(models, turn, models->duals);
  transform_models(models, turn);
  for (size_t k = 0; k < n; k++)
    *dense_at(models->axes, k, d) = 0;
}

void quadratics_resize(Quadratics *models, double factor) {
  const Dense *dense = models->dense;
  for (size_t k = 0; k < models->rank; k++) {
    dense->scale(points_row(models->axes, k), models->axes.dim, factor);
    dense->scale(points_row(models->duals, k), models->axes.dim, 1 / factor);
    models->curvatures[k] *= factor * factor;
  }
  for (size_t output = 0; output < models->outputs; output++) {
    dense->scale(gradient(models, output), models->rank, factor);
    for (size_t k = 0; k < models->rank; k++)
      dense->scale(points_row(hessian(models, output), k), models->rank, factor * factor);
  }
}

double quadratics_reach(const Quadratics *models, size_t d) {
  double squares = 0;
  for (size_t k = 0; k < models->rank; k++)
    squares += *dense_at(models->axes, k, d) * *dense_at(models->axes, k, d);
  return sqrt(squares);
}

double quadratics_change(Quadratics *models, size_t output, const double *u, double *slope) {
  size_t n = models->rank;
  const double *g = gradient(models, output);
  const double *bend =
      dense_product(models->dense, dense_row((double *)u, n), hessian(models, output), models->rows)
          .data;
  for (size_t k = 0; slope && k < n; k++)
    slope[k] = g[k] + bend[k];
  return dense_dot(g, u, n) + dense_dot(bend, u, n) / 2;
}
