#include "solvers/surrogate/process.h"

#include <math.h>

static const double FIRST_STRIDE = 0.3, LEAST_STRIDE = 0.03, MOST_STRIDE = 0.7;
static const double LEAST_LENGTH = 1e-3, MOST_LENGTH = 100, LEAST_NOISE = 1e-10, MOST_NOISE = 1;
static const double USUAL_LENGTH = 0.23, USUAL_NOISE = 1e-4;
/* One over the prior variance of the logarithms: of a length about their mean, of that mean, and of
 * the noise. */
static const double LENGTH_PRIOR = 1.2, MEAN_PRIOR = 0.6, NOISE_PRIOR = 0.1;
static const double CHOICE_GAP = 0.6; /* the squared distance between two values of a choice */

void process_init(Process *process, Arena *arena, size_t most_points, size_t dim, size_t outputs,
                  size_t most_candidates, SimdTarget target) {
  size_t widest = most_points > most_candidates ? most_points : most_candidates;
  process->dense = SIMD_PICK(dense_kernels, target);
  process->kernels = SIMD_PICK(process_kernels, target);
  process->parameters = arena_state(arena, dim + 1, sizeof(double));
  process->strides = arena_state(arena, dim + 1, sizeof(double));
  process->last_slopes = arena_state(arena, dim + 1, sizeof(double));

  process->x = points_alloc(arena, most_points, dim);
  process->y = points_alloc(arena, most_points, outputs);
  process->whitened = points_alloc(arena, most_points, outputs);
  process->metric.weights = arena_alloc(arena, dim, sizeof(double));
  process->metric.caps = arena_alloc(arena, dim, sizeof(double));
  process->means = arena_alloc(arena, outputs, sizeof(double));
  process->sizes = arena_alloc(arena, outputs, sizeof(double));
  process->columns = points_alloc(arena, dim, most_points);
  process->sums = points_alloc(arena, dim, most_points);
  process->factor = points_alloc(arena, most_points, most_points);
  process->slopes = points_alloc(arena, most_points, most_points);
  process->inverse = points_alloc(arena, most_points, most_points);
  process->work = points_alloc(arena, most_points > outputs ? most_points : outputs, widest);
}

/* Distances in the cube grow with the root of the dimension, and so should the lengths. */
static double usual_parameter(const Process *process, size_t k) {
  size_t dim = process->x.dim;
  return k < dim ? log(USUAL_LENGTH * sqrt((double)dim)) : log(USUAL_NOISE);
}

void process_reset(Process *process) {
  for (size_t k = 0; k <= process->x.dim; k++) {
    process->parameters[k] = usual_parameter(process, k);
    process->strides[k] = FIRST_STRIDE;
    process->last_slopes[k] = 0;
  }
}

static double unit_weight(const Process *process, size_t d) {
  double cap = process->metric.caps[d];
  return cap < INFINITY ? CHOICE_GAP / cap : 1;
}

/* Of the first `count` points. */
static bool factorise(Process *process, size_t count, bool wants_slopes) {
  size_t dim = process->x.dim;
  for (size_t d = 0; d < dim; d++)
    process->metric.weights[d] = exp(-2 * process->parameters[d]) * unit_weight(process, d);

  double noise = exp(process->parameters[dim]);
  process->columns = dense_transpose(points_slice(process->x, 0, count), process->columns);
  process->factor = dense_zeros(process->factor, count, count);
  process->slopes = (Points){process->slopes.data, count, count};
  for (size_t i = 0; i < count; i++) {
    process->kernels->covariances(process->metric, points_row(process->x, i), process->columns,
                                  points_row(process->factor, i),
                                  wants_slopes ? points_row(process->slopes, i) : NULL);
    *dense_at(process->factor, i, i) += noise;
  }
  return dense_cholesky(process->dense, process->factor);
}

/* Each output's most likely mean and size. `whitened` takes the values, less the mean and over the
 * size, as independent normal numbers. */
static void whiten(Process *process) {
  size_t count = process->y.count;
  Points ones = dense_zeros(process->work, count, 1);
  for (size_t i = 0; i < count; i++)
    *dense_at(ones, i, 0) = 1;
  Points whitened = process->whitened = dense_copy(process->y, process->whitened);
  dense_solve_forward(process->dense, process->factor, ones);
  dense_solve_forward(process->dense, process->factor, whitened);

  for (size_t j = 0; j < whitened.dim; j++) {
    double along = 0, weight = 0, squares = 0;
    for (size_t i = 0; i < count; i++) {
      along += *dense_at(ones, i, 0) * *dense_at(whitened, i, j);
      weight += *dense_at(ones, i, 0) * *dense_at(ones, i, 0);
    }
    process->means[j] = along / weight;
    for (size_t i = 0; i < count; i++) {
      *dense_at(whitened, i, j) -= process->means[j] * *dense_at(ones, i, 0);
      squares += *dense_at(whitened, i, j) * *dense_at(whitened, i, j);
    }
    process->sizes[j] = sqrt(squares / (double)count) + 1e-9;
    for (size_t i = 0; i < count; i++)
      *dense_at(whitened, i, j) /= process->sizes[j];
  }
}

/* Twice the derivative of the outputs' mean log likelihood by each entry of the kernel matrix. */
static Points sensitivities(Process *process) {
  const Dense *dense = process->dense;
  size_t count = process->y.count;
  Points root = dense_zeros(process->work, count, count);
  for (size_t i = 0; i < count; i++)
    *dense_at(root, i, i) = 1;
  dense_solve_forward(dense, process->factor, root);

  /* The root is lower triangular, so its rows above a block add nothing to that block. */
  Points out = dense_zeros(process->inverse, count, count);
  for (size_t i = 0; i < count; i += SIMD_WIDTH) {
    size_t rows = count - i < SIMD_WIDTH ? count - i : SIMD_WIDTH;
    dense->accumulate(points_slice(out, i, rows), -1,
                      (Entries){dense_at(root, i, i), 1, simd_padded(count)},
                      points_slice(root, i, count - i), 0);
  }

  Points alpha = process->whitened;
  dense_solve_back(dense, process->factor, alpha);
  dense->accumulate(out, 1 / (double)alpha.dim, (Entries){alpha.data, simd_padded(alpha.dim), 1},
                    dense_transpose(alpha, process->work), 0);
  return out;
}

/* Rprop: only the slope's sign counts, and the stride grows while that stays the same. */
static void climb(Process *process, size_t k, double slope, double least, double most) {
  double growth = slope * process->last_slopes[k] < 0 ? 0.5 : 1.2;
  process->strides[k] = fmin(fmax(growth * process->strides[k], LEAST_STRIDE), MOST_STRIDE);
  process->last_slopes[k] = slope;

  double moved = process->parameters[k] + copysign(process->strides[k], slope);
  process->parameters[k] = fmin(fmax(moved, log(least)), log(most));
}

/* The prior holds the lengths near each other, and their mean near the usual length. */
static void learn(Process *process) {
  size_t dim = process->x.dim;
  size_t count = process->y.count;
  Points factors = sensitivities(process);
  Points sums = dense_zeros(process->sums, dim, count);
  double trace = 0;
  for (size_t i = 0; i < count; i++) {
    double *row = points_row(factors, i);
    trace += row[i];
    for (size_t k = 0; k < count; k++)
      row[k] *= *dense_at(process->slopes, i, k);
    process->kernels->add_gaps(process->metric, points_row(process->x, i), process->columns, row,
                               sums);
  }

  double mean = 0;
  for (size_t d = 0; d < dim; d++)
    mean += process->parameters[d] / (double)dim;
  for (size_t d = 0; d < dim; d++) {
    double slope = 0;
    for (size_t i = 0; i < count; i++)
      slope -= process->metric.weights[d] * *dense_at(sums, d, i);
    slope -= LENGTH_PRIOR * (process->parameters[d] - mean);
    slope -= MEAN_PRIOR * (mean - usual_parameter(process, d)) / (double)dim;
    climb(process, d, slope, LEAST_LENGTH, MOST_LENGTH);
  }

  double noise = process->parameters[dim];
  double slope = exp(noise) * trace / 2 - NOISE_PRIOR * (noise - usual_parameter(process, dim));
  climb(process, dim, slope, LEAST_NOISE, MOST_NOISE);
}

bool process_fit(Process *process, size_t steps) {
  for (size_t step = 0; step < steps && factorise(process, process->y.count, true); step++) {
    whiten(process);
    learn(process);
  }

  while (!factorise(process, process->x.count, false)) {
    double *noise = &process->parameters[process->x.dim];
    if (!(*noise < 0 && *noise > -100))
      return false;
    *noise += 3;
  }
  whiten(process);
  return true;
}

Points process_predict(Process *process, Points candidates, Points room, double *deviations) {
  Points shared = dense_zeros(process->work, process->x.count, candidates.dim);
  for (size_t i = 0; i < shared.count; i++)
    process->kernels->covariances(process->metric, points_row(process->x, i), candidates,
                                  points_row(shared, i), NULL);
  dense_solve_forward(process->dense, process->factor, shared);

  process->kernels->column_squares(shared, deviations);
  for (size_t c = 0; c < candidates.dim; c++)
    deviations[c] = sqrt(deviations[c] < 1 - 1e-14 ? 1 - deviations[c] : 1e-14);

  Points means = dense_cross_product(process->dense, process->whitened,
                                     points_slice(shared, 0, process->y.count), room);
  for (size_t j = 0; j < means.count; j++)
    for (size_t c = 0; c < means.dim; c++)
      *dense_at(means, j, c) = process->means[j] + process->sizes[j] * *dense_at(means, j, c);
  return means;
}

double process_least_awaited(const Process *process) {
  double least = INFINITY;
  for (size_t k = process->y.count; k < process->x.count; k++) {
    double sum = 0;
    for (size_t i = 0; i < process->y.count; i++)
      sum += *dense_at(process->factor, i, k) * *dense_at(process->whitened, i, 0);
    least = fmin(least, process->means[0] + process->sizes[0] * sum);
  }
  return least;
}
