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

const SpaceKernels VEC_EXPORT(space_kernels) = {confine};
