#include "solvers/shared/gaussian.h"

#include <math.h>

static const double WORST_CONDITION = 1e14;

bool gaussian_init(Gaussian *gaussian, Arena *arena, size_t dim, size_t most_samples, bool diagonal,
                   SimdTarget target) {
  size_t longest = simd_padded(most_samples > dim ? most_samples : dim);
  *gaussian =
      (Gaussian){.dim = dim, .diagonal = diagonal, .kernels = SIMD_PICK(linear_kernels, target)};
  gaussian->mean = points_state(arena, 1, dim).data;
  gaussian->sigma_path = points_state(arena, 1, dim).data;
  gaussian->covariance_path = points_state(arena, 1, dim).data;
  gaussian->lengths = points_state(arena, 1, dim).data;
  gaussian->weights = arena_state(arena, most_samples, sizeof(double));
  gaussian->covariance = points_state(arena, diagonal ? 1 : dim, dim);
  gaussian->axes = points_state(arena, diagonal ? 1 : dim, dim);
  gaussian->z = points_state(arena, most_samples, dim);
  gaussian->y = points_state(arena, most_samples, dim);
  gaussian->coefficients = arena_alloc(arena, longest, sizeof(double));
  gaussian->row_weights = arena_alloc(arena, longest, sizeof(double));
  gaussian->step = points_alloc(arena, 1, dim).data;
  gaussian->eigen = diagonal ? NULL : eigen_create(arena, dim);
  arena_keep(arena, &gaussian->rates, sizeof gaussian->rates);
  arena_keep_indices(arena, &gaussian->lambda, 1, most_samples + 1);
  return !arena->exhausted;
}

static double *variance(const Gaussian *gaussian, size_t d) {
  return &points_row(gaussian->covariance, gaussian->diagonal ? 0 : d)[d];
}

static void set_rates(Gaussian *gaussian) {
  double n = (double)gaussian->dim;
  double *weights = gaussian->weights;
  double sums[2] = {0}; /* of the positive weights, and of the negative */
  double squares[2] = {0};
  for (size_t k = 0; k < gaussian->lambda; k++) {
    weights[k] = log(((double)gaussian->lambda + 1) / 2) - log((double)k + 1);
    sums[weights[k] < 0] += fabs(weights[k]);
    squares[weights[k] < 0] += weights[k] * weights[k];
  }

  Rates *rates = &gaussian->rates;
  double mu = sums[0] * sums[0] / squares[0];
  double speed = gaussian->diagonal ? (n + 2) / 3 : 1;
  rates->mu_eff = mu;
  rates->c_1 = speed * 2 / ((n + 1.3) * (n + 1.3) + mu);
  rates->c_mu = fmin(1 - rates->c_1, speed * 2 * (mu - 1.75 + 1 / mu) / ((n + 2) * (n + 2) + mu));
  rates->c_c = (4 + mu / n) / (n + 4 + 2 * mu / n);
  rates->c_sigma = (mu + 2) / (n + mu + 5);
  rates->d_sigma = 1 + 2 * fmax(0, sqrt((mu - 1) / (n + 1)) - 1) + rates->c_sigma;

  /* The last limit keeps the matrix positive definite. */
  double negative =
      fmin(1 + rates->c_1 / rates->c_mu, 1 + 2 * sums[1] * sums[1] / squares[1] / (mu + 2));
  negative = fmin(negative, (1 - rates->c_1 - rates->c_mu) / (n * rates->c_mu));
  for (size_t k = 0; k < gaussian->lambda; k++)
    weights[k] *= weights[k] < 0 ? negative / sums[1] : 1 / sums[0];
  rates->weight_sum = 1 - negative;
}

void gaussian_reset(Gaussian *gaussian, size_t lambda, double sigma) {
  size_t bytes = simd_padded(gaussian->dim) * sizeof(double);
  gaussian->lambda = lambda;
  gaussian->rates = (Rates){.sigma = sigma};
  set_rates(gaussian);
  memset(gaussian->sigma_path, 0, bytes);
  memset(gaussian->covariance_path, 0, bytes);
  memset(gaussian->covariance.data, 0, gaussian->covariance.count * bytes);
  for (size_t d = 0; d < gaussian->dim; d++) {
    *variance(gaussian, d) = 1;
    gaussian->lengths[d] = 1;
  }
  memcpy(gaussian->axes.data, gaussian->covariance.data, gaussian->covariance.count * bytes);
}

void gaussian_resize(Gaussian *gaussian, size_t lambda) {
  gaussian->lambda = lambda;
  set_rates(gaussian);
}

/* From the axes' own coordinates. */
static void rotate(const Gaussian *gaussian, const double *along_axes, double *out) {
  if (gaussian->diagonal)
    memcpy(out, along_axes, gaussian->dim * sizeof *out);
  else
    gaussian->kernels->combine(gaussian->axes, along_axes, 0, out);
}

void gaussian_sample(Gaussian *gaussian, size_t count, Random *random) {
  gaussian->kernels->normals(points_slice(gaussian->z, 0, count), random);
  for (size_t k = 0; k < count; k++) {
    for (size_t d = 0; d < gaussian->dim; d++)
      gaussian->coefficients[d] = gaussian->lengths[d] * points_row(gaussian->z, k)[d];
    rotate(gaussian, gaussian->coefficients, points_row(gaussian->y, k));
  }
}

void gaussian_repeat(Gaussian *gaussian, size_t k) {
  points_set(gaussian->z, k, points_row(gaussian->z, k - 1));
  points_set(gaussian->y, k, points_row(gaussian->y, k - 1));
}

static double dot(const double *a, const double *b, size_t dim) {
  double sum = 0;
  for (size_t d = 0; d < dim; d++)
    sum += a[d] * b[d];
  return sum;
}

static double squared_length(const double *row, size_t dim) { return dot(row, row, dim); }

void gaussian_inject(Gaussian *gaussian, size_t k, const double *point) {
  size_t dim = gaussian->dim;
  double *y = points_row(gaussian->y, k);
  double *z = points_row(gaussian->z, k);
  for (size_t d = 0; d < dim; d++)
    y[d] = (point[d] - gaussian->mean[d]) / gaussian->rates.sigma;
  for (size_t d = 0; d < dim; d++) {
    double along_axis = gaussian->diagonal ? y[d] : dot(points_row(gaussian->axes, d), y, dim);
    z[d] = along_axis / gaussian->lengths[d];
  }

  double n = (double)dim;
  double longest = sqrt(n) + 2 * n / (n + 2);
  double shortening = fmin(1, longest / sqrt(squared_length(z, dim)));
  for (size_t d = 0; d < dim; d++) {
    y[d] *= shortening;
    z[d] *= shortening;
  }
}

/* Moves the mean, both paths and sigma. False while sigma is growing fast: the covariance then
 * waits. */
static bool follow_best(Gaussian *gaussian, const size_t *ranking) {
  Rates *rates = &gaussian->rates;
  double n = (double)gaussian->dim;
  double *step = gaussian->step;
  for (size_t rank = 0; rank < gaussian->lambda; rank++)
    gaussian->row_weights[ranking[rank]] = fmax(gaussian->weights[rank], 0);
  gaussian->kernels->combine(points_slice(gaussian->z, 0, gaussian->lambda), gaussian->row_weights,
                             0, gaussian->coefficients);
  rotate(gaussian, gaussian->coefficients, step);

  double gain = sqrt(rates->c_sigma * (2 - rates->c_sigma) * rates->mu_eff);
  for (size_t d = 0; d < gaussian->dim; d++)
    gaussian->sigma_path[d] = (1 - rates->c_sigma) * gaussian->sigma_path[d] + gain * step[d];

  rates->generations++;
  double expected = sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
  double length = sqrt(squared_length(gaussian->sigma_path, gaussian->dim)) / expected;
  bool steady =
      length < (1.4 + 2 / (n + 1)) * sqrt(1 - pow(1 - rates->c_sigma, 2 * rates->generations));

  gaussian->kernels->combine(points_slice(gaussian->y, 0, gaussian->lambda), gaussian->row_weights,
                             0, step);
  gain = steady ? sqrt(rates->c_c * (2 - rates->c_c) * rates->mu_eff) : 0;
  for (size_t d = 0; d < gaussian->dim; d++) {
    gaussian->mean[d] += rates->sigma * step[d];
    gaussian->covariance_path[d] = (1 - rates->c_c) * gaussian->covariance_path[d] + gain * step[d];
  }
  rates->sigma *= exp(fmin(1, rates->c_sigma / rates->d_sigma * (length - 1)));
  return steady;
}

static void adapt_covariance(Gaussian *gaussian, const size_t *ranking, bool steady) {
  const Rates *rates = &gaussian->rates;
  const double *path = gaussian->covariance_path;
  Points steps = points_slice(gaussian->y, 0, gaussian->lambda);
  double keep = 1 - rates->c_1 * (steady ? 1 : 1 - rates->c_c * (2 - rates->c_c)) -
                rates->c_mu * rates->weight_sum;
  for (size_t rank = 0; rank < steps.count; rank++) {
    double weight = rates->c_mu * gaussian->weights[rank];
    if (weight < 0)
      weight *= (double)gaussian->dim /
                (squared_length(points_row(gaussian->z, ranking[rank]), gaussian->dim) + 1e-9);
    gaussian->row_weights[ranking[rank]] = weight;
  }

  for (size_t d = 0; d < gaussian->dim; d++) {
    double own = 0;
    double pull = rates->c_1 * path[d];
    for (size_t k = 0; k < steps.count; k++) {
      gaussian->coefficients[k] = gaussian->row_weights[k] * points_row(steps, k)[d];
      own += gaussian->coefficients[k] * points_row(steps, k)[d];
    }
    if (gaussian->diagonal) {
      *variance(gaussian, d) = keep * *variance(gaussian, d) + own + pull * path[d];
      continue;
    }
    gaussian->kernels->combine(steps, gaussian->coefficients, keep,
                               points_row(gaussian->covariance, d));
    gaussian->kernels->combine((Points){gaussian->covariance_path, 1, gaussian->dim}, &pull, 1,
                               points_row(gaussian->covariance, d));
  }
}

static bool decompose(Gaussian *gaussian) {
  size_t dim = gaussian->dim;
  double *lengths = gaussian->lengths;
  memcpy(gaussian->axes.data, gaussian->covariance.data,
         gaussian->axes.count * simd_padded(dim) * sizeof(double));
  if (gaussian->diagonal)
    memcpy(lengths, gaussian->covariance.data, dim * sizeof *lengths);
  else if (!eigen_decompose(gaussian->eigen, gaussian->axes, lengths))
    return false;

  double least = INFINITY;
  double most = 0;
  for (size_t d = 0; d < dim; d++) {
    least = lengths[d] >= least ? least : lengths[d]; /* NaN gets through, and fails below */
    most = fmax(most, lengths[d]);
    lengths[d] = sqrt(lengths[d]);
  }
  gaussian->rates.decomposed_at = gaussian->rates.generations;
  return least > 0 && most < WORST_CONDITION * least;
}

bool gaussian_update(Gaussian *gaussian, const size_t *ranking) {
  const Rates *rates = &gaussian->rates;
  bool steady = follow_best(gaussian, ranking);
  adapt_covariance(gaussian, ranking, steady);

  /* The matrix changes slowly, so a lazy decomposition keeps the cost quadratic per sample. */
  double due = gaussian->diagonal ? 0 : 0.5 / ((rates->c_1 + rates->c_mu) * (double)gaussian->dim);
  return rates->generations - rates->decomposed_at < due || decompose(gaussian);
}

double gaussian_spread(const Gaussian *gaussian, size_t d) {
  return gaussian->rates.sigma * sqrt(*variance(gaussian, d));
}

void gaussian_widen(Gaussian *gaussian, size_t d, double floor) {
  double least = floor / gaussian->rates.sigma;
  *variance(gaussian, d) = fmax(*variance(gaussian, d), least * least);
}
