/* Chooses the groups of machines that are likely to be a shop's bottleneck. */
#ifndef STARLING_SHOP_BOUNDS_BOTTLENECK_H
#define STARLING_SHOP_BOUNDS_BOTTLENECK_H

#include "shop/bounds/tasks.h"

/* The greater of a known bound and those of the groups, on the greatest sum of a finish and its
 * tail. Negative if memory ran out. */
Time bottleneck_bound(Arena *arena, const Tasks *tasks, Time known);

#endif
