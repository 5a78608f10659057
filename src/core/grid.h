/* The settings of a space whose variables are discrete. Points here are complete ones. */
#ifndef STARLING_CORE_GRID_H
#define STARLING_CORE_GRID_H

#include "core/space.h"

/* Whether any variable is discrete, even a fixed one. */
bool grid_applies(const Space *space);

/* How many different points there are; INFINITY if a free variable is real. */
double grid_size(const Space *space);

/* The point with this number, which is below a finite grid_size. */
void grid_point(const Space *space, uint64_t number, double *x);

/* Gives one variable a random value within the window, or swaps two items of a permutation. */
void grid_wander(const Space *space, Random *random, double *x);

#endif
