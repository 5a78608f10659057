#include "core/space.h"

#include "core/vec.h"

static void confine(Points from, Points to, const double *lower, const double *upper) {
  for (size_t i = 0; i < from.count; i++) {
    const double *source = points_row(from, i);
    double *target = points_row(to, i);
    for (size_t d = 0; d < from.dim; d += VEC_LANES)
      vec_store(target + d,
                vec_clamp(vec_load(source + d), vec_load(lower + d), vec_load(upper + d)));
  }
}

static bool contains(Points points, const double *lower, const double *upper) {
  VecBits changed = {0};
  for (size_t i = 0; i < points.count; i++) {
    const double *row = points_row(points, i);
    for (size_t d = 0; d < points.dim; d += VEC_LANES) {
      Vec x = vec_load(row + d);
      changed |= (VecBits)x ^ (VecBits)vec_clamp(x, vec_load(lower + d), vec_load(upper + d));
    }
  }
  return vec_every((VecMask)(changed == 0));
}

const SpaceKernels VEC_EXPORT(space_kernels) = {confine, contains};
