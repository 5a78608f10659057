#include "solvers/shared/dense.h"

#include "core/vec.h"

enum { TILE_ROWS = 4, TILE_VECTORS = 2 };

/* One tile of `accumulate`, whose sums stay in registers. */
VEC_INLINE void accumulate_tile(double *out, double scale, Entries left, Points right,
                                size_t column, size_t rows, size_t vectors) {
  size_t stride = simd_padded(right.dim);
  Vec sums[TILE_ROWS][TILE_VECTORS] = {0};
  for (size_t k = 0; k < right.count; k++) {
    const double *term = right.data + k * stride + column;
#pragma GCC unroll 4
    for (size_t i = 0; i < rows; i++) {
      Vec weight = vec_all(left.data[i * left.down + k * left.across]);
#pragma GCC unroll 2
      for (size_t v = 0; v < vectors; v++)
        sums[i][v] = vec_fma(weight, vec_load(term + v * VEC_LANES), sums[i][v]);
    }
  }

#pragma GCC unroll 4
  for (size_t i = 0; i < rows; i++) {
#pragma GCC unroll 2
    for (size_t v = 0; v < vectors; v++) {
      double *to = out + i * stride + column + v * VEC_LANES;
      vec_store(to, vec_fma(vec_all(scale), sums[i][v], vec_load(to)));
    }
  }
}

VEC_INLINE void accumulate_rows(double *out, double scale, Entries left, Points right,
                                size_t column, size_t rows) {
  const size_t width = TILE_VECTORS * (size_t)VEC_LANES;
  for (; column + VEC_LANES < right.dim; column += width)
    accumulate_tile(out, scale, left, right, column, rows, TILE_VECTORS);
  if (column < right.dim)
    accumulate_tile(out, scale, left, right, column, rows, 1);
}

static void accumulate(Points out, double scale, Entries left, Points right, size_t first) {
  size_t i = 0;
  for (; i + TILE_ROWS <= out.count; i += TILE_ROWS) {
    accumulate_rows(points_row(out, i), scale, left, right, first, TILE_ROWS);
    left.data += TILE_ROWS * left.down;
  }
  for (; i < out.count; i++) {
    accumulate_rows(points_row(out, i), scale, left, right, first, 1);
    left.data += left.down;
  }
}

static void scale_row(double *row, size_t dim, double factor) {
  for (size_t d = 0; d < dim; d += VEC_LANES)
    vec_store(row + d, factor * vec_load(row + d));
}

static void rotate(double *a, double *b, size_t dim, double cosine, double sine) {
  for (size_t d = 0; d < dim; d += VEC_LANES) {
    Vec first = vec_load(a + d);
    Vec second = vec_load(b + d);
    vec_store(a + d, cosine * first - sine * second);
    vec_store(b + d, sine * first + cosine * second);
  }
}

const Dense VEC_EXPORT(dense_kernels) = {
    .accumulate = accumulate, .scale = scale_row, .rotate = rotate};
