/* When a search for one objective turns to what decides among equals: the makespan, or else the
 * changes to an old plan. */
#ifndef STARLING_SHOP_ANNEAL_TIES_H
#define STARLING_SHOP_ANNEAL_TIES_H

#include "shop/anneal/elite.h"

typedef struct {
  const Elite *elite;
  double bound, makespan_bound; /* as costs have them; NaN until they are needed */
  double patience;              /* in moves */
  double idle_moves;            /* since the best cost fell; the owner counts them */
} Ties;

/* `full_length` is that of an anneal, in moves. */
void ties_init(Ties *ties, Arena *arena, const Elite *elite, double full_length);

/* The share of the budget until which the objective comes first; 1 if it always does. */
double ties_first_share(const Ties *ties);

/* Whether it is their turn: after that share, or once the objective is at its bound. */
bool ties_are_due(Ties *ties, double share);

/* Whether a search that is at the bound should go on. */
bool ties_may_improve(Ties *ties);

#endif
