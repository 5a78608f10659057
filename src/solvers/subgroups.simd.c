#include "solvers/subgroups.h"

#include "core/vec.h"

/* Counting has no branch to mispredict, and beats a sort on a small swarm. */
static void rank(const double *keys, size_t count, size_t *ranks) {
  Vec lanes;
  for (size_t lane = 0; lane < VEC_LANES; lane++)
    lanes[lane] = (double)lane;
  for (size_t first = 0; first < count; first += VEC_LANES) {
    Vec own = vec_load(keys + first);
    VecBits ahead = {0};
    size_t other = 0;
    for (; other < first; other++)
      ahead -= (VecBits)(vec_all(keys[other]) <= own);
    for (; other < first + VEC_LANES && other < count; other++)
      ahead -= (VecBits)((vec_all(keys[other]) < own) |
               ((vec_all(keys[other]) == own) & (vec_all((double)(other - first)) < lanes)));
    for (; other < count; other++)
      ahead -= (VecBits)(vec_all(keys[other]) < own);
    for (size_t lane = 0; lane < VEC_LANES; lane++)
      ranks[first + lane] = (size_t)ahead[lane];
  }
}

const SubgroupKernels VEC_EXPORT(subgroup_kernels) = {rank};
