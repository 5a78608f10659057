/* The best that the search has found, as the keys that it reports: one schedule, or a front. */
#ifndef STARLING_SHOP_ANNEAL_ELITE_H
#define STARLING_SHOP_ANNEAL_ELITE_H

#include "core/archive.h"
#include "core/solver.h"
#include "shop/decoder.h"

typedef struct {
  const Shop *shop;
  Decoder *decoder; /* like the problem's */

  Points best_keys;
  Cost best_cost; /* the first objective as the user sees it, and the decoder's tie */
  size_t is_news; /* the driver has yet to hear of the best */

  bool has_front;
  Archive front;

  Points keys; /* scratch */
} Elite;

/* False if memory ran out. */
bool elite_init(Elite *elite, SolverContext *context, size_t front_size);

/* Keys with their outcome. */
void elite_offer(Elite *elite, const double *keys, Outcomes outcomes, size_t index);

/* The same where the decoder gives the outcome. */
void elite_offer_keys(Elite *elite, double *keys);
void elite_offer_schedule(Elite *elite, Schedule schedule);

/* Writes the best schedule; of a front, by these weights. */
void elite_best(Elite *elite, const double *weights, Schedule schedule);

#endif
