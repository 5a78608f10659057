/* Function kernels work on blocks of points stored coordinate by coordinate, so that a vector lane
 * is a point. Every lane runs the same instructions, whatever its place in the batch. */
#ifndef STARLING_CORE_VEC_BLOCK_H
#define STARLING_CORE_VEC_BLOCK_H

#include "core/points.h"
#include "core/vec.h"

/* `block` has room for the padded dimension. Lanes past the batch repeat its last point. */
VEC_INLINE void block_load(Points points, size_t first, Vec *block) {
  const double *rows[VEC_LANES];
  if (first + 1 >= points.count) {
    const double *last = points_row(points, points.count - 1);
    for (size_t d = 0; d < points.dim; d++)
      block[d] = vec_all(last[d]);
    return;
  }
#pragma GCC unroll 8
  for (size_t lane = 0; lane < VEC_LANES; lane++)
    rows[lane] = points_row(points, first + lane < points.count ? first + lane : points.count - 1);
  for (size_t d = 0; d < points.dim; d += VEC_LANES)
    vec_transpose(rows, d, block + d);
}

VEC_INLINE void block_store(Points points, size_t first, Vec block_values, double *values) {
  if (first + VEC_LANES <= points.count) {
    memcpy(values + first, &block_values, sizeof block_values);
    return;
  }
  for (size_t lane = 0; first + lane < points.count; lane++)
    values[first + lane] = block_values[lane];
}

/* The same for `width` values of each point. */
VEC_INLINE void block_store_several(Points points, size_t first, const Vec *block_values,
                                    size_t width, double *values) {
  for (size_t lane = 0; lane < VEC_LANES && first + lane < points.count; lane++)
    for (size_t k = 0; k < width; k++)
      values[(first + lane) * width + k] = block_values[k][lane];
}

#endif
