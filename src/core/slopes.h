/* The closing of a fit: the Jacobian of the residuals at the best point, by finite differences of
 * the second order. A first round finds a step that suits each real variable. */
#ifndef STARLING_CORE_SLOPES_H
#define STARLING_CORE_SLOPES_H

#include "core/closing.h"
#include "core/covariance.h"

extern const ClosingClass slopes_closing;

/* Once the closing is done. The matrix is taken from the arena, and is over all the variables:
 * 0 for a fixed one, and NaN for a discrete one. */
Covariance slopes_covariance(const void *closing, Arena *arena);

#endif
