/* The results of earlier anneals, from which later ones are bred. Members keep a distance from each
 * other that shrinks to nothing over the budget, as in plain/memetic.c. */
#ifndef STARLING_SHOP_ANNEAL_POOL_H
#define STARLING_SHOP_ANNEAL_POOL_H

#include "shop/goals.h"
#include "shop/schedule.h"

typedef struct {
  const Shop *shop;
  Schedule *members; /* each in the order of time */
  Cost *costs;
  double *distances; /* between members */
  size_t count;
  size_t room;         /* one more than the most that survive */
  double first_spread; /* the mean distance when it was first full; 0 until then */
  uint32_t *ranks;     /* scratch */
} Pool;

/* It holds up to `most` members, or fewer in a large shop. False if memory ran out. */
bool pool_init(Pool *pool, Arena *arena, const Shop *shop, size_t most);

/* Takes in a schedule in the order of time, and then drops members until it has `size`. */
void pool_add(Pool *pool, Schedule schedule, Cost cost, size_t size, double share);

#endif
