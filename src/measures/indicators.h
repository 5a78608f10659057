/* The quality of a front. Every objective is minimised, and every value is finite. */
#ifndef STARLING_MEASURES_INDICATORS_H
#define STARLING_MEASURES_INDICATORS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const double *values; /* vector after vector */
  size_t count, objectives;
} Vectors;

/* Generational distance: the root of the summed squares of each point's distance to the front,
 * divided by the number of points. */
double indicator_gd(Vectors points, Vectors front);

/* The mean distance from the front to the nearest point. IGD+ counts only where it is worse. */
double indicator_igd(Vectors points, Vectors front, bool plus);

/* Schott's spacing: the sample standard deviation of the L1 distances to the nearest neighbour. */
double indicator_spacing(Vectors points);

/* The exact volume that the points dominate, up to the reference. -1 if memory ran out. */
double indicator_hypervolume(Vectors points, const double *reference);

#endif
