/* With several objectives: what one chain has found in an iteration beyond the known front, which
 * all chains read at once. */
#ifndef STARLING_SHOP_ANNEAL_FINDS_H
#define STARLING_SHOP_ANNEAL_FINDS_H

#include "core/archive.h"
#include "shop/anneal/network.h"

typedef struct {
  const Archive *front;
  Archive archive;       /* of keys */
  size_t last_dominator; /* in the front: it will likely dominate the next one too */
  Schedule schedule;     /* scratch */
  double *keys;
} Finds;

/* False if memory ran out. */
bool finds_init(Finds *finds, Arena *arena, const Shop *shop, const Archive *front);

/* Keeps the network's schedule, whose objectives these are, if it is new. */
void finds_offer(Finds *finds, const Network *network, double *vector);

#endif
