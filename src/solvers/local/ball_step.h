/* The trust region's subproblem: the least of a separable quadratic in the unit ball, between pairs
 * of planes. Limits that cannot all be met within the ball are met as nearly as can be. */
#ifndef STARLING_SOLVERS_LOCAL_BALL_STEP_H
#define STARLING_SOLVERS_LOCAL_BALL_STEP_H

#include "solvers/shared/quadratic_program.h"

typedef struct {
  /* The caller sets these: low[i] <= the product of normal i with u <= high[i]. */
  Points normals;
  double *low, *high;
  size_t walls; /* this many first limits never yield */

  double *multipliers; /* positive at a high limit, and negative at a low one */

  QuadraticProgram program;
  Points effects;
  double *aim, *units;
} BallStep;

void ball_step_init(BallStep *ball, Arena *arena, size_t dim, size_t most_limits,
                    SimdTarget target);

/* Minimises the sum of gradient[k] u[k] + curvatures[k] u[k]^2 / 2. `u` is a padded row. */
void ball_step_solve(BallStep *ball, const double *gradient, const double *curvatures, double *u);

#endif
