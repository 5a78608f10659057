/* Who comes before whom in a shop. It is a part of shop_finish. */
#ifndef STARLING_SHOP_PRECEDENCE_H
#define STARLING_SHOP_PRECEDENCE_H

#include "shop/shop.h"

/* Fills in predecessors, successors, order, frozen_count and has_chains, from the arcs and job_of.
 */
bool precedence_finish(Shop *shop, Error *error);

/* Whether the operation is in the same job as the one numbered before it, and directly follows it.
 */
bool precedence_continues_chain(const Shop *shop, uint32_t op);

#endif
