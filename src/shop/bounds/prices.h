/* A Lagrangian bound on the assignment of operations to machines. Whatever price each machine's
 * time has, no schedule pays less than each operation's cheapest mode; so the machines' time must
 * be worth that much. Any prices give a valid bound, and the search only looks for a high one. */
#ifndef STARLING_SHOP_BOUNDS_PRICES_H
#define STARLING_SHOP_BOUNDS_PRICES_H

#include "shop/shop.h"

/* A time below SHOP_HORIZON can be multiplied by this. */
enum { HIGHEST_PRICE = 1 << 10 };

typedef struct {
  const Shop *shop;
  const uint32_t *operations; /* those to assign */
  size_t operation_count;
  const Time *works; /* of each mode */
  const Time *lost;  /* of each machine: time that these operations cannot have */
} Assignment;

typedef struct {
  Time *of;        /* each machine; 0 for one that none of the operations can use */
  Time least_paid; /* by all the operations */
} Prices;

/* False if memory ran out. */
bool prices_find(Prices *prices, Arena *arena, const Assignment *assignment);

#endif
