/* The anneals of a search for a front. First each objective has a long one nearly to itself. Short
 * ones with random weights then fill in between, each from the member that suits its weights best.
 */
#ifndef STARLING_SHOP_ANNEAL_FRONT_ANNEALS_H
#define STARLING_SHOP_ANNEAL_FRONT_ANNEALS_H

#include "shop/anneal/cooling.h"
#include "shop/anneal/elite.h"

/* Changes an anneal of full length and heat into the one whose turn it is, counted from 0. */
void front_anneal_plan(Anneal *anneal, const Elite *elite, const SolverContext *context,
                       size_t turn, bool knows_goals);

#endif
