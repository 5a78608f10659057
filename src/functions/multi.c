#include "functions/multi.h"

Objective *multi_create(Store *store, const char *name, size_t dim, size_t objectives,
                        double best_at, SimdTarget target) {
  const MultiKernels *kernels = SIMD_PICK(multi_kernels, target);
  size_t index = 0;
  while (kernels->name(index) && strcmp(kernels->name(index), name) != 0)
    index++;
  Multi *multi = store_alloc(store, 1, sizeof *multi);
  double *block = points_alloc(store, SIMD_WIDTH, dim).data;
  if (store->exhausted || !kernels->name(index))
    return NULL;
  *multi = (Multi){{kernels->evaluate}, index, objectives, best_at, block};
  return &multi->objective;
}
