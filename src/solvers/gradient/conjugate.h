/* The BFGS approximation of a Hessian, kept as directions that are conjugate under it, each with
 * curvature 1 (Powell, 1987). It stays positive definite whatever the rounding. */
#ifndef STARLING_SOLVERS_GRADIENT_CONJUGATE_H
#define STARLING_SOLVERS_GRADIENT_CONJUGATE_H

#include "solvers/shared/dense.h"

typedef struct {
  const Dense *dense;
  Points directions;
  size_t learned; /* steps have shown the curvature of only this many, which come first */
  double *turned; /* scratch */
} Conjugate;

void conjugate_init(Conjugate *conjugate, Arena *arena, size_t dim, SimdTarget target);

/* One direction along each variable, with these lengths. */
void conjugate_reset(Conjugate *conjugate, const double *lengths);

/* Learns that a move, which is spoilt, changed the gradient so. By Powell's damping, the curvature
 * along it becomes at least `least` times what was assumed. */
void conjugate_update(Conjugate *conjugate, double *move, const double *change, double least);

/* Lengthens the directions about which nothing has been learned. */
void conjugate_stretch(Conjugate *conjugate, double factor);

#endif
