/* Making a shop: room for it, and then all that follows from what a reader has filled in. */
#ifndef STARLING_SHOP_PREPARATION_H
#define STARLING_SHOP_PREPARATION_H

#include "shop/shop.h"

/* Allocates the arrays for the counts in `shop`, all but `arcs`. False if memory ran out. */
bool shop_allocate(Shop *shop, Arena *arena);

/* Completes a shop of which at least first_operation, first_mode and modes are filled in, and
 * checks it. */
bool shop_finish(Shop *shop, Error *error);

#endif
