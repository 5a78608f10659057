/* Times a network's trial, and gives up on a bad one early.
 *
 * Each operation's pressure is the derivative of the energy by its finish. So an operation that
 * moves by more than its cause has moved adds pressure times that excess to the energy. Behind the
 * relocated operations no excess is negative, and the sum so far is a lower bound for any convex
 * energy. Closed periods, or a survey that is not fresh, make it only an estimate. */
#ifndef STARLING_SHOP_ANNEAL_RETIME_H
#define STARLING_SHOP_ANNEAL_RETIME_H

#include "shop/anneal/network.h"

#include <math.h>

/* When a trial is given up. Both rely on a survey. */
typedef struct {
  double rise;  /* once that sum is greater */
  Time overrun; /* once an operation finishes by more than this after its latest */
} Tolerance;

#define ANY_OUTCOME ((Tolerance){INFINITY, INT64_MAX})

/* False if it gave up, and the trial must be undone. Otherwise the totals are the trial's. */
bool network_retime(Network *network, Tolerance tolerance);

#endif
