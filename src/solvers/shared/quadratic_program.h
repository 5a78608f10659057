/* A convex quadratic program, in coordinates that make its Hessian the identity:
 *
 *   minimise |move - aim|^2 / 2, such that low <= move * effects <= high.
 *
 * Each column of `effects` is a *range*. One with a finite cap is elastic: it may be broken at that
 * price per unit, so the program always has a solution. The method is Goldfarb and Idnani's dual
 * one (1983), with the caps as bounds on the multipliers. */
#ifndef STARLING_SOLVERS_SHARED_QUADRATIC_PROGRAM_H
#define STARLING_SOLVERS_SHARED_QUADRATIC_PROGRAM_H

#include "solvers/shared/dense.h"

/* Nothing here lasts from one solution to the next, so none of it is saved. */
typedef struct {
  const Dense *dense;
  double *low, *high, *caps; /* the caller fills these, one per range */

  double *move, *values; /* the solution, and its product with the effects: padded rows */
  double *multipliers;   /* above 0 where `high` holds a range back, and below 0 for `low` */

  Points effects;
  double *norms;
  signed char *sides; /* 1 or -1 for a range that is held at `high` or `low`; else 0 */
  size_t *held, held_count;
  Points basis;    /* orthonormal rows that span the held ranges' columns */
  Points triangle; /* held column k is the sum over i of triangle[i][k] basis[i] */
  double *across;  /* what the basis leaves of a new column */
  double *along, *yields;
} QuadraticProgram;

void quadratic_program_init(QuadraticProgram *program, Arena *arena, size_t dim, size_t ranges,
                            SimdTarget target);

/* `effects` has a row for each dimension that the program was made with. False if rounding kept it
 * from a solution. */
bool quadratic_program_solve(QuadraticProgram *program, Points effects, const double *aim);

#endif
