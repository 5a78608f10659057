/* Random changes to a network, mostly of its critical operations. */
#ifndef STARLING_SHOP_ANNEAL_MOVES_H
#define STARLING_SHOP_ANNEAL_MOVES_H

#include "core/random.h"
#include "shop/anneal/survey.h"

/* Begins a trial. `focus` is the chance that it starts from a critical operation, and not from any.
 * False if it found no change that can be made. */
bool moves_try(Network *network, const Survey *survey, double focus, Random *random);

#endif
