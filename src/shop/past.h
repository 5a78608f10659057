/* Releases and frozen work before time 0. The solvers know no such times, so they get a shop in
 * which all that happened at 0, and in which every schedule has the same values. */
#ifndef STARLING_SHOP_PAST_H
#define STARLING_SHOP_PAST_H

#include "shop/shop.h"

/* The true times stay in `arrivals` and `frozen_spans`. */
void shop_settle_past(Shop *shop);

#endif
