/* The schedules that a search breeds from. Survivors must keep a distance from better ones, which
 * shrinks to nothing over the budget (Constantino and Segura, 2022). */
#ifndef STARLING_SHOP_POPULATION_H
#define STARLING_SHOP_POPULATION_H

#include "shop/solution.h"

typedef struct {
  const Shop *shop;
  Solution *members;
  size_t count;
  size_t capacity;       /* the most that may survive; there is room for one more */
  double first_distance; /* to keep, as a part of the first spread */
  double *distances;     /* between members */
  double first_spread;   /* their mean distance when they were first complete; until then 0 */
  uint32_t *ranks;       /* scratch */
} Population;

/* An empty one, as state that a checkpoint saves. False if memory ran out. */
bool population_init(Population *population, Arena *arena, const Shop *shop, size_t capacity,
                     double first_distance);

/* Adds a copy, in the order of time, and leaves `size` members at most, or the capacity. `share` of
 * the budget is spent. */
void population_add(Population *population, const Solution *solution, size_t size, double share);

#endif
