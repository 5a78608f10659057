/* Maps between a problem's variables and the free ones, which are all that a solver sees. */
#ifndef STARLING_CORE_SPACE_H
#define STARLING_CORE_SPACE_H

#include "core/solver.h"

typedef struct {
  size_t dim;
  const double *lower, *upper;
  size_t machine_keys;
} Bounds;

typedef struct {
  /* Copies points, bringing each coordinate into the box. NaN goes to the lower bound. */
  void (*confine)(Points from, Points to, const double *lower, const double *upper);
} SpaceKernels;

SIMD_DECLARE(SpaceKernels, space_kernels);

typedef struct {
  size_t dim, free_count;
  size_t *free_variables;
  double *fixed_point; /* has the value of each fixed variable */
  Domain domain;
  const SpaceKernels *kernels;
} Space;

/* False if memory ran out. */
bool space_init(Space *space, Store *store, const Bounds *bounds, SimdTarget target);

/* A solver's points as the objective may see them: complete, finite and inside the bounds. */
void space_expand(const Space *space, Points free_points, Points full);

/* Writes the free variables of `full` and leaves the others. */
void space_scatter(const Space *space, const double *free_point, double *full);
void space_project(const Space *space, const double *full, double *free_point);

#endif
