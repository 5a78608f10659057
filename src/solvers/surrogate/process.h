/* A Gaussian process in the unit cube, with a Matern 5/2 kernel, a length for each variable, and
 * noise. Several outputs share all of that, and each has its own mean and size. The names are those
 * of Rasmussen and Williams, "Gaussian Processes for Machine Learning", 2006. */
#ifndef STARLING_SOLVERS_SURROGATE_PROCESS_H
#define STARLING_SOLVERS_SURROGATE_PROCESS_H

#include "solvers/shared/dense.h"

/* The squared distance of two points is the sum of weights[d] * min(gap^2, caps[d]). A finite cap
 * makes all values of a choice equally far apart. */
typedef struct {
  double *weights, *caps;
} Metric;

typedef struct {
  /* The kernel of `x` with each column. `slopes` is NULL, or takes its derivative by the squared
   * distance. */
  void (*covariances)(Metric metric, const double *x, Points columns, double *out, double *slopes);
  /* Row d of `sums` gains factors[i] * min(gap^2, caps[d]), for the gap from `x` to column i. */
  void (*add_gaps)(Metric metric, const double *x, Points columns, const double *factors,
                   Points sums);
  /* Each column's sum of squares. */
  void (*column_squares)(Points matrix, double *sums);
} ProcessKernels;

SIMD_DECLARE(ProcessKernels, process_kernels);

typedef struct {
  /* The caller fills these, and sets their counts. Rows of `x` beyond those of `y` are points that
   * await their values: the process is as sure of itself there as if it had been right. */
  Points x, y;
  Metric metric;

  /* The logarithms of each length and then of the noise, and what Rprop remembers of each. */
  double *parameters, *strides, *last_slopes;

  const Dense *dense;
  const ProcessKernels *kernels;
  Points columns, factor, whitened, slopes, inverse, work, sums;
  double *means, *sizes;
} Process;

void process_init(Process *process, Arena *arena, size_t most_points, size_t dim, size_t outputs,
                  size_t most_candidates, SimdTarget target);

/* Forgets what was learnt of the lengths and the noise. */
void process_reset(Process *process);

/* After `steps` steps towards the most probable lengths and noise. False if the numbers broke
 * down. */
bool process_fit(Process *process, size_t steps);

/* For candidates that are columns: a row of means for each output, and one row of deviations,
 * which are to be multiplied by the output's entry in `sizes`. */
Points process_predict(Process *process, Points candidates, Points room, double *deviations);

/* The least mean of the first output at the points that await a value. */
double process_least_awaited(const Process *process);

#endif
