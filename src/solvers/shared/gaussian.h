/* The search distribution of active CMA-ES, as in N. Hansen, "The CMA Evolution Strategy: A
 * Tutorial", 2016. It knows nothing of bounds or restarts. */
#ifndef STARLING_SOLVERS_SHARED_GAUSSIAN_H
#define STARLING_SOLVERS_SHARED_GAUSSIAN_H

#include "solvers/shared/linear.h"

/* The names are the tutorial's. */
typedef struct {
  double sigma, mu_eff, c_1, c_mu, c_c, c_sigma, d_sigma, weight_sum;
  double generations, decomposed_at;
} Rates;

typedef struct {
  size_t dim, lambda;
  bool diagonal; /* only the variances adapt: linear time and memory */
  Rates rates;
  double *mean, *sigma_path, *covariance_path, *weights;
  Points covariance, axes; /* one row each, if diagonal */
  double *lengths;         /* of the axes */
  Points z, y;             /* the draws, and the steps that they become */
  double *coefficients, *row_weights, *step;
  const LinearKernels *kernels;
  Eigen *eigen;
} Gaussian;

/* False if memory ran out. */
bool gaussian_init(Gaussian *gaussian, Arena *arena, size_t dim, size_t most_samples, bool diagonal,
                   SimdTarget target);

/* A sphere around the present mean. */
void gaussian_reset(Gaussian *gaussian, size_t lambda, double sigma);

/* Another population, for the same distribution. */
void gaussian_resize(Gaussian *gaussian, size_t lambda);

/* Sample k is mean + sigma * row k of y. */
void gaussian_sample(Gaussian *gaussian, size_t count, Random *random);

/* Makes sample k the same as the one before it. */
void gaussian_repeat(Gaussian *gaussian, size_t k);

/* Makes sample k a point that may come from an earlier distribution. A step that this one would
 * hardly draw is shortened, as in N. Hansen, "Injecting External Solutions Into CMA-ES", 2011. */
void gaussian_inject(Gaussian *gaussian, size_t k, const double *point);

/* `ranking` lists the samples, best first. False if the distribution has degenerated. */
bool gaussian_update(Gaussian *gaussian, const size_t *ranking);

/* The standard deviation along a coordinate, and a way to keep it from falling below a floor. */
double gaussian_spread(const Gaussian *gaussian, size_t d);
void gaussian_widen(Gaussian *gaussian, size_t d, double floor);

#endif
