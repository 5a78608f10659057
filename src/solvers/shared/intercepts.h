/* NSGA-III's normalisation. The origin is the ideal point, which has the least value seen of each
 * objective. The unit of each is its intercept with the plane through the extreme points, those
 * nearest to the axes.
 *
 * The safeguards follow HyperplaneNormalization of pymoo 0.6.2. Its thresholds are absolute. Ours
 * are in the units so far, so that the scale of an objective does not matter. */
#ifndef STARLING_SOLVERS_SHARED_INTERCEPTS_H
#define STARLING_SOLVERS_SHARED_INTERCEPTS_H

#include "core/pareto.h"

typedef struct {
  size_t objectives;
  size_t lasting; /* a flag: all below came from feasible points, and so is worth remembering */
  double *ideal, *worst, *units;
  double *extremes; /* a vector for each axis */
  double *system;   /* scratch for the plane's equations */
} Intercepts;

void intercepts_init(Intercepts *intercepts, Arena *arena, size_t objectives);

/* Learns from `count` members, of which the first `leading` are the best front. */
void intercepts_update(Intercepts *intercepts, Outcomes outcomes, const size_t *members,
                       size_t leading, size_t count);

static inline double intercepts_normalise(const Intercepts *intercepts, const double *vector,
                                          size_t objective) {
  return (vector[objective] - intercepts->ideal[objective]) / intercepts->units[objective];
}

#endif
