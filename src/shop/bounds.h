/* Lower bounds on a shop's goals, from the shop alone. */
#ifndef STARLING_SHOP_BOUNDS_H
#define STARLING_SHOP_BOUNDS_H

#include "shop/goals.h"

/* No schedule's goal_value is lower. Negative if memory ran out. */
double shop_bound(const Shop *shop, Goal goal);

#endif
