#include "solvers/surrogate/process.h"

#include "core/vec_math.h"

VEC_INLINE Vec squared_gap(Metric metric, const double *x, Points columns, size_t d, size_t i) {
  Vec gap = vec_load(dense_at(columns, d, i)) - x[d];
  return vec_min(gap * gap, vec_all(metric.caps[d]));
}

static void covariances(Metric metric, const double *x, Points columns, double *out,
                        double *slopes) {
  for (size_t i = 0; i < columns.dim; i += VEC_LANES) {
    Vec squares = vec_all(0);
    for (size_t d = 0; d < columns.count; d++)
      squares = vec_fma(vec_all(metric.weights[d]), squared_gap(metric, x, columns, d, i), squares);
    vec_store(out + i, squares);
  }

  for (size_t i = 0; i < columns.dim; i += VEC_LANES) {
    Vec r = vec_sqrt(5 * vec_load(out + i));
    Vec decay = vec_exp(-vec_min(r, vec_all(100)));
    vec_store(out + i, (1 + r + r * r * (1.0 / 3)) * decay);
    if (slopes)
      vec_store(slopes + i, (-5.0 / 6) * (1 + r) * decay);
  }
}

static void add_gaps(Metric metric, const double *x, Points columns, const double *factors,
                     Points sums) {
  for (size_t d = 0; d < columns.count; d++) {
    for (size_t i = 0; i < columns.dim; i += VEC_LANES) {
      double *sum = dense_at(sums, d, i);
      Vec gap = squared_gap(metric, x, columns, d, i);
      vec_store(sum, vec_fma(vec_load(factors + i), gap, vec_load(sum)));
    }
  }
}

static void column_squares(Points matrix, double *sums) {
  for (size_t i = 0; i < matrix.dim; i += VEC_LANES) {
    Vec sum = vec_all(0);
    for (size_t k = 0; k < matrix.count; k++) {
      Vec entry = vec_load(dense_at(matrix, k, i));
      sum = vec_fma(entry, entry, sum);
    }
    vec_store(sums + i, sum);
  }
}

const ProcessKernels VEC_EXPORT(process_kernels) = {
    .covariances = covariances, .add_gaps = add_gaps, .column_squares = column_squares};
