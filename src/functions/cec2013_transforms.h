/* The steps that CEC2013 applies to a point before a base function. For cec2013.simd.c only. */
#ifndef STARLING_FUNCTIONS_CEC2013_TRANSFORMS_H
#define STARLING_FUNCTIONS_CEC2013_TRANSFORMS_H

#include "core/vec_math.h"
#include "functions/cec2013_kernels.h"

/* Ten sums at once keep the multipliers busy and still fit AVX2's registers. */
enum { ROWS_AT_ONCE = 10 };

VEC_INLINE void multiply_rows(const double *columns, size_t dim, const Vec *in, Vec *out,
                              size_t rows) {
  Vec sums[ROWS_AT_ONCE] = {0};
  for (size_t j = 0; j < dim; j++, columns += dim) {
#pragma GCC unroll 10
    for (size_t i = 0; i < rows; i++)
      sums[i] = vec_fma(vec_all(columns[i]), in[j], sums[i]);
  }
#pragma GCC unroll 10
  for (size_t i = 0; i < rows; i++)
    out[i] = sums[i];
}

static inline void apply_map(CecMap map, size_t dim, const Vec *in, Vec *out) {
  size_t row = 0;
  if (!map.columns) {
    for (; row < dim; row++)
      out[row] = (map.diagonal ? map.diagonal[row] : 1) * in[row];
    return;
  }
  for (; row + ROWS_AT_ONCE <= dim; row += ROWS_AT_ONCE)
    multiply_rows(map.columns + row, dim, in, out + row, ROWS_AT_ONCE);
  for (; row + 4 <= dim; row += 4)
    multiply_rows(map.columns + row, dim, in, out + row, 4);
  for (; row < dim; row++)
    multiply_rows(map.columns + row, dim, in, out + row, 1);
}

static inline Vec oscillate(Vec u) {
  VecMask positive = u > vec_all(0), zero = u == vec_all(0);
  Vec h = vec_log(vec_select(zero, vec_all(1), vec_abs(u)));
  Vec a = vec_select(positive, vec_all(10), vec_all(5.5));
  Vec b = vec_select(positive, vec_all(7.9), vec_all(3.1));
  return u * vec_exp(0.049 * (vec_sin(a * h) + vec_sin(b * h)));
}

/* The suite oscillates only the first and the last coordinate. */
static inline void oscillate_ends(Vec *z, size_t dim) {
  z[0] = oscillate(z[0]);
  z[dim - 1] = oscillate(z[dim - 1]);
}

/* Positive elements of v are raised to a power and put in `fallback`, whose other elements stay:
 * the competition's code leaves there what an earlier step wrote. Separate passes over `scratch`
 * let the processor overlap the long library calls. */
static inline void make_asymmetric(const Cec *cec, double beta, const Vec *v, Vec *fallback,
                                   Vec *scratch) {
  for (size_t d = 0; d < cec->dim; d++)
    scratch[d] = vec_log(vec_select(v[d] > vec_all(0), v[d], vec_all(1)));
  for (size_t d = 0; d < cec->dim; d++)
    scratch[d] *= beta * cec->ramp[d] * vec_sqrt(vec_max(v[d], vec_all(0)));
  for (size_t d = 0; d < cec->dim; d++)
    fallback[d] = vec_select(v[d] > vec_all(0), v[d] * vec_exp(scratch[d]), fallback[d]);
}

#endif
