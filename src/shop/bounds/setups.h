/* The setups that no schedule can avoid. Changeovers need not obey the triangle inequality, so each
 * is the least over all that could directly precede the operation. */
#ifndef STARLING_SHOP_BOUNDS_SETUPS_H
#define STARLING_SHOP_BOUNDS_SETUPS_H

#include "shop/shop.h"

/* Of an operation that is not frozen, in one of its modes. */
typedef struct {
  Time first; /* as its machine's first operation */
  Time later; /* at least this, after any other */
  Time entry; /* at least this since the machine last worked on another family; `later` or more */
} LeastSetup;

/* One for each mode. NULL if memory ran out. */
LeastSetup *least_setups_create(Arena *arena, const Shop *shop);

/* No schedule's setups add up to less. Negative if memory ran out. */
Time total_setup_bound(Arena *arena, const Shop *shop);

#endif
