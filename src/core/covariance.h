/* The covariance of a least-squares fit: s² (JᵀJ)⁻¹, with s² the sum of squares over the degrees
 * of freedom. */
#ifndef STARLING_CORE_COVARIANCE_H
#define STARLING_CORE_COVARIANCE_H

#include "core/arena.h"

typedef enum {
  COVARIANCE_FOUND,
  COVARIANCE_ROUGH,        /* the residuals have no slope along `variable` that can be trusted */
  COVARIANCE_UNDETERMINED, /* `variable` does nothing that the earlier ones cannot do */
  COVARIANCE_TOO_LARGE
} CovarianceVerdict;

typedef struct {
  CovarianceVerdict verdict;
  size_t variable;
  double *matrix;  /* row by row; NULL unless it was found */
  double distance; /* to the least squares of the linear model, in standard errors */
} Covariance;

/* `jacobian` has a row of slopes for each variable, and is overwritten. There must be more
 * residuals than variables. Slopes that differ by less than their relative `accuracy` are alike. */
Covariance covariance_of_fit(double *jacobian, size_t variables, const double *residuals,
                             size_t count, double accuracy, Arena *arena);

#endif
